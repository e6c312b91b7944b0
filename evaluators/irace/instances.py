"""A scenario's instances. Each is a piece of a command line, and need not name a file."""

import os
import shlex
from pathlib import Path

from ...files.errors import InputError
from ...files.text import content_lines, read_text
from ...problems.specification import fingerprint_of
from ..targets.command import split_words
from ..targets.target import TargetInstance
from .expressions import as_text
from .options import Options, listed_files
from .syntax import MAX_FILE_BYTES

USUAL_FOLDER = "Instances"


class ScenarioInstance(TargetInstance):
    """`words` are its arguments, and `label` is its ID, which for a test ends in t."""

    def __init__(self, words: list[str], number: int, role: str) -> None:
        super().__init__(words[0], number)
        self.words, self.label = words, f"{number}{'t' * (role == 'test')}"
        self.name = " ".join([self.name, *words[1:]])
        self.fingerprint = fingerprint_of(self.fingerprint, *words[1:])


def read_instances(options: Options, role: str, home: Path) -> list[ScenarioInstance]:
    listed = "instances" if role == "train" else "testInstances"
    if options.has(listed):
        node = options.nodes[listed]
        lines = [(node.line, as_text(own)) for own in options.vector(listed)]
        found = split_lines(lines, node.source)
    else:
        found = from_files(options, role, home)
    return [ScenarioInstance(words, number, role) for number, words in enumerate(found, 1)]


def split_lines(lines: list[tuple[int, str]], source: object) -> list[list[str]]:
    found = []
    for number, line in lines:
        try:
            found.append(split_words(line, "the instance"))
        except InputError as error:
            raise InputError(error.cause, source, number) from None
    if not any(found):
        raise InputError("there is no instance in this list", source)
    return list(filter(None, found))


def from_files(options: Options, role: str, home: Path) -> list[list[str]]:
    option = f"{role}InstancesDir"
    folder, file = options.file(option), options.file(f"{role}InstancesFile")
    usual = home / USUAL_FOLDER if role == "train" and option not in options.values else None
    if file:
        found = split_lines(list(content_lines(read_text(file, MAX_FILE_BYTES))), file)
        # irace 3.5 has this folder by default, and irace 4 has none.
        if usual and os.path.exists(f"{usual}/{found[0][0]}"):  # noqa: PTH110
            folder = usual
        return [[f"{folder}/{first}", *rest] for first, *rest in found] if folder else found
    if not (folder := folder or usual):
        if role == "train":
            raise options.error(option, "is empty, and there is no trainInstancesFile; set one")
        return []
    if not (names := listed_files(folder)):
        remedy = f"put the instances there, or list them in a {role}InstancesFile"
        raise options.error(option, f"is {folder}, where there is no file; {remedy}")
    return [[str(folder / name)] for name in names]


def instance_text(instance: TargetInstance) -> str:
    """One that comes from --train or --test is a single word."""
    return shlex.join(getattr(instance, "words", [str(instance.value)]))
