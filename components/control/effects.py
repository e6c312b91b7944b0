"""Effect assessment: how much good each use of an operator did."""

import math

import numpy as np

from ..core.arrays import Floats, Ints, count_up, highest, lowest, select_rank
from ..core.clock import charge
from ..core.component import Component
from ..native.jit import kernel
from ..native.structs import method

# A selector updates at the latest when it has seen this many uses.
MAX_WINDOW = 4096


class Effect(Component, kind="effect"):
    """Use k applied operator `arms[k]` to a parent and made a child, with the given feedback."""

    order: Ints

    def prepare(self) -> None:
        self.order = np.empty(MAX_WINDOW, np.int32)

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        raise NotImplementedError


@kernel
def median(order: Ints, values: Floats) -> float:
    """The median of the values whose indices are in `order`."""
    middle = len(order) // 2
    select_rank(order, values, middle)
    upper = values[order[middle]]
    if len(order) % 2:
        return upper
    lower = -math.inf
    for index in order[:middle]:
        lower = max(lower, values[index])
    return (lower + upper) / 2


@kernel
def uses_of(arm: int, arms: Ints, order: Ints) -> int:
    """List the uses of one operator in `order`, and count them."""
    count = 0
    for use in range(len(arms)):
        order[count] = use
        count += arms[use] == arm
    return count


@kernel
def gains_over(reference: float, children: Floats, effects: Floats) -> None:
    for use in range(len(children)):
        effects[use] = max(0.0, reference - children[use])


class Ancestor(Effect, name="ancestor", cite="GE-AdEA, Table 2"):
    """How much better the child is than its parent."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        for use in range(len(arms)):
            effects[use] = max(0.0, parents[use] - children[use])


class AncestorBest(Effect, name="ancestor_best", cite="GE-AdEA, Table 2"):
    """How much of the way from its parent to the operator's best parent the child went."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        for arm in range(arms[highest(arms)] + 1):
            uses = self.order[: uses_of(arm, arms, self.order)]
            best = math.inf
            for use in uses:
                best = min(best, parents[use])
            for use in uses:
                gain = parents[use] - children[use]
                effects[use] = gain / max(gain, parents[use] - best) if gain > 0 else 0.0
            charge(self.clock, 10 + 3.0 * len(arms))


class AncestorMedian(Effect, name="ancestor_median", cite="GE-AdEA, Table 2"):
    """How much better the child is than the operator's median parent."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        for arm in range(arms[highest(arms)] + 1):
            uses = self.order[: uses_of(arm, arms, self.order)]
            reference = median(uses, parents) if len(uses) else 0.0
            for use in uses:
                effects[use] = max(0.0, reference - children[use])
            charge(self.clock, 10 + 2.0 * len(arms) + 15.0 * len(uses))


class AncestorWorst(Effect, name="ancestor_worst", cite="GE-AdEA, Table 2"):
    """How much better the child is than the operator's worst parent."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        for arm in range(arms[highest(arms)] + 1):
            uses = self.order[: uses_of(arm, arms, self.order)]
            worst = -math.inf
            for use in uses:
                worst = max(worst, parents[use])
            for use in uses:
                effects[use] = max(0.0, worst - children[use])
            charge(self.clock, 10 + 3.0 * len(arms))


class Current(Effect, name="current", cite="GE-AdEA, Table 2"):
    """The child's own fitness, 1 / (1 + feedback), or 1 - feedback if that is negative."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        for use in range(len(arms)):
            child = children[use]
            effects[use] = 1 / (1 + child) if child >= 0 else 1 - child


class CurrentBest(Effect, name="current_best", cite="GE-AdEA, Table 2"):
    """How much better the child is than the best child of the previous update."""

    has_previous: bool
    previous_best: float

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        reference = self.previous_best if self.has_previous else parents[lowest(parents)]
        gains_over(reference, children, effects)
        self.has_previous, self.previous_best = True, children[lowest(children)]


class CurrentMedian(Effect, name="current_median", cite="GE-AdEA, Table 2"):
    """How much better the child is than the median child."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        order = self.order[: len(arms)]
        count_up(order)
        gains_over(median(order, children), children, effects)
        charge(self.clock, 15.0 * len(arms))


class CurrentWorst(Effect, name="current_worst", cite="GE-AdEA, Table 2"):
    """How much better the child is than the worst child."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        gains_over(children[highest(children)], children, effects)


class Success(Effect, name="success"):
    """1 if the child is better than its parent, else 0."""

    @method
    def assess(self, arms: Ints, parents: Floats, children: Floats, effects: Floats) -> None:
        for use in range(len(arms)):
            effects[use] = children[use] < parents[use]
