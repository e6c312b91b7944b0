"""Capacitated vehicle routing: serve every customer from one depot, over the least distance.

heursmith solve cvrp X-n101-k25.vrp --plugin examples/cvrp.py --time 10
"""

import re
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, IntTable, problem

# Customers count from 0, and the depot is the last row and column of the distances.
DEPOT = -1


class Fleet(NamedTuple):
    distances: IntTable
    demands: Ints
    capacity: int


class Stretch(NamedTuple):
    first: int
    last: int
    length: int
    load: int


def fleet(depot, customers, demands, capacity):
    points = np.vstack([customers, depot])
    return Fleet(
        np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5), demands, capacity
    )


def read(text):
    """VRPLIB, with EUC_2D distances and node 1 as the depot."""
    numbers = dict(re.findall(r"([A-Z_]+)\s*:?\s([-+.\d\se]+)", text))
    nodes = int(numbers["DIMENSION"])
    points = np.array(numbers["NODE_COORD_SECTION"].split(), float).reshape(nodes, 3)[:, 1:]
    demands = np.array(numbers["DEMAND_SECTION"].split(), int).reshape(nodes, 2)[1:, 1]
    return fleet(points[0], points[1:], demands, int(numbers["CAPACITY"]))


def generate(size, seed):
    """After Uchoa et al. 2017: scattered and clustered customers, 3 to 25 of them on a route."""
    rng = np.random.default_rng(seed)
    clustered = rng.choice(rng.uniform(0, 1000, (6, 2)), size) + rng.normal(0, 50, (size, 2))
    scattered = rng.random((size, 1)) < rng.choice([0, 0.5, 1])
    customers = np.where(scattered, rng.uniform(0, 1000, (size, 2)), clustered)
    low, high = rng.choice([(1, 1), (1, 10), (5, 10), (1, 100), (50, 100)])
    demands = rng.integers(low, high + 1, size)
    capacity = max(high, int(rng.triangular(3, 6, 25) * demands.mean()))
    return fleet(rng.choice([(0, 0), (500, 500), (250, 700)]), customers, demands, capacity)


@problem(
    "cvrp",
    data=Fleet,
    size=lambda fleet: len(fleet.demands),
    encoding="lists",
    constrained=True,
    read=read,
    generate=generate,
    usual_size=150,
)
def length(fleet, routes):
    total = overload = 0
    for route in routes:
        here, load = DEPOT, 0
        for customer in route:
            total += fleet.distances[here, customer]
            here, load = customer, load + fleet.demands[customer]
        total += fleet.distances[here, DEPOT]
        overload += max(0, load - fleet.capacity)
    return total, overload


@length.distance
def distance(fleet, a, b):
    return fleet.distances[a, b]


@length.segment(Stretch)
def visit(fleet, customer):
    return Stretch(customer, customer, 0, fleet.demands[customer])


@length.join
def join(fleet, a, b):
    length = a.length + fleet.distances[a.last, b.first] + b.length
    return Stretch(a.first, b.last, length, a.load + b.load)


@length.segment_cost
def round_trip(fleet, vehicle, route):
    out, back = fleet.distances[DEPOT, route.first], fleet.distances[route.last, DEPOT]
    return out + route.length + back, route.load - fleet.capacity


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
