"""Finds the cities nearest to a city, among those that have not been taken."""

import math

import numpy as np

from ...components.core.arrays import Flags, Floats, FloatTable, Ints, copy_into, fill, select_rank
from ...components.core.clock import Clock, charge
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct
from .distances import MANHATTAN, MAXIMUM, TABULATED, Distances
from .tour import Tour

LEAF_CITIES = 8
ANY_QUADRANT = -1


class KdTree(Struct):
    """A balanced k-d tree (Bentley 1990). Node 1 is the root, and node k has children 2k and
    2k + 1. Without coordinates, the root is the only leaf."""

    first_leaf: int
    cities: Ints
    starts: Ints
    counts: Ints
    leaf_of: Ints
    lower: FloatTable
    upper: FloatTable


class Finder(Struct):
    """One run's use of a tree."""

    tree: KdTree
    distances: Distances
    clock: Clock
    free: Flags
    free_counts: Ints
    stack: Ints
    found: Ints
    found_spans: Floats


def new_tree(distances: Distances, size: int) -> tuple[KdTree, float]:
    first_leaf = 1 if distances.metric == TABULATED else 1 << (size // LEAF_CITIES).bit_length()
    tree = KdTree(first_leaf=first_leaf, cities=np.arange(size, dtype=np.int32))
    tree.starts, tree.counts = np.zeros((2, 2 * first_leaf), np.int32)
    tree.lower, tree.upper = np.zeros((2, 2 * first_leaf, 3))
    tree.leaf_of = np.ones(size, np.int32)
    tree.counts[1] = size
    if distances.metric != TABULATED:
        split_nodes(tree, np.ascontiguousarray(distances.points.T))
    return tree, 22.0 * size * math.log2(2 * first_leaf)


def new_finder(tour: Tour, clock: Clock, most: int = 1) -> Finder:
    """A finder of up to `most` cities at a time, with all cities free."""
    tree = tour.shared("tree", lambda: new_tree(tour.distances, tour.size))
    return Finder(
        tree=tree,
        distances=tour.distances,
        clock=clock,
        free=np.ones(tour.size, np.uint8),
        free_counts=tree.counts.copy(),
        stack=np.empty(64, np.int32),
        found=np.empty(most, np.int32),
        found_spans=np.empty(most),
    )


@kernel
def split_nodes(tree: KdTree, axes: FloatTable) -> None:
    for node in range(1, 2 * tree.first_leaf):
        start, count = tree.starts[node], tree.counts[node]
        cities = tree.cities[start : start + count]
        widest = 0
        for axis in range(3):
            low, high = math.inf, -math.inf
            for city in cities:
                low, high = min(low, axes[axis, city]), max(high, axes[axis, city])
            tree.lower[node, axis], tree.upper[node, axis] = low, high
            if high - low > tree.upper[node, widest] - tree.lower[node, widest]:
                widest = axis
        if node >= tree.first_leaf:
            for city in cities:
                tree.leaf_of[city] = node
        else:
            half = count // 2
            select_rank(cities, axes[widest], half)
            tree.starts[2 * node], tree.counts[2 * node] = start, half
            tree.starts[2 * node + 1], tree.counts[2 * node + 1] = start + half, count - half


@kernel
def free_all(finder: Finder) -> None:
    fill(finder.free, 1)
    copy_into(finder.free_counts, finder.tree.counts)


@inline
def take(finder: Finder, city: int) -> None:
    count_free(finder, city, -1)


@inline
def count_free(finder: Finder, city: int, change: int) -> None:
    finder.free[city] = change > 0
    node = finder.tree.leaf_of[city]
    while node:
        finder.free_counts[node] += change
        node >>= 1


@inline
def span(metric: int, dx: float, dy: float, dz: float) -> float:
    """A number that grows with the distance over these non-negative steps."""
    if metric == MANHATTAN:
        return dx + dy + dz
    return max(dx, dy, dz) if metric == MAXIMUM else dx * dx + dy * dy + dz * dz


@inline
def span_to_node(finder: Finder, city: int, node: int, quadrant: int) -> float:
    """The least span from a city to the part of a node's box that lies in a quadrant."""
    point, lower, upper = finder.distances.points[city], finder.tree.lower, finder.tree.upper
    if quadrant != ANY_QUADRANT:
        for axis in range(2):
            above = quadrant >> axis & 1
            if upper[node, axis] < point[axis] if above else lower[node, axis] >= point[axis]:
                return math.inf
    return span(
        finder.distances.metric,
        max(0.0, lower[node, 0] - point[0], point[0] - upper[node, 0]),
        max(0.0, lower[node, 1] - point[1], point[1] - upper[node, 1]),
        max(0.0, lower[node, 2] - point[2], point[2] - upper[node, 2]),
    )


@inline
def span_to_city(distances: Distances, city: int, other: int, quadrant: int) -> float:
    if distances.metric == TABULATED:
        return float(distances.table[city, other])
    a, b = distances.points[city], distances.points[other]
    if quadrant != ANY_QUADRANT and quadrant != (b[0] >= a[0]) + 2 * (b[1] >= a[1]):
        return math.inf
    return span(distances.metric, abs(a[0] - b[0]), abs(a[1] - b[1]), abs(a[2] - b[2]))


@kernel
def find_nearest(finder: Finder, city: int, wanted: int, quadrant: int) -> int:
    """List the nearest other free cities in `finder.found`, nearest first, and count them."""
    tree, stack, found, spans = finder.tree, finder.stack, finder.found, finder.found_spans
    fill(spans[:wanted], math.inf)
    count, depth, stack[0] = 0, 1, 1
    while depth:
        depth -= 1
        node = stack[depth]
        charge(finder.clock, 16)
        if not finder.free_counts[node]:
            continue
        if node > 1 and span_to_node(finder, city, node, quadrant) >= spans[wanted - 1]:
            continue
        if node < tree.first_leaf:
            near, far = 2 * node, 2 * node + 1
            if span_to_node(finder, city, far, quadrant) < span_to_node(
                finder, city, near, quadrant
            ):
                near, far = far, near
            stack[depth], stack[depth + 1] = far, near
            depth += 2
            continue
        charge(finder.clock, (2.0 + min(wanted, 8)) * tree.counts[node])
        for other in tree.cities[tree.starts[node] : tree.starts[node] + tree.counts[node]]:
            if finder.free[other] and other != city:
                length = span_to_city(finder.distances, city, other, quadrant)
                if length < spans[wanted - 1]:
                    count = min(count + 1, wanted)
                    place = count - 1
                    while place and spans[place - 1] > length:
                        found[place], spans[place] = found[place - 1], spans[place - 1]
                        place -= 1
                    found[place], spans[place] = other, length
    return count
