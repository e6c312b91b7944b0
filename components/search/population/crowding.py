"""Replacement that keeps the members apart."""

import math

import numpy as np

from ...core.arrays import Floats, fill
from ...core.component import parameter
from ...core.members import Population, exchange, member
from ...core.status import Status, in_time, progress
from ...native.jit import inline, kernel
from ...native.structs import method
from .replacement import Replacement


class Diverse(Replacement, name="diverse", cite="Segura et al. 2016 (best non-penalised)"):
    """Of members and children, the best that keep a distance from those already chosen. The
    distance shrinks to nothing over the budget."""

    distance: float = parameter(0.5, "at first, this share of the members' mean distance", 0, 10)
    first_distance: float
    # By slot, from the nearest survivor.
    nearest: Floats

    def make_room(self, population: int) -> None:
        self.nearest = np.empty(2 * population)

    @method
    def close(self, status: Status, members: Population, low: int, high: int) -> None:
        if status.iteration == 0:
            whole = 0.0
            for slot in range(low + 1, high):
                whole += self.model.dissimilarity(member(members, slot - 1), member(members, slot))
            self.first_distance = self.distance * whole / (high - low - 1)
        least = max(1e-9, self.first_distance * (1 - progress(status)))
        fill(self.nearest, math.inf)
        for slot in range(low, high):
            if not in_time(status):
                return
            chosen = next_survivor(self, members, slot, low, high, least)
            exchange(members, slot, chosen)
            self.nearest[chosen] = self.nearest[slot]
            for place in range(slot + 1 - low, 2 * (high - low)):
                other = slot_at(members, low, high, place)
                apart = self.model.dissimilarity(member(members, slot), member(members, other))
                self.nearest[other] = min(self.nearest[other], apart)


@inline
def slot_at(members: Population, low: int, high: int, place: int) -> int:
    """Counting through an island's members, then through its children."""
    return low + place if place < high - low else members.count + low + place - (high - low)


@kernel
def next_survivor(
    rule: Diverse, members: Population, slot: int, low: int, high: int, least: float
) -> int:
    """The best of those far enough away or, if none is, the farthest."""
    chosen, best = slot, (math.inf, math.inf)
    for place in range(slot - low, 2 * (high - low)):
        other = slot_at(members, low, high, place)
        merit = (-min(rule.nearest[other], least), members.costs[other])
        if merit < best:
            chosen, best = other, merit
    return chosen
