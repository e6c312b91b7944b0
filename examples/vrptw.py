"""Vehicle routing with time windows: serve every customer in time, over the least distance.

heursmith solve vrptw R1_10_5.vrp --plugin examples/vrptw.py --time 10
"""

import re
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, IntTable, problem

# Customers count from 0, and the depot comes last.
DEPOT = -1


class Fleet(NamedTuple):
    distances: IntTable
    demands: Ints
    opens: Ints
    closes: Ints
    service: int
    capacity: int


class Stretch(NamedTuple):
    """A vehicle that is late goes back in time, which counts as lateness (Vidal et al. 2013)."""

    first: int
    last: int
    length: int
    load: int
    duration: int
    late: int
    # The best times to begin it.
    earliest: int
    latest: int


def fleet(points, demands, windows, service, capacity):
    """The depot is given first. Distances are cut to tenths, and times count in tenths."""
    points, demands, windows = (np.roll(rows, -1, axis=0) for rows in (points, demands, windows))
    distances = np.floor(10 * np.linalg.norm(points[:, None] - points, axis=2))
    return Fleet(distances, demands[:-1], *(10 * windows.T), 10 * service, capacity)


def read(text):
    """VRPLIB, with node 1 as the depot."""
    numbers = dict(re.findall(r"([A-Z_]+)\s*:?\s([-+.\d\se]+)", text))
    points, demands, windows = (
        np.array(numbers[f"{name}_SECTION"].split(), float).reshape(int(numbers["DIMENSION"]), -1)
        for name in ("NODE_COORD", "DEMAND", "TIME_WINDOW")
    )
    limits = int(numbers["SERVICE_TIME"]), int(numbers["CAPACITY"])
    return fleet(points[:, 1:], demands[:, 1], windows[:, 1:], *limits)


def generate(size, seed):
    """After Gehring and Homberger: short or long days, and narrow or wide windows."""
    rng = np.random.default_rng(seed)
    clustered = rng.choice(rng.uniform(0, 500, (size // 20 + 1, 2)), size + 1)
    points = clustered + rng.normal(0, rng.choice([10, 60]), (size + 1, 2))
    points, (day, capacity) = points.clip(0, 500), rng.choice([(1800, 200), (7000, 1000)])
    points[0] = 250
    away = np.linalg.norm(points - 250, axis=1)
    middles = rng.uniform(away + 1, day - away - 11).astype(int)
    reach = rng.choice([15, 60, 200, day], size + 1, p=rng.dirichlet([1] * 4))
    windows = np.c_[middles - reach, np.minimum(middles + reach, day - away - 10)].astype(int)
    windows[0] = 0, day
    return fleet(points, rng.integers(1, 41, size + 1), windows.clip(0), 10, capacity)


@problem(
    "vrptw",
    data=Fleet,
    size=lambda fleet: len(fleet.demands),
    encoding="lists",
    constraints=["capacity", "time windows"],
    read=read,
    generate=generate,
    usual_size=500,
)
def length(fleet, routes):
    total = overload = late = 0
    for route in routes:
        here, load, now = DEPOT, 0, fleet.opens[DEPOT]
        for place in range(len(route) + 1):
            stop = route[place] if place < len(route) else DEPOT
            total += fleet.distances[here, stop]
            now = max(now + fleet.distances[here, stop], fleet.opens[stop])
            late += max(0, now - fleet.closes[stop])
            here, now = stop, min(now, fleet.closes[stop]) + fleet.service
            load += fleet.demands[stop] * (stop != DEPOT)
        overload += max(0, load - fleet.capacity)
    return total, overload, late


@length.distance
def distance(fleet, a, b):
    """With a part of the lateness and the waiting that one visit after the other would cause."""
    apart = fleet.distances[a, b] + fleet.service
    late = max(0, min(fleet.opens[a] - fleet.closes[b], fleet.opens[b] - fleet.closes[a]) + apart)
    wait = max(0, max(fleet.opens[b] - fleet.closes[a], fleet.opens[a] - fleet.closes[b]) - apart)
    return apart + late + 0.2 * wait


@length.segment(Stretch)
def visit(fleet, stop):
    window = fleet.opens[stop], fleet.closes[stop]
    return Stretch(stop, stop, 0, fleet.demands[stop], fleet.service, 0, *window)


@length.join
def join(fleet, a, b):
    apart = fleet.distances[a.last, b.first]
    reached = a.duration - a.late + apart
    wait, late = max(0, b.earliest - reached - a.latest), max(0, a.earliest + reached - b.latest)
    return Stretch(
        a.first,
        b.last,
        a.length + apart + b.length,
        a.load + b.load,
        a.duration + apart + wait + b.duration,
        a.late + late + b.late,
        max(a.earliest, b.earliest - reached) - wait,
        min(a.latest, b.latest - reached) + late,
    )


@length.segment_cost
def round_trip(fleet, vehicle, route):
    depot = Stretch(DEPOT, DEPOT, 0, 0, 0, 0, fleet.opens[DEPOT], fleet.closes[DEPOT])
    trip = join(fleet, join(fleet, depot, route), depot)
    return trip.length, trip.load - fleet.capacity, trip.late
