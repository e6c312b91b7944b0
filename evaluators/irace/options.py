"""Reads the options of a scenario file, which is a script of assignments in R."""

import copy
import difflib
import glob
import math
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...files.errors import InputError, quoted
from ...files.text import read_text
from .expressions import (
    FUNCTIONS,
    Functions,
    Vector,
    as_logical,
    as_number,
    as_text,
    evaluate,
    holds,
    keyword_of,
    variable_name,
)
from .syntax import MAX_FILE_BYTES, Node, parse_statements

MOST_FILES = 50
READ = (
    "parameterFile", "parameters", "forbiddenFile", "forbiddenExps", "digits", "configurationsFile",
    "initConfigurations", "instances", "trainInstancesDir", "trainInstancesFile", "testInstances",
    "testInstancesDir", "testInstancesFile", "sampleInstances", "execDir", "targetRunner",
    "targetRunnerLauncher", "targetRunnerLauncherArgs", "targetCmdline", "targetRunnerRetries",
    "targetRunnerTimeout", "targetEvaluator", "aclib", "batchmode", "deterministic", "parallel",
    "seed", "maxExperiments", "minExperiments", "maxTime", "minMeasurableTime", "capping",
    "cappingType", "boundType", "boundMax", "boundDigits", "boundPar", "boundAsTimeout",
)  # fmt: skip
IGNORED = {
    name: reason
    for reason, names in {
        "heursmith has its own search and races; see --method and --search": (
            "testType", "firstTest", "eachTest", "blockSize", "confidence", "elitist", "mu",
            "elitistNewInstances", "elitistLimit", "nbIterations", "nbExperimentsPerIteration",
            "minNbSurvival", "nbConfigurations", "softRestart", "softRestartThreshold",
            "postselection", "budgetEstimation", "cappingAfterFirstTest",
        ),
        "the run folder has the record; see --out and --resume": (
            "logFile", "recoveryFile", "debugLevel", "quiet", "scenarioFile",
        ),
        "the test is of the winner and the initial configurations": (
            "testNbElites", "testIterationElites",
        ),
        "runs are spread over --workers": ("mpi", "loadBalancing", "targetRunnerParallel"),
        "it is for R functions, which are not run": ("targetRunnerData", "iterationCallback"),
        "R is not run, so the runner gets configurations UNREPAIRED; forbid those it cannot take": (
            "repairConfiguration",
        ),
    }.items()
    for name in names
}  # fmt: skip
NO_EFFECT = "it has no effect beside the other options"
ASSIGNMENTS = ("=", "<-", "<<-", "->", "->>")
# These change no option.
HARMLESS_CALLS = (
    "library", "require", "cat", "print", "message", "warning", "options", "set.seed", "dir.create",
    "suppressMessages", "suppressPackageStartupMessages", "stopifnot", "Sys.setenv",
)  # fmt: skip


