"""The greedy-edge tour."""

import numpy as np

from ...components.core.arrays import Floats, Ints, IntTable, count_up, sort_order, sorting_price
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.rng import below, uniform
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.start import Start
from .directed.assignment import Arcs, promising_arcs
from .kd_tree import ANY_QUADRANT, Finder, find_nearest, free_all, new_finder, take
from .neighbours import nearest_cities
from .tour import Tour, leg

NO_CITY = -1


class GreedyEdges(Start, name="greedy", cite="Bentley 1992"):
    """Take the shortest edges that still fit into a tour; then link the paths, nearest first.

    If distances are directed, it takes the arcs of least reduced cost.
    """

    model: Tour
    noise: float = parameter(0, "edges seem longer by a random share of up to this", 0, 100)
    finder: Finder
    nearest: IntTable
    arcs: Arcs | None
    lengths: Floats
    edges: Ints
    spare: Ints
    links: IntTable
    # For a city at one end of a path, the city at the other.
    other_ends: Ints

    def prepare(self) -> None:
        self.finder = new_finder(self.model, self.clock)
        self.arcs = promising_arcs(self.model, 8) if self.model.distances.directed else None
        self.nearest = self.arcs.cities if self.arcs else nearest_cities(self.model, 8)
        self.lengths = np.empty(self.nearest.size)
        self.edges, self.spare = np.empty((2, self.nearest.size), np.int32)
        self.links = np.empty((self.model.size, 2), np.int32)
        self.other_ends = np.empty(self.model.size, np.int32)

    @method
    def build(self, genes: Ints) -> None:
        links, ends, width = self.links, self.other_ends, self.nearest.shape[1]
        count_up(ends)
        free_all(self.finder)
        for city in range(len(genes)):
            links[city, 0] = links[city, 1] = NO_CITY
        for edge in self.edges[: sort_edges(self)]:
            a, b = edge // width, self.nearest[edge // width, edge % width]
            if links[a, 0 if self.arcs else 1] == NO_CITY and self.finder.free[b] and ends[a] != b:
                end_a, end_b = ends[a], ends[b]
                ends[end_a], ends[end_b] = end_b, end_a
                add_link(self, a, b)
                if self.arcs:
                    take(self.finder, b)
                else:
                    add_link(self, b, a)
        follow_paths(self, genes)
        charge(self.clock, min(120.0, 20 + len(genes) / 10) * len(genes))


@kernel
def sort_edges(start: GreedyEdges) -> int:
    nearest, count = start.nearest, 0
    for a in range(len(nearest)):
        for k in range(nearest.shape[1]):
            b, edge = nearest[a, k], a * nearest.shape[1] + k
            length = start.arcs.costs[a, k] if start.arcs else leg(start.model, a, b)
            # An edge that both ends list is taken from the lower one.
            if start.arcs or a < b or length >= leg(start.model, b, nearest[b, -1]):
                start.lengths[edge] = length * (1 + start.noise * uniform(start.rng))
                start.edges[count] = edge
                count += 1
    sort_order(start.edges[:count], start.lengths, start.spare)
    charge(start.clock, sorting_price(count) + 2 * start.model.distances.price * nearest.size)
    return count


@inline
def add_link(start: GreedyEdges, city: int, other: int) -> None:
    """Only the cities at which a path may be entered stay free in the finder."""
    if start.links[city, 0] == NO_CITY:
        start.links[city, 0] = other
    else:
        start.links[city, 1] = other
        take(start.finder, city)


@kernel
def follow_paths(start: GreedyEdges, genes: Ints) -> None:
    finder, links = start.finder, start.links
    city, count = below(start.rng, len(genes)), 0
    while count < len(genes):
        if not finder.free[city]:
            find_nearest(finder, city, 1, ANY_QUADRANT)
            city = finder.found[0]
        last, previous = start.other_ends[city], NO_CITY
        take(finder, city)
        while city != last:
            genes[count] = city
            count += 1
            previous, city = city, links[city, 1] if links[city, 0] == previous else links[city, 0]
        genes[count] = last
        count += 1
        if finder.free[last]:
            take(finder, last)
