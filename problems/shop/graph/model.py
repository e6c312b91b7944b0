"""What the shop models share.

The genes are the operations in an order that respects all precedences, then each operation's
option. Each machine does its operations in that order, as early as it can.
"""

import math

import numpy as np

from ....components.core.arrays import Flags, Indices, Ints, fill, wide
from ....components.core.clock import Clock, charge
from ....components.core.model import InstanceModel
from ....components.core.rng import Rng, below
from ....components.native.jit import inline, kernel, view
from ....components.native.structs import Struct, method
from ..instance import ShopInstance
from .tables import Links, Shop, new_shop


class Times(Struct):
    """By operation. `handovers` are when successors may start, which overlap puts before the
    end."""

    starts: Ints
    ends: Ints
    handovers: Ints


class ShopModel(InstanceModel):
    shop: Shop
    # The graph of the working solution. It is `stale` after the genes were overwritten.
    stale: bool
    machines: Indices
    durations: Ints
    leads: Ints
    previous: Indices
    following: Indices
    ranks: Ints
    sequences: Indices
    lengths: Ints
    places: Ints
    heads: Times
    # From an operation's latest start to the end of the schedule.
    tails: Ints
    # Where `best_place` would put an operation.
    found_place: int
    # Scratch space.
    trial: Times
    last_on: Indices
    counts: Ints
    spare: Ints
    marks: Flags

    def __init__(
        self, instance: ShopInstance, rng: Rng, clock: Clock, pinned: dict[int, int] | None = None
    ) -> None:
        super().__init__(instance, rng, clock, 2 * instance.size)
        self.shop = self.shared("shop", lambda: new_shop(instance, pinned or {}))
        size, machines = instance.size + 1, self.shop.machine_count + 1
        self.machines, self.previous, self.following = np.zeros((3, size), np.uint32)
        self.durations, self.leads, self.ranks, self.places, self.tails, self.spare = np.zeros(
            (6, size), np.int32
        )
        self.sequences = np.empty(len(self.shop.option_times), np.uint32)
        self.lengths, self.last_on = np.zeros(machines, np.int32), np.empty(machines, np.uint32)
        self.counts, self.marks = np.empty(max(size, machines), np.int32), np.zeros(size, np.uint8)
        self.heads, self.trial = (
            Times(starts=starts, ends=ends, handovers=handovers if instance.presses else ends)
            for starts, ends, handovers in np.zeros((2, 3, size), np.int32)
        )

    @method
    def schedule(self, times: Times, operation: int, option: int, before: int) -> None:
        """Set an operation's earliest times, after its predecessors and `before` on its machine."""
        raise NotImplementedError

    @method
    def setup(self, machine: int, before: int, operation: int) -> int:
        return 0

    @method
    def retime(self, low: int, high: int) -> None:
        """Work out the heads from rank `low` on, the tails up to rank `high`, and the cost."""
        raise NotImplementedError

    @method
    def settle(self) -> None:
        """A change is complete: mend the working solution if it broke a rule."""

    @method
    def holder(self, operation: int) -> int:
        """The operation that keeps this one from starting sooner, or none."""
        raise NotImplementedError

    @method
    def estimate_run(self, before: int, run: Indices, after: int, weight: float) -> float:
        """The longest path through these operations if they ran in this order between two others,
        plus `weight` times the setups that this adds."""
        raise NotImplementedError

    @method
    def job_path(self, operation: int) -> float:
        """A lower bound on what `best_place` gives, besides the operation's own weighted time."""
        return -math.inf

    @method
    def best_place(self, operation: int, option: int, weight: float) -> float:
        """The longest path through an operation at its best place on another machine, plus `weight`
        times the busy time that it takes there. The place is left in `found_place`."""
        raise NotImplementedError

    @method
    def evaluate(self, genes: Ints) -> float:
        size, makespan = self.size, 0
        fill(self.last_on, size)
        for operation in genes[:size]:
            option = genes[size + operation]
            machine = self.shop.option_machines[option]
            self.schedule(self.trial, operation, option, self.last_on[machine])
            self.last_on[machine] = operation
            makespan = max(makespan, self.trial.ends[operation])
        return float(makespan)

    @method
    def randomise(self, genes: Ints) -> None:
        size, ready, offsets = self.size, self.spare, self.shop.option_offsets
        count = list_sources(self, self.counts, ready)
        for rank in range(size):
            pick = below(self.rng, count)
            operation = genes[rank] = ready[pick]
            ready[pick] = ready[count - 1]
            count = release_successors(self, operation, self.counts, ready, count - 1)
            genes[size + operation] = offsets[operation] + below(
                self.rng, offsets[operation + 1] - offsets[operation]
            )
        charge(self.clock, 12.0 * size)

    @method
    def dissimilarity(self, first: Ints, second: Ints) -> float:
        """How far the operations are from their places on their machines in the other solution."""
        size, machines, places, counts = (
            self.size,
            self.shop.option_machines,
            self.spare,
            self.counts,
        )
        fill(counts[: self.shop.machine_count], 0)
        for operation in first[:size]:
            places[operation] = counts[machines[first[size + operation]]]
            counts[machines[first[size + operation]]] += 1
        fill(counts[: self.shop.machine_count], 0)
        apart = 0
        for operation in second[:size]:
            option = second[size + operation]
            apart += (
                abs(counts[machines[option]] - places[operation])
                if option == first[size + operation]
                else 3
            )
            counts[machines[option]] += 1
        charge(self.clock, 20 + 5.5 * size)
        return float(apart)

    @method
    def reindex(self, low: int, high: int) -> None:
        self.stale = True


