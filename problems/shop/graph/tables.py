"""A shop instance as kernels see it.

The number of operations stands for "no operation", and has an entry in every table. An option is
an operation on one of its machines; machines are numbered from 0, and one more stands for none.
"""

import math

import numpy as np

from ....components.core.arrays import Flags, Indices, Ints
from ....components.native.structs import Struct
from ..instance import ShopInstance


class Links(Struct):
    """Each operation's first predecessor, or successor, and its further ones, which chains lack."""

    first: Indices
    branched: bool
    offsets: Indices
    further: Indices


class Shop(Struct):
    machine_count: int
    predecessors: Links
    successors: Links
    jobs: Ints
    sinks: Indices
    # Operation v has the options from offsets[v] up to offsets[v + 1], fastest first.
    option_offsets: Ints
    option_operations: Ints
    option_machines: Ints
    option_times: Ints
    # The processing after which a successor may start.
    option_leads: Ints
    # Where each machine's sequence begins, with room for all that it can do.
    sequence_offsets: Ints
    movable: Flags


def new_links(lists: list[list[int]]) -> Links:
    further = [other for others in lists for other in others[1:]]
    counts = [max(0, len(others) - 1) for others in lists]
    return Links(
        first=np.array([others[0] if others else len(lists) for others in [*lists, []]], np.uint32),
        branched=bool(further),
        offsets=np.cumsum([0, *counts, 0], dtype=np.uint32),
        further=np.array(further, np.uint32),
    )


def new_shop(instance: ShopInstance, pinned: dict[int, int]) -> tuple[Shop, float]:
    """`pinned` gives the one machine of each fixed operation."""
    index = {machine: k for k, machine in enumerate(instance.machines)}
    options = sorted(
        (v, time, index[machine], time if o.overlap == 1 else math.ceil(o.overlap * time))
        for v, o in enumerate(instance.operations)
        for machine, time in o.times.items()
        if pinned.get(v, machine) == machine
    )
    operations, times, machines, leads = np.array(options, np.int32).T.copy()
    shop = Shop(
        machine_count=len(index),
        predecessors=new_links(instance.predecessors),
        successors=new_links(instance.successors),
        jobs=np.array(instance.jobs, np.int32),
        sinks=np.array([v for v, after in enumerate(instance.successors) if not after], np.uint32),
        option_offsets=np.searchsorted(operations, np.arange(instance.size + 1)).astype(np.int32),
        option_operations=operations,
        option_machines=machines,
        option_times=times,
        option_leads=leads,
        sequence_offsets=np.cumsum(
            [0, *np.bincount(machines, minlength=len(index))], dtype=np.int32
        ),
        movable=np.array([v not in pinned for v in range(instance.size)], np.uint8),
    )
    return shop, 800.0 * (instance.size + len(options))
