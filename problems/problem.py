"""A problem as the designer sees it, and the list of problems."""

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..components.registry import Registry
from ..files.errors import InputError, quoted, suggestion
from ..files.text import FilePath
from .rules import Instance, Rules, Solution

PROBLEMS = {"tsp": ".tsp.problem"}


@dataclass(frozen=True, eq=False)
class Problem:
    rules: Rules
    registry: Registry
    # The first kind is the default. `generate` takes a kind, a size and a seed.
    kinds: tuple[str, ...]
    generate: Callable[[str, int, int], Instance]
    usual_size: int
    instance_text: Callable[[Any], str]
    # Of instance files in a folder; `instance_text` writes the first.
    suffixes: tuple[str, ...]
    read_solution: Callable[[FilePath], Solution]
    # The named designs that a study's winner is tested against.
    baselines: tuple[str, ...]
    best_known: Callable[[Any], float | None]

    def __reduce__(self) -> tuple[Any, ...]:
        return find_problem, (self.name,)

    @property
    def name(self) -> str:
        return self.rules.name


@functools.cache
def find_problem(name: str) -> Problem:
    if name.lower() not in PROBLEMS:
        raise InputError(f"unknown problem {quoted(name)}; {suggestion(name, PROBLEMS)}")
    return importlib.import_module(PROBLEMS[name.lower()], __package__).PROBLEM
