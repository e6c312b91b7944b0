"""A job shop that trades its makespan against the energy that machines waste between operations.

After Oddi, Rasconi and Gonzalez, "A constraint programming approach for the energy-efficient job
shop scheduling problem", under its policy P4. Every machine has the powers and times of the paper's
section 2.1, since it gives no others. It uses public instances; the generator's are like those.

heursmith generate energy-jobshop --plugin examples/energy_jobshop.py --out shop.json
heursmith solve energy-jobshop shop.json --plugin examples/energy_jobshop.py --time 10
heursmith solve energy-jobshop ft10.txt --plugin examples/energy_jobshop.py --plot front.png
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, decision, problem

IDLE_POWER, STAND_BY_POWER, RAMP_POWER = 6, 4, 8
RAMP_FROM_STAND_BY, RAMP_FROM_OFF = 1, 3
# Delays can chase each other in a circle for ever, so they are passed on only so many times.
PASSES = 4


class Shop(NamedTuple):
    # By operation, job after job.
    jobs: Ints
    machines: Ints
    times: Ints


def shop_of(machines, times):
    return Shop(np.indices(times.shape)[0].ravel(), machines.ravel(), times.ravel())


def read(text):
    """The numbers of jobs and machines. Then pairs of a machine, from 0, and a time; or, as
    Taillard has it, all times and then all machines, from 1."""
    header, *rows = (line.split() for line in text.splitlines() if line.strip()[:1].isdigit())
    jobs, steps = map(int, header[:2])
    numbers = np.array([int(word) for row in rows for word in row])
    if len(numbers) != 2 * jobs * steps:
        raise ValueError(f"expected {2 * jobs * steps} numbers for the jobs, not {len(numbers)}")
    pairs, halves = numbers.reshape(jobs, steps, 2), numbers.reshape(2, jobs, steps)
    for machines, times in (pairs[..., 0], pairs[..., 1]), (halves[1] - 1, halves[0]):
        if (np.sort(machines) == np.arange(steps)).all() and times.min() >= 0:
            return shop_of(machines, times)
    raise ValueError("each job must visit each machine once, for a time of 0 or more")


def generate(size, seed):
    """So many jobs, on as many machines but at most ten."""
    rng = np.random.default_rng(seed)
    machines = rng.random((size, min(size, 10))).argsort()
    return shop_of(machines, rng.integers(1, 100, machines.shape))


def waste(pause):
    """A machine idles, stands by or is switched off, whichever is cheapest."""
    stand_by = STAND_BY_POWER * (pause - RAMP_FROM_STAND_BY) + RAMP_POWER * RAMP_FROM_STAND_BY
    return min(IDLE_POWER * pause, stand_by, RAMP_POWER * RAMP_FROM_OFF)


def link(shop, order):
    """An element of the order stands for the next operation of its job. Returns the operations in
    that order, and for each the one before it in its job and on its machine, or else -1."""
    steps = len(order) // (shop.jobs[-1] + 1)
    done, latest = np.zeros(shop.jobs[-1] + 1, np.int64), np.full(steps, -1)
    links = np.empty((len(order), 3), np.int64)
    for place, element in enumerate(order):
        job = shop.jobs[element]
        operation = job * steps + done[job]
        machine = shop.machines[operation]
        links[place] = operation, operation - 1 if done[job] else -1, latest[machine]
        done[job], latest[machine] = done[job] + 1, operation
    return links


def schedule(shop, plan):
    """The operations' ends, and the wasted energy. Each operation is as early as it can be, but one
    with a delay waits until its machine can go on from it without a pause."""
    # The last of the ends stays 0, for the links that are -1.
    links, ends = link(shop, plan.order), np.zeros(len(plan.order) + 1, np.int64)
    for turn in range(PASSES + 1):
        energy, settled = 0, True
        for place in range(len(links)):
            operation, in_job, on_machine = links[place, 0], links[place, 1], links[place, 2]
            start = max(ends[operation] - shop.times[operation], ends[in_job], ends[on_machine])
            ends[operation] = start + shop.times[operation]
            energy += waste(start - ends[on_machine]) * (on_machine >= 0)
        for place in range(len(links) - 1 if turn < PASSES else -1, -1, -1):
            operation, on_machine = links[place, 0], links[place, 2]
            start = ends[operation] - shop.times[operation]
            if on_machine >= 0 and plan.delays[on_machine] and ends[on_machine] < start:
                ends[on_machine], settled = start, False
        if settled:
            break
    return ends[:-1], energy


@problem(
    "energy-jobshop",
    data=Shop,
    decisions={
        "order": decision("order", size=lambda shop: len(shop.times)),
        "delays": decision("bits", size=lambda shop: len(shop.times)),
    },
    objectives=["makespan", "wasted energy"],
    read=read,
    generate=generate,
    usual_size=10,
)
def makespan_and_waste(shop, plan):
    ends, energy = schedule(shop, plan)
    return ends.max(), energy


@makespan_and_waste.details
def timetable(shop, plan):
    starts = schedule(shop, plan)[0] - shop.times
    return {"starts": starts.reshape(shop.jobs[-1] + 1, -1)}
