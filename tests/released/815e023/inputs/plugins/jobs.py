"""A problem on orders, and an operator of each kind, with every helper."""

from typing import NamedTuple

import numpy as np
from numba import njit

from heursmith.plugin import (
    Floats,
    FloatTable,
    Ints,
    IntTable,
    crossover,
    mutation,
    number,
    objective_of,
    problem,
    random_below,
    random_share,
    spend,
    start,
    value,
    whole,
)


class Jobs(NamedTuple):
    release: int
    scale: float
    times: Ints
    weights: Floats
    setups: IntTable
    fees: FloatTable


def jobs_of(times, weights):
    gaps = np.abs(np.subtract.outer(times, times))
    return Jobs(3, 0.5, times, weights, gaps, gaps / 4)


def read(text):
    rows = [line.split() for line in text.splitlines() if line.strip()]
    return jobs_of([int(row[0]) for row in rows], [float(row[1]) for row in rows])


def generate(size, seed):
    return jobs_of(
        [1 + (seed + 7 * job) % 101 for job in range(size)], [1.0 + job % 3 for job in range(size)]
    )


@njit
def exchange(order, a, b):
    order[a], order[b] = order[b], order[a]


@problem(
    "weighted-completion",
    data=Jobs,
    read=read,
    size=lambda jobs: len(jobs.times),
    encoding="permutation",
    work=lambda jobs: 20 * len(jobs.times),
    generate=generate,
    designs={"smith": "ea(start=by_ratio, population=2, sweeps=1)"},
)
def weighted_completion(jobs, order):
    now, total, last = jobs.release, 0.0, order[0]
    for job in order:
        now += jobs.setups[last, job] + jobs.times[job]
        total += jobs.weights[job] * now + jobs.fees[last, job]
        last = job
    return jobs.scale * total


@start("by_ratio", problem=weighted_completion)
def by_ratio(me, order):
    """Sink each job behind those with a lower ratio of time to weight."""
    times, weights = me.data.times, me.data.weights
    for _ in range(len(order)):
        for i in range(len(order) - 1):
            a, b = order[i], order[i + 1]
            if times[a] * weights[b] > times[b] * weights[a]:
                exchange(order, i, i + 1)
    spend(me, 2.0 * len(order) ** 2)


@mutation("block_swap", length=whole(3, 1, 50, "elements in each block"))
def block_swap(me, order):
    """Exchange two short blocks."""
    a, b = random_below(me, len(order)), random_below(me, len(order))
    for i in range(me.length):
        x, y = (a + i) % len(order), (b + i) % len(order)
        order[x], order[y] = order[y], order[x]


@crossover("fitter", chance=number(0.5, 0, 1, "of taking a better father"))
def fitter(me, mother, father, child):
    """Copy the father if he is the better parent."""
    if random_share(me) < me.chance and objective_of(me, father) < objective_of(me, mother):
        for i in range(len(child)):
            child[i] = father[i]


@value("fading", top=number(default=0.9, low=0, high=1, help="the first rate"))
def fading(me, progress, stagnation, success):
    """Fall as the run goes on, and rise when it stalls."""
    return me.top * (1 - progress) + 0.01 * stagnation + 0.01 * success
