"""Random asymmetric matrices of several kinds."""

import numpy as np
from scipy.sparse.csgraph import shortest_path

SIDE = 100_000


def random(rng, size):
    return rng.integers(SIDE, size=(size, size))


def closed(rng, size):
    """Random, and then shortened until the triangle inequality holds."""
    return shortest_path(1 + random(rng, size))


def crane(rng, size):
    """From where one load is set down to where the next is picked up."""
    sources = rng.uniform(0, SIDE, (size, 2))
    targets = sources + rng.uniform(-1, 1, (size, 2)) * SIDE / np.sqrt(size)
    return np.linalg.norm(targets[:, None] - sources, axis=2)


def shelves(rng, size):
    """A crane that serves few places, so that most distances have many equals."""
    places = rng.integers(30, size=(size // 6, 2))
    sources, targets = places[rng.integers(len(places), size=(2, size))]
    return np.abs(targets[:, None] - sources).max(axis=2)


def tilted(rng, size):
    """A drill whose slower axis takes longer upwards than downwards."""
    x, y = rng.uniform(0, SIDE, (2, size))
    rise = y - y[:, None]
    return np.maximum(2 * np.abs(x - x[:, None]), np.maximum(4 * rise, -rise))


def no_wait(rng, size):
    """How long after one job the next can start, in a flow shop without waiting."""
    times = rng.integers(1000, size=(size, 50))
    ends = times.cumsum(axis=1)
    return (ends[:, None] - (ends - times)).max(axis=2)


def streets(rng, size, one_way=0.3):
    """Travel times between crossings of a grid, some of whose streets are one-way."""
    side = int(3 * np.sqrt(size))
    grid = np.arange(side * side).reshape(side, side)
    a = np.r_[grid[:-1].ravel(), grid[:, :-1].ravel()]
    b = np.r_[grid[1:].ravel(), grid[:, 1:].ravel()]
    times, draws = rng.uniform(50, 150, len(a)), rng.random(len(a))
    graph = np.zeros((side * side, side * side))
    graph[a, b] = np.where(draws < one_way / 2, 20 * times, times)
    graph[b, a] = np.where(draws > 1 - one_way / 2, 20 * times, times)
    stops = rng.choice(side * side, size, replace=False)
    return shortest_path(graph, "D", indices=stops)[:, stops]


def roads(rng, size):
    """Nearly symmetric."""
    return streets(rng, size, one_way=0.02)


KINDS = (random, closed, crane, shelves, tilted, no_wait, streets, roads)


def matrices(size, seed=0):
    for kind in KINDS:
        table = np.round(kind(np.random.default_rng([seed, size]), size)).astype(int)
        np.fill_diagonal(table, 0)
        yield f"{kind.__name__}{size}", table
