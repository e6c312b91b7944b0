"""The work clock: a deterministic stand-in for CPU time.

Kernels charge what their steps cost in nanoseconds on a current core, so one unit of work is
about one second. `benchmarks/work_clock.py` checks the prices.
"""

from ..native.jit import inline
from ..native.structs import Struct, Volatile

NANOSECONDS_PER_WORK = 1e9
ENDLESS_WORK = 2.0**80
# Where evaluations are counted, each is taken to cost this, whatever it does.
EVALUATION_NANOSECONDS = 1e6


class Alarm(Struct):
    """How another thread ends runs: it writes the share of the time limit that has passed."""

    elapsed: Volatile


class Clock(Struct):
    spent: float
    share_per_nanosecond: float
    alarm: Alarm
    # What a design's `share` is a share of, in the units of `used`.
    horizon: float

    counts_evaluations = False


def work_clock(work: float | None, alarm: Alarm) -> Clock:
    share = 0.0 if work is None else 1 / (work * NANOSECONDS_PER_WORK)
    return Clock(share_per_nanosecond=share, alarm=alarm, horizon=1.0)


def endless_clock(alarm: Alarm) -> Clock:
    """For a budget of iterations. Its end is out of reach, and shares are of one unit of work."""
    clock = work_clock(ENDLESS_WORK, alarm)
    clock.horizon = 1 / ENDLESS_WORK
    return clock


@inline
def charge(clock: Clock, nanoseconds: float) -> None:
    clock.spent += nanoseconds


@inline
def used(clock: Clock) -> float:
    """The share of the run's budget that is gone, by work or by time."""
    return max(clock.spent * clock.share_per_nanosecond, clock.alarm.elapsed)


@inline
def expired(clock: Clock) -> bool:
    return used(clock) >= 1.0


@inline
def halt(clock: Clock) -> None:
    """End the run from within: any work at all now exceeds its budget."""
    clock.share_per_nanosecond = 1e30
