"""Neighbour lists."""

import numpy as np

from ...components.core.arrays import IntTable, copy_into
from ...components.core.clock import Alarm, charge, work_clock
from ...components.native.jit import kernel
from ...components.native.structs import Struct
from .distances import TABULATED, distance
from .kd_tree import ANY_QUADRANT, Finder, find_nearest, new_finder
from .tour import Tour


def nearest_cities(tour: Tour, count: int) -> IntTable:
    """For each city, the nearest others in order."""
    count = min(count, tour.size - 1)
    finder = new_finder(tour, work_clock(None, Alarm()), max(1, count))

    def make() -> tuple[IntTable, float]:
        table = np.empty((tour.size, count), np.int32)
        if count:
            list_nearest_cities(finder, table)
        return table, finder.clock.spent

    return tour.shared(("nearest", count), make)


@kernel
def list_nearest_cities(finder: Finder, table: IntTable) -> None:
    for city in finder.tree.cities:
        count = find_nearest(finder, city, table.shape[1], ANY_QUADRANT)
        copy_into(table[city], finder.found[:count])


class Candidates(Struct):
    """For each city, the others that a new edge may lead to, nearest first, and how far they
    are."""

    cities: IntTable
    lengths: IntTable


def candidate_lists(tour: Tour, count: int) -> Candidates:
    """The nearest cities, with a fifth of the places kept for each quadrant around the city.

    Without those, the cities of a cluster would list only each other.
    """
    count = min(count, tour.size - 1)
    finder = new_finder(tour, work_clock(None, Alarm()), max(1, count))

    def make() -> tuple[Candidates, float]:
        cities, lengths = np.empty((2, tour.size, count), np.int32)
        candidates = Candidates(cities=cities, lengths=lengths)
        if count:
            list_candidates(
                finder, candidates, 0 if tour.distances.metric == TABULATED else count // 5
            )
        return candidates, finder.clock.spent

    return tour.shared(("candidates", count), make)


@kernel
def list_candidates(finder: Finder, candidates: Candidates, per_quadrant: int) -> None:
    width = candidates.cities.shape[1]
    for city in finder.tree.cities:
        count = 0
        for quadrant in range(4 if per_quadrant else 0):
            for other in finder.found[: find_nearest(finder, city, per_quadrant, quadrant)]:
                count = add_candidate(finder, candidates, city, other, count)
        for other in finder.found[: find_nearest(finder, city, width, ANY_QUADRANT)]:
            if count < width:
                count = add_candidate(finder, candidates, city, other, count)


@kernel
def add_candidate(finder: Finder, candidates: Candidates, city: int, other: int, count: int) -> int:
    cities, lengths = candidates.cities[city], candidates.lengths[city]
    for listed in cities[:count]:
        if listed == other:
            return count
    length, place = distance(finder.distances, city, other), count
    while place and lengths[place - 1] > length:
        cities[place], lengths[place] = cities[place - 1], lengths[place - 1]
        place -= 1
    cities[place], lengths[place] = other, length
    charge(finder.clock, 20 + finder.distances.price)
    return count + 1
