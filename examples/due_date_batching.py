"""Wafer orders share carriers (FOUPs), which parallel machines process around one due date. The
orders' earliness and tardiness are minimised (Rocholl and Mönch 2017).

heursmith generate due-date-batching --plugin examples/due_date_batching.py --out fab.json
heursmith solve due-date-batching fab.json --plugin examples/due_date_batching.py --time 10

The paper gives no processing times: here they are 2, 4, 10, 16 or 20. Its number of carriers may be
too small for any packing, and is then raised to what first fit decreasing needs.
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, decision, problem


class Fab(NamedTuple):
    # By order.
    wafers: Ints
    families: Ints
    # By family. A carrier holds one family, and takes this long however full it is.
    times: Ints
    capacity: int
    carriers: int
    machines: int


def pack(fab, sequence):
    """Each order in turn joins its family's first carrier with room. Gives each order's carrier,
    and each carrier's family and wafers."""
    carrier_of, family_of, loads, following = np.zeros((4, len(sequence)), np.int64)
    first, used = np.full(len(fab.times), -1), 0
    for order in sequence:
        family, wafers = fab.families[order], fab.wafers[order]
        last, carrier = -1, first[family]
        while carrier >= 0 and loads[carrier] + wafers > fab.capacity:
            last, carrier = carrier, following[carrier]
        if carrier < 0:
            carrier, used = used, used + 1
            family_of[carrier], following[carrier] = family, -1
            if last < 0:
                first[family] = carrier
            else:
                following[last] = carrier
        carrier_of[order] = carrier
        loads[carrier] += wafers
    return carrier_of, family_of[:used], loads[:used]


def schedule(fab, sides, carrier_of, family_of):
    """Each carrier's machine, and its end relative to the due date. Machine k has the side 2k,
    which ends at the due date, and the side 2k + 1, which starts there. On both, the carriers with
    the most orders for their time are nearest to it (the paper's properties 1 and 2)."""
    times = fab.times[family_of]
    machines, ends = np.zeros((2, len(times)), np.int64)
    busy = np.zeros(2 * fab.machines, np.int64)
    urgency = np.bincount(carrier_of) / times
    for rank, carrier in enumerate(np.argsort(1e-9 * family_of - urgency)):
        side = sides[rank % fab.carriers]
        machines[carrier] = side // 2
        ends[carrier] = busy[side] + times[carrier] if side % 2 else -busy[side]
        busy[side] += times[carrier]
    return machines, ends


def generate(size, seed, machines=None, families=None, beta=None, mean=None):
    """The paper's four factors are drawn, unless they are given."""
    rng = np.random.default_rng(seed)
    machines, families = machines or rng.choice([2, 6]), families or rng.choice([3, 10])
    beta, mean = beta or rng.choice([1, 2]), mean or rng.choice([3, 5])
    wafers = rng.integers((mean - 1) // 2, (3 * mean + 1) // 2, size, endpoint=True)
    times = rng.choice([2, 4, 10, 16, 20], families, p=[0.2, 0.2, 0.3, 0.2, 0.1])
    carriers = max(int(np.ceil(size * mean / (12 * beta))) + 1, families)
    fab = Fab(wafers, rng.integers(families, size=size), times, 12 * beta + 1, carriers, machines)
    _, _, loads = pack(fab, np.argsort(-wafers))
    return fab._replace(carriers=max(carriers, len(loads)))


@problem(
    "due-date-batching",
    data=Fab,
    decisions={
        "packing": decision("order", size=lambda fab: len(fab.wafers)),
        "sides": decision(
            "choices", size=lambda fab: fab.carriers, choices=lambda fab: 2 * fab.machines
        ),
    },
    constraints=["carriers"],
    generate=generate,
    usual_size=120,
)
def deviation(fab, plan):
    carrier_of, family_of, loads = pack(fab, plan.packing)
    _, ends = schedule(fab, plan.sides, carrier_of, family_of)
    # Counted in wafers, so that a nearly empty carrier too many is nearly feasible.
    surplus = len(loads) - fab.carriers
    return np.abs(ends[carrier_of]).sum(), np.sort(loads)[:surplus].sum() if surplus > 0 else 0


@deviation.details
def timetable(fab, plan):
    carrier_of, family_of, _ = pack(fab, plan.packing)
    machines, ends = schedule(fab, plan.sides, carrier_of, family_of)
    return {"carriers": carrier_of, "machines": machines, "ends": ends}
