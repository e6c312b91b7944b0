"""Survival for rules: a large population, on cheap runs.

Each generation meets a few new trials, so that no formula lives on lucky ones. Its best then race
the elites on many, together with copies of the leader whose constants have taken a step.
"""

import bisect
from collections import defaultdict
from collections.abc import Sequence

from ..grammars.grammar import Derivation
from .breeder import Birth, Breeder, digest
from .engine import Evolution
from .formula_variation import FormulaVariation
from .pruning import prunings
from .race import Candidate, fill_in, race, ranked, scores
from .trees import replaced

# The share of the parents, from the top, whose constants are blended.
BLENDED_SHARE = 0.15
# A formula of up to this many terms competes with its like for a place among the finalists.
SIZE_CLASSES = (3, 5, 9, 15, 23, 35)
# In a tournament, each term weighs as much as this share of the contestants' typical spread.
TERM_WEIGHT = 0.004
TUNED_COPIES = 12


class FormulaEvolution(Evolution):
    def __init__(self, breeder: Breeder, seeds: Sequence[Derivation] = ()) -> None:
        super().__init__(breeder, seeds)
        assert isinstance(breeder.variation, FormulaVariation)
        self.variation = breeder.variation
        # The best of each size class.
        self.by_size: dict[int, list[Candidate]] = defaultdict(list)

    def next_generation(self) -> bool:
        # A formula may come again, to meet other trials.
        self.breeder.seen = {digest(elite.key) for elite in self.elites}
        offspring = self.offspring(self.settings.population) if self.parents else []
        if offspring:
            self.admit(offspring)
        return bool(offspring)

    def admit(self, offspring: list[Candidate]) -> None:
        settings, self.running = self.settings, offspring
        newest = settings.trials * (self.generation + 1)
        batch = range(newest - settings.trials, newest)
        fill_in(self.evaluator, offspring + self.elites, batch)
        self.parents = self.by_merit([c for c in offspring + self.elites if not c.failed], batch)
        if not self.parents:
            return
        window = list(range(max(0, newest - settings.window), max(newest, settings.window)))
        window = [trial for trial in window if trial not in batch][::-1] + list(batch)
        rising = [c for c in self.parents if c not in self.elites][: settings.brood]
        best = self.parents[: 1 + int(BLENDED_SHARE * len(self.parents))]
        self.variation.survey([parent.tree for parent in best])
        for model in self.parents[:1] + self.elites[:1]:
            mean = self.variation.blended(model.tree, 0)
            rising += self.breeder.newcomer(mean, "mutation", [model.key])
        rising += self.breeder.newcomers(TUNED_COPIES * bool(self.elites), self.tuned, patience=20)
        self.elites = race(self.evaluator, self.elites, rising, window, settings.elites)
        self.parents = self.elites + [c for c in self.parents if c not in self.elites]
        self.keep_small_ones(window[: len(window) // 3])

    def by_merit(self, sound: list[Candidate], batch: range) -> list[Candidate]:
        if not sound:
            return []
        means = scores(sound, batch).mean(axis=1)
        ordered = sorted(means)
        weight = TERM_WEIGHT * max(1e-9, ordered[len(ordered) // 3] - ordered[0])
        sizes = (self.variation.size(candidate.key) for candidate in sound)
        merit = {c: m + weight * size for c, m, size in zip(sound, means, sizes, strict=True)}
        # Formulas with equal costs most likely make the same choices.
        unlike: dict[tuple[float, ...], Candidate] = {}
        for candidate in sorted(sound, key=lambda c: (merit[c], c.key)):
            unlike.setdefault(tuple(candidate.costs[trial] for trial in batch), candidate)
        return list(unlike.values())

    def keep_small_ones(self, trials: list[int]) -> None:
        firsts: dict[int, Candidate] = {}
        for candidate in self.parents:
            place = bisect.bisect_left(SIZE_CLASSES, self.variation.size(candidate.key))
            firsts.setdefault(place, candidate)
        for place, first in firsts.items():
            if place < len(SIZE_CLASSES):
                rivals = [c for c in self.by_size[place] if c.key != first.key] + [first]
                fill_in(self.evaluator, rivals, trials)
                self.by_size[place] = ranked(rivals)[:1]

    def small_ones(self) -> list[Candidate]:
        return [best for place in sorted(self.by_size) for best in self.by_size[place]]

    def finalists(self, leaders: list[Candidate]) -> list[Candidate]:
        return super().finalists(leaders) + self.small_ones()[::-1]

    def tuned(self) -> Birth:
        """The leader with a constant changed or, one time in four, with a part cut out."""
        leader, origin = self.elites[0], "mutation"
        if self.rng.random() < 0.75:
            path, new = self.variation.step(leader.tree)
        else:
            path, node = self.rng.choice(self.variation.nodes_of(leader.tree))
            new, origin = self.rng.choice(list(prunings(node)) or [node]), "pruning"
        return self.breeder.coding.genome_of(replaced(leader.tree, path, new)), origin, [leader.key]
