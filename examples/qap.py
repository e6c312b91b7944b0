"""Quadratic assignment: put facilities at sites, so that flow times distance is least.

heursmith solve qap tai60a.dat --plugin examples/qap.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import IntTable, problem


class Plant(NamedTuple):
    flows: IntTable
    distances: IntTable
    # The flows transposed, so that a column can be read as a row.
    inflows: IntTable


def plant(flows, distances):
    return Plant(flows, distances, flows.T)


def read(text):
    """QAPLIB: n, then two n x n matrices."""
    size, *numbers = map(int, text.split())
    return plant(*np.reshape(numbers, (2, size, size)))


def generate(size, seed):
    """In turn: uniform numbers, flows on a grid, and heavy-tailed flows between clusters."""
    rng = np.random.default_rng(seed)
    if seed % 3 == 0:
        flows, distances = np.triu(rng.integers(0, 100, (2, size, size)), 1)
        return plant(flows + flows.T, distances + distances.T)
    if seed % 3 == 1:
        sites = np.transpose(np.divmod(np.arange(size), 1 + int(size**0.5)))
        flows = np.triu(rng.choice([0, 0, 0, 1, 2, 2, 5, 5, 10], (size, size)), 1)
        return plant(flows + flows.T, abs(sites[:, None] - sites).sum(axis=2))
    centres = rng.normal(0, 300, (1 + size // 10, 2))
    sites = rng.choice(centres, size) + rng.normal(0, 40, (size, 2))
    flows = (10 ** rng.uniform(-4, 4, (size, size))).astype(int) * (1 - np.eye(size, dtype=int))
    return plant(flows, np.linalg.norm(sites[:, None] - sites, axis=2).round())


@problem("qap", data=Plant, size=lambda plant: len(plant.flows), read=read, generate=generate)
def cost(plant, sites):
    total = 0
    for i in range(len(sites)):
        for j in range(len(sites)):
            total += plant.flows[i, j] * plant.distances[sites[i], sites[j]]
    return total


@cost.state
def facility_tables(plant, sites):
    """The flows, and the distances between the facilities where they stand now: by rows and by
    columns. If either is symmetric, the other's rows and columns add up to one table."""
    out, into, apart = plant.flows, plant.inflows, plant.distances[sites][:, sites]
    flows, apart = np.stack((out, into)), np.stack((apart, apart.T.copy()))
    for tables, others in ((flows, apart), (apart, flows)):
        if (others[0] == others[1]).all() and np.abs(tables).max() < 2**30:
            tables[0] += tables[1]
            return flows[:1].copy(), apart[:1].copy()
    return flows, apart


@cost.delta("swap")
def swap_cost(plant, sites, tables, i, j):
    (flows, apart), twice = tables, 0
    for side in range(len(flows)):
        f, d, change = flows[side], apart[side], 0
        for k in range(len(sites)):
            change += (f[i, k] - f[j, k]) * (d[j, k] - d[i, k])
        # The loop took the other end to stay put, which it does not between i and j themselves.
        mutual = (f[i, i] + f[j, j] - f[i, j] - f[j, i]) * (d[i, i] + d[j, j] - d[i, j] - d[j, i])
        twice += 2 * change + mutual
    return twice // 2


@cost.update("swap")
def swap_distances(plant, sites, tables, i, j):
    for table in tables[1]:
        for k in range(len(sites)):
            table[i, k], table[j, k] = table[j, k], table[i, k]
        for k in range(len(sites)):
            table[k, i], table[k, j] = table[k, j], table[k, i]
