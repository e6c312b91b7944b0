"""Reduced costs from the assignment problem, which gives each city a successor but allows subtours.

A short arc may be of no use, if other cities need its head more. Reduced costs say how much an arc
adds to the assignment's bound, and they change the length of every tour by the same amount.
"""

import numpy as np

from ....components.core.arrays import Ints, IntTable, Longs, LongTable, count_up, fill
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct
from ..tour import Tour

UNASSIGNED = -1
UNREACHED = 1 << 62
# Solving may take cubic time. It stops after this many looks at each distance and this many more,
# which leaves reduced costs that are valid, though weaker.
MOST_PASSES, MOST_LOOKS = 20, 200_000_000


class Assignment(Struct):
    table: IntTable
    successors: Ints
    predecessors: Ints
    # The dual values of leaving each city, and of arriving there.
    leaving: Longs
    arriving: Longs
    # Of the search for one augmenting path.
    heads: Ints
    labels: Longs
    parents: Ints


class Arcs(Struct):
    """For each city, the successors of least reduced cost in order, and those costs."""

    assignment: Assignment
    cities: IntTable
    costs: LongTable


@inline
def reduced_cost(assignment: Assignment, tail: int, head: int | np.uint32) -> int:
    a, b = np.uint32(tail), np.uint32(head)
    return assignment.table[a, b] - assignment.leaving[a] - assignment.arriving[b]


def promising_arcs(tour: Tour, count: int) -> Arcs:
    assignment = tour.shared("assignment", lambda: new_assignment(tour.distances.table))
    shape = tour.size, min(count, tour.size - 1)

    def make() -> tuple[Arcs, float]:
        cities, costs = np.empty(shape, np.int32), np.full(shape, UNREACHED, np.int64)
        arcs = Arcs(assignment=assignment, cities=cities, costs=costs)
        return arcs, 1.5 * (tour.size**2 + list_arcs(arcs))

    return tour.shared(("arcs", shape), make)


def new_assignment(table: IntTable) -> tuple[Assignment, float]:
    size = len(table)
    assignment = Assignment(table=table)
    assignment.successors, assignment.predecessors = np.full((2, size), UNASSIGNED, np.int32)
    assignment.leaving, assignment.arriving, assignment.labels = np.zeros((3, size), np.int64)
    assignment.heads, assignment.parents = np.empty((2, size), np.int32)
    return assignment, 1.0 * assign(assignment)


@kernel
def assign(assignment: Assignment) -> int:
    """Shortest augmenting paths (Jonker and Volgenant 1987). Returns how many arcs it looked at."""
    table, arriving, size = assignment.table, assignment.arriving, len(assignment.table)
    fill(arriving, UNREACHED)
    for tail in range(size):
        for head in range(size):
            if head != tail:
                arriving[head] = min(arriving[head], table[tail, head])
    looks = size * size
    for tail in range(size):
        if looks < MOST_PASSES * size * size + MOST_LOOKS:
            looks += augment(assignment, tail)
    return looks


@kernel
def augment(assignment: Assignment, origin: int) -> int:
    heads, labels, predecessors = assignment.heads, assignment.labels, assignment.predecessors
    count_up(heads)
    fill(labels, UNREACHED)
    tail, head, reached, left, looks = origin, 0, 0, len(heads), 0
    while tail != UNASSIGNED:
        nearest = relax_arcs(assignment, tail, reached, left)
        looks, left = looks + left, left - 1
        head, heads[nearest] = heads[nearest], heads[left]
        heads[left], reached, tail = head, labels[head], predecessors[head]
    assignment.leaving[origin] += reached
    for settled in heads[left + 1 :]:
        assignment.arriving[settled] -= reached - labels[settled]
        assignment.leaving[predecessors[settled]] += reached - labels[settled]
    while head != UNASSIGNED:
        tail = predecessors[head] = assignment.parents[head]
        head, assignment.successors[tail] = assignment.successors[tail], head
    return looks


@inline
def relax_arcs(assignment: Assignment, tail: int, reached: int, left: int) -> int:
    """Returns the place of the nearest unsettled head; of equals, one that ends the path."""
    labels, nearest, least = assignment.labels, 0, UNREACHED
    for place in range(left):
        head = np.uint32(assignment.heads[place])
        label = reached + reduced_cost(assignment, tail, head)
        if label < labels[head] and head != tail:
            labels[head], assignment.parents[head] = label, tail
        if labels[head] < least or (
            labels[head] == least and assignment.predecessors[head] == UNASSIGNED
        ):
            nearest, least = place, labels[head]
    return nearest


@kernel
def list_arcs(arcs: Arcs) -> int:
    """Ties go to the assigned successor and those after it, or all cities would list the same few.
    Returns how often an entry was moved."""
    size, moves = len(arcs.cities), 0
    for tail in range(size):
        cities, costs = arcs.cities[tail], arcs.costs[tail]
        first = arcs.assignment.successors[tail]
        first = tail if first == UNASSIGNED else first
        for turn in range(first, first + size):
            head = turn if turn < size else turn - size
            cost, place = reduced_cost(arcs.assignment, tail, head), len(costs) - 1
            if cost < costs[place] and head != tail:
                while place and costs[place - 1] > cost:
                    cities[place], costs[place] = cities[place - 1], costs[place - 1]
                    place -= 1
                cities[place], costs[place] = head, cost
                moves += 8 + len(costs) - place
    return moves
