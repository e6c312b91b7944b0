"""A child of EAX: the mother with one AB-cycle's edges exchanged, and its subtours merged."""

import numpy as np

from ....components.core.arrays import Flags, Ints, IntTable, fill, wide
from ....components.core.clock import charge
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct
from ..directed.assignment import Arcs, promising_arcs
from ..neighbours import Candidates, candidate_lists
from ..tour import Tour, leg, wrapped
from .cycles import AFTER, BEFORE

OPEN = -1


class Offspring(Struct):
    """The child is the mother's `links`, edited in place; `edits` says how, to undo or redo it."""

    tour: Tour
    # The one if distances are symmetric, and the other if they are directed.
    candidates: Candidates
    arcs: Arcs | None
    links: IntTable
    positions: Ints
    # Rows of two cities, and 1 if their edge was added or -1 if it was removed.
    edits: IntTable
    edit_count: int
    # The mother is cut after these positions. Segment k ends at cut k; the first wraps round.
    cuts: Ints
    segment_subtours: Ints
    subtour_sizes: Ints
    subtour_cities: Ints
    # The cities of the subtour that is being merged, and a mark on each.
    members: Ints
    marks: Flags


def new_assembly(tour: Tour) -> Offspring:
    size = tour.size
    assembly = Offspring(tour=tour)
    if tour.distances.directed:
        assembly.arcs = promising_arcs(tour, 10)
    else:
        assembly.candidates = candidate_lists(tour, 10)
    assembly.links, assembly.edits = (
        np.empty((size, 2), np.int32),
        np.empty((4 * size, 3), np.int32),
    )
    assembly.positions, assembly.cuts, assembly.members = np.empty((3, size), np.int32)
    assembly.segment_subtours, assembly.subtour_sizes, assembly.subtour_cities = np.empty(
        (3, size), np.int32
    )
    assembly.marks = np.zeros(size, np.uint8)
    return assembly


@inline
def relink(child: Offspring, a: int, b: int, sign: int) -> None:
    links = child.links
    if child.arcs:
        links[a, AFTER], links[b, BEFORE] = b if sign > 0 else OPEN, a if sign > 0 else OPEN
    elif sign > 0:
        links[a, int(links[a, 0] != OPEN)], links[b, int(links[b, 0] != OPEN)] = b, a
    else:
        links[a, int(links[a, 0] != b)], links[b, int(links[b, 0] != a)] = OPEN, OPEN


@kernel
def edit_edge(child: Offspring, a: int, b: int, sign: int) -> int:
    """Returns the change in length."""
    relink(child, a, b, sign)
    row = child.edits[child.edit_count]
    row[0], row[1], row[2] = a, b, sign
    child.edit_count += 1
    charge(child.tour.clock, 15 + child.tour.distances.price)
    return sign * leg(child.tour, a, b)


@inline
def edit_backwards(child: Offspring, a: int, b: int, sign: int) -> int:
    """For an edge that, if it has a direction, leads from b to a."""
    return edit_edge(child, b if child.arcs else a, a if child.arcs else b, sign)


@kernel
def undo_edits(child: Offspring) -> None:
    while child.edit_count:
        child.edit_count -= 1
        row = child.edits[child.edit_count]
        relink(child, row[0], row[1], -row[2])


@kernel
def assemble(child: Offspring, mother: Ints, cycle: Ints) -> int:
    """Make the child of one AB-cycle. Returns how much longer it is than the mother."""
    change, count = 0, len(cycle) // 2
    for i in range(count):
        a, b = cycle[2 * i], cycle[2 * i + 1]
        change += edit_edge(child, a, b, -1)
        low, high = (
            min(child.positions[a], child.positions[b]),
            max(child.positions[a], child.positions[b]),
        )
        cut, place = low if high == low + 1 else high, i
        while place and child.cuts[place - 1] > cut:
            child.cuts[place] = child.cuts[place - 1]
            place -= 1
        child.cuts[place] = cut
        charge(child.tour.clock, 10 + 0.7 * (i - place))
    for i in range(count):
        change += edit_backwards(child, cycle[2 * i - 1], cycle[2 * i], 1)
    subtours = label_subtours(child, mother, count)
    for _ in range(subtours - 1):
        change += merge_smallest(child, count, subtours)
    return change


@inline
def segment_of(child: Offspring, city: int, count: int) -> int:
    position, low, high = child.positions[city], 0, count
    while low < high:
        middle = (low + high) >> 1
        before = child.cuts[middle] < position
        low, high = middle + 1 if before else low, high if before else middle
    return low if low < count else 0


