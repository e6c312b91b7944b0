"""A TMDSP instance as kernels see it.

A visit is a job's sessions in one period. A job's visits are counted on through the horizons, and
its start is such a count. Where a start ends does not depend on other jobs, so it is worked out
once.
"""

import numpy as np

from ...components.core.arrays import Flags, Floats, Ints, Longs, wide
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct
from ...files.errors import InputError
from .instance import TOLERANCE, FleetInstance, named_jobs

# Loads are kept in whole units this small, so that taking a job out leaves no rounding behind.
UNITS = 2.0**30
MAX_PERIODS = 1 << 26
MAX_SPAN = 1 << 22
NO_SLOT = -1


class Visits(Struct):
    periods: int
    limit: int
    # In UNITS; negative if it can never be reached.
    capacity: int
    # Whether anything but the limit of jobs can keep a job out of a period.
    contended: bool
    # Job j has the visits from offsets[j] up to offsets[j + 1].
    offsets: Ints
    times: Ints
    # By visit as a start: the visits that it takes (0 if it cannot be used), the load left for the
    # last of them, and the periods until then.
    lengths: Ints
    rests: Floats
    spans: Ints
    session_offsets: Ints
    volumes: Floats
    inverse_rates: Floats
    # A slot is a machine in a period, if jobs could overload it.
    slots: Ints
    slot_capacities: Longs
    earliest: Ints
    longest: Ints


def new_visits(instance: FleetInstance) -> tuple[Visits, float]:
    kept = np.isin(instance.sessions["job"], instance.jobs)
    job, period, machine, use, rate, capacity = (
        column[kept] for column in instance.sessions.values()
    )
    firsts = np.flatnonzero(np.diff(job * instance.periods + period, prepend=-1))
    visits = Visits(
        periods=instance.periods, limit=instance.limit, volumes=use * rate, inverse_rates=1 / rate
    )
    visits.offsets = np.searchsorted(job[firsts], [*instance.jobs, instance.job_count]).astype(
        np.int32
    )
    visits.times, visits.session_offsets = (
        period[firsts].astype(np.int32),
        np.append(firsts, len(job)).astype(np.int32),
    )
    visits.slots, visits.slot_capacities = contended_slots(
        period * instance.machine_count + machine, use, capacity, instance.limit
    )
    whole = np.add.reduceat(visits.volumes, firsts)
    most = instance.limit * min(whole.max(), instance.loads.max())
    visits.capacity = (
        int(min(instance.capacity + TOLERANCE, 4e9) * UNITS) if most > instance.capacity else -1
    )
    visits.contended = visits.capacity >= 0 or len(visits.slot_capacities) > 0
    visits.lengths, visits.spans = np.zeros((2, len(firsts)), np.int32)
    visits.rests = np.zeros(len(firsts))
    visits.earliest, visits.longest = np.zeros((2, instance.size), np.int32)
    faults = np.empty(len(firsts), np.uint8)
    measure_starts(
        visits,
        instance.loads[instance.jobs],
        whole,
        faults,
        instance.minimum_load,
        instance.capacity,
    )
    if not visits.longest.all():
        cause = (
            "can never finish: every start falls below the minimum load, exceeds the global"
            f" capacity alone, or takes over {MAX_SPAN:,} periods"
        )
        stuck = named_jobs(instance.jobs[visits.longest == 0])
        raise InputError(f"{stuck} {cause}", instance.source)
    return visits, 2e5 + 90.0 * len(job)


def contended_slots(keys: Longs, use: Floats, capacity: Floats, limit: int) -> tuple[Ints, Longs]:
    """Each session's slot, and each slot's capacity. Most machines are never full, and need
    none."""
    slots = dense_ranks(keys)
    largest, capacities = np.zeros((2, slots.max() + 1))
    capacities[slots] = capacity
    np.maximum.at(largest, slots, use)
    contended = np.minimum(np.bincount(slots, use), limit * largest) > capacities
    numbers = np.where(contended, np.cumsum(contended) - 1, NO_SLOT)
    return numbers[slots].astype(np.int32), ((capacities[contended] + TOLERANCE) * UNITS).astype(
        np.int64
    )


def dense_ranks(keys: Longs) -> Longs:
    """Sorting would take half of a run's set-up, so it is left to keys that are far apart."""
    if keys.max() > 100 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    present, ranks = np.zeros(keys.max() + 1, np.bool_), np.empty(keys.max() + 1, np.int32)
    present[keys] = True
    distinct = np.flatnonzero(present)
    ranks[distinct] = np.arange(len(distinct))
    return ranks[keys].astype(np.int64)


@kernel
def breaks_rule(visits: Visits, visit: int, left: float, minimum: float, capacity: float) -> bool:
    """Whether a job with this much load left cannot have the visit, even if it is alone."""
    sent = 0.0
    for session in range(visits.session_offsets[visit], visits.session_offsets[visit + 1]):
        amount = min(left - sent, visits.volumes[session])
        if amount < minimum - TOLERANCE and left - sent > minimum + TOLERANCE:
            return True
        sent += amount
    return sent > capacity + TOLERANCE


@kernel
def measure_starts(
    visits: Visits, loads: Floats, whole: Floats, faults: Flags, minimum: float, capacity: float
) -> None:
    for job in range(len(loads)):
        first, count = visits.offsets[job], visits.offsets[job + 1] - visits.offsets[job]
        cycle, faulty = 0.0, False
        for visit in range(first, first + count):
            cycle += whole[visit]
            faults[visit] = breaks_rule(visits, visit, 1e300, minimum, capacity)
            faulty |= faults[visit] != 0
        # Whole horizons are skipped, but none in which the end of the load could excuse a fault.
        cycles = np.floor(max(0.0, loads[job] - minimum - 2 * TOLERANCE) / cycle)
        if (faulty and cycles) or cycles * visits.periods > MAX_SPAN:
            continue
        visits.earliest[job] = MAX_PERIODS
        for start in range(count):
            left, end, usable = loads[job] - cycles * cycle, start, True
            while usable and end - start <= MAX_SPAN:
                visit = first + end % count
                usable = not (faults[visit] and breaks_rule(visits, visit, left, minimum, capacity))
                if left - whole[visit] <= TOLERANCE:
                    break
                left, end = left - whole[visit], end + 1
            end += int(cycles) * count
            completion = period_of(visits, job, end)
            if usable and completion <= MAX_SPAN:
                visits.lengths[first + start], visits.rests[first + start] = end - start + 1, left
                visits.spans[first + start] = completion - visits.times[first + start]
                visits.earliest[job] = min(visits.earliest[job], completion)
                visits.longest[job] = max(visits.longest[job], end - start + 1)


@inline
def locate(visits: Visits, job: int, count: int) -> tuple[int, int]:
    """A job's visit with this count: its index in the tables, and its horizon."""
    first = visits.offsets[job]
    horizon, place = divmod(np.uint32(count), np.uint32(visits.offsets[job + 1] - first))
    return wide(first) + wide(place), wide(horizon)


@inline
def next_visit(visits: Visits, job: int, visit: int, horizon: int) -> tuple[int, int]:
    wraps = visit + 1 == visits.offsets[job + 1]
    return wide(visits.offsets[job]) if wraps else visit + 1, horizon + wraps


@inline
def period_of(visits: Visits, job: int, count: int) -> int:
    visit, horizon = locate(visits, job, count)
    return horizon * visits.periods + visits.times[visit]


@inline
def completion_of(visits: Visits, job: int, start: int) -> int:
    visit, horizon = locate(visits, job, start)
    return horizon * visits.periods + visits.times[visit] + visits.spans[visit]
