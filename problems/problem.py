"""A problem as the designer sees it, and the list of problems."""

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..components.registry import Registry
from ..files.errors import InputError, quoted, suggestion
from ..files.text import FilePath
from .published import published_value
from .rules import Instance, Rules, Solution

# Each problem's folder, whose module `problem` lists it in PROBLEMS.
PROBLEMS = {
    "tsp": "tsp",
    "jobshop": "shop",
    "flexible-jobshop": "shop",
    "print-shop": "shop",
    "tmdsp": "tmdsp",
}


@dataclass(frozen=True, eq=False)
class Problem:
    rules: Rules
    registry: Registry
    # The first kind is the default. `generate` takes a kind, a size, a seed and perhaps machines.
    kinds: tuple[str, ...]
    generate: Callable[[str, int, int, int | None], Instance]
    usual_size: int
    instance_text: Callable[[Any], str]
    # Of instance files in a folder; `instance_text` writes the first.
    suffixes: tuple[str, ...]
    # The named designs that a study's winner is tested against.
    baselines: tuple[str, ...]
    # Draws a solution on matplotlib axes.
    plot: Callable[[Any, Solution, Any], None]
    best_known: Callable[[Any], float | None] = published_value
    # For solution files that are not JSON.
    read_solution: Callable[[FilePath], Solution] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return find_problem, (self.name,)

    @property
    def name(self) -> str:
        return self.rules.name

    @property
    def family(self) -> str:
        """The name without its variant. Grammars and named designs go by it."""
        return self.name.partition(":")[0]


@functools.cache
def find_problem(name: str) -> Problem:
    """A variant follows its problem's name after a colon."""
    family = name.lower().partition(":")[0]
    if family not in PROBLEMS:
        raise InputError(f"unknown problem {quoted(name)}; {suggestion(name, PROBLEMS)}")
    module = importlib.import_module(f".{PROBLEMS[family]}.problem", __package__)
    variants = {problem.name: problem for problem in module.PROBLEMS if problem.family == family}
    if name.lower() not in variants:
        raise InputError(f"unknown variant {quoted(name)}; {suggestion(name, variants)}")
    return variants[name.lower()]
