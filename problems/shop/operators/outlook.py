"""What lies ahead of a schedule that is being dispatched: queues, and a bound on its makespan.

Work that is not yet scheduled counts for its fastest machine.
"""

import numpy as np

from ....components.core.arrays import Floats, Ints, fill
from ....components.core.clock import charge
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct
from ..graph.model import ShopModel
from .dispatch_rules import (
    HORIZON,
    LATENESS,
    MACHINE_SLACK,
    NEXT_QUEUE,
    NEXT_SLACK,
    NEXT_TIME,
    NEXT_WAIT,
    QUEUE,
    READY,
    ROUTE_LOAD,
    ROUTE_SLACK,
    SLOPE,
    WAITED,
)

# The operations ahead that a route's slack and its load take in.
NEAR_STEPS, LONGEST_ROUTE = 3, 30


class Outlook(Struct):
    model: ShopModel
    # By machine: the work that is yet to be scheduled, and the part of it that is ready.
    work: Floats
    queues: Floats
    bound: float
    # By operation.
    slopes: Floats


def job_slopes(model: ShopModel) -> tuple[Floats, float]:
    """Palmer's (1965) index of each operation's job: how much more work it has on machines that
    jobs usually reach late than on early ones. With the price of working that out."""
    jobs, fastest = np.array(model.instance.jobs), model.shop.option_offsets[: model.size]
    machines, times = model.shop.option_machines[fastest], model.shop.option_times[fastest]
    order, lengths = np.argsort(jobs, kind="stable"), np.bincount(jobs)
    steps = np.argsort(order) - (lengths.cumsum() - lengths)[jobs]
    places = (steps + 0.5) / lengths[jobs] - 0.5
    stages = np.bincount(machines, places) / np.bincount(machines).clip(1)
    return np.bincount(jobs, times * stages[machines])[jobs], 40_000 + 60.0 * model.size


def new_outlook(model: ShopModel) -> Outlook:
    work, queues = np.empty((2, model.shop.machine_count))
    return Outlook(
        model=model,
        work=work,
        queues=queues,
        slopes=model.shared("slopes", lambda: job_slopes(model)),
    )


@inline
def count_work(outlook: Outlook, operation: int, sign: int) -> None:
    shop = outlook.model.shop
    option = shop.option_offsets[operation]
    outlook.work[shop.option_machines[option]] += sign * shop.option_times[option]


@kernel
def open_outlook(outlook: Outlook) -> None:
    fill(outlook.work, 0.0)
    for operation in range(outlook.model.size):
        count_work(outlook, operation, 1)


@inline
def machine_bound(outlook: Outlook, machine: int) -> float:
    return outlook.model.trial.ends[outlook.model.last_on[machine]] + outlook.work[machine]


@kernel
def look_ahead(outlook: Outlook, ready: Ints, options: Ints, work_left: Floats) -> None:
    model, shop, bound = outlook.model, outlook.model.shop, 0.0
    fill(outlook.queues, 0.0)
    for operation in ready:
        option = options[operation]
        outlook.queues[shop.option_machines[option]] += shop.option_times[option]
        bound = max(bound, model.trial.starts[operation] + work_left[operation])
    for machine in range(shop.machine_count):
        bound = max(bound, machine_bound(outlook, machine))
    outlook.bound = bound
    charge(model.clock, 10 + 2.0 * (len(ready) + shop.machine_count))


@inline
def describe_outlook(
    outlook: Outlook, operation: int, machine: int, earliest: int, unit: float, features: Floats
) -> None:
    model, shop, bound = outlook.model, outlook.model.shop, outlook.bound
    start, successor = model.trial.starts[operation], shop.successors.first[operation]
    features[LATENESS], features[WAITED] = (start - earliest) / unit, start / unit - features[READY]
    features[HORIZON] = features[NEXT_SLACK] = (bound - start) / unit
    features[MACHINE_SLACK] = (bound - machine_bound(outlook, machine)) / unit
    features[NEXT_TIME] = features[NEXT_QUEUE] = features[NEXT_WAIT] = 0.0
    features[QUEUE], features[SLOPE] = (
        outlook.queues[machine] / unit,
        outlook.slopes[operation] / unit,
    )
    if successor != model.size:
        option = shop.option_offsets[successor]
        following = shop.option_machines[option]
        features[NEXT_TIME] = shop.option_times[option] / unit
        features[NEXT_QUEUE] = outlook.queues[following] / unit
        features[NEXT_SLACK] = (bound - machine_bound(outlook, following)) / unit
        free = model.trial.ends[model.last_on[following]] + outlook.queues[following]
        features[NEXT_WAIT] = (free - model.trial.ends[operation]) / unit
    describe_route(outlook, operation, unit, features)
    charge(model.clock, 15)


@inline
def describe_route(outlook: Outlook, operation: int, unit: float, features: Floats) -> None:
    """Where a job branches, its route is that of each first successor."""
    model, shop, bound = outlook.model, outlook.model.shop, outlook.bound
    horizon = max(1.0, bound - model.trial.starts[operation])
    arrival, slack, load, steps = float(model.trial.ends[operation]), horizon, 0.0, 0
    later = shop.successors.first[operation]
    while later != model.size and steps < LONGEST_ROUTE:
        option = shop.option_offsets[later]
        machine, time = shop.option_machines[option], shop.option_times[option]
        room = bound - machine_bound(outlook, machine)
        if steps < NEAR_STEPS:
            slack = min(slack, room, bound - arrival - outlook.work[machine])
        arrival, load, steps = arrival + time, load + time * (horizon - room), steps + 1
        later = shop.successors.first[later]
    features[ROUTE_SLACK], features[ROUTE_LOAD] = slack / unit, load / horizon / unit
    charge(model.clock, 5 + 2.5 * steps)
