"""2-opt and Or-opt on candidate lists."""

import math

import numpy as np

from ...components.core.arrays import wide
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.trajectory.moves import Move
from ...components.search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .directed.path_swaps import PathSwaps, path_swaps
from .neighbours import Candidates, candidate_lists
from .rejoin import rejoin, rejoining_gain, set_piece
from .tour import Tour, beside, city_at, leg, position_of, wrapped


class EdgeMove(Move):
    """A move that joins `city` to its candidate `partner`, and drops the edge behind `city`."""

    model: Tour
    neighbours: int = parameter(8, "candidates of each city", 1, 100)
    candidates: Candidates
    city: int
    partner: int
    step: int
    gain: int

    def prepare(self) -> None:
        self.candidates = candidate_lists(self.model, self.neighbours)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, min(self.city, self.partner), max(self.city, self.partner))


@inline
def forbid_edge(tabu: TabuList, a: int, b: int) -> None:
    forbid(tabu, min(a, b), max(a, b))


@inline
def split_index(index: int, width: int) -> tuple[int, int]:
    quotient, remainder = divmod(np.uint32(index), np.uint32(width))
    return wide(quotient), wide(remainder)


class TwoOpt(EdgeMove, name="two_opt", cite="Croes 1958; Bentley 1992"):
    """Replace two edges, which reverses the path between them.

    That seldom gains if distances are directed, so a descent then first tries swapping two paths.
    """

    swaps: PathSwaps | None

    def prepare(self) -> None:
        super().prepare()
        self.swaps = path_swaps(self.model, self.neighbours, depth=1, breadth=1)

    @method
    def count(self) -> int:
        return 2 * self.candidates.cities.size if self.model.size > 3 else 0

    @method
    def probe(self, index: int, bound: float) -> float:
        if not price_edges(self, index):
            return math.inf
        return self.model.cost - whole_gain(self)

    @method
    def apply(self) -> None:
        cut_for_two_opt(self)
        rejoin(self.model, 2)
        self.model.cost -= self.gain

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid_edge(tabu, self.city, beside(self.model, self.city, -self.step))
        forbid_edge(tabu, self.partner, beside(self.model, self.partner, -self.step))

    @method
    def improve(self, element: int) -> bool:
        """The first gain. Only a new edge that is shorter than the dropped one is tried."""
        tour, lengths = self.model, self.candidates.lengths[element]
        if self.swaps and self.swaps.improve(element):
            return True
        for forward in range(2 if tour.size > 3 else 0):
            dropped = leg(tour, element, beside(tour, element, 1 - 2 * forward))
            charge(self.clock, 9 + tour.distances.price)
            for k in range(len(lengths)):
                if lengths[k] >= dropped:
                    break
                index = 2 * (element * len(lengths) + k) + forward
                if price_edges(self, index) and self.gain > 0 and whole_gain(self) > 0:
                    self.apply()
                    return True
        return False


@inline
def price_edges(move: TwoOpt, index: int) -> bool:
    """Whether the number stands for a move. The gain is that of its four edges, as if symmetric."""
    tour = move.model
    move.step = 1 if index & 1 else -1
    move.city, k = split_index(index >> 1, move.candidates.cities.shape[1])
    move.partner = move.candidates.cities[move.city, k]
    behind, other = beside(tour, move.city, -move.step), beside(tour, move.partner, -move.step)
    charge(move.clock, 10 + 3 * tour.distances.price)
    if behind == move.partner or other == move.city:
        return False
    added = move.candidates.lengths[move.city, k] + leg(tour, behind, other)
    move.gain = leg(tour, behind, move.city) + leg(tour, other, move.partner) - added
    return True


@inline
def whole_gain(move: TwoOpt) -> int:
    if move.model.distances.directed:
        cut_for_two_opt(move)
        move.gain = rejoining_gain(move.model, 2)
    return move.gain


@inline
def cut_for_two_opt(move: TwoOpt) -> None:
    tour, step = move.model, move.step
    here, there = position_of(tour, move.city), position_of(tour, move.partner)
    length = wrapped((there - here) * step, tour.size)
    set_piece(tour, 0, there - step, length, -step)
    set_piece(tour, 1, there, tour.size - length, step)


