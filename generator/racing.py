"""The default designer: each generation, the children of the elites race against them."""

from .designer import Birth, Designer
from .race import Candidate, race
from .variation import TreeBreeder

FIRST_TRIALS = 4
IMMIGRANT_SHARE = 0.15


class RacingDesigner(Designer):
    """Every generation adds a trial, and the oldest leave the window, so that no design can live
    on lucky seeds. Nothing here depends on the budget: a longer run begins like a shorter one."""

    def breeder(self) -> TreeBreeder:
        return TreeBreeder(self.rng, self.max_depth)

    def search(self) -> None:
        breeder = self.breeder()

        def birth() -> Birth:
            if not self.elites or self.rng.random() < IMMIGRANT_SHARE:
                return self.random_birth()
            mother, father = self.parent(), self.parent()
            child, crossed = breeder.breed(mother.tree, father.tree)
            return (
                (child, "crossover", (mother.key, father.key))
                if crossed
                else (child, "mutation", (mother.key,))
            )

        self.challenge(self.first_generation(), 0)
        for generation in self.generations():
            brood = self.newcomers(self.settings.brood, birth)
            if not brood:
                return
            self.challenge(brood, generation)

    def parent(self) -> Candidate:
        """The better of two."""
        return self.elites[min(self.rng.randrange(len(self.elites)) for _ in range(2))]

    def challenge(self, challengers: list[Candidate], generation: int) -> None:
        newest = FIRST_TRIALS + generation
        trials = list(range(max(0, newest - self.settings.window), newest))
        for elite in self.elites:
            elite.costs.pop(trials[0] - 1, None)
        # The newest comes first: it is the one trial on which the elites were not selected.
        trials = [trials.pop(), *self.rng.sample(trials, len(trials))]
        self.running = challengers
        self.elites = race(self.arena, self.elites, challengers, trials, self.settings.elites)
