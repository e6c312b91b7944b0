"""Random search, the baseline that any designer must beat."""

from .designer import Designer
from .race import Candidate, fill_in, ranked


class FixedTrialsDesigner(Designer):
    """Scores every text on the same few trials."""

    def score(self, candidates: list[Candidate]) -> None:
        self.running = candidates
        trials = range(self.settings.trials)
        for first in range(0, len(candidates), self.settings.brood):
            group = candidates[first : first + self.settings.brood]
            fill_in(self.evaluator, group, trials)
            self.elites = ranked(self.elites + group)[: self.settings.elites]


class RandomSearch(FixedTrialsDesigner):
    def search(self) -> None:
        self.score(self.first_generation())
        for _ in self.generations():
            newcomers = self.newcomers(self.settings.population, self.random_birth)
            if not newcomers:
                return
            self.score(newcomers)
