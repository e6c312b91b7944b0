"""Elements in ordered lists, with a given objective of them all.

The genes are each element's successor, then each list's first element, so that a small change to a
list is a small change to the genes.
"""

import math
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints, IntTable, copy_into, count_up, fill, hamming, table_shape
from ...core.clock import Clock, charge
from ...core.model import touch
from ...core.queues import Queue, new_queue, pop, push
from ...core.rng import Rng, below, shuffle
from ...native.hooks import Hooks
from ...native.jit import inline, kernel
from ...native.structs import hooked, method
from ...pricing.model import (
    Grade,
    Profile,
    graded_whole,
    is_record,
    keep_record,
    weighed,
)
from ...pricing.penalty import ConstrainedModel
from .plans import LONE, MOST_PIECES, Plan

# In place of a successor.
END, LEFT_OUT = -1, -2
NOWHERE = -1


class ListModel(ConstrainedModel):
    """Every change is priced by the whole objective. `refresh` brings `items` up to the genes;
    operators change the items, and `commit` writes the genes."""

    # If the number of lists is free, `count` is the most, and only those below `top` are in use.
    count: int
    free: bool
    optional: bool
    # Whether the cost of an insertion needs the totals of the whole solution.
    needs_totals: bool
    # Whether the lists can take each other's place.
    alike: bool
    # Whether only the worst list counts.
    worst: bool
    top: int
    # No list before this one is empty.
    vacant: int
    items: IntTable
    lengths: Ints
    # Of each element: its list or NOWHERE, and its place there.
    homes: Ints
    places: Ints
    # The genes that the items stand for; the lists whose genes, or whose items, have since changed.
    mirror: Ints
    outdated: Queue
    edited: Queue
    # Scratch: a trial solution's lists end to end, with their bounds; and two lists.
    trial: Ints
    bounds: Ints
    drafts: IntTable
    draft_lengths: Ints
    # The trial as genes, for a judge.
    trial_genes: Ints
    # Of each list, if lists have costs of their own.
    values: Floats
    excesses: Floats

    def __init__(
        self, instance: Any, rng: Rng, clock: Clock, profile: Profile, hooks: Hooks
    ) -> None:
        size, count = instance.size, profile.width
        super().__init__(instance, rng, clock, profile, hooks, size + count)
        self.count, self.top = count, 0 if self.free else count
        self.items = np.empty(table_shape(count, size), np.int32)
        self.lengths, self.homes = np.zeros(count, np.int32), np.full(size, NOWHERE, np.int32)
        self.places, self.trial = np.zeros((2, size), np.int32)
        self.genes[:size], self.genes[size:] = LEFT_OUT, END
        self.mirror, self.outdated, self.edited = self.genes.copy(), *map(new_queue, [count] * 2)
        self.bounds, self.draft_lengths = np.zeros(count + 1, np.int32), np.zeros(2, np.int32)
        self.drafts = np.empty((2, size), np.int32)
        self.values, self.excesses = np.zeros((2, count))

    @hooked
    def measure_trial(self, count: int) -> Grade:
        trial, bounds = self.trial, self.bounds
        if not bounds[count] and not self.optional:
            return 0.0, 0.0
        lists = [trial[bounds[index] : bounds[index + 1]] for index in range(count)]
        price = self.price * (0.2 + 0.8 * bounds[count] / self.size) + 60 + 8 * count
        return graded_whole(self, lists, price)

    @method
    def measure(self, genes: Ints) -> Grade:
        return self.measure_trial(lay_out(self, genes))

    @method
    def evaluate(self, genes: Ints) -> float:
        value, excess = self.measure(genes)
        self.evaluated_violation = violation = max(0.0, excess)
        if is_record(self, value, violation) and is_complete(self, genes):
            keep_record(self, genes, value, violation)
        return weighed(self, value, excess, violation)

    @method
    def randomise(self, genes: Ints) -> None:
        order, size = self.drafts[0], self.size
        count = min(self.count, 1 + int(math.sqrt(size))) if self.free else self.count
        count_up(order)
        shuffle(self.rng, order)
        fill(genes[:size], LEFT_OUT)
        fill(genes[size:], END)
        for element in order[: below(self.rng, size + 1) if self.optional else size]:
            head = size + below(self.rng, count)
            genes[element], genes[head] = genes[head], element
        charge(self.clock, 5.0 * size)

    @method
    def dissimilarity(self, first: Ints, second: Ints) -> float:
        charge(self.clock, 10 + 0.15 * self.size)
        return float(hamming(first[: self.size], second[: self.size]))

    @method
    def reindex(self, low: int, high: int) -> None:
        genes, mirror = self.genes, self.mirror
        # Most of a long slice is unchanged, and whole blocks are quick to compare.
        for block in range(low, high, 32):
            end = min(block + 32, high)
            for index in range(block, end if hamming(genes[block:end], mirror[block:end]) else 0):
                if genes[index] != mirror[index]:
                    mirror[index] = genes[index]
                    home = self.homes[index] if index < self.size else index - self.size
                    if home != NOWHERE:
                        push(self.outdated, home)
        self.stale = True
        charge(self.clock, 5 + 0.3 * (high - low))

    @method
    def refresh(self) -> None:
        outdated = self.outdated
        for turn in range(outdated.count):
            index = outdated.ring[(outdated.head + turn) % self.count]
            for element in self.items[index, : self.lengths[index]]:
                self.homes[element] = NOWHERE
        while outdated.count:
            index = pop(outdated)
            element, length = self.genes[self.size + index], 0
            while element >= 0:
                self.items[index, length] = element
                element, length = self.genes[element], length + 1
            self.lengths[index] = length
            index_list(self, index, 0)
        self.stale = False
        self.total_up()

    @method
    def regrade(self) -> None:
        for index in range(self.top):
            self.settle(index)
        self.total_up()

    @method
    def settle(self, index: int) -> None:
        """A list has changed: revise what is derived from it."""

    @method
    def total_up(self) -> None:
        """Revise the value, the excess and the violation."""
        self.value, self.excess = measure_with(self, -1, -1)
        self.violation = max(0.0, self.excess)

    @method
    def appraise(self, plan: Plan) -> float:
        """The cost after a change."""
        for side in range(plan.sides):
            draft(self, plan, side)
        other = plan.lists[1] if plan.sides > 1 else -1
        plan.value, plan.excess = measure_with(self, plan.lists[0], other)
        plan.violation = max(0.0, plan.excess)
        return weighed(self, plan.value, plan.excess, plan.violation)

    @method
    def grade_side(self, plan: Plan, side: int) -> Grade:
        """Of one planned list: here, of a solution that holds nothing else."""
        draft(self, plan, side)
        length, count = self.draft_lengths[side], 1 if self.free else self.count
        copy_into(self.trial, self.drafts[side, :length])
        for index in range(count):
            self.bounds[index + 1] = length if self.free or index >= plan.lists[side] else 0
        return self.measure_trial(count if length or not self.free else 0)


