"""From an order of all elements, a giant tour, to lists, and back."""

import math

import numpy as np

from ...core.arrays import (
    Floats,
    FloatTable,
    Ints,
    IntTable,
    copy_into,
    count_up,
    fill,
    sort_order,
    sorting_price,
    table_shape,
)
from ...core.clock import charge, expired
from ...core.model import copy_genes
from ...core.rng import shuffle
from ...native.jit import inline, kernel
from ...native.structs import Struct, method
from ...pricing.model import penalty_of
from ...search.random_keys.decoder import Decoder
from ..orders.decoders import AnySuccessor, keys_in_order
from .edits import conclude, fill_list, insert_element, remove_elements
from .insertion import Inserter, new_inserter
from .model import LEFT_OUT, ListModel, lay_out
from .plans import Plan, add_element, add_piece, first_side, new_plan
from .recreate import clear_lists, insert_all

# What skipping an element costs when it is not optional. It is then inserted afterwards.
SKIPPING = 1e12
# With a fixed number of lists, none gets more than this many times its share.
LONGEST_SHARE = 3
SKIPPED, UNUSED = -1, 0


class Splitter(Struct):
    """Prins 2004, with the skipping of Bouly, Dang and Moukrim 2010. Row k is for k lists; if
    their number is free, there is one row."""

    model: ListModel
    inserter: Inserter
    plan: Plan
    # For the first elements of the tour: their least cost, and the length of the last list.
    costs: FloatTable
    steps: IntTable
    skipped: Ints


def new_splitter(model: ListModel) -> Splitter:
    shape = table_shape(1 if model.free else model.count + 1, model.size + 1)
    return Splitter(
        model=model,
        inserter=new_inserter(model, 0, 0.0),
        plan=new_plan(),
        costs=np.empty(shape),
        steps=np.empty(shape, np.int32),
        skipped=np.empty(model.size, np.int32),
    )


@inline
def side_cost(model: ListModel, plan: Plan) -> tuple[float, float]:
    value, excess = model.grade_side(plan, 0)
    return value + penalty_of(model, excess, max(0.0, excess)), excess


@kernel
def split_row(splitter: Splitter, row: int) -> None:
    """The tour is the working solution's first list."""
    model, plan, size = splitter.model, splitter.plan, splitter.model.size
    index = max(0, row - 1)
    costs, steps, earlier = splitter.costs[row], splitter.steps[row], splitter.costs[index]
    skipping = 0.0 if model.optional else SKIPPING * (1 + model.unit_weight)
    longest = size if model.free or model.optional else 1 + LONGEST_SHARE * size // model.count
    if row:
        copy_into(costs, earlier)
    else:
        fill(costs, math.inf)
    fill(steps, UNUSED)
    costs[0] = 0.0
    first_side(plan, index)
    empty = side_cost(model, plan)[0]
    for low in range(size):
        if costs[low] + skipping < costs[low + 1]:
            costs[low + 1], steps[low + 1] = costs[low] + skipping, SKIPPED
        for high in range(low + 1, min(size, low + longest) + 1 if row or model.free else 0):
            if high > low + 1 and expired(model.clock):
                break
            first_side(plan, index)
            add_piece(plan, 0, low, high, False)
            cost, excess = side_cost(model, plan)
            cost = cost - empty
            total = max(earlier[low], cost) if model.worst else earlier[low] + cost
            if total < costs[high]:
                costs[high], steps[high] = total, high - low
            charge(model.clock, 5)
            if excess > 0:
                break


@kernel
def split(splitter: Splitter, tour: Ints, genes: Ints) -> float:
    """Fill `genes` with the best lists that keep the tour's order. Returns their cost."""
    model = splitter.model
    clear_lists(model)
    fill_list(model, 0, tour)
    for row in range(len(splitter.costs)):
        split_row(splitter, row)
    remove_elements(model, tour)
    row, high, used, skipped = len(splitter.costs) - 1, len(tour), 0, 0
    while high:
        step = splitter.steps[row, high]
        if step == UNUSED and row:
            row -= 1
        elif step <= UNUSED or used == model.count:
            splitter.skipped[skipped] = tour[high - 1]
            high, skipped = high - 1, skipped + 1
        else:
            row = max(0, row - 1)
            fill_list(model, used if model.free else row, tour[high - step : high])
            high, used = high - step, used + 1
    if not model.optional:
        insert_all(splitter.inserter, splitter.skipped[:skipped], 0.0, splitter.skipped)
    conclude(model, tour)
    copy_genes(model, genes, model.genes)
    return model.cost


