from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, rule, rule_choice, simulation


class Jobs(NamedTuple):
    times: Floats
    dues: Floats
    weights: Floats


class Waiting(NamedTuple):
    time: Floats
    slack: Floats
    weight: Floats
    count: float


def generate(size, seed):
    times, dues, weights = np.random.default_rng(seed).uniform(0.1, 1, (3, size))
    return Jobs(times, dues * times.sum() / 2, weights)


@simulation(
    "tardiness",
    data=Jobs,
    size=lambda jobs: len(jobs.times),
    generate=generate,
    solution="order",
    priority=rule(Waiting),
    designs={
        "edd": "simulate(slack + time)",
        "wspt": "simulate(time / weight)",
        "atc": "simulate(log(time / weight) + max(slack, 0) / 1.1)",
    },
)
def tardiness(jobs, me):
    order, now, cost = np.arange(len(jobs.times)), 0.0, 0.0
    for place in range(len(order)):
        rest = order[place:]
        times = jobs.times[rest]
        waiting = Waiting(times, jobs.dues[rest] - times - now, jobs.weights[rest], len(rest))
        chosen = rule_choice(me.priority, waiting)
        rest[0], rest[chosen] = rest[chosen], rest[0]
        now += jobs.times[rest[0]]
        cost += jobs.weights[rest[0]] * max(0.0, now - jobs.dues[rest[0]])
    return cost, order


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
