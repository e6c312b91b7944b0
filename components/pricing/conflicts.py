"""Searches where the trouble is: among the elements that are in conflict."""

import math
from typing import Any

import numpy as np

from ..control.value import Value
from ..core.arrays import Ints, copy_into, wide
from ..core.clock import charge
from ..core.component import Component, parameter
from ..core.rng import below, shuffle, uniform
from ..core.status import Status
from ..native.jit import glue, kernel
from ..native.structs import hooked, method
from ..search.trajectory.ruin import Ruin
from ..search.trajectory.tabu_list import TabuList
from .deltas import DeltaModel, delta_context, element_numbers
from .model import freshen
from .moves import CostMove
from .standard_moves import StandardMove, check_standard


@glue
def given_conflict(*arguments: Any) -> Any:
    raise NotImplementedError


@glue
def is_in_conflict(focus: "Focus", place: int) -> bool:
    """A hook. Unless conflicts are given, it is if a move of its own lessens the violation or,
    while there is none, costs nothing."""
    move, model = focus.move, focus.model
    for step in range(move.width):
        cost = move.probe_at(place, step)
        if cost < math.inf and (
            move.excess < model.excess - model.rounding
            if model.violation > model.rounding
            else cost <= model.cost
        ):
            return True
    return False


@glue
def is_in_given_conflict(focus: "Focus", place: int) -> bool:
    model = focus.model
    return given_conflict(*(delta_context(model) + element_numbers(model, place))) > 0


class Focus(Component):
    """Lists the positions that are in conflict, ahead of the others."""

    move: StandardMove = parameter(None, "a standard move")
    model: DeltaModel
    places: Ints
    price: float

    def prepare(self) -> None:
        self.bind(self.model.hooks)
        self.places = np.empty(self.model.size, np.int32)
        self.price = 0.6 + self.model.profile.prices.get("conflict", 0.0)

    @hooked
    def survey(self) -> int:
        model, places, count = self.model, self.places, 0
        freshen(model)
        for place in range(model.size):
            if is_in_conflict(self, place):
                places[count] = place
                count += 1
        charge(self.clock, 10 + self.price * model.size)
        model.conflicts = count
        return count


def focus_on(move: StandardMove) -> Focus:
    focus = Focus(move=move, model=move.model, rng=move.rng, clock=move.clock)
    focus.prepare()
    return focus


class ConflictMoves(CostMove, name="in_conflict", cite="Hertz and de Werra 1987"):
    """The moves of those elements that are in conflict, or of all if none is."""

    move: StandardMove = parameter(None, "a standard move")
    focus: Focus

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        return check_standard(cls.name, values)

    def prepare(self) -> None:
        super().prepare()
        self.focus = focus_on(self.move)

    @method
    def count(self) -> int:
        return (self.focus.survey() or self.focus.model.size) * self.move.width

    @method
    def probe(self, index: int, bound: float) -> float:
        rank, step = divmod(index, self.move.width)
        place = wide(self.focus.places[rank]) if self.focus.model.conflicts else rank
        charge(self.clock, 8)
        return self.move.probe_at(place, step)

    @method
    def improve(self, element: int) -> bool:
        return self.move.improve(element)

    @method
    def apply(self) -> None:
        self.move.apply()

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return self.move.is_tabu(tabu)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        self.move.make_tabu(tabu)


class ConflictRuin(Ruin, name="conflicts", cite="Minton et al. 1992"):
    """Elements that are in conflict, and random others if those are too few."""

    move: StandardMove = parameter(None, "shows the conflicts, unless they are given")
    share: float = parameter(1, "at most this share of the elements", 0, 1)
    focus: Focus
    # All elements, and where each stands among them.
    elements: Ints
    ranks: Ints

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        return check_standard(cls.name, values)

    def prepare(self) -> None:
        self.focus = focus_on(self.move)
        self.elements = np.arange(self.model.size, dtype=np.int32)
        self.ranks = self.elements.copy()

    @method
    def choose(self, chosen: Ints) -> None:
        model, places = self.focus.model, self.focus.places[: self.focus.survey()]
        shuffle(self.rng, places)
        count = min(len(places), math.ceil(self.share * len(chosen)))
        for rank in range(len(chosen)):
            if rank < count:
                element = model.genes[places[rank]] if len(model.places) else places[rank]
                exchange_ranks(self, rank, self.ranks[element])
            else:
                exchange_ranks(self, rank, rank + below(self.rng, model.size - rank))
        copy_into(chosen, self.elements[: len(chosen)])
        charge(self.clock, 10 + 5.0 * len(chosen) + 2.5 * len(places))


@kernel
def exchange_ranks(ruin: ConflictRuin, one: int, other: int) -> None:
    elements = ruin.elements
    elements[one], elements[other] = elements[other], elements[one]
    ruin.ranks[elements[one]], ruin.ranks[elements[other]] = one, other


class ByConflicts(Value, name="by_conflicts", cite="Galinier and Hao 1999"):
    """A random number, plus some for each element that was last found in conflict: a tenure."""

    spread: float = parameter(10, "the random number is below this", 0, 1e9)
    each: float = parameter(0.6, "for each element", 0, 1e9)
    model: DeltaModel

    @method
    def value(self, status: Status) -> float:
        return self.spread * uniform(self.rng) + self.each * self.model.conflicts