@kernel
def giant_tour(model: ListModel, genes: Ints, tour: Ints) -> None:
    """The lists end to end, then the elements that are left out, in a random order."""
    placed = count = model.bounds[lay_out(model, genes)]
    copy_into(tour, model.trial[:placed])
    for element in range(model.size):
        if genes[element] == LEFT_OUT:
            tour[count] = element
            count += 1
    shuffle(model.rng, tour[placed:count])


class SplitKeys(Decoder, name="order", cite="Prins 2004"):
    """The keys order the elements, and that order is cut into the best lists."""

    model: ListModel
    splitter: Splitter
    tour: Ints
    spare: Ints

    def prepare(self) -> None:
        self.key_count, self.splitter = self.model.size, new_splitter(self.model)
        self.tour, self.spare = np.empty((2, self.key_count), np.int32)

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        count_up(self.tour)
        sort_order(self.tour, keys, self.spare)
        charge(self.clock, sorting_price(len(keys)))
        return split(self.splitter, self.tour, genes)

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        giant_tour(self.model, genes, self.tour)
        keys_in_order(self.rng, self.tour, keys)


class SeparatedKeys(Decoder, name="separators", cite="Gunawan et al., S-DPSO"):
    """The keys order the elements, and separators that end each list. An optional element is passed
    over if it would violate a constraint."""

    model: ListModel
    plan: Plan
    tour: Ints
    spare: Ints

    def prepare(self) -> None:
        self.key_count, self.plan = self.model.size + self.model.count - 1, new_plan()
        self.tour, self.spare = np.empty((2, self.key_count), np.int32)

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        model, plan, index = self.model, self.plan, 0
        count_up(self.tour)
        sort_order(self.tour, keys, self.spare)
        charge(self.clock, sorting_price(len(keys)))
        clear_lists(model)
        for element in self.tour:
            if element >= model.size:
                # A separator does not end a list that is still empty.
                index += model.lengths[index] > 0
                continue
            first_side(plan, index)
            add_piece(plan, index, 0, model.lengths[index], False)
            add_element(plan, element)
            if not model.optional or model.grade_side(plan, 0)[1] <= 0:
                insert_element(model, element, index, model.lengths[index])
        conclude(model, self.tour[:0])
        copy_genes(model, genes, model.genes)
        return model.cost

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        model, count, size = self.model, 0, self.model.size
        for index in range(model.count):
            element = genes[size + index]
            while element >= 0:
                self.tour[count] = element
                element, count = genes[element], count + 1
            if index + 1 < model.count:
                self.tour[count] = size + index
                count += 1
        placed = count
        for element in range(size):
            if genes[element] == LEFT_OUT:
                self.tour[count] = element
                count += 1
        shuffle(self.rng, self.tour[placed:])
        keys_in_order(self.rng, self.tour, keys)
        charge(self.clock, 5.0 * len(keys))


class SplitSuccessors(AnySuccessor, name="successors"):
    """Ants order the elements, drawn to the nearest if a distance is given, and that order is cut
    into the best lists."""

    model: ListModel
    splitter: Splitter

    def prepare(self) -> None:
        self.splitter, size = new_splitter(self.model), self.model.size
        nearest = self.splitter.inserter.nearest
        if not nearest.size:
            super().prepare()
            return
        self.candidates, self.free = nearest[:, :20].copy(), np.ones(size, np.uint8)
        self.visibility = np.tile(np.arange(1, self.candidates.shape[1] + 1) ** -0.5, (size, 1))
        self.cyclic = True

    @method
    def realise(self, route: Ints, genes: Ints) -> float:
        return split(self.splitter, route, genes)

    @method
    def trace(self, genes: Ints, route: Ints) -> None:
        giant_tour(self.model, genes, route)
