"""Moves within and between lists. Each pairs an element with another, or with a list's front."""

import math

from ...core.arrays import IntTable, wide
from ...core.clock import charge, expired
from ...core.component import parameter
from ...native.jit import inline
from ...native.structs import method
from ...pricing.model import freshen
from ...pricing.moves import CostMove
from ...pricing.neighbours import MOST_NEIGHBOURS, nearest_elements
from ...search.trajectory.acceptance import just_below
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .edits import carry_out
from .model import NOWHERE, ListModel, vacancy
from .plans import (
    LONE,
    MOST_PIECES,
    Plan,
    add_element,
    add_piece,
    first_side,
    new_plan,
    second_side,
)


class ListMove(CostMove):
    neighbours: int = parameter(
        20, "given a distance, the partner is one of this many nearest; 0: any", 0, MOST_NEIGHBOURS
    )
    model: ListModel
    nearest: IntTable
    plan: Plan
    # An element's partners that are elements; those and the fronts; and the moves with each.
    partners: int
    targets: int
    variants: int
    guided: bool

    def prepare(self) -> None:
        super().prepare()
        model, self.plan = self.model, new_plan()
        if self.neighbours:
            self.nearest = nearest_elements(model)
            self.partners = min(self.neighbours, self.nearest.shape[1])
        self.guided = self.partners > 0
        self.partners = self.partners or model.size - 1
        self.targets = self.partners + (1 if model.free else model.count)

    @method
    def describe(self, element: int, partner: int, index: int, place: int, variant: int) -> bool:
        """Fill the plan, if there is such a move. The partner is at this place of this list; at a
        front, there is none, and the place is -1."""
        raise NotImplementedError

    @method
    def count(self) -> int:
        freshen(self.model)
        return self.model.size * self.targets * self.variants

    @method
    def probe(self, index: int, bound: float) -> float:
        rest, variant = divmod(index, self.variants)
        element, target = divmod(rest, self.targets)
        return probe_pair(self, element, target, variant)

    @method
    def improve(self, element: int) -> bool:
        freshen(self.model)
        self.model.reweigh()
        # The cost is a sum of many terms, each of which rounds.
        bound = just_below(self.model.cost) - 1e-11 * abs(self.model.cost)
        for target in range(self.targets):
            for variant in range(self.variants):
                if probe_pair(self, element, target, variant) <= bound:
                    self.apply()
                    return True
            if expired(self.clock):
                break
        self.model.reweigh()
        return False

    @method
    def apply(self) -> None:
        carry_out(self.model, self.plan)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        """It is, if it puts an element behind one that it was parted from."""
        model, plan = self.model, self.plan
        for side in range(plan.sides):
            before = ~plan.lists[side]
            for row in range(side * MOST_PIECES, side * MOST_PIECES + plan.counts[side]):
                first, last = piece_ends(model, plan, row)
                if is_forbidden(tabu, before, first):
                    return True
                before = last
        return False

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        model, plan = self.model, self.plan
        for side in range(plan.sides):
            for row in range(side * MOST_PIECES, side * MOST_PIECES + plan.counts[side]):
                source, low, high, _ = plan.pieces[row]
                if source != LONE:
                    items = model.items[source]
                    if low or row > side * MOST_PIECES or source != plan.lists[side]:
                        forbid(tabu, items[low - 1] if low else ~source, items[low])
                    if high < model.lengths[source]:
                        forbid(tabu, items[high - 1], items[high])


@inline
def piece_ends(model: ListModel, plan: Plan, row: int) -> tuple[int, int]:
    source, low, high, backward = plan.pieces[row]
    if source == LONE:
        return low, low
    first, last = model.items[source, low], model.items[source, high - 1]
    return (last, first) if backward else (first, last)


@inline
def probe_pair(move: ListMove, element: int, target: int, variant: int) -> float:
    model, partner, index, place = move.model, -1, target - move.partners, -1
    if target < move.partners:
        partner = move.nearest[element, target] if move.guided else target + (target >= element)
        index, place = model.homes[partner], model.places[partner]
    elif model.free:
        index = vacancy(model)
    charge(move.clock, 12)
    if index < model.count and move.describe(element, partner, index, place, variant):
        return model.appraise(move.plan)
    return math.inf


@inline
def replace_slice(
    model: ListModel, plan: Plan, low: int, high: int, piece: tuple[int, int, int, bool]
) -> None:
    """The side that was begun last is its own list, with a piece in place of a slice."""
    index = plan.lists[plan.sides - 1]
    add_piece(plan, index, 0, low, False)
    add_piece(plan, piece[0], piece[1], piece[2], piece[3])
    add_piece(plan, index, high, model.lengths[index], False)


