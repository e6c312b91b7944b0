"""A shop in which a task may start as soon as its job's previous task has started. End as early as
possible.

After Agnetis, Rossi and Smriglio (2019), "Some results on shop scheduling with s-precedence
constraints among job tasks". Jobs may have any routes, and visit a machine again. The paper has no
experiments, so the generator makes its flow shop of two machines with Taillard's times, 1 to 99.

heursmith generate s-precedence --plugin examples/s_precedence.py --out shop.json
heursmith solve s-precedence shop.json --plugin examples/s_precedence.py --time 10
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, problem


class Tasks(NamedTuple):
    # By task. Those of a job are listed in the order of its route.
    jobs: Ints
    machines: Ints
    durations: Ints


def generate(size, seed):
    """`size` counts the jobs."""
    jobs, machines = np.divmod(np.arange(2 * size), 2)
    return Tasks(jobs, machines, np.random.default_rng(seed).integers(1, 100, 2 * size))


def routes(tasks):
    for job in np.unique(tasks.jobs):
        yield from pairwise(np.flatnonzero(tasks.jobs == job))


def schedule(tasks, order):
    starts = np.zeros(len(order), np.int64)
    started = np.zeros(tasks.jobs.max() + 1, np.int64)
    free = np.zeros(tasks.machines.max() + 1, np.int64)
    for task in order:
        job, machine = tasks.jobs[task], tasks.machines[task]
        starts[task] = started[job] = max(started[job], free[machine])
        free[machine] = starts[task] + tasks.durations[task]
    return starts


@problem(
    "s-precedence",
    data=Tasks,
    size=lambda tasks: len(tasks.jobs),
    precedence=routes,
    generate=generate,
)
def makespan(tasks, order):
    return (schedule(tasks, order) + tasks.durations).max()


@makespan.details
def timetable(tasks, order):
    return {"starts": schedule(tasks, order)}
