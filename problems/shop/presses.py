"""Setups and downtime, for the searches that run in plain Python. The validator has its own."""

import bisect
from collections.abc import Iterator

from .instance import Operation, Press


def changeover(press: Press, before: Operation | None, after: Operation) -> int:
    """A machine's first operation takes the longest setup."""
    if before is None:
        return sum(press.setups) - min(press.setups[:2])
    size, colour, varnish = (b - a for a, b in zip(before.features, after.features, strict=True))
    needed = size < 0, size > 0, colour != 0, varnish != 0
    return sum(time for time, is_needed in zip(press.setups, needed, strict=True) if is_needed)


def downtimes_after(press: Press, time: int) -> Iterator[tuple[int, int]]:
    """Those that are not over by then."""
    first = bisect.bisect_right(press.downtimes, time, key=lambda span: span[1])
    return (press.downtimes[index] for index in range(first, len(press.downtimes)))


def is_down(press: Press, since: int, until: int) -> bool:
    """At any moment from the one to the other, both included."""
    return next(downtimes_after(press, since), (until + 1,))[0] <= until


def work_end(press: Press, start: int, work: int) -> int:
    """The machine must be up at the start."""
    for down, up in downtimes_after(press, start):
        if work <= down - start:
            break
        start, work = up, work - (down - start)
    return start + work