@inline
def swap_slices(
    model: ListModel,
    plan: Plan,
    one: tuple[int, int, int],
    other: tuple[int, int, int],
    backward: bool,
) -> bool:
    """Each is a list and two bounds. The first may arrive reversed, and the second be empty."""
    index, low, high = one
    other_index, other_low, other_high = other
    if high > model.lengths[index] or other_high > model.lengths[other_index]:
        return False
    first_side(plan, index)
    if index != other_index:
        replace_slice(model, plan, low, high, (other_index, other_low, other_high, False))
        second_side(plan, other_index)
        replace_slice(model, plan, other_low, other_high, (index, low, high, backward))
        return True
    early, late = (low, high, backward), (other_low, other_high, False)
    if other_high <= low:
        early, late = late, early
    if early[1] > late[0] or (early[1] == late[0] and other_low == other_high):
        return False
    add_piece(plan, index, 0, early[0], False)
    add_piece(plan, index, late[0], late[1], late[2])
    add_piece(plan, index, early[1], late[0], False)
    add_piece(plan, index, early[0], early[1], early[2])
    add_piece(plan, index, late[1], model.lengths[index], False)
    return True


class Relocate(ListMove, name="relocate", cite="Or 1976"):
    """Move a string behind another element or, reversed, before it. An optional element may enter
    or leave."""

    longest: int = parameter(3, "elements in the string", 1, 100)

    def prepare(self) -> None:
        super().prepare()
        self.variants = 2 * self.longest

    @method
    def describe(self, element: int, partner: int, index: int, place: int, variant: int) -> bool:
        model, plan = self.model, self.plan
        home, low, before = (
            wide(model.homes[element]),
            wide(model.places[element]),
            bool(variant & 1),
        )
        target = place + (not before)
        if home == NOWHERE:
            if index == NOWHERE or variant > 1 or target < 0:
                return False
            first_side(plan, index)
            add_piece(plan, index, 0, target, False)
            add_element(plan, element)
            add_piece(plan, index, target, model.lengths[index], False)
            return True
        if target < 0 and model.optional and variant == 1:
            first_side(plan, home)
            replace_slice(model, plan, low, low + 1, (home, 0, 0, False))
            return True
        if index == NOWHERE or target < 0:
            return False
        string = (home, low, low + 1 + (variant >> 1))
        return swap_slices(model, plan, string, (index, target, target), before)


class Exchange(ListMove, name="exchange", cite="Taillard et al. 1997"):
    """Two strings change places. An optional element may take another's."""

    longest: int = parameter(2, "elements in a string", 1, 10)

    def prepare(self) -> None:
        super().prepare()
        self.variants, self.targets = self.longest**2, self.partners

    @method
    def describe(self, element: int, partner: int, index: int, place: int, variant: int) -> bool:
        model, plan = self.model, self.plan
        home, low = wide(model.homes[element]), wide(model.places[element])
        if home != NOWHERE and index != NOWHERE:
            own, other = divmod(variant, self.longest)
            return swap_slices(
                model, plan, (home, low, low + 1 + own), (index, place, place + 1 + other), False
            )
        if variant or home == index:
            return False
        if home != NOWHERE:
            element, index, place = partner, home, low
        first_side(plan, index)
        replace_slice(model, plan, place, place + 1, (LONE, element, element + 1, False))
        return True


class ListTwoOpt(ListMove, name="two_opt", cite="Croes 1958; Potvin and Rousseau 1995"):
    """Join two elements: in one list by reversing a stretch, and in two by exchanging their tails,
    straight or reversed."""

    def prepare(self) -> None:
        super().prepare()
        self.variants = 2

    @method
    def describe(self, element: int, partner: int, index: int, place: int, variant: int) -> bool:
        model, plan = self.model, self.plan
        home, own = wide(model.homes[element]), wide(model.places[element])
        if home == NOWHERE or index == NOWHERE:
            return False
        first_side(plan, home)
        length, other_length = wide(model.lengths[home]), wide(model.lengths[index])
        if home == index:
            low, high = min(own, place) + 1 - variant, max(own, place) + 1 - variant
            if low < 0:
                low, high = own, length
            replace_slice(model, plan, low, high, (home, low, high, True))
            return high - low > 1
        add_piece(plan, home, 0, own + 1, False)
        if variant:
            add_piece(plan, index, 0, place + 1, True)
            second_side(plan, index)
            add_piece(plan, home, own + 1, length, True)
            add_piece(plan, index, place + 1, other_length, False)
        else:
            add_piece(plan, index, max(0, place), other_length, False)
            second_side(plan, index)
            add_piece(plan, index, 0, place, False)
            add_piece(plan, home, own + 1, length, False)
        return own + 1 < length or other_length > 0
