"""Just-in-time scheduling on one machine with setups: least earliness plus tardiness.

heursmith design just-in-time --plugin examples/just_in_time.py --grammar rules

The problem, its generator and the rule `atcs` are Fuchigami's. The machine never idles.
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, FloatTable, problem, rule, rule_choice, start, whole


class Jobs(NamedTuple):
    times: Floats
    dues: Floats
    # From one job to another. The first job needs none.
    setups: FloatTable


class Urgency(NamedTuple):
    """Of each job that waits, and then of them all."""

    time: Floats
    setup: Floats
    # From now to its due date, less its time.
    slack: Floats
    mean_time: float
    mean_setup: float
    least_slack: float
    # How early they would be on average, in any order, if there were no more setups.
    lead: float
    waiting: float


def read(text):
    """The number of jobs; their times; their due dates; and a row of setups from each."""
    size, *numbers = map(float, text.split())
    times, dues, *setups = np.reshape(numbers, (int(size) + 2, int(size)))
    return Jobs(times, dues, setups)


def generate(size, seed):
    """Times to 99, setups to 50, and four kinds of due dates in turn."""
    rng = np.random.default_rng(seed)
    times, setups = rng.integers(1, 100, size), rng.integers(1, 51, (size, size))
    tardiness, spread = (0.2, 0.4)[seed % 2], (0.6, 1.2)[seed // 2 % 2]
    bound = times.sum() + setups.min(axis=0).sum()
    dues = bound * rng.uniform(1 - tardiness - spread / 2, 1 - tardiness + spread / 2, size)
    return Jobs(times, dues.round(), setups)


def cost(jobs, order):
    now = total = 0.0
    for place, job in enumerate(order):
        now += jobs.times[job] + (jobs.setups[order[place - 1], job] if place else 0.0)
        total += abs(now - jobs.dues[job])
    return total


@problem("just-in-time", data=Jobs, size=lambda jobs: len(jobs.times), read=read, generate=generate)
def deviation(jobs, order):
    return cost(jobs, order)


@start("dispatch", problem=deviation, priority=rule(Urgency), insert=whole(0, 0, 1, "1: then NEH"))
def dispatch(me, order):
    """Whenever the machine is free, the job of the lowest priority goes next."""
    jobs, now = me.data, 0.0
    order[:] = np.arange(len(order))
    for place in range(len(order)):
        rest = order[place:]
        times, setups = jobs.times[rest], jobs.setups[order[place - 1]][rest] * (place > 0)
        slacks = jobs.dues[rest] - times - now
        lead = slacks.mean() - (times.sum() - times.mean()) / 2
        overall = times.mean(), setups.mean(), slacks.min(), lead, len(rest)
        chosen = rule_choice(me.priority, Urgency(times, setups, slacks, *overall))
        now += times[chosen] + setups[chosen]
        rest[0], rest[chosen] = rest[chosen], rest[0]
    for count in range(2, len(order) + 1 if me.insert else 0):
        insert_last(jobs, order[:count])


def insert_last(jobs, order):
    """Move the last job to where this part of the schedule costs least."""
    best, least = len(order) - 1, cost(jobs, order)
    for place in range(len(order) - 2, -1, -1):
        order[place], order[place + 1] = order[place + 1], order[place]
        if cost(jobs, order) < least:
            best, least = place, cost(jobs, order)
    for place in range(best):
        order[place], order[place + 1] = order[place + 1], order[place]


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
