"""Cheapest insertion into the convex hull."""

import math

import numpy as np

from ...components.core.arrays import Floats, FloatTable, Ints, fill, lowest
from ...components.core.clock import charge, used
from ...components.core.rng import shuffle
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.start import Start
from .distances import TABULATED
from .kd_tree import ANY_QUADRANT, Finder, count_free, find_nearest, new_finder
from .ruin import detour
from .tour import Tour

# Of the budget that is left, so that a search still has time to improve the tour.
MOST_SHARE = 0.25


class HullInsertion(Start, name="convex_hull", cite="Pacheco-Valencia et al. 2020 (CII)"):
    """From the convex hull, always insert the city that adds least. That takes quadratic time, so
    after a quarter of the budget each of the rest goes beside its nearest city."""

    model: Tour
    hull: Ints
    successors: Ints
    predecessors: Ints
    finder: Finder
    deadline: float
    # For the cities still outside: a lower bound on their detour, and the edge that gave it.
    outside: Ints
    detours: Floats
    tails: Ints
    heads: Ints

    def prepare(self) -> None:
        tour = self.model
        self.hull = tour.shared("hull", lambda: (hull_cities(tour), 150.0 * tour.size))
        self.successors, self.outside, self.tails, self.heads = np.empty((4, tour.size), np.int32)
        self.predecessors, self.detours = np.empty(tour.size, np.int32), np.empty(tour.size)
        self.finder = new_finder(tour, self.clock)

    @method
    def build(self, genes: Ints) -> None:
        successors, hull, count = self.successors, self.hull, 0
        fill(successors, -1)
        for i in range(len(hull)):
            successors[hull[i - 1]], self.predecessors[hull[i]] = hull[i], hull[i - 1]
        for city in range(len(genes)):
            if successors[city] < 0:
                self.outside[count], self.detours[count] = city, -math.inf
                self.tails[count], self.heads[count] = hull[0], -1
                count += 1
        self.deadline = used(self.clock) + MOST_SHARE * (1 - used(self.clock))
        while count and used(self.clock) < self.deadline:
            chosen = cheapest_outside(self, count)
            if chosen < 0:
                break
            city, tail = self.outside[chosen], self.tails[chosen]
            insert_after(self, tail, city)
            count -= 1
            self.outside[chosen], self.detours[chosen] = self.outside[count], self.detours[count]
            self.tails[chosen], self.heads[chosen] = self.tails[count], self.heads[count]
            for i in range(count):
                consider_edge(self, i, tail)
                consider_edge(self, i, city)
        if count:
            insert_beside_nearest(self, self.outside[:count])
        genes[0] = hull[0]
        for i in range(1, len(genes)):
            genes[i] = successors[genes[i - 1]]


@inline
def insert_after(start: HullInsertion, tail: int, city: int) -> None:
    head = start.successors[tail]
    start.successors[tail], start.successors[city] = city, head
    start.predecessors[head], start.predecessors[city] = city, tail


@kernel
def insert_beside_nearest(start: HullInsertion, cities: Ints) -> None:
    """The finder's free cities are those of the tour."""
    tour, finder, successors = start.model, start.finder, start.successors
    fill(finder.free, 0)
    fill(finder.free_counts, 0)
    for city in range(tour.size):
        if successors[city] >= 0:
            count_free(finder, city, 1)
    shuffle(start.rng, cities)
    for city in cities:
        find_nearest(finder, city, 1, ANY_QUADRANT)
        nearest = finder.found[0]
        before, after = start.predecessors[nearest], successors[nearest]
        earlier = detour(tour, before, city, nearest) < detour(tour, nearest, city, after)
        insert_after(start, before if earlier else nearest, city)
        count_free(finder, city, 1)
    charge(start.clock, (60 + 6 * tour.distances.price) * tour.size)


@inline
def consider_edge(start: HullInsertion, i: int, tail: int) -> None:
    head = start.successors[tail]
    cost = detour(start.model, tail, start.outside[i], head)
    if cost <= start.detours[i]:
        start.detours[i], start.tails[i], start.heads[i] = cost, tail, head
    charge(start.clock, 1.5 + 1.25 * start.model.distances.price)


@kernel
def cheapest_outside(start: HullInsertion, count: int) -> int:
    """A city whose best edge has gone is looked at again only when its old detour is the least.
    Returns -1 at the deadline."""
    while True:
        i = lowest(start.detours[:count])
        charge(start.clock, 0.5 * count)
        if start.successors[start.tails[i]] == start.heads[i]:
            return i
        if used(start.clock) >= start.deadline:
            return -1
        start.detours[i], tail = math.inf, start.hull[0]
        while True:
            consider_edge(start, i, tail)
            tail = start.successors[tail]
            if tail == start.hull[0]:
                break


def hull_cities(tour: Tour) -> Ints:
    """Without coordinates, the first city and the one farthest from it stand in for the hull."""
    if tour.distances.metric == TABULATED:
        return np.unique([0, tour.distances.table[0].argmax()]).astype(np.int32)
    points = tour.distances.points
    order = np.lexsort((points[:, 1], points[:, 0])).astype(np.int32)
    lower, upper = order.copy(), order[::-1].copy()
    halves = [half[: convex_chain(points, half) - 1] for half in (lower, upper)]
    # Rounding can put a city that is nearly in line into both halves.
    return np.array(list(dict.fromkeys([order[0], *np.concatenate(halves)])), np.int32)


@kernel
def convex_chain(points: FloatTable, cities: Ints) -> int:
    """Andrew's monotone chain, in place. Returns its length."""
    count = 0
    for city in cities:
        while count >= 2:
            a, b, c = points[cities[count - 2]], points[cities[count - 1]], points[city]
            if (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]):
                break
            count -= 1
        cities[count] = city
        count += 1
    return count
