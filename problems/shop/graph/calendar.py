"""When machines are up. A setup and its operation's start lie in one stretch of up-time; processing
pauses over downtime."""

import numpy as np

from ....components.core.arrays import Ints, Longs, wide
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct

FOREVER = 1 << 40


class Calendar(Struct):
    """All machines' stretches of up-time, each machine's from before 0 to for ever. `lost` is the
    downtime before a stretch, and `cursors` holds the stretch that each machine looked at last."""

    opens: Longs
    closes: Longs
    lost: Longs
    cursors: Ints


def new_calendar(downtimes: list[list[tuple[int, int]]]) -> Calendar:
    rows: list[tuple[int, int, int]] = []
    cursors = []
    for spans in downtimes:
        cursors.append(len(rows))
        opens, lost = -FOREVER, 0
        for begin, end in spans:
            rows.append((opens, begin, lost))
            opens, lost = end, lost + end - begin
        rows.append((opens, FOREVER, lost))
    calendar = Calendar(cursors=np.array(cursors, np.int32))
    calendar.opens, calendar.closes, calendar.lost = np.array(rows, np.int64).T.copy()
    return calendar


@inline
def stretch_at(calendar: Calendar, machine: int, time: int) -> int:
    """The last stretch that opens at or before this time, which may be in the downtime after it."""
    stretch = wide(calendar.cursors[machine])
    while calendar.opens[np.uint64(stretch)] > time:
        stretch -= 1
    while (
        calendar.closes[np.uint64(stretch)] <= time
        and calendar.opens[np.uint64(stretch + 1)] <= time
    ):
        stretch += 1
    calendar.cursors[machine] = stretch
    return stretch


@kernel
def uptime_before(calendar: Calendar, machine: int, time: int) -> int:
    stretch = stretch_at(calendar, machine, time)
    return min(time, calendar.closes[stretch]) - calendar.lost[stretch]


@kernel
def time_after(calendar: Calendar, machine: int, uptime: int) -> int:
    """The first moment with this much up-time before it."""
    stretch = wide(calendar.cursors[machine])
    while calendar.opens[stretch] - calendar.lost[stretch] >= uptime:
        stretch -= 1
    while calendar.closes[stretch] - calendar.lost[stretch] < uptime:
        stretch += 1
    return uptime + calendar.lost[stretch]


@kernel
def finish(calendar: Calendar, machine: int, start: int, work: int) -> int:
    return max(start, time_after(calendar, machine, uptime_before(calendar, machine, start) + work))


@inline
def earliest_times(
    calendar: Calendar, machine: int, ready: int, least_end: int, setup: int, time: int, lead: int
) -> tuple[int, int, int]:
    """The start, handover and end of an operation that may start at `ready` and end at
    `least_end`."""
    start = max(ready, least_end - time)
    stretch = np.uint64(stretch_at(calendar, machine, ready))
    if calendar.opens[stretch] <= start - setup and start + time < calendar.closes[stretch]:
        return start, start + lead, start + time
    return interrupted_times(calendar, wide(machine), ready, least_end, setup, time, lead)


@kernel
def interrupted_times(
    calendar: Calendar, machine: int, ready: int, least_end: int, setup: int, time: int, lead: int
) -> tuple[int, int, int]:
    start = max(ready, least_end) if not time else ready
    if time and least_end > ready + time:
        start = max(
            ready,
            time_after(
                calendar, machine, uptime_before(calendar, machine, least_end - 1) + 1 - time
            ),
        )
    stretch = stretch_at(calendar, machine, start)
    while max(start, calendar.opens[stretch] + setup) >= calendar.closes[stretch]:
        stretch += 1
    start = max(start, calendar.opens[stretch] + setup)
    return start, finish(calendar, machine, start, lead), finish(calendar, machine, start, time)


@inline
def latest_times(
    calendar: Calendar,
    machine: int,
    last_handover: int,
    last_end: int,
    setup: int,
    time: int,
    lead: int,
) -> tuple[int, int]:
    """The latest start that keeps both deadlines, and the end that goes with it."""
    start = min(last_handover - lead, last_end - time)
    stretch = np.uint64(stretch_at(calendar, machine, start))
    if calendar.opens[stretch] <= start - setup and start + time < calendar.closes[stretch]:
        return start, start + time
    return interrupted_latest(calendar, wide(machine), last_handover, last_end, setup, time, lead)


@kernel
def interrupted_latest(
    calendar: Calendar,
    machine: int,
    last_handover: int,
    last_end: int,
    setup: int,
    time: int,
    lead: int,
) -> tuple[int, int]:
    uptime = min(
        uptime_before(calendar, machine, last_handover) - lead,
        uptime_before(calendar, machine, last_end) - time,
    )
    start = min(last_handover, last_end, time_after(calendar, machine, uptime + 1) - 1)
    stretch = stretch_at(calendar, machine, start)
    while min(start, calendar.closes[stretch] - 1) < calendar.opens[stretch] + setup:
        stretch -= 1
    start = min(start, calendar.closes[stretch] - 1)
    return start, finish(calendar, machine, start, time)
