"""A job shop of two machines, where each duration is only known to lie in an interval. Fix the
order of the jobs beforehand, for the least makespan on average.

After Sotskov, Matsveichuk and Hatsura (2020), "Two-machine job-shop scheduling problem to minimize
the makespan with uncertain job durations". The paper assumes no distribution. Here durations are
uniform in their intervals and independent, and the order is not revised while the jobs run.

heursmith generate interval-jobshop --plugin examples/interval_jobshop.py --out shop.json
heursmith solve interval-jobshop shop.json --plugin examples/interval_jobshop.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import FloatTable, Ints, draw, problem

# The paper's 15 classes: the percentages of jobs with the routes (0), (1), (0, 1) and (1, 0).
CLASSES = (
    *((25, 25, 25, 25), (10, 10, 40, 40), (10, 40, 10, 40), (10, 30, 10, 50), (10, 20, 10, 60)),
    *((10, 10, 10, 70), (5, 20, 5, 70), (5, 15, 5, 75), (5, 5, 5, 85), (3, 2, 5, 90)),
    *((2, 3, 5, 90), (2, 2, 1, 95), (1, 2, 2, 95), (1, 1, 3, 95), (1, 1, 1, 97)),
)


class Shop(NamedTuple):
    # The machine, 0 or 1, on which each job begins.
    first_machines: Ints
    # By job, of its first operation and its second. Both are 0 if it has no second.
    shortest: FloatTable
    longest: FloatTable


def generate(size, seed, percentages=None, width=None):
    """By default the class, and the intervals' relative width, are drawn from the paper's."""
    rng = np.random.default_rng(seed)
    percentages = percentages or rng.choice(CLASSES)
    width = width or rng.choice([0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5])
    routes = np.searchsorted(np.cumsum(percentages), 100 * (rng.permutation(size) + 0.5) / size)
    shortest = rng.uniform(10, 1000, (size, 2))
    shortest[routes < 2, 1] = 0
    return Shop(routes % 2, shortest, shortest * (1 + width))


def duration(shop, job, step, seed):
    least, most = shop.shortest[job, step], shop.longest[job, step]
    return least + (most - least) * draw(seed, 2 * job + step)


@problem(
    "interval-jobshop",
    data=Shop,
    size=lambda shop: len(shop.first_machines),
    noisy=True,
    generate=generate,
)
def makespan(shop, order, seed):
    """With the machines' sequences below, a machine either never waits, or ends as the flow shop
    of the jobs that come to it from the other (Jackson 1956)."""
    loads, handed_on, ends = np.zeros((3, 2))
    for job in order:
        machine = shop.first_machines[job]
        first, second = duration(shop, job, 0, seed), duration(shop, job, 1, seed)
        loads[machine] += first
        loads[1 - machine] += second
        if shop.longest[job, 1]:
            handed_on[machine] += first
            ends[machine] = max(ends[machine], handed_on[machine]) + second
    return max(loads.max(), ends.max())


@makespan.details
def sequences(shop, order):
    """A machine takes the jobs that go on to the other, then those that need it alone, and last
    those that come from the other."""
    goes_on, firsts = shop.longest[order, 1] > 0, shop.first_machines[order]
    return {
        "machines": [
            [*order[own & goes_on], *order[own & ~goes_on], *order[~own & goes_on]]
            for own in (firsts == 0, firsts == 1)
        ]
    }