@view
def further(links: Links, operation: int) -> Indices:
    return links.further[links.offsets[operation] : links.offsets[operation + 1]]


@inline
def greatest(links: Links, values: Ints, operation: int) -> int:
    """The greatest value among an operation's predecessors or successors; 0 if it has none."""
    result = wide(values[links.first[operation]])
    if links.branched:
        for index in range(links.offsets[operation], links.offsets[operation + 1]):
            result = max(result, values[links.further[index]])
    return result


@view
def sequence_of(model: ShopModel, machine: int) -> Indices:
    first = model.shop.sequence_offsets[machine]
    return model.sequences[first : first + model.lengths[machine]]


@kernel
def list_sources(model: ShopModel, waiting: Ints, ready: Ints) -> int:
    """Count each operation's predecessors, and list those that have none."""
    links, count = model.shop.predecessors, 0
    for operation in range(model.size):
        waiting[operation] = (links.first[operation] != model.size) + len(further(links, operation))
        ready[count] = operation
        count += not waiting[operation]
    return count


@inline
def release_successors(
    model: ShopModel, operation: int, waiting: Ints, ready: Ints, count: int
) -> int:
    """An operation is done: add to the `count` ready ones those that waited only for it."""
    links = model.shop.successors
    others = further(links, operation)
    for index in range(len(others) + (links.first[operation] != model.size)):
        successor = others[index - 1] if index else links.first[operation]
        waiting[successor] -= 1
        if not waiting[successor]:
            ready[count] = successor
            count += 1
    return count


@kernel
def topological_order(model: ShopModel, order: Ints) -> None:
    count = list_sources(model, model.counts, order)
    for rank in range(model.size):
        count = release_successors(model, order[rank], model.counts, order, count)


@inline
def assign(model: ShopModel, operation: int, option: int) -> None:
    shop = model.shop
    model.genes[model.size + operation] = option
    model.machines[operation] = shop.option_machines[option]
    model.durations[operation], model.leads[operation] = (
        shop.option_times[option],
        shop.option_leads[option],
    )


@kernel
def refresh(model: ShopModel) -> None:
    """Build the graph of the working solution, if it is stale."""
    if not model.stale:
        return
    size, model.stale = model.size, False
    fill(model.lengths, 0)
    fill(model.last_on, size)
    for rank in range(size):
        operation = model.genes[rank]
        assign(model, operation, model.genes[size + operation])
        machine = model.machines[operation]
        place = model.shop.sequence_offsets[machine] + model.lengths[machine]
        model.ranks[operation], model.places[operation], model.sequences[place] = (
            rank,
            place,
            operation,
        )
        model.lengths[machine] += 1
        model.previous[operation], model.following[operation] = model.last_on[machine], size
        model.following[model.last_on[machine]] = operation
        model.last_on[machine] = operation
    charge(model.clock, 7.0 * size)
    model.retime(0, size - 1)


@inline
def insertion_window(
    model: ShopModel, sequence: Indices, ready: int, after: int
) -> tuple[int, int]:
    """The places that hold the best one and close no cycle (Mastrolilli and Gambardella 2000), for
    an operation whose predecessors end at `ready` and whose successors have the tail `after`."""
    early = late = 0
    width = len(sequence)
    while width > 1:
        half = width >> 1
        early += half * (model.heads.ends[sequence[np.uint64(early + half - 1)]] <= ready)
        late += half * (model.tails[sequence[np.uint64(late + half - 1)]] > after)
        width -= half
    if width:
        early += model.heads.ends[sequence[np.uint64(early)]] <= ready
        late += model.tails[sequence[np.uint64(late)]] > after
    return min(early, late), max(early, late)
