"""A problem as the designer sees it, and the list of problems."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..components.registry import Registry
from ..files.errors import InputError
from ..files.text import FilePath
from .exact import ExactModel
from .published import published_value
from .specification import Instance, Solution, Specification

# Each problem's folder, whose module `problem` lists it in PROBLEMS.
PROBLEMS = {
    "tsp": "tsp",
    "jobshop": "shop",
    "flexible-jobshop": "shop",
    "print-shop": "shop",
    "tmdsp": "tmdsp",
    "common-server": "common_server",
    "blocking-jobshop": "blocking",
    "flowshop": "flowshop",
}
WITH_RULES = ("tsp", "jobshop", "flexible-jobshop", "print-shop", "tmdsp")


@dataclass(frozen=True, eq=False)
class Problem:
    specification: Specification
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
    plot: Callable[[Any, Solution, Any], None] | None = None
    best_known: Callable[[Any], float | None] = published_value
    # All the reading that a solver for arrays alone needs.
    from_arrays: Callable[[Any], Instance] | None = None
    # Makes an instance by adding random dates to the one in a file, given a seed.
    add_dates: Callable[[FilePath, int], Instance] | None = None
    exact: ExactModel | None = None
    # A quicker validator of a model's working solution, for studies of rules: its objective or NaN.
    audit: Callable[[Any], float] | None = None
    # The name of its shipped grammar and designs, if not its own; and further designs, as texts.
    shipped_as: str = ""
    own_designs: dict[str, str] = field(default_factory=dict)
    # What users have declared of it or for it, and the grammar that follows from that.
    declarations: tuple[Any, ...] = ()
    own_grammar: str = ""
    own_rules: str = ""
    # Of several decisions, each with the components of its encoding.
    decisions: dict[str, "Problem"] = field(default_factory=dict)
    # The searches that every design must hold, the innermost first. A design that lacks one is put
    # inside it.
    wrappers: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.specification.name

    @property
    def sign(self) -> int:
        return self.specification.sign

    @property
    def python(self) -> bool:
        return self.specification.python

    @property
    def family(self) -> str:
        """The name without its variant."""
        return self.name.partition(":")[0]

    @property
    def home(self) -> str:
        return self.shipped_as or self.family

    def grammar(self, source: FilePath | None = None) -> FilePath:
        """What to read for a grammar. By default, and by its name, it is the problem's own.
        `rules` is its grammar of rules."""
        if source == "rules":
            if not self.own_rules and self.family not in WITH_RULES:
                raise InputError(f"{self.name} has no rule to evolve; see `rule` in the manual")
            return self.own_rules or f"{self.family}-rules"
        return (self.own_grammar or self.home) if source in (None, self.home) else source or ""


def shipped_variants(family: str) -> list[Problem]:
    listed = importlib.import_module(f".{PROBLEMS[family]}.problem", __package__).PROBLEMS
    return [problem for problem in listed if problem.family == family]
