"""Finds the cheapest place for an element that is in no list."""

import math

from ...core.arrays import IntTable, wide
from ...core.clock import Clock, charge, expired
from ...core.rng import Rng, below, uniform
from ...core.status import UNLIMITED
from ...native.jit import glue, inline, kernel
from ...native.records import viewer
from ...native.structs import Struct, hooked
from ...pricing.model import penalty_of
from ...pricing.neighbours import nearest_elements
from .model import NOWHERE, ListModel, vacancy
from .plans import Plan, add_element, add_piece, first_side, new_plan
from .segments import SegmentModel, grade_with_element, single
from .separable import MEAN_WEIGHT

# Once the excess has been the same at the end and in the middle of this many lists, and never
# different, it is taken to depend on a list's members alone, as a load does.
CONVINCING_AGREEMENTS = 500


class Inserter(Struct):
    model: ListModel
    rng: Rng
    clock: Clock
    plan: Plan
    nearest: IntTable
    # How many placed neighbours are tried first; with 0, every place is.
    neighbours: int
    # If those are penalised or too few, and the excess is more than a load, about so many more
    # places are tried; 0: all.
    further: int
    # The chance that a place is overlooked, and how many come before the next that is.
    blink: float
    unblinking: int
    agreements: float
    price: float
    # The best place found; how it changes the cost and the excess.
    index: int
    place: int
    rise: float
    excess_rise: float

    @hooked
    def find(self, element: int) -> None:
        """The model's totals must be up to date, if it `needs_totals`."""
        model = self.model
        self.index, self.rise = NOWHERE, math.inf
        rank, left = scan_beside(self, element, 0, self.neighbours)
        if (model.free or not left) and vacancy(model) < model.count:
            self.scan(element, model.vacant, 0, 1)
        settled = describe_best(self, element) and model.lengths[self.index] > 0
        if left or not self.neighbours or not (settled or model.optional):
            allowance = UNLIMITED
            if self.further and (self.agreements < 0 or not model.constrained):
                # No list can be ruled out at a glance.
                wanted = self.further // 2
                allowance = self.further - 2 * (
                    wanted - scan_beside(self, element, rank, wanted)[1]
                )
                settled = describe_best(self, element) and model.lengths[self.index] > 0
                allowance = 0 if settled and self.neighbours else allowance
            scan_lists(self, element, allowance)
            describe_best(self, element)
        charge(self.clock, 40 + 2 * self.price + 2.0 * self.neighbours)

    @hooked
    def scan(self, element: int, index: int, low: int, high: int) -> None:
        # The loop writes no memory, so that what all places share is worked out once.
        best, least, unblinking = -1, self.rise, self.unblinking
        for place in range(low, high):
            rise = insertion_effect(self, element, index, place)[0]
            better = (rise < least) & (place - low != unblinking)
            best, least = place if better else best, rise if better else least
        if best >= 0:
            self.index, self.place, self.rise = index, best, least
        self.unblinking -= high - low
        if self.unblinking < 0:
            self.unblinking = places_until_blink(self)
        charge(self.clock, 10 + self.price * (high - low))


@inline
def scan_beside(inserter: Inserter, element: int, rank: int, left: int) -> tuple[int, int]:
    """Try the places beside the next `left` nearest elements that are in a list, from this rank
    on. Returns the rank to go on from, and how many were lacking."""
    model, nearest = inserter.model, inserter.nearest[element]
    while left and rank < len(nearest):
        neighbour = nearest[rank]
        if model.homes[neighbour] != NOWHERE:
            place = wide(model.places[neighbour])
            inserter.scan(element, model.homes[neighbour], place, place + 2)
            left -= 1
        rank += 1
    return rank, left


@glue
def scan_lists(inserter: Inserter, element: int, allowance: int) -> None:
    """Whole lists, until so many places are tried."""
    model = inserter.model
    index = below(inserter.rng, model.top) if allowance < UNLIMITED else 0
    for _ in range(model.top):
        length = model.lengths[index]
        if inserter.index != NOWHERE and (allowance <= 0 or expired(inserter.clock)):
            break
        if (length or not model.free) and is_promising(inserter, element, index):
            inserter.scan(element, index, 0, length + 1)
            allowance -= length + 1
        index = index + 1 if index + 1 < model.top else 0


@kernel
def places_until_blink(inserter: Inserter) -> int:
    return int(min(1e15, -math.log(1 - uniform(inserter.rng)) / max(1e-15, inserter.blink)))


@glue
def describe_best(inserter: Inserter, element: int) -> bool:
    """Note how the best place changes the excess. Returns whether there is one without penalty."""
    if inserter.index == NOWHERE:
        return False
    _, _, inserter.excess_rise, violating = insertion_effect(
        inserter, element, inserter.index, inserter.place
    )
    return not violating


def new_inserter(model: ListModel, neighbours: int, blink: float, further: int = 0) -> Inserter:
    nearest = nearest_elements(model)
    inserter = Inserter(model=model, rng=model.rng, clock=model.clock, plan=new_plan(), blink=blink)
    inserter.nearest, inserter.neighbours = nearest, min(neighbours, nearest.shape[1])
    inserter.further = further
    inserter.price = model.profile.prices.get("insertion", 3.0)
    inserter.unblinking = 0 if blink else 10**15
    inserter.bind(model.hooks)
    return inserter


@glue
def is_promising(inserter: Inserter, element: int, index: int) -> bool:
    """A list is not, if its excess rises alike everywhere, and the penalty alone is too much."""
    length = wide(inserter.model.lengths[index])
    if inserter.agreements < 0 or not inserter.model.constrained or not length:
        return True
    rise, value_rise, excess_rise, violating = insertion_effect(inserter, element, index, length)
    charge(inserter.clock, inserter.price)
    if not violating or rise - max(0.0, value_rise) < inserter.rise:
        return True
    if inserter.agreements < CONVINCING_AGREEMENTS:
        middle = insertion_effect(inserter, element, index, length // 2)[2]
        agrees = abs(middle - excess_rise) <= inserter.model.rounding
        inserter.agreements += 1 if agrees else -math.inf
        return not agrees
    return False


@inline
def insertion_effect(
    inserter: Inserter, element: int, index: int, place: int
) -> tuple[float, float, float, bool]:
    """A hook: the rise in cost, in value and in excess, and whether the violation grows."""
    model, plan = inserter.model, inserter.plan
    first_side(plan, index)
    add_piece(plan, index, 0, place, False)
    add_element(plan, element)
    add_piece(plan, index, place, model.lengths[index], False)
    rise = model.appraise(plan) - model.cost
    growing = plan.violation > model.violation + model.rounding
    return rise, plan.value - model.value, plan.excess - model.excess, growing


as_segment_model = viewer(SegmentModel)


@glue
def insertion_effect_by_segments(
    inserter: Inserter, element: int, index: int, place: int
) -> tuple[float, float, float, bool]:
    model = as_segment_model(inserter.model)
    value, excess = grade_with_element(model, index, place, single(model, index, element))
    value_rise, excess_rise = value - model.values[index], excess - model.excesses[index]
    if model.worst:
        value_rise = max(0.0, value - model.value) + MEAN_WEIGHT * value_rise / model.count
    growth = max(0.0, excess) - max(0.0, model.excesses[index])
    return value_rise + penalty_of(model, excess_rise, growth), value_rise, excess_rise, growth > 0
