"""Survival by racing: each generation, the children of the elites race against them."""

from collections.abc import Sequence

from ..grammars.grammar import Derivation
from .breeder import Birth, Breeder
from .engine import Evolution
from .niches import PLACES, Niches, family, first_word
from .race import Candidate, race

FIRST_TRIALS = 4
NICHE_TRIALS = 6
# The chance that a generation breeds in a niche, unless that gained in the one before.
NICHE_SHARE = 0.4


class Racing(Evolution):
    """Every generation adds a trial, and the oldest leave the window, so that no design can live
    on lucky seeds. Nothing here depends on the budget: a longer run begins like a shorter one."""

    def __init__(self, breeder: Breeder, seeds: Sequence[Derivation] = ()) -> None:
        super().__init__(breeder, seeds)
        self.niches = Niches()
        self.rising: list[Candidate] = []

    def next_generation(self) -> bool:
        offspring, rising = self.offspring(self.settings.brood), self.rising
        if not offspring:
            return False
        self.admit(self.hopeful(offspring, self.elites) + rising[:1])
        if rising and family(rising[0]) not in map(family, self.elites):
            self.rising = self.race_niche(rising)
        elif self.elites and self.rng.random() < NICHE_SHARE:
            self.rising = self.race_niche(self.niches.choose(self.elites, self.rng))
        else:
            self.rising = []
        return True

    def outsiders(self) -> list[Candidate]:
        return [self.niches.members[name][0] for name in self.niches.without(self.elites)]

    def trials(self, candidates: list[Candidate]) -> list[int]:
        """Those of this generation. The candidates forget all others."""
        newest = FIRST_TRIALS + self.generation
        trials = list(range(max(0, newest - self.settings.window), newest))
        for candidate in candidates:
            candidate.costs = {t: cost for t, cost in candidate.costs.items() if t >= trials[0]}
        # The newest comes first: it is the one trial on which the elites were not selected.
        return [trials.pop(), *self.rng.sample(trials, len(trials))]

    def admit(self, offspring: list[Candidate]) -> None:
        before, self.running = self.elites, offspring
        trials = self.trials(before + offspring)
        self.elites = race(self.evaluator, before, offspring, trials, self.settings.elites)
        self.parents = self.elites
        if self.elites:
            fallen, beaten = ([c for c in cs if c not in self.elites] for cs in (before, offspring))
            self.niches.take_losers(fallen, beaten, self.elites[0])

    def race_niche(self, members: list[Candidate]) -> list[Candidate]:
        """A family's members against their children, whose fathers are elites. Returns the
        family's best, if a child now leads it."""
        if not members:
            return []
        breeder = self.breeder
        sides = breeder.population(members), breeder.population(self.elites)

        def birth() -> Birth:
            child = breeder.child(*(breeder.toolbox.select(side, 1)[0] for side in sides))
            tree = breeder.coding.tree_of(child[0])
            if tree and first_word(tree.text) == family(members[0]):
                return child
            # A known text, which is passed over.
            return members[0].genome, "mutation", ()

        kin = breeder.newcomers(1 + self.settings.brood // 2, birth, patience=50)
        kin = self.hopeful(kin, members)
        best = race(self.evaluator, members, kin, self.trials(members)[:NICHE_TRIALS], PLACES)
        if best:
            self.niches.place(best, self.elites[0])
        return best if best and best[0] in kin else []
