"""Standard moves: each position has `width` of them. A given delta is merged into these loops."""

import math
from typing import Any, ClassVar

import numpy as np

from ..core.arrays import Ints, wide
from ..core.clock import charge, expired
from ..core.component import parameter
from ..core.model import touch, wake_all
from ..core.rng import below, random_bits
from ..core.status import Status, is_penalty, offer_working
from ..native.jit import glue, inline, kernel
from ..native.structs import hooked, method
from ..search.trajectory.acceptance import just_below
from ..search.trajectory.ruin import Recreate
from ..search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from ..search.trajectory.walk import Walk, margin, note_step
from .deltas import DeltaModel, advance, changed_spans, copy_spans, grade_after
from .model import freshen, offer_incumbent, penalty_of, weighed
from .moves import CostMove

NO_MOVE = -1
# Of a batch, so many measure the mean step for the worse.
MEASURED_PROPOSALS = 32


@inline
def locate_move(move: Any, place: int, step: int) -> tuple[int, int]:
    """A hook: the numbers of one of a position's moves. The first may be NO_MOVE."""
    raise NotImplementedError


class StandardMove(CostMove, kind="move"):
    # The hooks that describe the move, whatever the problem.
    shape: ClassVar[dict[Any, Any]]

    model: DeltaModel
    # The positions that its moves begin at are those below this.
    span: int
    width: int
    price: float
    apply_price: float
    # The move probed last.
    first: int
    second: int
    value: float
    excess: float
    turn_step: int

    def prepare(self) -> None:
        super().prepare()
        profile, self.span = self.model.profile, self.model.size
        self.bind(profile.move_hooks[self.name])
        self.price = profile.prices[f"probing {self.name}"]
        self.apply_price = 35 + profile.prices[f"making {self.name}"]

    @method
    def count(self) -> int:
        freshen(self.model)
        self.renew()
        return self.span * self.width

    @method
    def renew(self) -> None:
        """The solution may have changed since moves were last counted or proposed."""

    @hooked
    def probe_at(self, place: int, step: int) -> float:
        model = self.model
        self.first, self.second = locate_move(self, place, step)
        charge(self.clock, 3)
        if self.first == NO_MOVE:
            return math.inf
        began = self.clock.spent
        charge(self.clock, self.price)
        self.value, self.excess = grade_after(model, self.first, self.second)
        self.spent += self.clock.spent - began
        cost = weighed(model, self.value, self.excess, max(0.0, self.excess))
        return cost if cost > -math.inf else math.inf

    @method
    def probe(self, index: int, bound: float) -> float:
        return self.probe_at(index // self.width, index % self.width)

    @hooked
    def make(self) -> None:
        """Like `apply`, but it wakes no element."""
        make_move(self, self.first, self.second, self.value, self.excess)

    @method
    def apply(self) -> None:
        self.make()
        wake_all(self.model)

    @method
    def improve(self, element: int) -> bool:
        freshen(self.model)
        bound = just_below(self.model.cost)
        for step in range(self.width):
            if self.probe_at(element, step) <= bound:
                self.apply()
                return True
            if expired(self.clock):
                break
        return False

    @hooked
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        model, began = self.model, self.clock.spent
        freshen(model)
        self.renew()
        probed, breadth = 0, self.width * self.span / model.size
        for turn in range(steps if self.width else 0):
            bits = random_bits(self.rng)
            place, step = next_in_turn(self) if walk.in_turn else drawn_move(self, bits)
            first, second = locate_move(self, place, step)
            if first == NO_MOVE:
                continue
            value, excess = grade_after(model, first, second)
            cost, probed = value, probed + 1
            if model.constrained:
                cost += penalty_of(model, excess, max(0.0, excess))
            if turn < MEASURED_PROPOSALS:
                rise = (
                    value - model.value + model.unit_weight * (max(0.0, excess) - model.violation)
                )
                if 0 < rise < 1e100 and not is_penalty(status, rise):
                    walk.rises, walk.rise = walk.rises + 1, walk.rise + rise
            if cost <= model.cost + margin(walk, bits) and cost > -math.inf:
                note_step(walk, cost - model.cost, breadth)
                make_move(self, first, second, value, excess)
                if model.cost < status.best.cost:
                    offer_best(status)
        charge(self.clock, 6.0 * steps + (self.price + 4 * model.constrained) * probed)
        self.spent += self.clock.spent - began
        wake_all(model)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        genes, first, second = self.model.genes, self.first, self.second
        return is_forbidden(tabu, genes[first], ~second) or is_forbidden(
            tabu, genes[second], ~first
        )

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.model.genes[self.first], ~self.first)
        forbid(tabu, self.model.genes[self.second], ~self.second)


