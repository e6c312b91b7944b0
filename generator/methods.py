"""The searches over a grammar, by name. Each is a setting of one engine."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..grammars.grammar import Derivation, Grammar
from .bayesian import Bayesian
from .breeder import Breeder
from .engine import Evolution
from .evaluator import Evaluator
from .formula_variation import FormulaVariation
from .formulas import FormulaEvolution
from .map_elites import MapElites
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
    "niches": Method(
        MapElites,
        SubtreeVariation,
        {"population": 60, "brood": 8, "trials": 1, "screening": 12, "tuning": 0}
        | {"immigration": 0.05, "tournament": 2, "crossover_rate": 0.25},
    ),
    "bayesian": Method(
        Bayesian,
        SubtreeVariation,
        {"population": 30, "brood": 8, "screening": 16}
        | {"immigration": 0.15, "tournament": 2, "crossover_rate": 0.25},
    ),
    "racing": Method(
        Racing, SubtreeVariation, {"immigration": 0.15, "tournament": 2, "crossover_rate": 0.25}
    ),
    "classic": Method(SteadyState, CodonVariation, {}),
    "random": Method(SteadyState, SubtreeVariation, {"immigration": 1}),
    "formulas": Method(
        FormulaEvolution,
        FormulaVariation,
        {"population": 200, "brood": 48, "trials": 4, "window": 64, "niches": 0.7}
        | {"max_depth": 20, "crossover_rate": 0.2, "tournament": 2, "immigration": 0.02},
    ),
}
