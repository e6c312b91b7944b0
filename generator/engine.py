"""Grammatical evolution: the loop that all methods share. They differ in who survives."""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence

from ..grammars.grammar import Derivation
from .behaviour import Probe
from .breeder import Birth, Breeder
from .evaluator import BudgetSpent, Evaluator
from .pruning import prunings
from .race import Candidate, fill_in, ranked

# Of the distance between the best and the worst rival, by which a child may trail the worst.
HOPELESS_SPREADS = 0.5


class Evolution:
    """`seeds` are derivations to begin with. `elites` is the best so far, best first."""

    def __init__(self, breeder: Breeder, seeds: Sequence[Derivation] = ()) -> None:
        self.breeder, self.seeds = breeder, seeds
        self.evaluator, self.settings, self.rng = breeder.evaluator, breeder.settings, breeder.rng
        self.elites: list[Candidate] = []
        self.parents: list[Candidate] = []
        self.running: list[Candidate] = []
        self.past_leaders: list[Candidate] = []
        # The first generation, and its elites.
        self.founders: list[Candidate] = []
        self.first_elites: list[Candidate] = []
        self.generation = 0
        # Runs the same trials on a much shorter budget.
        self.preview: Evaluator | None = None
        self.probe: Probe | None = None
        # A tree without the children that have no effect, where the grammar does not show that.
        self.effective: Callable[[Derivation], Derivation] = lambda tree: tree
        # Whether a run is cut short once it has cost more than the elites did in its trial.
        self.capped = False

    def run(self) -> list[Candidate]:
        breeder = self.breeder
        with contextlib.suppress(BudgetSpent):
            seeded = [found for tree in self.seeds for found in breeder.newcomer(tree, "seed", ())]
            self.founders = seeded + self.offspring(self.settings.population - len(seeded))
            self.admit(list(self.founders))
            self.first_elites = list(self.elites)
            while True:
                self.rate_parents()
                breeder.toolbox.statistics(breeder.population(self.parents))
                if self.generation == self.settings.generations:
                    break
                self.past_leaders += [Candidate(c.key, c.tree) for c in self.elites[:1]]
                self.generation += 1
                if not self.next_generation():
                    break
        return self.leaders()

    def rate_parents(self) -> None:
        """Gives them standings, which can be compared across generations."""
        self.breeder.standings.calibrate(self.parents)
        self.breeder.standings.rate(self.parents)

    def births(self) -> "functools.partial[Birth]":
        return functools.partial(self.breeder.birth, self.breeder.population(self.parents))

    def offspring(self, count: int) -> list[Candidate]:
        return self.breeder.newcomers(count, self.births())

    def hopeful(self, offspring: list[Candidate], rivals: list[Candidate]) -> list[Candidate]:
        """Without those that a short run shows to be far behind all their rivals. It is a whole
        run, and not the start of a long one, which would wrong a design that cools slowly."""
        if not self.preview or not rivals:
            return offspring
        field, trial = [Candidate(c.key, c.tree) for c in rivals + offspring], self.generation
        fill_in(self.preview, field, [trial])
        costs = [candidate.costs[trial] for candidate in field]
        best, worst = min(costs[: len(rivals)]), max(costs[: len(rivals)])
        limit = worst + HOPELESS_SPREADS * (worst - best) if best < worst else math.inf
        return [c for c, cost in zip(offspring, costs[len(rivals) :], strict=True) if cost <= limit]

    def admit(self, offspring: list[Candidate]) -> None:
        """Runs them, and settles the elites and the parents, each best first."""
        raise NotImplementedError

    def next_generation(self) -> bool:
        """Breeds and admits one. False if the grammar seems to hold nothing new."""
        raise NotImplementedError

    def leaders(self) -> list[Candidate]:
        """Valid at any moment, even in the middle of the first generation."""
        return self.elites or ranked(self.running)[: self.settings.elites]

    def finalists(self, leaders: list[Candidate]) -> list[Candidate]:
        """The leaders; the first of them without parts that may do nothing for it; and some earlier
        leaders, since noise lets a search drift away from its best."""
        found = {leader.key: leader for leader in leaders}
        for tree in prunings(leaders[0].tree) if leaders else ():
            if len(found) == len(leaders) + self.settings.elites:
                break
            key = self.evaluator.enter(tree, "pruning", (leaders[0].key,))
            found.setdefault(key, Candidate(key, tree))
        step = 1 + len(self.past_leaders) // (2 * self.settings.elites)
        for earlier in self.past_leaders[::-step]:
            found.setdefault(earlier.key, earlier)
        return list(found.values())

    def outsiders(self) -> list[Candidate]:
        """The best of each family that has no elite, if the method keeps those."""
        return []

    def small_ones(self) -> list[Candidate]:
        """The best that were found of each size, if the method keeps those."""
        return []
