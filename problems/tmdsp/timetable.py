"""What the jobs placed so far take up. Jobs go in and out one at a time; nothing is ever
cleared."""

import math

import numpy as np

from ...components.core.arrays import Ints, Longs, wide
from ...components.core.clock import Clock, charge
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct
from .instance import TOLERANCE
from .slot_loads import SlotLoads, add_slot_load, new_slot_loads, slot_load
from .visits import MAX_PERIODS, NO_SLOT, UNITS, Visits, locate, next_visit

UNPLACED = -1


class Timetable(Struct):
    """The tables by period are as long as any schedule could be; memory is only used as it is
    touched."""

    visits: Visits
    clock: Clock
    starts: Ints
    active: Ints
    sent: Longs
    slot_loads: SlotLoads
    # How often a job was turned away by the limit of jobs, and by a slot.
    full_periods: int
    full_slots: int
    # If `tracked`, each period has a list of its jobs. Job j owns the nodes from node_offsets[j]
    # on, and node 0 ends a list.
    tracked: bool
    first_nodes: Ints
    next_nodes: Ints
    node_jobs: Ints
    node_offsets: Longs


def new_timetable(visits: Visits, clock: Clock) -> Timetable:
    size, spans = len(visits.earliest), np.maximum.reduceat(visits.spans, visits.offsets[:-1])
    # However the others lie, this leaves a gap for any job.
    periods = min(
        MAX_PERIODS, int(spans.sum()) + (size + 2) * (int(spans.max()) + 2 * visits.periods)
    )
    table = Timetable(visits=visits, clock=clock, starts=np.full(size, UNPLACED, np.int32))
    table.active, table.sent = np.zeros(periods, np.int32), np.zeros(periods, np.int64)
    widest = np.maximum.reduceat(np.diff(visits.session_offsets), visits.offsets[:-1])
    cells = (periods // visits.periods + 1) * len(visits.slot_capacities)
    table.slot_loads = new_slot_loads(cells, int((visits.longest.astype(np.int64) * widest).sum()))
    return table


def track_jobs(table: Timetable) -> None:
    if not table.tracked:
        longest = table.visits.longest
        table.tracked, table.first_nodes = True, np.zeros(len(table.active), np.int32)
        table.node_offsets = 1 + np.cumsum(longest, dtype=np.int64) - longest
        table.node_jobs = np.repeat(np.arange(-1, len(longest), dtype=np.int32), [1, *longest])
        table.next_nodes = np.zeros(len(table.node_jobs), np.int32)


@inline
def has_room(table: Timetable, visit: int, horizon: int, left: float) -> bool:
    """For a job that has this much load left when it comes to the visit."""
    visits = table.visits
    period = horizon * visits.periods + visits.times[np.uint64(visit)]
    if period >= len(table.active):
        raise OverflowError("the schedule runs past the limit of 2^26 periods")
    if table.active[np.uint64(period)] >= visits.limit:
        table.full_periods += 1
        return False
    sent = 0
    if visits.contended:
        for session in range(
            np.uint32(visits.session_offsets[visit]), np.uint32(visits.session_offsets[visit + 1])
        ):
            amount, slot = min(left, visits.volumes[session]), visits.slots[session]
            sent += int(amount * UNITS)
            charge(table.clock, 3)
            if slot != NO_SLOT:
                load = slot_load(table.slot_loads, horizon * len(visits.slot_capacities) + slot)
                if (
                    load + int(amount * visits.inverse_rates[session] * UNITS)
                    > visits.slot_capacities[slot]
                ):
                    table.full_slots += 1
                    return False
            left -= amount
            if left <= TOLERANCE:
                break
    return visits.capacity < 0 or table.sent[period] + sent <= visits.capacity


@kernel
def first_obstacle(table: Timetable, job: int, start: int) -> int:
    """The count of the first visit of this start that has no room, or -1."""
    visits = table.visits
    visit, horizon = locate(visits, job, start)
    count, last, rest = start, start + visits.lengths[visit] - 1, visits.rests[visit]
    while count <= last:
        charge(table.clock, 3)
        if not has_room(table, visit, horizon, math.inf if count < last else rest):
            return count
        visit, horizon = next_visit(visits, job, visit, horizon)
        count += 1
    return -1


@kernel
def first_fit(table: Timetable, job: int, start: int) -> int:
    """The job's first start from this one on that has room. A later start ends no sooner, so all
    that cover an obstacle are passed over at once."""
    visits = table.visits
    visit, horizon = locate(visits, job, start)
    while True:
        period = horizon * visits.periods + visits.times[np.uint64(visit)]
        charge(table.clock, 2)
        if visits.lengths[np.uint64(visit)] and (
            period >= len(table.active) or table.active[np.uint64(period)] < visits.limit
        ):
            charge(table.clock, 15)
            obstacle = first_obstacle(table, job, start)
            if obstacle < 0:
                return start
            start = obstacle + 1
            visit, horizon = locate(visits, job, start)
        else:
            table.full_periods += 1
            visit, horizon = next_visit(visits, job, visit, horizon)
            start += 1


@kernel
def book(table: Timetable, job: int, start: int, sign: int) -> None:
    visits = table.visits
    visit, horizon = locate(visits, job, start)
    length, rest = visits.lengths[visit], visits.rests[visit]
    for step in range(length):
        period = horizon * visits.periods + visits.times[np.uint64(visit)]
        table.active[np.uint64(period)] += sign
        if table.tracked:
            link_node(table, period, table.node_offsets[job] + step, sign)
        if visits.contended:
            left = math.inf if step < length - 1 else rest
            for session in range(
                np.uint32(visits.session_offsets[visit]),
                np.uint32(visits.session_offsets[visit + 1]),
            ):
                amount, slot = min(left, visits.volumes[session]), visits.slots[session]
                table.sent[np.uint64(period)] += sign * int(amount * UNITS)
                charge(table.clock, 3)
                if slot != NO_SLOT:
                    load = int(amount * visits.inverse_rates[session] * UNITS)
                    add_slot_load(
                        table.slot_loads, horizon * len(visits.slot_capacities) + slot, sign * load
                    )
                left -= amount
                if left <= TOLERANCE:
                    break
        visit, horizon = next_visit(visits, job, visit, horizon)
    charge(table.clock, 15 + 3.0 * length)


@inline
def link_node(table: Timetable, period: int, node: int, sign: int) -> None:
    before = table.first_nodes[period]
    if sign > 0:
        table.next_nodes[node], table.first_nodes[period] = before, node
    elif before == node:
        table.first_nodes[period] = table.next_nodes[node]
    else:
        while table.next_nodes[before] != node:
            before = table.next_nodes[before]
            charge(table.clock, 2)
        table.next_nodes[before] = table.next_nodes[node]
    charge(table.clock, 3)


@inline
def put_in(table: Timetable, job: int, start: int) -> None:
    book(table, wide(job), wide(start), 1)
    table.starts[job] = start


@inline
def take_job_out(table: Timetable, job: int) -> None:
    if table.starts[job] != UNPLACED:
        book(table, wide(job), wide(table.starts[job]), -1)
        table.starts[job] = UNPLACED
