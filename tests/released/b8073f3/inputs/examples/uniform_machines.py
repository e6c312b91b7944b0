"""A problem of your own: uniform parallel machines with downtime, in which jobs cannot pause.

    python examples/uniform_machines.py

evolves a solver and compares it with LPT and swaps, the heuristic of Kaabi (2019). As a plugin:

    heursmith design uniform-machines --plugin examples/uniform_machines.py
"""

import json
import tempfile
from typing import NamedTuple

import numpy as np

import heursmith
from heursmith.plugin import Floats, FloatTable, Ints, objective_of, problem, start, whole


class Shop(NamedTuple):
    times: Floats
    speeds: Floats
    # By machine, its stretches of up-time. The last one never closes.
    opens: FloatTable
    closes: FloatTable


def generate(jobs, seed):
    rng = np.random.default_rng(seed)
    times, speeds = rng.integers(10, 100, jobs), rng.integers(10, 31, 1 + jobs // 5) / 10
    up = rng.uniform(0.2, 0.5, (len(speeds), 4)) * times.sum() / speeds.sum()
    closes = np.cumsum(up + rng.uniform(2, 10, up.shape), axis=1)
    opens = closes - up
    opens[:, 0], closes[:, -1] = 0, np.inf
    return Shop(times, speeds, opens, closes)


def schedule(shop, order):
    """Each job in turn goes where it ends first. Returns each job's end and machine."""
    free, ends, machines = shop.opens.copy(), np.empty(len(order)), np.empty(len(order), np.int64)
    for job in order:
        ends[job], place = np.inf, (0, 0)
        for machine in range(len(shop.speeds)):
            time, stretch = shop.times[job] / shop.speeds[machine], 0
            while free[machine, stretch] + time > shop.closes[machine, stretch]:
                stretch += 1
            if free[machine, stretch] + time < ends[job]:
                ends[job], place = free[machine, stretch] + time, (machine, stretch)
        free[place], machines[job] = ends[job], place[0]
    return ends, machines


def last_end(shop, order):
    ends, machines = schedule(shop, order)
    return ends.max(), machines == machines[ends.argmax()]


@problem(
    "uniform-machines",
    data=Shop,
    read=lambda text: Shop(**json.loads(text)),
    size=lambda shop: len(shop.times),
    generate=generate,
    # A population of two that never breeds: the start is all there is.
    designs={"lpt-and-swap": "ea(start=lpt(swaps=1), population=2, sweeps=1)"},
)
def makespan(shop, order: Ints) -> float:
    return last_end(shop, order)[0]


@start("lpt", problem=makespan, swaps=whole(0, 0, 1, "1: go on with swaps"))
def longest_first(me, order):
    """Longest job first; then swap a job of the last machine with one of another while that
    gains."""
    shop = me.data
    order[:] = np.argsort(-shop.times)
    best, last = last_end(shop, order)
    improved = me.swaps == 1
    while improved:
        improved = False
        for a in range(len(order)):
            for b in range(len(order)):
                if last[order[a]] and not last[order[b]]:
                    order[a], order[b] = order[b], order[a]
                    if objective_of(me, order) < best:
                        best, last = last_end(shop, order)
                        improved = True
                    else:
                        order[a], order[b] = order[b], order[a]


if __name__ == "__main__":
    assert heursmith.check_problem(makespan, samples=20) == []
    with tempfile.TemporaryDirectory() as folder:
        study = heursmith.design(makespan, size=30, work=0.01, runs=1000, out=folder)
    print(study.design, study.conclusion, sep="\n")


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
