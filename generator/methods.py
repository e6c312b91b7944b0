"""The searches over a grammar, by name."""

from .classic import ClassicEvolution
from .designer import Designer
from .formulas import FormulaEvolution
from .racing import RacingDesigner
from .random_search import RandomSearch

METHODS: dict[str, type[Designer]] = {
    "racing": RacingDesigner,
    "classic": ClassicEvolution,
    "random": RandomSearch,
    "formulas": FormulaEvolution,
}