@kernel
def lay_out(model: ListModel, genes: Ints) -> int:
    """Put a solution's lists into the trial. Returns how many they are."""
    count = filled = 0
    for element in genes[model.size :]:
        if element >= 0 or not model.free:
            while element >= 0:
                model.trial[filled] = element
                element, filled = genes[element], filled + 1
            count += 1
            model.bounds[count] = filled
    charge(model.clock, 1.5 * filled + 0.4 * model.count)
    return count


@kernel
def measure_with(model: ListModel, first: int, second: int) -> Grade:
    """The working solution, with the drafts in place of these lists, unless they are -1."""
    count = filled = 0
    for index in range(max(model.top, first + 1, second + 1)):
        items = model.items[index, : model.lengths[index]]
        side = 0 if index == first else 1 if index == second else -1
        if side >= 0:
            items = model.drafts[side, : model.draft_lengths[side]]
        if len(items) or not model.free:
            copy_into(model.trial[filled:], items)
            count, filled = count + 1, filled + len(items)
            model.bounds[count] = filled
    charge(model.clock, 5.0 * count)
    return model.measure_trial(count)


@kernel
def is_complete(model: ListModel, genes: Ints) -> bool:
    """A given operator may ask for the cost of a solution that still lacks elements."""
    missing = 0
    for successor in genes[: model.size]:
        missing += successor == LEFT_OUT
    return model.optional or not missing


@kernel
def draft(model: ListModel, plan: Plan, side: int) -> None:
    target, length = model.drafts[side], 0
    for row in range(side * MOST_PIECES, side * MOST_PIECES + plan.counts[side]):
        source, low, high, backward = plan.pieces[row]
        for step in range(high - low):
            place = high - 1 - step if backward else low + step
            target[length + step] = low if source == LONE else model.items[source, place]
        length += high - low
    model.draft_lengths[side] = length
    charge(model.clock, 10 + 0.8 * length)


@kernel
def index_list(model: ListModel, index: int, first: int) -> None:
    """A list has changed, from the place `first` on."""
    length = model.lengths[index]
    for place in range(first, length):
        element = np.uint32(model.items[index, place])
        model.homes[element], model.places[element] = index, place
    if length:
        model.top = max(model.top, index + 1)
    else:
        model.vacant = min(model.vacant, index)
    charge(model.clock, 8 + 1.0 * (length - first))
    model.settle(index)


@inline
def vacancy(model: ListModel) -> int:
    """The first empty list, or `count` if there is none."""
    while model.vacant < model.count and model.lengths[model.vacant]:
        model.vacant += 1
    return model.vacant


@inline
def write_gene(model: ListModel, index: int, successor: int) -> None:
    if model.genes[index] != successor:
        model.genes[index] = model.mirror[index] = successor
        touch(model, index, index + 1)
        if index < model.size:
            push(model.awake, index)
        if successor >= 0:
            push(model.awake, successor)
        charge(model.clock, 6)


@kernel
def commit(model: ListModel) -> None:
    """Write the genes of the edited lists. Those of elements that left are written already."""
    while model.edited.count:
        index = pop(model.edited)
        before = model.size + index
        for element in model.items[index, : model.lengths[index]]:
            write_gene(model, before, element)
            before = element
        write_gene(model, before, END)
        charge(model.clock, 10 + 1.0 * model.lengths[index])
    while model.free and model.top and not model.lengths[model.top - 1]:
        model.top -= 1
