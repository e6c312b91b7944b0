"""A context-free grammar, and the trees that it derives."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ..files.errors import InputError
from .scales import Scale


class Place(NamedTuple):
    source: str
    line: int
    column: int

    def error(self, cause: str) -> InputError:
        return InputError(cause, *self)


class Finding(NamedTuple):
    """Something wrong with a grammar. A warning does not keep it from being used."""

    place: Place
    cause: str
    severity: str = "error"


class Dialect(NamedTuple):
    """How genomes are read, unless told otherwise."""

    name: str
    # Whether a rule with one alternative uses up a codon.
    eager: bool
    wraps: int
    codon_values: int


NATIVE = Dialect("heursmith", False, 3, 256)
DIALECTS = {
    dialect.name: dialect
    for dialect in (
        NATIVE,
        Dialect("ponyge", True, 0, 100_000),
        Dialect("grape", True, 0, 256),
        Dialect("grape-lazy", False, 0, 256),
    )
}


class Reference(NamedTuple):
    """A rule's name where it is used, before the rules are linked."""

    name: str
    place: Place


@dataclass(eq=False)
class Production:
    """One alternative of a rule. `depth` is that of the shallowest tree that begins with it."""

    symbols: list["str | Reference | Rule"]
    place: Place
    depth: float = math.inf
    recursive: bool = False
    rules: list["Rule"] = field(default_factory=list, repr=False)


@dataclass(eq=False)
class Rule:
    """A choice among productions or, for a range written inside a production, among numbers."""

    name: str
    place: Place
    productions: list[Production] = field(default_factory=list, repr=False)
    numbers: Scale | None = None
    depth: float = math.inf

    @property
    def choices(self) -> int:
        return self.numbers.length if self.numbers else len(self.productions)


class Grammar(NamedTuple):
    """`rules` holds those that the start can reach, and `text` the files they were read from."""

    start: Rule
    rules: list[Rule]
    text: str
    dialect: Dialect = NATIVE
    # PonyGE2 lays out the output of a `.pybnf` file as Python.
    indents: bool = False


class Choice(NamedTuple):
    rule: Rule
    choice: int
    children: tuple["Derivation", ...] = ()


class Derivation(Choice):
    """The alternative chosen for a rule, and a derivation of each rule in that alternative."""

    # Relatives share most of their subtrees, so each keeps its text.
    _text: str | None = None

    @property
    def text(self) -> str:
        if self._text is None and self.rule.numbers:
            self._text = self.rule.numbers.text(self.choice)
        elif self._text is None:
            children = iter(self.children)
            symbols = self.rule.productions[self.choice].symbols
            self._text = "".join(
                [s if isinstance(s, str) else next(children).text for s in symbols]
            )
        return self._text

    def choices(self) -> list[int]:
        """All choices, leftmost first."""
        return [self.choice, *(choice for child in self.children for choice in child.choices())]
