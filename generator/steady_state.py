"""Survival in a steady state, with the same few trials for every text."""

import functools

from .breeder import digest
from .engine import Evolution
from .race import Candidate, fill_in, ranked

# Children are bred and scored this many at a time, whatever the number of workers.
BATCH = 10
# The search ends after this many generations in a row without a new text.
BARREN_GENERATIONS = 20


class SteadyState(Evolution):
    barren = 0

    @functools.cached_property
    def known(self) -> dict[bytes, dict[int, float]]:
        return {}

    def offspring(self, count: int) -> list[Candidate]:
        """A text may come again, since other codons behind it lead to other children."""
        return self.breeder.offspring(count, self.births())

    def next_generation(self) -> bool:
        known, size = len(self.known), self.settings.population
        # Where no child has parents, none needs to wait for them.
        batch = size if self.settings.immigration == 1 else BATCH
        for born in range(0, size, batch):
            self.admit(self.offspring(min(batch, size - born)))
        self.barren = 0 if len(self.known) > known else self.barren + 1
        return self.barren < BARREN_GENERATIONS

    def admit(self, offspring: list[Candidate]) -> None:
        settings, new = self.settings, []
        for child in offspring:
            new += [child] * (digest(child.key) not in self.known)
            child.costs = self.known.setdefault(digest(child.key), {})
        self.running = new
        for first in range(0, len(new), settings.brood):
            group = new[first : first + settings.brood]
            fill_in(self.evaluator, group, range(settings.trials))
            self.elites = ranked(self.elites + group)[: settings.elites]
        # Repeats of a text come last: they share one noisy score, and would take over.
        firsts: dict[str, Candidate] = {}
        field = ranked(offspring + self.parents)
        repeats = [c for c in field if firsts.setdefault(c.key, c) is not c]
        self.parents = [*firsts.values(), *repeats][: settings.population]
