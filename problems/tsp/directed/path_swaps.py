"""Chains of moves that reverse nothing, after Kanellakis and Papadimitriou (1980).

Dropping the arc out of a city leaves a path that ends there. Each step cuts the path in two places,
and its last two parts change places. As in `lin_kernighan`, the steps are only noted, and looked
through. Gains are in reduced costs.
"""

import numpy as np

from ....components.core.arrays import LongCube, Longs, LongTable, wide
from ....components.core.clock import charge
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct, method
from ..rejoin import rejoin, set_piece
from ..tour import Tour, city_at, position_of, wrapped
from .assignment import Arcs, promising_arcs, reduced_cost

# The columns of a step: the first cities of the two parts, their places in the path, the path's
# new last city, and the chain's gain with the path left open.
FIRST_HEAD, SECOND_HEAD, FIRST_CUT, SECOND_CUT, PATH_END, GAIN = range(6)


class PathSwaps(Struct):
    tour: Tour
    arcs: Arcs
    breadth: int
    # The path begins at this position of the tour.
    origin: int
    # By level: the step taken, the best steps on offer, and how many there are and were tried.
    steps: LongTable
    options: LongCube
    option_counts: Longs
    tried: Longs

    @method
    def improve(self, anchor: int) -> bool:
        """Backtrack over the chains that begin with the arc out of `anchor`, until one gains."""
        tour, level = self.tour, 0
        self.origin = wrapped(position_of(tour, anchor) + 1, tour.size)
        end, gain = anchor, reduced_cost(self.arcs.assignment, anchor, city_at(tour, self.origin))
        closed = list_steps(self, level, end, gain)
        while not closed:
            while self.tried[level] == self.option_counts[level]:
                if not level:
                    return False
                level -= 1
            for column in range(GAIN + 1):
                self.steps[level, column] = self.options[level, self.tried[level], column]
            end, gain = self.steps[level, PATH_END], self.steps[level, GAIN]
            self.tried[level] += 1
            level += 1
            closed = list_steps(self, level, end, gain)
        apply_steps(self, anchor, level + 1)
        tour.cost -= closed
        return True


def path_swaps(tour: Tour, neighbours: int, depth: int, breadth: int) -> PathSwaps | None:
    """None if distances are symmetric."""
    if not tour.distances.directed:
        return None
    swaps = PathSwaps(tour=tour, arcs=promising_arcs(tour, neighbours), breadth=breadth)
    swaps.steps = np.empty((depth, GAIN + 1), np.int64)
    swaps.options = np.empty((depth, breadth, GAIN + 1), np.int64)
    swaps.option_counts, swaps.tried = np.zeros((2, depth), np.int64)
    return swaps


@kernel
def list_steps(swaps: PathSwaps, level: int, end: int, gain: int) -> int:
    """The steps that keep the gain positive, best first. If one of them closes to a shorter tour,
    it is taken, and what that saves is returned."""
    tour, arcs, assignment = swaps.tour, swaps.arcs, swaps.arcs.assignment
    home = city_at(tour, swaps.origin)
    swaps.option_counts[level] = swaps.tried[level] = 0
    charge(tour.clock, 15)
    for i in range(arcs.cities.shape[1]):
        if gain <= arcs.costs[end, i]:
            break
        first = wide(arcs.cities[end, i])
        first_cut = place_after_swaps(swaps, first, level)
        if first_cut <= 0:
            continue
        tail = city_after_swaps(swaps, first_cut - 1, level)
        opened = gain - arcs.costs[end, i] + reduced_cost(assignment, tail, first)
        for j in range(arcs.cities.shape[1]):
            if opened <= arcs.costs[tail, j]:
                break
            second = wide(arcs.cities[tail, j])
            second_cut = place_after_swaps(swaps, second, level)
            if second_cut <= first_cut:
                continue
            last = city_after_swaps(swaps, second_cut - 1, level)
            total = opened - arcs.costs[tail, j] + reduced_cost(assignment, last, second)
            closed = total - reduced_cost(assignment, last, home)
            if closed > 0:
                swaps.steps[level, FIRST_HEAD], swaps.steps[level, SECOND_HEAD] = first, second
                return closed
            if level + 1 < len(swaps.steps):
                offer_step(swaps, level, (first, second, first_cut, second_cut, last, total))
    return 0


@inline
def offer_step(swaps: PathSwaps, level: int, step: tuple[int, ...]) -> None:
    options, count = swaps.options[level], swaps.option_counts[level]
    wanted = max(1, (swaps.breadth + (1 << level) - 1) >> level)
    if count == wanted and step[GAIN] <= options[count - 1, GAIN]:
        return
    swaps.option_counts[level] = min(count + 1, wanted)
    place = swaps.option_counts[level] - 1
    while place and options[place - 1, GAIN] < step[GAIN]:
        for column in range(GAIN + 1):
            options[place, column] = options[place - 1, column]
        place -= 1
    for column in range(GAIN + 1):
        options[place, column] = step[column]
    charge(swaps.tour.clock, 10)


@inline
def place_after_swaps(swaps: PathSwaps, city: int, level: int) -> int:
    """Negative if the chain has added the arc into this city, which must then stay."""
    tour, added = swaps.tour, False
    place = wrapped(position_of(tour, city) - swaps.origin, tour.size)
    for earlier in range(level):
        step = swaps.steps[np.uint64(earlier)]
        added |= (city == step[FIRST_HEAD]) | (city == step[SECOND_HEAD])
        place = swapped(place, step[FIRST_CUT], step[SECOND_CUT], tour.size)
    charge(tour.clock, 8 + 2.0 * level)
    return -1 if added else place


@inline
def city_after_swaps(swaps: PathSwaps, place: int, level: int) -> int:
    tour = swaps.tour
    for back in range(level):
        step = swaps.steps[np.uint64(level - 1 - back)]
        first_cut = step[FIRST_CUT]
        place = swapped(place, first_cut, first_cut + tour.size - step[SECOND_CUT], tour.size)
    charge(tour.clock, 8 + 2.0 * level + 2 * tour.distances.price)
    return city_at(tour, swaps.origin + place)


@inline
def swapped(place: int, first_cut: int, second_cut: int, size: int) -> int:
    shift = size - second_cut if place < second_cut else first_cut - second_cut
    return place if place < first_cut else place + shift


@kernel
def apply_steps(swaps: PathSwaps, anchor: int, count: int) -> None:
    tour = swaps.tour
    home = city_at(tour, position_of(tour, anchor) + 1)
    for level in range(count):
        origin = position_of(tour, home)
        first = position_of(tour, swaps.steps[level, FIRST_HEAD])
        second = position_of(tour, swaps.steps[level, SECOND_HEAD])
        set_piece(tour, 0, origin, wrapped(first - origin, tour.size), 1)
        set_piece(tour, 1, second, wrapped(origin - second, tour.size), 1)
        set_piece(tour, 2, first, wrapped(second - first, tour.size), 1)
        rejoin(tour, 3)