@glue
def make_move(move: StandardMove, first: int, second: int, value: float, excess: float) -> None:
    model = move.model
    advance(model, first, second)
    copy_spans(model.genes, model.mirror, first, second)
    low, high, other_low, other_high = changed_spans(first, second)
    note_span(model, low, high)
    if other_high:
        note_span(model, other_low, other_high)
    model.value, model.excess, model.violation = value, excess, max(0.0, excess)
    model.cost = weighed(model, model.value, model.excess, model.violation)
    charge(move.clock, move.apply_price + 0.5 * (high - low))
    offer_incumbent(model)


@kernel
def offer_best(status: Status) -> None:
    """Not inlined, which keeps the loop of proposals small."""
    offer_working(status)


@inline
def note_span(model: DeltaModel, low: int, high: int) -> None:
    touch(model, low, high)
    if len(model.places):
        for place in range(low, high):
            model.places[model.genes[place]] = place


@inline
def next_in_turn(move: StandardMove) -> tuple[int, int]:
    move.turn += 1
    if move.turn >= move.span:
        move.turn = 0
        move.turn_step = move.turn_step + 1 if move.turn_step + 1 < move.width else 0
    return move.turn, move.turn_step


@inline
def drawn_move(move: StandardMove, bits: np.uint64) -> tuple[int, int]:
    """From the upper 32 bits: what the position leaves of them draws the step."""
    half = np.uint64(32)
    product = (bits >> half) * np.uint64(move.span)
    rest = (product & np.uint64(0xFFFFFFFF)) * np.uint64(move.width)
    return wide(product >> half), wide(rest >> half)


@glue
def both_ends(first: int, second: int) -> tuple[int, int, int, int]:
    return first, first + 1, second, second + 1


@glue
def swap_genes(genes: Ints, first: int, second: int) -> None:
    genes[first], genes[second] = genes[second], genes[first]


def check_standard(name: str, values: dict[str, Any]) -> str | None:
    move = values["move"]
    if not issubclass(move.component, StandardMove):
        return f"{name} takes one standard move"
    return f"{name} takes a move of all elements" if move.values.get("recent") else None


class BestMove(Recreate, name="best_move"):
    """Each element makes a random move; then each in turn makes its best, if that gains."""

    move: StandardMove = parameter(None, "a standard move")

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        return check_standard(cls.name, values)

    @method
    def rebuild(self, chosen: Ints) -> None:
        move = self.move
        if not move.count():
            return
        for element in chosen:
            place = place_of_element(move.model, element)
            if (
                not expired(self.clock)
                and move.probe_at(place, below(self.rng, move.width)) < 1e290
            ):
                move.make()
        for element in chosen:
            place, best, least = place_of_element(move.model, element), -1, move.model.cost
            for step in range(move.width):
                cost = math.inf if expired(self.clock) else move.probe_at(place, step)
                if cost < least:
                    best, least = step, cost
            if best >= 0:
                move.probe_at(place, best)
                move.make()
        move.model.reweigh()
        wake_all(move.model)


@inline
def place_of_element(model: DeltaModel, element: int) -> int:
    return model.places[element] if len(model.places) else element
