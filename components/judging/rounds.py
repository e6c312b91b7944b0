"""Searches in rounds, each under another cost: other weights of the objectives, or other seeds."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..control.value import Value
from ..core.arrays import fill, lowest, wide
from ..core.component import Component, parameter
from ..core.members import member, member_keys
from ..core.model import load
from ..core.rng import random_bits, uniform
from ..core.status import NESTED, UNLIMITED, open_search, progress, running
from ..native.jit import kernel
from ..native.structs import method
from ..pricing.model import CostModel, freshen
from ..search.templates.search import Search
from ..search.templates.sequence import Stage, run_stage
from .archive import measure_extent
from .judge import Judge, judge_anew, scalar_value

# Seeds below this are kept for the result's estimate.
FIRST_SEARCH_SEED = 1 << 30
MOST_SEEDS = 4096
# The ideal point lies this share of the front's extent beyond the best of each objective.
UTOPIA = 0.1
# In a round for one objective, the weight of each other.
SLIGHT_WEIGHT = 0.03


class Rounds(Search):
    """Each round goes on from the archive's best solution under its cost, and a population also
    inherits others."""

    inner: Search = parameter(None, "the search of a round")
    model: CostModel
    judge: Judge
    stage: Stage

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.stage = Stage(search=self.inner, share=1.0)

    def parts(self) -> Iterator[Component]:
        return iter([self.stage, *(part for part in super().parts() if part is not self.inner)])

    def prepare(self) -> None:
        super().prepare()
        self.judge = self.model.judge  # type: ignore[assignment]
        for search in self.stage.searches():
            search.inherited_population = self.judge.archive.members

    @method
    def open_round(self, turn: int) -> bool:
        """Set the cost, and the round's share of what is left. Returns whether there is one."""
        raise NotImplementedError

    @method
    def search(self, end: float, iterations: int) -> None:
        status, turn = self.status, 0
        open_search(status, end, UNLIMITED if iterations == NESTED else iterations)
        # Only the inner search holds solutions whose penalties matter.
        status.nested = True
        while (not turn or (iterations != NESTED and running(status))) and self.open_round(turn):
            resume_from_archive(self)
            run_stage(self.stage, status, iterations == NESTED)
            turn += 1


@kernel
def resume_from_archive(search: Rounds) -> None:
    model, members = search.model, search.judge.archive.members
    for slot in range(members.count):
        members.costs[slot] = scalar_value(search.judge, member_keys(members, slot))
    if members.count:
        best = lowest(members.costs[: members.count])
        load(model, member(members, best), members.costs[best])
        freshen(model)
        model.regrade()
        model.reweigh()


class TradeOff(Rounds, name="trade_off", cite="Paquete and Stuetzle 2003"):
    """Finds a front. Each round weighs the objectives anew, in units of the front's extent."""

    rounds: int = parameter(20, "how many, with equal budgets", 1, 10**6)
    ends: float = parameter(0.3, "share of the rounds that aim at one objective", 0, 1)
    bend: float = parameter(0.9, "0: a weighted sum; 1: the worst weighted objective", 0, 1)
    # Its rounds so far, in all its calls, and those of them that aimed at one objective.
    turns: int
    end_turns: int

    @method
    def open_round(self, turn: int) -> bool:
        if turn >= self.rounds:
            return False
        self.stage.share = 1 / (self.rounds - turn)
        choose_weights(self)
        scale_weights(self.judge)
        self.turns += 1
        return True


@kernel
def choose_weights(search: TradeOff) -> None:
    """The ends come first. Weights between them follow a sequence that fills the gaps evenly."""
    judge, weights = search.judge, search.judge.weights
    count = len(weights)
    if search.ends and search.end_turns < max(count, (search.turns + 1) * search.ends):
        fill(weights, SLIGHT_WEIGHT)
        weights[search.end_turns % count], judge.bend = 1.0, 0.0
        search.end_turns += 1
        return
    # The worst objective means nothing until there is a front to measure from.
    left, judge.bend = 1.0, search.bend if judge.archive.members.count else 0.0
    spread = (judge.turns * (math.sqrt(5) - 1) / 2 + 0.5) % 1
    judge.turns += 1
    for index in range(count - 1):
        share = uniform(search.rng) if index else spread
        weights[index] = left * (1 - share ** (1 / (count - 1 - index)))
        left -= weights[index]
    weights[count - 1] = left


@kernel
def scale_weights(judge: Judge) -> None:
    """Afterwards the value differs by about 1 between random solutions, as the penalty expects."""
    archive, weights, typical = judge.archive, judge.weights, 0.0
    measure_extent(archive)
    for index in range(len(weights)):
        least, most = archive.extent[0, index], archive.extent[1, index]
        extent = most - least if most > least else judge.scales[index]
        if abs(least) < 1e100:
            judge.ideal[index] = least - UTOPIA * extent
        weights[index] /= extent
        typical += weights[index] * judge.scales[index]
    for index in range(len(weights)):
        weights[index] /= typical


class Resampled(Rounds, name="resampled", cite="Chen and Schmeiser 2001"):
    """For a noisy objective. Within a round, all solutions are compared on the same seeds. Each
    round has new ones, and a longer round has more."""

    rounds: int = parameter(5, "how many", 1, 1000)
    growth: float = parameter(2, "each has this many times the budget of the one before", 1, 10)
    tries: Value = parameter(10, "solutions that a round should afford, for each element", 0)
    first_call: int

    @method
    def open_round(self, turn: int) -> bool:
        if turn >= self.rounds:
            return False
        judge, done, left = self.judge, progress(self.status), 0.0
        for later in range(self.rounds - turn):
            left += self.growth ** min(later, 100)
        self.stage.share = 1 / left
        if not turn:
            self.first_call = judge.calls
        else:
            calls = (judge.calls - self.first_call) * (1 - done) / max(done, 1e-9) / left
            tries = self.tries.value(self.status) * self.model.size + judge.archive.members.count
            judge.samples = int(max(1.0, min(calls / max(1.0, tries), len(judge.seeds))))
        for sample in range(judge.samples):
            judge.seeds[sample] = FIRST_SEARCH_SEED + wide(random_bits(self.rng) >> np.uint64(34))
        judge_anew(judge)
        return True


# The limits and the start are those of the inner search.
for rounds_class in (TradeOff, Resampled):
    rounds_class.parameters = {
        key: own for key, own in rounds_class.parameters.items() if key not in Search.parameters
    }
