"""The best solutions that a run has met: those that no other beats in every objective."""

import math

import numpy as np

from ..core.arrays import Floats, FloatTable, Ints, copy_into, fill, highest
from ..core.clock import Clock, charge
from ..core.members import Population, exchange, member, member_keys, new_population
from ..core.model import Model
from ..native.jit import inline, kernel
from ..native.structs import Struct

# A front that grows to this many solutions is thinned to half. The time that its hypervolume takes
# rises steeply with the objectives.
MOST_IN_FRONT, MOST_IN_WIDE_FRONT, WIDE_FRONT = 200, 50, 5


class Archive(Struct):
    """A member's keys are its objectives, of which less is better. Unless these are `traded`, or
    while no solution is feasible, it has one member: the first by violation and then by each
    objective in turn."""

    clock: Clock
    members: Population
    traded: bool
    violation: float
    changes: int
    # By objective: the members' least and greatest values, as `measure_extent` last found them.
    extent: FloatTable
    gaps: Floats


def new_archive(model: Model, objectives: int, traded: bool) -> Archive:
    room = (MOST_IN_FRONT if objectives < WIDE_FRONT else MOST_IN_WIDE_FRONT) if traded else 1
    members = new_population(model, room, objectives)
    members.count = 0
    archive = Archive(clock=model.clock, members=members, traded=traded, violation=math.inf)
    archive.extent, archive.gaps = np.zeros((2, objectives)), np.empty(room)
    return archive


@inline
def is_no_worse(first: Floats, second: Floats) -> bool:
    worse = False
    for index in range(len(first)):
        worse |= first[index] > second[index]
    return not worse


@inline
def ranks_before(first: Floats, second: Floats) -> bool:
    for index in range(len(first)):
        if first[index] != second[index]:
            return first[index] < second[index]
    return False


@kernel
def submit(archive: Archive, genes: Ints, point: Floats, violation: float) -> None:
    members = archive.members
    if violation > archive.violation:
        return
    if violation < archive.violation:
        members.count = 0
    elif violation or not archive.traded:
        if not ranks_before(point, member_keys(members, 0)):
            return
        members.count = 0
    for slot in range(members.count - 1, -1, -1):
        charge(archive.clock, 1.5 * len(point))
        if is_no_worse(member_keys(members, slot), point):
            return
        if is_no_worse(point, member_keys(members, slot)):
            members.count -= 1
            exchange(members, slot, members.count)
    if members.count == len(archive.gaps):
        thin_front(archive)
    copy_into(member(members, members.count), genes)
    copy_into(member_keys(members, members.count), point)
    members.count += 1
    archive.violation, archive.changes = violation, archive.changes + 1
    charge(archive.clock, 20 + 0.12 * len(genes))


@kernel
def measure_extent(archive: Archive) -> None:
    least, most, members = archive.extent[0], archive.extent[1], archive.members
    fill(least, math.inf)
    fill(most, -math.inf)
    for slot in range(members.count):
        for index, value in enumerate(member_keys(members, slot)):
            least[index], most[index] = min(least[index], value), max(most[index], value)
    charge(archive.clock, 3.0 * members.count * len(least))


@kernel
def thin_front(archive: Archive) -> None:
    """Keeps the best in each objective, and then each time the one that those kept miss by most
    (additive epsilon, Zitzler et al. 2003). Plain distance would favour those that lag behind."""
    members, gaps, least, most = archive.members, archive.gaps, archive.extent[0], archive.extent[1]
    measure_extent(archive)
    fill(gaps, math.inf)
    for kept in range(members.count // 2):
        chosen = kept + highest(gaps[kept:])
        for slot in range(kept, members.count if kept < len(least) else 0):
            chosen = slot if member_keys(members, slot)[kept] == least[kept] else chosen
        exchange(members, kept, chosen)
        gaps[chosen] = gaps[kept]
        for slot in range(kept + 1, members.count):
            gap = 0.0
            for index in range(len(least)):
                apart = member_keys(members, kept)[index] - member_keys(members, slot)[index]
                gap = max(gap, apart / max(most[index] - least[index], 1e-300))
            gaps[slot] = min(gaps[slot], gap)
    charge(archive.clock, 2.0 * members.count**2 * len(least))
    members.count //= 2
