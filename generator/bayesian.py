"""Bayesian optimisation: one model of all runs says which children to run, and who leads.

Each generation is a block of designs that meet new trials. A design needs few runs of its own,
since those of its relatives speak for it too.
"""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from threadpoolctl import ThreadpoolController

from ..grammars.grammar import Derivation
from .behaviour import Numbers
from .blocks import Entry, Warp
from .breeder import Breeder
from .coordinates import Axes, Point, point_of
from .engine import Evolution
from .evaluator import INFEASIBLE_COST, BudgetSpent
from .kriging import Kriging, Measurements
from .race import Candidate, fill_in

# The model's time grows with the cube of its entries. So it forgets the oldest beyond so many,
MOST_ENTRIES = 480
# and blocks grow: by a trial after each so many runs, and by a brood after each so many entries.
RUNS_PER_TRIAL, MOST_TRIALS = 200, 12
ENTRIES_PER_BROOD, MOST_BROODS = 300, 4
FIRST_STEPS, LEARNING_STEPS = 10, 2
# In standard deviations: how hopeful the choice of a child is, and how wary that of the leader.
OPTIMISM, CAUTION = 3.0, 0.1
# A child climbs the model in so many rounds, each of so many moves of about so many leaves.
CLIMBS, MOVES, MOVED_LEAVES = 4, 8, 2
# The least and the largest usual step of a number, as shares of its range.
STEPS = 0.02, 0.4
# Initial designs are often the best by far, so one unlucky run must not lose them.
KEPT_SEEDS, SEED_GENERATIONS = 2, 4
# After so many generations with nothing new, the grammar is taken to hold no more.
IDLE_GENERATIONS = 12
# Where runs are capped, none is taken to cost more than so many times the leader's.
CAPPED_FACTOR = 2.0