@kernel
def label_subtours(child: Offspring, mother: Ints, count: int) -> int:
    """Follow the child from segment to segment, and count its subtours."""
    size, labels, subtours = len(mother), child.segment_subtours, 0
    fill(labels[:count], -1)
    for origin in range(count):
        if labels[origin] >= 0:
            continue
        segment, city, previous = origin, int(mother[child.cuts[origin]]), OPEN
        child.subtour_sizes[subtours], child.subtour_cities[subtours] = 0, city
        while labels[segment] < 0:
            labels[segment] = subtours
            first, last = (
                wrapped(child.cuts[segment - 1 if segment else count - 1] + 1, size),
                child.cuts[segment],
            )
            child.subtour_sizes[subtours] += wrapped(last - first, size) + 1
            if first != last:
                # Cross to the segment's other end, and note the city just inside it.
                end, inward = (first, 1) if city == mother[last] else (int(last), -1)
                city, previous = mother[end], mother[wrapped(end + inward, size)]
            previous, city = city, child.links[city, int(child.links[city, 0] == previous)]
            segment = segment_of(child, city, count)
        subtours += 1
    charge(child.tour.clock, 45.0 * count)
    return subtours


@kernel
def merge_smallest(child: Offspring, count: int, subtours: int) -> int:
    """Join the smallest subtour to another by the cheapest exchange of two edges."""
    sizes, links, smallest = child.subtour_sizes, child.links, -1
    for subtour in range(subtours):
        if sizes[subtour] and (smallest < 0 or sizes[subtour] < sizes[smallest]):
            smallest = subtour
    members = child.members[: sizes[smallest]]
    city = child.subtour_cities[smallest]
    previous = links[city, 0]
    for i in range(len(members)):
        members[i], child.marks[city] = city, 1
        previous, city = city, links[city, int(links[city, 0] == previous)]
    a, b, c, d = cheapest_patch(child, members) if child.arcs else cheapest_exchange(child, members)
    for city in members:
        child.marks[city] = 0
    other = child.segment_subtours[segment_of(child, c, count)]
    for segment in range(count):
        if child.segment_subtours[segment] == smallest:
            child.segment_subtours[segment] = other
    sizes[other], sizes[smallest] = sizes[other] + sizes[smallest], 0
    charge(child.tour.clock, 40 + 0.7 * (count + subtours) + 12.0 * len(members))
    removed = edit_edge(child, a, b, -1) + edit_backwards(child, c, d, -1)
    return removed + edit_edge(child, a, c, 1) + edit_backwards(child, b, d, 1)


@kernel
def cheapest_patch(child: Offspring, members: Ints) -> tuple[int, int, int, int]:
    """Arcs (a, b) inside and (d, c) outside the marked subtour, to become (a, c) and (d, b)."""
    tour, links = child.tour, child.links
    least, best = 1 << 62, (0, 0, 0, 0)
    # If all candidates are inside, it leaves from one arc to anywhere: `positions` is a
    # permutation, and so lists all cities.
    for anywhere in range(2):
        for a in members[: 1 if anywhere else len(members)]:
            b = links[a, AFTER]
            heads = child.positions if anywhere else child.arcs.cities[a]  # type: ignore[union-attr]
            for c in heads:
                if not child.marks[np.uint32(c)]:
                    d = links[c, BEFORE]
                    change = leg(tour, a, c) + leg(tour, d, b) - leg(tour, a, b) - leg(tour, d, c)
                    if change < least:
                        least, best = change, (wide(a), wide(b), wide(c), wide(d))
                    charge(tour.clock, 3 + 3 * tour.distances.price)
            charge(tour.clock, 1.0 * len(heads))
        if least < 1 << 62:
            break
    return best


@kernel
def cheapest_exchange(child: Offspring, members: Ints) -> tuple[int, int, int, int]:
    """Edges (a, b) inside and (c, d) outside the marked subtour, to become (a, c) and (b, d)."""
    tour, links, lists = child.tour, child.links, child.candidates
    least, best = 1 << 62, (0, 0, 0, 0)
    for a in members:
        left, right = links[a, 0], links[a, 1]
        to_left, to_right = leg(tour, a, left), leg(tour, a, right)
        charge(tour.clock, 4 + 2 * tour.distances.price)
        for k in range(lists.cities.shape[1]):
            # Further candidates seldom do better, since the other new edge is long too.
            if lists.lengths[a, k] - max(to_left, to_right) >= max(least, 0):
                break
            c = lists.cities[np.uint32(a), k]
            if child.marks[np.uint32(c)]:
                continue
            charge(tour.clock, 10 + 6 * tour.distances.price)
            for d in (links[c, 0], links[c, 1]):
                opened = lists.lengths[a, k] - leg(tour, c, d)
                by_left, by_right = leg(tour, left, d) - to_left, leg(tour, right, d) - to_right
                if opened + min(by_left, by_right) < least:
                    least = opened + min(by_left, by_right)
                    best = wide(a), wide(left if by_left <= by_right else right), wide(c), wide(d)
    if least < 1 << 62:
        return best
    # All candidates are inside: leave from one edge to anywhere.
    a, b = members[0], links[members[0], 0]
    for c in range(tour.size):
        if not child.marks[c]:
            d = links[c, 0]
            change = leg(tour, a, c) + leg(tour, b, d) - leg(tour, c, d)
            if change < least:
                least, best = change, (wide(a), wide(b), wide(c), wide(d))
    charge(tour.clock, tour.size * (2 + 3 * tour.distances.price))
    return best
