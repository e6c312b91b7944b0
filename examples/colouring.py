"""Graph colouring: with so many colours, leave the fewest edges within one colour.

heursmith solve colouring DSJC250.1.col --set colours=8 --plugin examples/colouring.py --time 10
"""

import math
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, problem


class Graph(NamedTuple):
    # A node's neighbours are those from starts[node] up to starts[node + 1].
    starts: Ints
    neighbours: Ints
    colours: int


def graph(size, edges, colours):
    """An edge may be listed in both directions."""
    edges = np.unique(np.vstack([edges, edges[:, ::-1]]), axis=0)
    tails, heads = edges[edges[:, 0] != edges[:, 1]].T
    return Graph(np.searchsorted(tails, np.arange(size + 1)), heads, colours)


def read(text, colours):
    """DIMACS: a line `p edge NODES EDGES`, which may be missing, and `e A B` for each edge."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    edges = np.array([line[1:3] for line in lines if line[0] in ("e", "o")], int).reshape(-1, 2)
    [size] = [int(line[2]) for line in lines if line[0] == "p"] or [edges.max()]
    if not ((edges >= 1) & (edges <= size)).all():
        raise ValueError(f"nodes count from 1 to {size}")
    return graph(size, edges - 1, colours)


def generate(size, seed):
    """A random graph, with a few colours less than it is likely to need."""
    rng = np.random.default_rng(seed)
    density = rng.choice([0.1, 0.2, 0.5, 0.9])
    edges = np.argwhere(np.triu(rng.random((size, size)) < density, 1))
    degree = -size * math.log(1 - density)
    return graph(size, edges, 2 + int(0.6 * degree**0.73))


@problem(
    "colouring",
    data=Graph,
    size=lambda graph: len(graph.starts) - 1,
    encoding="choices",
    choices=lambda graph: graph.colours,
    read=read,
    generate=generate,
    usual_size=250,
)
def conflicts(graph, colours):
    twice = 0
    for node in range(len(colours)):
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            twice += colours[node] == colours[graph.neighbours[edge]]
    return twice // 2


@conflicts.state
def colours_around(graph, colours):
    """How many neighbours of each node have each colour."""
    around = np.zeros((len(colours), graph.colours), np.int32)
    for node in range(len(colours)):
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            around[node, colours[graph.neighbours[edge]]] += 1
    return around


@conflicts.delta("reassign")
def recolour(graph, colours, around, node, colour):
    return around[node, colour] - around[node, colours[node]]


@conflicts.update("reassign")
def tell_neighbours(graph, colours, around, node, colour):
    old = colours[node]
    for other in graph.neighbours[graph.starts[node] : graph.starts[node + 1]]:
        around[other, old] -= 1
        around[other, colour] += 1


@conflicts.conflict
def clashes(graph, colours, around, node):
    return around[node, colours[node]]
