"""Survival for rules, whose niches are by what they do in real runs."""

import bisect
import math
from collections.abc import Hashable, Mapping, Sequence

from ..grammars.grammar import Derivation
from .archive import structure
from .behaviour import States
from .breeder import Breeder
from .formula_variation import FormulaVariation
from .map_elites import MapElites
from .race import Candidate

# A formula of up to this many terms has a niche with its like.
SIZE_CLASSES = (3, 5, 9, 15, 23, 35, 50)
# The designs in whose runs states are sampled.
PROBED = 6
# Random formulas are drawn to fit the states, so most come after the first generation: so many
# populations over 3 + g in the generation g.
IMMIGRATION = 3


class FormulaEvolution(MapElites):
    niche_reach, part_weight, tuner_trials = 5.0, 0.008, (6, 2, 2)

    def __init__(self, breeder: Breeder, seeds: Sequence[Derivation] = ()) -> None:
        super().__init__(breeder, seeds)
        assert isinstance(breeder.variation, FormulaVariation)
        self.variation = breeder.variation
        self.states: Mapping[str, States] | None = None
        # By what designs do, the size of the smallest that does it.
        self.smallest: dict[tuple[Hashable, ...], int] = {}

    def described(self, offspring: list[Candidate]) -> list[Candidate]:
        """One that behaves like an earlier one, and is no smaller, has had its runs."""
        if self.states is None:
            keys = [elite.key for elite in self.elites[:PROBED]]
            self.states = self.probe.states(keys) if self.probe else {}
            self.variation.states = list(self.states.values())
        unlike = []
        for child in offspring:
            signature = self.describe(child)
            if child.costs or child.size < self.smallest.get(signature, math.inf):
                self.smallest[signature] = child.size
                unlike.append(child)
        return unlike

    def describe(self, child: Candidate) -> tuple[Hashable, ...]:
        states, formulas = self.states or {}, self.probe.formulas(child.key) if self.probe else {}
        conduct = {name: states[name].conduct(f) for name, f in formulas.items() if name in states}
        traits = [((name, axis), at) for name, own in conduct.items() for axis, at in own.traits]
        child.size = self.variation.size(child.key)
        size_class = "size", bisect.bisect_left(SIZE_CLASSES, child.size)
        child.traits = (size_class, *(traits or dict.fromkeys(structure(child.tree))))
        if not self.probe or not conduct or len(conduct) < len(formulas):
            return (child.key,)
        return self.probe.frame(child.key), *(own.signature for own in conduct.values())

    def immigrants(self) -> list[Candidate]:
        count = IMMIGRATION * self.settings.population // (3 + self.generation)
        wanted = count if self.settings.immigration else 0
        return self.breeder.newcomers(wanted, lambda: self.breeder.birth([]))

    def outsiders(self) -> list[Candidate]:
        return []

    def small_ones(self) -> list[Candidate]:
        return [best for _, best in sorted(self.archive.axes["size"].items())]

    def finalists(self, leaders: list[Candidate]) -> list[Candidate]:
        return super().finalists(leaders) + self.small_ones()[::-1]
