"""A program that runs a design."""

import contextlib
import re
import shlex
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...components.core.clock import Alarm
from ...files.errors import InputError, quoted, suggestion
from .processes import Finished, run_process
from .target import Reply, Target, TargetInstance

PLACES = ("design", "design_file", "instance", "seed", "bound")
COMMAND_PLACE = re.compile(r"\{\{|\}\}|\{(\w*)\}")
# As a whole word, it stands for the design's words.
SPREAD_DESIGN = "{design...}"
COST_NUMBER = r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|(?i:inf(?:inity)?|nan))"
TIME_COST = "time"


class CommandTarget(Target):
    """`cost` is a regular expression whose group is the cost, or `TIME_COST`; by default the last
    line of the output is the cost."""

    def __init__(
        self, command: str | Sequence[str], folder: str, cost: str | None, statuses: Sequence[int]
    ) -> None:
        self.words = (
            split_words(command, "the command") if isinstance(command, str) else list(command)
        )
        self.folder, self.cost, self.statuses = folder, cost, list(statuses)
        self.places = {name for word in self.words for name in COMMAND_PLACE.findall(word) if name}
        for name in self.places - set(PLACES):
            remedy = f"{suggestion(name, PLACES)}, or double its braces"
            raise InputError(f"the command has no place {{{name}}}; {remedy}")
        if not {"design", "design_file"} & self.places and SPREAD_DESIGN not in self.words:
            ways = f"{SPREAD_DESIGN} for its words, {{design}} for its text, or {{design_file}}"
            raise InputError(f"the command needs a place for the design: {ways}")
        self.name, self.deterministic = Path(self.words[0]).name, "seed" not in self.places
        try:
            self.pattern = None if cost in (None, TIME_COST) else re.compile(str(cost), re.M)
        except re.error as error:
            raise InputError(f"the cost is no regular expression: {error}") from None
        if self.pattern and self.pattern.groups != 1:
            example = r"'length: (\S+)'"
            raise InputError(
                f"the cost is {TIME_COST}, or has one group around the number: {example}"
            )
        # Even the same run takes another time.
        self.deterministic &= cost != TIME_COST

    def identity(self) -> Any:
        return [self.words, self.cost, self.statuses]

    def arguments(self, design: str, values: dict[str, str]) -> list[str]:
        """What is filled in is never split, nor searched for further places."""
        arguments = []
        for word in self.words:
            if word == SPREAD_DESIGN:
                arguments += split_words(design, "the design")
            else:
                arguments.append(
                    COMMAND_PLACE.sub(
                        lambda m: values[m[1]] if m[1] else m[0][: 1 + (m[0] == "{}")], word
                    )
                )
        return arguments

    def call(
        self, design: str, instance: TargetInstance, seed: int, limit: Any, alarm: Alarm
    ) -> Reply:
        values = {"design": design, "instance": str(instance.value), "seed": str(seed)}
        values["bound"] = f"{limit or 0:.6g}"
        with contextlib.ExitStack() as stack:
            if "design_file" in self.places:
                file = Path(stack.enter_context(tempfile.TemporaryDirectory()), "design.txt")
                file.write_text(design + "\n", encoding="utf-8")
                values["design_file"] = str(file)
            ran = run_process(self.arguments(design, values), limit, alarm, self.folder)
        if ran.status not in self.statuses:
            hint = " (if that is no fault, list it in --statuses)" * ((ran.status or 0) > 1)
            cause = f"it exited with {ran.status}{hint}" if hint else ""
            return Reply(seconds=ran.seconds, failure=ran.failure(cause), cut=ran.status is None)
        return Reply(ran.seconds, ran.seconds) if self.cost == TIME_COST else self.read(ran)

    def read(self, ran: Finished) -> Reply:
        found = self.pattern.findall(ran.stdout) if self.pattern else ran.stdout.strip().split("\n")
        if found and re.fullmatch(COST_NUMBER, found[-1].strip()):
            return Reply(float(found[-1]), ran.seconds)
        cause = "its last line is not one number; say where the cost is with --cost"
        if self.pattern:
            cause = f"its output has no number that fits {self.pattern.pattern}"
        return Reply(seconds=ran.seconds, failure=ran.failure(cause))

    def summary(self, key: str) -> dict[str, Any]:
        values = {name: f"{{{name}}}" for name in PLACES} | {"design": key}
        return {"command": shlex.join(self.arguments(key, values))}


def split_words(text: str, what: str) -> list[str]:
    """As a shell would, but nothing is expanded."""
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"cannot split {what} into words, {quoted(text)}: {error}") from None