class Options:
    """A value that cannot be worked out is an error only if it is needed."""

    def __init__(self, path: Path) -> None:
        self.path, self.folder = path, path.absolute().parent
        self.values: dict[str, Vector | InputError] = {}
        # The right side of each one's last assignment.
        self.nodes: dict[str, Node] = {}
        self.asked: set[str] = set()
        self.notes: list[str] = []
        self.files = 0
        self.read(path, self.folder)
        for name in self.values:
            known = {own.lower(): own for own in (*READ, *IGNORED)}
            close = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.85)
            if close and known[close[0]] != name and not name.startswith("."):
                raise self.error(name, f"is no option of irace; did you mean {known[close[0]]}?")

    def read(self, path: Path, folder: Path) -> None:
        self.files += 1
        for statement in parse_statements(read_text(path, MAX_FILE_BYTES), path):
            self.follow(statement, folder)

    def follow(self, node: Node, folder: Path) -> None:
        """`folder` is R's working directory."""
        functions, called = file_functions(folder), node.word if node.kind == "call" else None
        if node.kind in ("block", "branch"):
            parts = node.parts
            if node.kind == "branch":
                parts = parts[1:2] if holds(parts[0], self.values, functions) else parts[2:]
            for part in parts:
                self.follow(part, folder)
        elif called in ASSIGNMENTS:
            self.assign(node, functions)
        elif called in ("source", "include.scenario") and node.parts:
            self.include(node, folder)
        elif called in HARMLESS_CALLS:
            self.notes.append(f"{node.source}:{node.line}: {called}() is ignored: R is not run")
        else:
            evaluate(node, self.values, functions)
            raise node.error("this sets no option; write name = value")

    def assign(self, node: Node, functions: Functions) -> Node:
        left, right = node.parts[:: -1 if node.word.startswith("-") else 1]
        name = left.word[0] if left.kind == "value" and left.word else variable_name(left)
        if not isinstance(name, str):
            raise node.error("only a plain name can be given a value, as in seed = 1")
        if right.kind == "call" and right.word in ASSIGNMENTS:
            right = self.assign(right, functions)
        try:
            self.values[name] = evaluate(right, self.values, functions)
        except InputError as error:
            self.values[name] = error
        self.nodes[name] = right
        return right

    def include(self, node: Node, folder: Path) -> None:
        keywords = {keyword_of(own): own.parts[1] for own in node.parts if keyword_of(own)}
        names = evaluate(keywords.get("file", node.parts[0]), self.values, file_functions(folder))
        path = folder / expanded("".join(map(as_text, names)))
        if self.files >= MOST_FILES:
            raise node.error(f"more than {MOST_FILES} files are read; does one include itself?")
        if not os.path.isfile(path):  # noqa: PTH113
            raise node.error(f"there is no file {path}; check the path")
        moves = node.word != "source" or ("chdir" in keywords and holds(keywords["chdir"], {}))
        self.read(path, path.parent if moves else folder)

    def arguments(self, call: Node, names: Sequence[str]) -> "Options":
        """A call's arguments, as options. `names` are for those that have no keyword."""
        given, unnamed = copy.copy(self), iter(names)
        given.values, given.nodes, given.asked = {}, {}, set()
        for part in call.parts:
            name = keyword_of(part) or next(unnamed, "")
            node = given.nodes[name] = part.parts[1] if keyword_of(part) else part
            given.values[name] = evaluate(node, self.values, file_functions(self.folder))
        return given

    def error(self, name: str, cause: str) -> InputError:
        node = self.nodes.get(name)
        return node.error(f"{name} {cause}") if node else InputError(f"{name} {cause}", self.path)

    def has(self, name: str) -> bool:
        return self.values.get(name) not in (None, [], [None], [""])

    def vector(self, name: str) -> Vector:
        self.asked.add(name)
        value = self.values[name] if self.has(name) else []
        if isinstance(value, InputError) and self.nodes[name].kind == "function":
            raise self.error(name, "is an R function, which is not run; make it an executable file")
        if isinstance(value, InputError):
            raise InputError(f"{name}: {value.cause}", value.source, value.line)
        return value

    def single(self, name: str) -> Any:
        if len(value := self.vector(name)) > 1:
            raise self.error(name, f"is one value, not {len(value)}")
        return value[0] if value else None

    def text(self, name: str, usual: str = "") -> str:
        return usual if (value := self.single(name)) is None else as_text(value)

    def number(self, name: str, usual: float = 0.0, least: float = 0.0) -> float:
        number = usual if (value := self.single(name)) is None else as_number(value)
        if number is None or not least <= number < math.inf:
            raise self.error(
                name, f"is a number from {least:g} up, unlike {quoted(as_text(value))}"
            )
        return number

    def whole(self, name: str, usual: int = 0, least: int = 0, most: int = 2**53) -> int:
        number = self.number(name, usual, least)
        if number != int(number) or number > most:
            raise self.error(name, f"is a whole number up to {most:,}, unlike {number:g}")
        return int(number)

    def flag(self, name: str, usual: bool = False) -> bool:
        value = usual if (given := self.single(name)) is None else given
        truth = {0.0: False, 1.0: True, None: as_logical(value)}.get(as_number(value))
        if truth is None:
            raise self.error(name, f"is 0 or 1, unlike {quoted(as_text(value))}")
        return truth

    def choice(self, name: str, choices: Sequence[str]) -> str:
        """The first is the default."""
        if (value := self.text(name, choices[0]).lower()) not in choices:
            raise self.error(name, f"is one of {', '.join(choices)}, unlike {quoted(value)}")
        return value

    def file(self, name: str) -> Path | None:
        """A path that the scenario gives is relative to the scenario."""
        text = self.text(name).replace("\\", "/")
        return Path(os.path.realpath(self.folder / expanded(text))) if text else None

    def ignored(self) -> list[str]:
        """Notes on all that has been set and not asked for."""
        used = {
            own.word for node in self.nodes.values() for own in node.walk() if own.kind == "name"
        }
        notes = []
        for name in filter(self.has, self.values):
            is_option = name in READ or name in IGNORED
            if name not in self.asked and (is_option or not (name in used or name[:1] == ".")):
                reason = NO_EFFECT if is_option else "irace has no such option"
                notes.append(f"{name} is ignored: {IGNORED.get(name, reason)}")
        return notes


def expanded(path: str) -> str:
    return os.path.expanduser(path)  # noqa: PTH111


def listed_files(folder: Path, recursive: bool = True) -> list[str]:
    """Relative to it. Hidden ones are left out, as R leaves them out."""
    names = glob.glob("**" if recursive else "*", root_dir=folder, recursive=True)  # noqa: PTH207
    return sorted(name for name in names if not (recursive and (folder / name).is_dir()))


def file_functions(folder: Path) -> Functions:
    """With those of R's functions that look at files and at the environment."""

    def located(name: str) -> Path:
        return folder / expanded(name)

    def list_files(
        path: Any = (".",), pattern: Any = (), full_names: Any = (), recursive: Any = ()
    ) -> Vector:
        return [
            f"{own}/{name}" if any(full_names) else name
            for own in path
            for name in listed_files(located(own), any(recursive))
            if not pattern or re.search(pattern[0], Path(name).name)
        ]

    return {
        **FUNCTIONS,
        "getwd": lambda: [str(folder)],
        "normalizePath": lambda path, **_: [str(located(own).resolve()) for own in path],
        "path.expand": lambda path: list(map(expanded, path)),
        "file.exists": lambda path: [located(own).exists() for own in path],
        "dir.exists": lambda path: [located(own).is_dir() for own in path],
        "list.files": list_files,
        "readLines": lambda path, **_: read_text(located(path[0]), MAX_FILE_BYTES).splitlines(),
        "Sys.getenv": lambda names, unset=("",): [os.environ.get(own, unset[0]) for own in names],
        "detectCores": lambda **_: [float(os.cpu_count() or 1)],
    }
