"""Checks a plain shop's schedule with arrays, for runs that are shorter than their validation.

Like the validator, it takes only each operation's machine and start from the search.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .graph.model import ShopModel
from .instance import ShopInstance


class AuditTables(NamedTuple):
    # Operation * machines + machine, for each pair that is allowed, in rising order; and its time.
    keys: Any
    times: Any
    firsts: Any
    seconds: Any


def audit_tables(instance: ShopInstance) -> AuditTables:
    places = {machine: place for place, machine in enumerate(instance.machines)}
    options = sorted(
        (index * len(places) + places[machine], time)
        for index, operation in enumerate(instance.operations)
        for machine, time in operation.times.items()
    )
    return AuditTables(*np.array(options).T, *np.array(instance.arcs, int).reshape(-1, 2).T)


def audited_makespan(model: ShopModel) -> float:
    """NaN if anything seems wrong; the validator then has the last word."""
    instance, size = model.instance, model.size
    if audit_tables not in instance.derived:
        instance.derived[audit_tables] = audit_tables(instance)
    keys, times, firsts, seconds = instance.derived[audit_tables]
    model.evaluate(model.genes)
    machines = model.shop.option_machines[model.genes[size:]]
    starts = model.trial.starts[:size].astype(np.int64)
    wanted = np.arange(size) * len(instance.machines) + machines
    options = keys.searchsorted(wanted).clip(max=len(keys) - 1)
    ends = starts + times[options]
    # With the machines end to end on one line, no two operations may overlap.
    offsets = machines.astype(np.int64) << 32
    sound = (
        (keys[options] == wanted).all()
        and starts.min() >= 0
        and (ends[firsts] <= starts[seconds]).all()
        and (np.sort(offsets + ends)[:-1] <= np.sort(offsets + starts)[1:]).all()
    )
    return ends.max() / instance.scale if sound else math.nan
