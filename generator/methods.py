"""The searches over a grammar, by name. Each is a setting of one engine."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..grammars.grammar import Derivation, Grammar
from .breeder import Breeder
from .engine import Evolution
from .evaluator import Evaluator
from .formula_variation import FormulaVariation
from .formulas import FormulaEvolution
from .racing import Racing
from .settings import SearchSettings, search_settings
from .steady_state import SteadyState
from .variation import CodonVariation, SubtreeVariation


class Method(NamedTuple):
    survival: type[Evolution]
    variation: type[SubtreeVariation]
    usual: dict[str, Any]

    def settings(self, given: Mapping[str, Any]) -> SearchSettings:
        return search_settings(self.usual | dict(given))

    def evolution(
        self,
        grammar: Grammar,
        evaluator: Evaluator,
        settings: SearchSettings,
        seed: int,
        seeds: Sequence[Derivation] = (),
        toolbox: Any = None,
    ) -> Evolution:
        breeder = Breeder(self.variation, grammar, evaluator, settings, seed, toolbox)
        return self.survival(breeder, seeds)


METHODS = {
    "racing": Method(
        Racing, SubtreeVariation, {"immigration": 0.15, "tournament": 2, "crossover_rate": 0.25}
    ),
    "classic": Method(SteadyState, CodonVariation, {}),
    "random": Method(SteadyState, SubtreeVariation, {"immigration": 1}),
    "formulas": Method(
        FormulaEvolution,
        FormulaVariation,
        {"population": 400, "trials": 5, "window": 48, "max_depth": 20, "crossover_rate": 0.5},
    ),
}