class OrOpt(EdgeMove, name="or_opt", cite="Or 1976"):
    """Move a short path elsewhere, either way round."""

    longest: int = parameter(3, "most cities in the path", 1, 50)
    length: int
    side: int

    @method
    def count(self) -> int:
        return 4 * self.longest * self.candidates.cities.size if self.model.size > 3 else 0

    @method
    def probe(self, index: int, bound: float) -> float:
        rest, shorter = split_index(index >> 2, self.longest)
        self.city, k = split_index(rest, self.candidates.cities.shape[1])
        self.length, self.step = shorter + 1, 1 if index & 1 else -1
        charge(self.clock, 6)
        if self.length > self.model.size - 3:
            return math.inf
        return self.model.cost - path_gain(self, removal_gain(self), k, 1 if index & 2 else -1)

    @method
    def apply(self) -> None:
        cut_for_or_opt(self)
        rejoin(self.model, 3)
        self.model.cost -= self.gain

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        tour = self.model
        last = beside(tour, self.city, self.step * (self.length - 1))
        forbid_edge(tabu, self.city, beside(tour, self.city, -self.step))
        forbid_edge(tabu, last, beside(tour, last, self.step))
        forbid_edge(tabu, self.partner, beside(tour, self.partner, self.side))

    @method
    def improve(self, element: int) -> bool:
        """The first gain. Only a new edge that is shorter than what removal saves is tried."""
        lengths = self.candidates.lengths[element]
        self.city = element
        for length in range(1, min(self.longest, self.model.size - 3) + 1):
            for forward in range(1 if length == 1 else 2):
                self.length, self.step = length, 2 * forward - 1
                saved = removal_gain(self)
                for k in range(len(lengths)):
                    if lengths[k] >= saved:
                        break
                    if path_gain(self, saved, k, 1) > 0 or path_gain(self, saved, k, -1) > 0:
                        self.apply()
                        return True
        return False


@inline
def cut_for_or_opt(move: OrOpt) -> None:
    tour, step, length = move.model, move.step, move.length
    here = position_of(tour, move.city)
    # Seen along the path, the partner is before or after the gap that the path goes into.
    gap = position_of(tour, move.partner) + (step if move.side == step else 0)
    between = wrapped((wrapped(gap, tour.size) - here) * step, tour.size) - length
    set_piece(tour, 0, here + step * length, between, step)
    if move.side == step:
        set_piece(tour, 1, here, length, step)
    else:
        set_piece(tour, 1, here + step * (length - 1), length, -step)
    set_piece(tour, 2, gap, tour.size - length - between, step)


@kernel
def directed_path_gain(move: OrOpt) -> int:
    cut_for_or_opt(move)
    return rejoining_gain(move.model, 3)


@inline
def removal_gain(move: OrOpt) -> int:
    tour, here = move.model, position_of(move.model, move.city)
    before, after = city_at(tour, here - move.step), city_at(tour, here + move.step * move.length)
    last = city_at(tour, here + move.step * (move.length - 1))
    charge(move.clock, 8 + 3 * tour.distances.price)
    if tour.distances.directed and move.step < 0:
        return leg(tour, after, last) + leg(tour, move.city, before) - leg(tour, after, before)
    return leg(tour, before, move.city) + leg(tour, last, after) - leg(tour, before, after)


@inline
def path_gain(move: OrOpt, saved: int, k: int, side: int) -> float:
    """Of putting the path between candidate k and the city on one side of it."""
    tour, here = move.model, position_of(move.model, move.city)
    move.partner, move.side = move.candidates.cities[move.city, k], side
    there = position_of(tour, move.partner)
    charge(move.clock, 8 + 2 * tour.distances.price)
    for position in (there, wrapped(there + side, tour.size)):
        if wrapped((position - here) * move.step, tour.size) < move.length:
            return -math.inf
    if tour.distances.directed:
        move.gain = directed_path_gain(move)
        return float(move.gain)
    last, other = city_at(tour, here + move.step * (move.length - 1)), city_at(tour, there + side)
    added = move.candidates.lengths[move.city, k] + leg(tour, last, other)
    move.gain = saved + leg(tour, move.partner, other) - added
    return float(move.gain)
