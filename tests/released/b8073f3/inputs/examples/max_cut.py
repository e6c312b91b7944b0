"""Max-Cut: split a graph's nodes in two, so that the edges between the sides weigh most.

heursmith solve max-cut G1.txt --plugin examples/max_cut.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, problem


class Graph(NamedTuple):
    # A node's edges are those from starts[node] up to starts[node + 1].
    starts: Ints
    ends: Ints
    weights: Ints


def graph(size, tails, heads, weights):
    if not ((tails >= 0) & (tails < size) & (heads >= 0) & (heads < size)).all():
        raise ValueError(f"nodes count from 1 to {size}")
    tails, heads, weights = np.r_[tails, heads], np.r_[heads, tails], np.r_[weights, weights]
    # A loop is never cut.
    edges = np.flatnonzero(tails != heads)
    edges = edges[np.argsort(tails[edges], kind="stable")]
    return Graph(np.searchsorted(tails[edges], np.arange(size + 1)), heads[edges], weights[edges])


def read(text):
    """Gset: the numbers of nodes and edges, then each edge's two nodes and its weight."""
    size, count, *numbers = map(int, text.split())
    tails, heads, weights = np.reshape(np.array(numbers, int), (count, 3)).T
    return graph(size, tails - 1, heads - 1, weights)


def generate(size, seed):
    """In turn: random graphs, toroidal grids and graphs with hubs; every other one has signs."""
    rng, nodes = np.random.default_rng(seed), np.arange(size)
    if seed % 3 == 0:
        tails, heads = rng.integers(0, size, (2, size * rng.integers(5, 25)))
    elif seed % 3 == 1:
        tails, heads = np.r_[nodes, nodes], np.r_[nodes + 1, nodes + int(size**0.5)] % size
    else:
        tails = np.repeat(nodes, 6)
        heads = (tails * rng.random(len(tails)) ** 2).astype(int)
    signed = seed % 2 or seed % 3 == 1
    return graph(size, tails, heads, rng.choice([-1, 1] if signed else [1], len(tails)))


@problem(
    "max-cut",
    data=Graph,
    size=lambda graph: len(graph.starts) - 1,
    encoding="bits",
    maximise=True,
    read=read,
    generate=generate,
    usual_size=800,
)
def cut(graph, sides):
    twice = 0
    for node in range(len(sides)):
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            twice += graph.weights[edge] * (sides[node] != sides[graph.ends[edge]])
    return twice // 2


@cut.state
def flip_gains(graph, sides):
    """What the cut gains if a node changes sides."""
    gains = np.zeros(len(sides), np.int64)
    for node in range(len(sides)):
        for edge in range(graph.starts[node], graph.starts[node + 1]):
            gains[node] += graph.weights[edge] * (1 - 2 * (sides[node] ^ sides[graph.ends[edge]]))
    return gains


@cut.delta("flip")
def flip_gain(graph, sides, gains, node):
    return gains[node]


@cut.update("flip")
def update_gains(graph, sides, gains, node):
    gains[node] = -gains[node]
    for edge in range(graph.starts[node], graph.starts[node + 1]):
        other = graph.ends[edge]
        gains[other] += graph.weights[edge] * (4 * (sides[node] ^ sides[other]) - 2)


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
