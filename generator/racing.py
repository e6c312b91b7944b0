"""The default designer: each generation, the children of the elites race against them."""

from .designer import Birth, Designer
from .niches import PLACES, Niches, family, first_word
from .race import Candidate, race
from .variation import TreeBreeder

FIRST_TRIALS = 4
IMMIGRANT_SHARE = 0.15
NICHE_TRIALS = 6
# The chance that a generation breeds in a niche, unless that gained in the one before.
NICHE_SHARE = 0.4


class RacingDesigner(Designer):
    """Every generation adds a trial, and the oldest leave the window, so that no design can live
    on lucky seeds. Nothing here depends on the budget: a longer run begins like a shorter one."""

    def breeder(self) -> TreeBreeder:
        return TreeBreeder(self.rng, self.max_depth)

    def search(self) -> None:
        self.niches = Niches()
        self.challenge(self.first_generation())
        rising: list[Candidate] = []
        for _ in self.generations():
            offspring = self.newcomers(self.settings.brood, self.birth)
            if not offspring:
                return
            self.challenge(offspring + rising[:1])
            if rising and family(rising[0]) not in map(family, self.elites):
                rising = self.race_niche(rising)
            elif self.elites and self.rng.random() < NICHE_SHARE:
                rising = self.race_niche(self.niches.choose(self.elites, self.rng))
            else:
                rising = []

    def birth(self) -> Birth:
        if not self.elites or self.rng.random() < IMMIGRANT_SHARE:
            return self.random_birth()
        return self.child(self.parent(self.elites), self.parent(self.elites))

    def child(self, mother: Candidate, father: Candidate) -> Birth:
        tree, crossed = self.breeder().breed(mother.tree, father.tree)
        if crossed:
            return tree, "crossover", (mother.key, father.key)
        return tree, "mutation", (mother.key,)

    def parent(self, best_first: list[Candidate]) -> Candidate:
        """The better of two."""
        return best_first[min(self.rng.randrange(len(best_first)) for _ in range(2))]

    def trials(self, candidates: list[Candidate]) -> list[int]:
        """Those of this generation. The candidates forget all others."""
        newest = FIRST_TRIALS + self.generation
        trials = list(range(max(0, newest - self.settings.window), newest))
        for candidate in candidates:
            candidate.costs = {t: cost for t, cost in candidate.costs.items() if t >= trials[0]}
        # The newest comes first: it is the one trial on which the elites were not selected.
        return [trials.pop(), *self.rng.sample(trials, len(trials))]

    def challenge(self, challengers: list[Candidate]) -> None:
        before, self.running = self.elites, challengers
        trials = self.trials(before + challengers)
        self.elites = race(self.evaluator, before, challengers, trials, self.settings.elites)
        if self.elites:
            fallen, beaten = (
                [c for c in cs if c not in self.elites] for cs in (before, challengers)
            )
            self.niches.take_losers(fallen, beaten, self.elites[0])

    def race_niche(self, members: list[Candidate]) -> list[Candidate]:
        """A family's members against their children, whose fathers are elites. Returns the
        family's best, if a child now leads it."""
        if not members:
            return []

        def birth() -> Birth:
            child = self.child(self.parent(members), self.parent(self.elites))
            if first_word(child[0].text) == family(members[0]):
                return child
            # A known text, which is passed over.
            return members[0].tree, "mutation", ()

        kin = self.newcomers(1 + self.settings.brood // 2, birth, patience=50)
        best = race(self.evaluator, members, kin, self.trials(members)[:NICHE_TRIALS], PLACES)
        if best:
            self.niches.place(best, self.elites[0])
        return best if best and best[0] in kin else []
