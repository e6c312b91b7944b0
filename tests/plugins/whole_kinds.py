"""Small problems whose objective prices every move itself, with optima that are known."""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import (
    FloatCube,
    Floats,
    Ints,
    IntTable,
    Names,
    decision,
    draw,
    problem,
)


class Jobs(NamedTuple):
    names: Names
    times: Ints
    weights: Ints


def some_jobs(size, seed):
    times, weights = np.random.default_rng(seed).integers(1, 20, (2, size))
    return Jobs([f"job {job}" for job in range(size)], times, weights)


JOBS = {"data": Jobs, "names": lambda jobs: jobs.names, "generate": some_jobs, "usual_size": 8}


@problem("plain-order", python=True, **JOBS)
def plain_order(jobs, order):
    by_name = dict(zip(jobs.names, jobs.weights, strict=True))
    ends = np.cumsum(jobs.times[order])
    return sum(by_name[jobs.names[job]] * end for job, end in zip(order, ends, strict=True))


@problem("noisy-order", noisy=True, replications=40, **JOBS)
def noisy_order(jobs, order, seed):
    now = total = 0.0
    for job in order:
        now += jobs.times[job] * (0.5 + draw(seed, job))
        total += jobs.weights[job] * now
    return total


@problem(
    "traded-bits",
    encoding="bits",
    objectives=["time", "weight"],
    maximise=["weight"],
    reference=lambda jobs: (jobs.times.sum() + 1, -1),
    **JOBS,
)
def traded_bits(jobs, taken):
    return (jobs.times * taken).sum(), (jobs.weights * taken).sum()


@problem(
    "ranked-lists",
    encoding="lists",
    objectives=["bins", "weighted places"],
    ranked=True,
    constraints=["room"],
    python=True,
    **JOBS,
)
def ranked_lists(jobs, bins):
    places = sum(jobs.weights[items] @ np.arange(len(items)) for items in bins)
    return len(bins), places, sum(max(0, jobs.times[items].sum() - 30) for items in bins)


class Valley(NamedTuple):
    centre: Floats


def some_valley(size, seed):
    return Valley(np.random.default_rng(seed).uniform(-4, 4, size))


@problem(
    "valley",
    data=Valley,
    encoding="amounts",
    size=lambda valley: len(valley.centre),
    bounds=(-5, 5),
    whole=lambda valley: np.arange(len(valley.centre)) % 3 == 2,
    generate=some_valley,
    usual_size=6,
)
def valley(data, amounts):
    return (np.cumsum(amounts - data.centre) ** 2).sum()


class Works(NamedTuple):
    # By job, machine and speed.
    times: FloatCube
    sizes: IntTable


def some_works(size, seed):
    rng = np.random.default_rng(seed)
    return Works(rng.integers(1, 9, (size, 2, 2)), rng.integers(0, 4, (size, 2)))


def job_count(works):
    return len(works.times)


def first_before_last(works):
    return [(0, len(works.times) - 1)] * (len(works.times) > 1)


WORKS = {
    "queues": decision("lists", size=job_count, list_names=["lathe", "mill"]),
    "speeds": decision("choices", size=job_count, choice_names=["slow", "fast"]),
    "paint": decision("order", size=job_count, precedence=first_before_last),
    "stock": decision("amounts", size=job_count, bounds=(0, 5), whole=True),
    "shifts": decision("grid", size=(2, 3), choices=3),
}


def works_cost(works, plan):
    cost = float(np.abs(plan.shifts - 1).sum())
    for machine, queue in enumerate(plan.queues):
        for place, job in enumerate(queue):
            cost += works.times[job, machine, plan.speeds[job]] + 0.01 * place * job
    for place, job in enumerate(plan.paint):
        cost += place * works.sizes[job, 1] + abs(plan.stock[job] - works.sizes[job, 0])
    return cost


@problem("works", data=Works, decisions=WORKS, generate=some_works, usual_size=5)
def works(data, plan):
    return works_cost(data, plan)


@problem(
    "everything",
    data=Works,
    decisions=WORKS,
    objectives=["cost", "fast jobs", "stock held"],
    constraints=["lathe", "shifts"],
    noisy=True,
    replications=10,
    python=True,
    generate=some_works,
    usual_size=4,
)
def everything(data, plan, seed):
    cost = works_cost(data, plan) + np.random.default_rng(seed).random()
    return cost, plan.speeds.sum(), plan.stock.sum(), len(plan.queues[0]) - 2, plan.shifts.sum() - 5
