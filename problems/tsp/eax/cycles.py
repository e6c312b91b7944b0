"""AB-cycles: closed walks that take an edge of the mother and one of the father in turn."""

import numpy as np

from ....components.core.arrays import Ints, IntTable
from ....components.core.clock import Clock, charge
from ....components.core.rng import Rng, below, shuffle
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct

NO_EDGE = -1
# The columns of a tour's links. Edits keep to them only if distances are directed.
BEFORE, AFTER = range(2)


class Cycles(Struct):
    """Cycle k is `cities[starts[k]:starts[k + 1]]`. Its first edge is the mother's."""

    cities: Ints
    starts: Ints
    count: int
    # Per city, the mother's two edges and the father's two, where they differ and are not yet used.
    unused: IntTable
    differing: Ints
    # The open walk, and where each city stands in it, at an even and at an odd place.
    walk: Ints
    places: IntTable


def new_cycles(size: int) -> Cycles:
    return Cycles(
        cities=np.empty(2 * size, np.int32),
        starts=np.zeros(size + 1, np.int32),
        unused=np.empty((size, 4), np.int32),
        differing=np.empty(size, np.int32),
        walk=np.empty(2 * size + 1, np.int32),
        places=np.full((size, 2), -1, np.int32),
    )


@kernel
def link_cities(tour: Ints, links: IntTable) -> None:
    before, here = tour[len(tour) - 2], tour[-1]
    for after in tour:
        links[np.uint32(here), BEFORE], links[np.uint32(here), AFTER] = before, after
        before, here = here, after


@kernel
def find_cycles(cycles: Cycles, mother: IntTable, father: IntTable, rng: Rng, clock: Clock) -> None:
    """Split all edges that only one parent has into random AB-cycles."""
    unused, count = cycles.unused, 0
    for city in range(len(mother)):
        a, b, c, d = mother[city, 0], mother[city, 1], father[city, 0], father[city, 1]
        if min(a, b) != min(c, d) or max(a, b) != max(c, d):
            unused[city, 0] = NO_EDGE if a == c or a == d else a  # noqa: SIM109
            unused[city, 1] = NO_EDGE if b == c or b == d else b  # noqa: SIM109
            unused[city, 2] = NO_EDGE if c == a or c == b else c  # noqa: SIM109
            unused[city, 3] = NO_EDGE if d == a or d == b else d  # noqa: SIM109
            cycles.differing[count] = city
            count += 1
    cycles.count = 0
    shuffle(rng, cycles.differing[:count])
    for city in cycles.differing[:count]:
        while max(unused[city, 0], unused[city, 1]) != NO_EDGE:
            walk_from(cycles, city, rng)
    charge(clock, 2.0 * len(mother) + 30.0 * cycles.starts[cycles.count])


@kernel
def find_directed_cycles(cycles: Cycles, mother: IntTable, father: IntTable, clock: Clock) -> None:
    """Along the mother's arcs and against the father's, which leaves no choice (Nagata and Soler
    2012)."""
    waiting, end = cycles.differing, 0
    for city in range(len(mother)):
        waiting[city] = mother[city, AFTER] != father[city, AFTER]
    cycles.count = 0
    for origin in range(len(mother)):
        city = origin
        while waiting[city]:
            head = mother[city, AFTER]
            waiting[city], cycles.cities[end], cycles.cities[end + 1] = 0, city, head
            city, end = father[head, BEFORE], end + 2
        if end > cycles.starts[cycles.count]:
            cycles.count += 1
            cycles.starts[cycles.count] = end
    charge(clock, 2.0 * len(mother) + 4.0 * end)


@inline
def use_edge(unused: IntTable, city: int, parent: int, rng: Rng) -> int:
    side = 2 * parent + below(rng, 2)
    side = side ^ 1 if unused[city, side] == NO_EDGE else side
    other = unused[city, side]
    unused[city, side] = NO_EDGE
    unused[other, 2 * parent + (unused[other, 2 * parent] != city)] = NO_EDGE
    return other


@kernel
def walk_from(cycles: Cycles, origin: int, rng: Rng) -> None:
    """Whenever the walk meets itself after an even number of edges, that cycle is cut off."""
    walk, places, end = cycles.walk, cycles.places, 0
    walk[0], places[origin, 0] = origin, 0
    while True:
        city = use_edge(cycles.unused, walk[end], end & 1, rng)
        end += 1
        walk[end] = city
        earlier = places[city, end & 1]
        if earlier < 0:
            places[city, end & 1] = end
            continue
        out, first = cycles.starts[cycles.count], earlier + (earlier & 1)
        for i in range(end - earlier):
            cycles.cities[out + i] = walk[first + i]
        cycles.count += 1
        cycles.starts[cycles.count] = out + end - earlier
        for place in range(earlier + 1, end):
            places[walk[place], place & 1] = -1
        end = earlier
        if end == 0:
            places[origin, 0] = -1
            return