class Bayesian(Evolution):
    """Nothing here depends on the budget: a longer search begins like a shorter one."""

    def __init__(self, breeder: Breeder, seeds: Sequence[Derivation] = ()) -> None:
        super().__init__(breeder, seeds)
        self.model, self.warp = Kriging(), Warp()
        self.numbers = np.random.default_rng(self.rng.getrandbits(64))
        self.entries: list[Entry] = []
        self.points: dict[Candidate, Point] = {}
        # How far each is thought to be behind the leader.
        self.lags: dict[Candidate, float] = {}
        self.trials, self.spread = range(0), 1.0
        self.runs = self.entered = self.idle = 0
        # The runs have the cores, and BLAS's threads would spin while they wait for one.
        self.one_thread = functools.partial(ThreadpoolController().limit, limits=1, user_api="blas")

    def point(self, tree: Derivation) -> Point:
        return point_of(tree, self.effective)

    def admit(self, offspring: list[Candidate]) -> None:
        self.running, first = offspring, self.trials.stop
        self.trials = range(first, first + min(1 + self.runs // RUNS_PER_TRIAL, MOST_TRIALS))
        try:
            fill_in(self.evaluator, offspring, self.trials)
        except BudgetSpent:
            self.record(offspring)
            raise
        self.record(offspring)

    def record(self, block: list[Candidate]) -> None:
        for own in block:
            if costs := {t: self.cost(own, t) for t in self.trials if t in own.costs}:
                point = self.points.get(own) or self.point(own.tree)
                self.entries.append(Entry(own, point, self.generation, costs))
                self.runs, self.entered = self.runs + len(costs), self.entered + 1
        if self.entries:
            self.forget()
            with self.one_thread():
                self.learn()

    def cost(self, candidate: Candidate, trial: int) -> float:
        """A run that was cut short may be given any penalty, though it was only behind."""
        cost = candidate.costs[trial]
        leaders = self.elites[0].costs.get(trial, 0) if self.capped and self.elites else 0
        return (
            min(cost, CAPPED_FACTOR * leaders) if leaders > 0 and cost < INFEASIBLE_COST else cost
        )

    def forget(self) -> None:
        self.entries = self.entries[-MOST_ENTRIES:]
        self.points = {entry.candidate: entry.point for entry in self.entries}
        oldest = min(self.entries[0].costs)
        for own in self.running:
            own.costs = {t: c for t, c in own.costs.items() if t >= oldest or c == math.inf}

    def learn(self) -> None:
        """Fits the model, and settles the elites."""
        entries, known, points = self.entries, list(self.points), list(self.points.values())
        values = self.warp.values(entries, np.array([self.lags.get(e[0], 0) for e in entries]))
        axes, index = Axes(points), {candidate: i for i, candidate in enumerate(known)}
        designs = np.array([index[entry.candidate] for entry in entries])
        blocks = np.array([entry.block for entry in entries])
        runs = np.array([len(entry.costs) for entry in entries], float)
        self.spread = float(values.std()) or 1.0
        values = (values - values.mean()) / self.spread
        data = Measurements(axes.table(points)[designs], designs, blocks, runs, values)
        self.model.fit(axes, data, LEARNING_STEPS if self.generation else FIRST_STEPS)
        effects = np.zeros(len(known))
        effects[designs] = self.model.effects
        self.lags = dict(zip(known, self.spread * (effects - effects.min()), strict=True))
        merits = effects + CAUTION * np.sqrt(self.model.noise(1) / np.bincount(designs, runs))
        order = np.argsort(merits.round(9), kind="stable")
        self.parents = [known[i] for i in order if not known[i].failed][: self.settings.elites]
        self.elites = self.parents

    def next_generation(self) -> bool:
        size = self.settings.brood * min(1 + self.entered // ENTRIES_PER_BROOD, MOST_BROODS)
        with self.one_thread():
            offspring = self.promising(size - 1) if self.elites else []
        offspring += self.offspring(0 if offspring else 1 if self.elites else size)
        self.idle = 0 if offspring else self.idle + 1
        if self.idle > IDLE_GENERATIONS * bool(self.elites):
            return False
        again = self.elites[: max(1, size - len(offspring))]
        if self.generation < SEED_GENERATIONS:
            seeded = [c for c in self.running if c.tree in self.seeds and not c.failed]
            again += sorted(seeded, key=self.lags.__getitem__)[:KEPT_SEEDS]
        self.admit(list(dict.fromkeys(offspring + again)))
        return True

    def promising(self, count: int) -> list[Candidate]:
        """Of many children, so many that are unlike each other and may beat the leader."""
        breeder, leader = self.breeder, self.points[self.elites[0]]
        with breeder.lending():
            births = breeder.litter(breeder.population(self.parents), self.settings.screening)
        starts = [self.points[elite] for elite in self.elites]
        starts += [self.point(genome.tree) for genome, *_ in births if genome.tree]
        origins = [("tuning", (elite.key,)) for elite in self.elites] + [b[1:] for b in births]
        # What is forbidden stays unknown, and so draws the climbers for ever.
        climbs = zip(self.climbed(leader, starts), starts, strict=True)
        trees = [tree if breeder.is_fresh(tree) else start.tree for tree, start in climbs]
        fresh = [i for i, tree in enumerate(trees) if breeder.is_fresh(tree)]
        points = [self.point(trees[i]) for i in fresh]
        found: list[Candidate] = []
        for index, lag in self.most_hopeful(self.model.axes.table([leader, *points])):
            for own in breeder.newcomer(trees[fresh[index]], *origins[fresh[index]]):
                self.points[own], self.lags[own] = points[index], self.spread * lag
                found.append(own)
            if len(found) >= count:
                break
        return found

    def most_hopeful(self, table: Numbers) -> Iterator[tuple[int, float]]:
        """The rows after the leader's, each with its expected lag. The first is the likeliest to be
        good. Each counts as measured once it is chosen, so that the next is of another kind."""
        means, covariance = self.model.lags(table)[0][1:], self.model.covariance(table)[1:, 1:]
        noise = self.model.noise(len(self.trials))
        for turn in range(len(means)):
            hopes = means - OPTIMISM * bool(turn) * np.sqrt(covariance.diagonal().clip(0))
            best = int(hopes.round(9).argmin())
            yield best, means[best]
            covariance -= np.outer(
                covariance[best], covariance[best] / (covariance[best, best] + noise)
            )
            means[best] = math.inf

    def climbed(self, leader: Point, starts: list[Point]) -> list[Derivation]:
        """Each with leaves of which the model hopes more. The first is no optimist."""
        axes, numbers = self.model.axes, self.numbers
        table, first = axes.table(starts), axes.table([leader])
        movable = axes.movable(starts)[:, None]
        optimism = OPTIMISM * numbers.uniform(0, 1.5, (len(starts), 1))
        optimism[0] = 0
        shape = len(starts), MOVES, len(axes.places)
        least, largest = np.log(STEPS)
        chance = MOVED_LEAVES / np.maximum(movable.sum(axis=2, keepdims=True), 3)
        for _ in range(CLIMBS if axes.places else 0):
            steps = np.exp(numbers.uniform(least, largest, shape)) * (axes.counts - 1)
            steps = numbers.normal(0, np.maximum(steps, 0.7)).round()
            nudged = (table[:, None] + steps).clip(0, axes.counts - 1)
            moved = np.where(axes.ordered, nudged, np.floor(numbers.random(shape) * axes.counts))
            moves = np.where(movable & (numbers.random(shape) < chance), moved, table[:, None])
            moves[:, 0] = table
            means, variances = self.model.lags(np.vstack([first, *moves]))
            hopes = means[1:].reshape(shape[:2]) - optimism * np.sqrt(variances[1:]).reshape(
                shape[:2]
            )
            table = moves[np.arange(len(starts)), hopes.round(9).argmin(axis=1)]
        return [axes.tree(start, row) for start, row in zip(starts, table, strict=True)]

    def finalists(self, leaders: list[Candidate]) -> list[Candidate]:
        return leaders
