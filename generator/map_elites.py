"""Survival in niches, with races that end as soon as a challenger has lost or won."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from ..grammars.grammar import Derivation
from .archive import Archive, structure
from .behaviour import Trait
from .breeder import Birth, Breeder
from .engine import Evolution
from .race import Candidate, fill_in, ranked, run_entries
from .surrogate import Surrogate
from .trees import choice_nodes
from .tuning import Tuner

FIRST_TRIALS = 4
# So many of the elites meet each new trial, which tells how hard it is.
REFEREES = 3
# A standing rests on the trials of so many windows.
REMEMBERED_WINDOWS = 3
# In standard errors: how far a challenger may be behind the leader after one trial, and how much
# less with each doubling of its trials. Ties would cost without end.
FIRST_GRACE, LESS_GRACE = 1.0, 0.4
# Those with equal costs in so many trials are taken to differ only in parts that never run.
TWIN_TRIALS = 2
# The share of the window that the best of a niche meets.
NICHE_WINDOW = 1 / 8
# By so many times the noise of one run, a design that is unlike the leader stands behind it.
BEHIND = 1.5
# A tuner's generations; after each so many, its mean joins the race.
TUNING_ROUNDS, MEAN_PERIOD = 9, 3
# A tuner's first step.
ELITE_STEP, NICHE_STEP = 0.25, 0.5


class Tuning(NamedTuple):
    tuner: Tuner
    parent: str
    niche: Trait | None


class MapElites(Evolution):
    """Nothing here depends on the budget: a longer search begins like a shorter one."""

    # The best of a niche runs until it is this many standard errors behind the leader.
    niche_reach = 1.5
    # Each part of a design weighs as much as this share of the noise of one run.
    part_weight = 0.005
    # For each tuner, the trials of a sample. The first takes elites, and others the best of niches.
    tuner_trials: tuple[int, ...] = (1,)

    def __init__(self, breeder: Breeder, seeds: Sequence[Derivation] = ()) -> None:
        super().__init__(breeder, seeds)
        self.standings, self.archive = breeder.standings, Archive(self.merit)
        self.surrogate = Surrogate() if self.settings.screening > 1 else None
        self.window: list[int] = []
        self.tunings: dict[int, Tuning] = {}
        self.tuned: set[str] = set()
        # By key, the costs of those that have met a trial of the window.
        self.met: dict[str, dict[int, float]] = {}

    def merit(self, candidate: Candidate) -> float:
        """Luck in a few trials does not count, and each part must earn its place."""
        burden = self.part_weight * self.standings.noise * candidate.size
        return candidate.standing + self.standings.error(candidate) + burden

    def best_first(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        sound = (candidate for candidate in candidates if candidate.standing < math.inf)
        return sorted(sound, key=lambda c: (round(self.merit(c), 12), len(c.key), c.key))

    @property
    def bar(self) -> float:
        return self.elites[0].standing + BEHIND * self.standings.noise

    def rate_parents(self) -> None:
        """The race has done that."""

    def describe(self, child: Candidate) -> tuple[Hashable, ...]:
        """Sets its size and its traits, and returns the signature of what it does."""
        child.traits = tuple(dict.fromkeys(structure(child.tree)))
        child.size = len(choice_nodes(child.tree))
        return (child.key,)

    def described(self, offspring: list[Candidate]) -> list[Candidate]:
        """Those that are worth a run, each with its traits."""
        for child in offspring:
            self.describe(child)
        return offspring

    def next_generation(self) -> bool:
        offspring = self.breeder.newcomers(self.settings.brood, self.screened_births())
        if not offspring:
            return False
        offspring = self.hopeful(offspring, self.elites) + self.immigrants()
        tuners = range(len(self.tuner_trials)) if self.elites and self.settings.tuning else ()
        self.admit(offspring + [mean for index in tuners for mean in self.tune(index)])
        return True

    def immigrants(self) -> list[Candidate]:
        """Besides those among the brood."""
        return []

    def screened_births(self) -> Callable[[], Birth]:
        """Each mother has several children, of which the surrogate picks one."""
        breeder, brood = self.breeder, self.settings.brood
        count = sum(self.rng.random() < self.settings.niches for _ in range(brood))
        drawn = self.archive.draw(count, self.rng, self.bar) if self.elites else []
        parents = breeder.population(self.elites)
        mothers = breeder.population([champion for _, champion in drawn])
        size = self.settings.screening if self.elites else 1
        with breeder.lending():
            litters = [breeder.litter(parents + mothers, size, mother) for mother in mothers]
            litters += [breeder.litter(parents, size) for _ in range(len(mothers), brood)]
        litters = [litter for litter in litters if litter]
        if self.surrogate and self.elites and litters:
            trees = [genome.tree for litter in litters for genome, *_ in litter if genome.tree]
            hopes = iter(self.surrogate.hopes(trees))
            litters = [[min(litter, key=lambda _: next(hopes))] for litter in litters]
        return lambda: litters.pop()[0] if litters else breeder.birth(parents)

    def new_tuning(self, in_niche: bool) -> Tuning | None:
        drawn = self.archive.draw(int(in_niche), self.rng, self.bar, self.tuned)
        niche, model = drawn[0] if drawn else (None, self.rng.choice(self.elites[:3]))
        self.tuned.add(model.key)
        step = NICHE_STEP if niche else ELITE_STEP
        tuner = Tuner(model.tree, self.breeder.variation, self.settings.tuning, step, self.rng)
        return Tuning(tuner, model.key, niche) if tuner.size else None

    def tune(self, index: int) -> list[Candidate]:
        """One generation of a tuner. The best of a niche must stay in it, or all would slide to the
        same optimum."""
        tuning = self.tunings.get(index) or self.new_tuning(index * self.settings.niches > 0)
        if not tuning:
            return []
        tuner, parent, niche = self.tunings[index] = tuning
        trees = tuner.ask()
        keys = [self.evaluator.enter(tree, "tuning", (parent,)) for tree in trees]
        # Those that behave alike share their runs.
        alike: dict[Hashable, Candidate] = {}
        samples = [alike.setdefault(self.describe(c), c) for c in map(Candidate, keys, trees)]
        inside = [sample for sample in alike.values() if not niche or niche in sample.traits]
        count = min(self.tuner_trials[index], len(self.window))
        self.recall(inside)
        fill_in(self.evaluator, inside, self.rng.sample(self.window, count))
        self.standings.rate(inside)
        tuner.tell([sample.standing for sample in samples])
        if tuner.rounds == TUNING_ROUNDS:
            del self.tunings[index]
        if tuner.rounds % MEAN_PERIOD or not self.breeder.variation.fits(mean := tuner.mean()):
            return []
        return self.breeder.newcomer(mean, "tuning", (parent,))

    def recall(self, candidates: Iterable[Candidate]) -> None:
        """A tuner may propose a text that has had runs."""
        for candidate in candidates:
            candidate.costs = self.met.setdefault(candidate.key, candidate.costs)

    def open_trials(self, count: int) -> None:
        """New trials join the window, so that no design can live on lucky ones."""
        first = self.window[-1] + 1 if self.window else 0
        fresh = range(first, first + count)
        self.window = [*self.window, *fresh][-self.settings.window :]
        fill_in(self.evaluator, self.elites[:REFEREES], fresh)
        self.standings.calibrate(self.elites)

    def admit(self, offspring: list[Candidate]) -> None:
        self.running = offspring
        if not self.elites:
            self.window = [self.generation]
            fill_in(self.evaluator, offspring, self.window)
            self.elites = ranked(offspring)[: self.settings.elites]
            if not self.elites:
                return
            self.standings.calibrate(self.elites)
            self.open_trials(min(FIRST_TRIALS, self.settings.window) - 1)
        else:
            self.open_trials(self.settings.trials)
        self.recall(offspring)
        offspring = self.described(offspring)
        field = list(dict.fromkeys([*self.elites, *self.archive.champions(), *offspring]))
        oldest = self.window[-1] - REMEMBERED_WINDOWS * self.settings.window
        for candidate in field:
            candidate.costs = {t: cost for t, cost in candidate.costs.items() if t > oldest}
        self.met |= {candidate.key: candidate.costs for candidate in field}
        field = self.race(field)
        self.met = {k: own for k, own in self.met.items() if own and max(own) >= self.window[0]}
        self.archive.drop_failed()
        for candidate in field:
            self.archive.offer(candidate)
        self.elites = field[: self.settings.elites]
        self.parents = self.best_first(list(dict.fromkeys(self.elites + self.archive.champions())))
        if self.surrogate and offspring:
            self.surrogate.learn(offspring, self.standings)

    def race(self, field: list[Candidate]) -> list[Candidate]:
        """Each one's trials are doubled for as long as it may win. Returns the best first."""
        order = self.rng.sample(self.window, len(self.window))
        self.standings.rate(field)
        runners, twins = field, set()
        while runners:
            leader = next(iter(self.best_first([c for c in field if c not in twins])), None)
            twins |= self.twins(runners)
            entries = {
                c: [t for t in order if t not in c.costs][: max(1, len(c.costs))]
                for c in runners
                if c not in twins and self.may_win(c, leader)
            }
            runners = [candidate for candidate, trials in entries.items() if trials]
            run_entries(self.evaluator, [(c, t) for c in runners for t in entries[c]])
            self.standings.rate(runners)
        return self.best_first([candidate for candidate in field if candidate not in twins])

    def may_win(self, candidate: Candidate, leader: Candidate | None) -> bool:
        if not candidate.costs or candidate is leader:
            return True
        if not leader or candidate.failed:
            return False
        lag, error = candidate.standing - leader.standing, self.standings.error(candidate)
        if lag < (FIRST_GRACE - LESS_GRACE * math.log2(len(candidate.costs))) * error:
            return True
        few = len(candidate.costs) < NICHE_WINDOW * self.settings.window
        return few and lag < self.niche_reach * error and self.archive.may_hold(candidate)

    def twins(self, runners: list[Candidate]) -> set[Candidate]:
        """Those that have cost the same as an elite whose text is no longer."""
        return {
            c
            for c in runners
            for elite in self.elites
            if len(c.costs) >= TWIN_TRIALS and c.costs.items() <= elite.costs.items()
            if (len(c.key), c.key) > (len(elite.key), elite.key)
        }

    def outsiders(self) -> list[Candidate]:
        outer = self.archive.outer_champions()
        return [c for c in self.best_first(outer) if c not in self.elites]
