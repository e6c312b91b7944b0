"""A batch of annealing's proposals, all at one heat."""

import numpy as np

from ...core.arrays import wide
from ...core.status import Status
from ...native.jit import inline, kernel
from ...native.structs import Struct

# The running means of a status reach back about this many steps.
UPHILL_MEMORY = 5000
SUCCESS_MEMORY = 100


class Walk(Struct):
    heat: float
    noisy: bool
    in_turn: bool
    # What the batch has met: its proposals for the worse, by how much in all, and improvements.
    rises: int
    rise: float
    successes: int
    # The steps for the worse that were taken: their sum, times the moves that an element has.
    climb: float
    # The sum of the steps for the better.
    gain: float


@inline
def note_step(walk: Walk, rise: float, width: float) -> None:
    """A proposal is about to be taken."""
    walk.successes += rise < 0
    walk.climb += max(0.0, rise) * width
    walk.gain += max(0.0, -rise)


@inline
def margin(walk: Walk, bits: np.uint64) -> float:
    """How much worse a proposal may be, from the lower 32 of some random bits.

    A float's bits are nearly its logarithm. A parabola brings that within 0.005, at a fraction of
    the time of `log`.
    """
    pattern = np.float64(wide(bits & np.uint64(0xFFFFFFFF)) + 1).view(np.int64)
    fraction = (pattern & (2**52 - 1)) * 2.0**-52
    below_top = 1023 + 32 - pattern * 2.0**-52 - 0.343 * fraction * (1 - fraction)
    return walk.heat * (0.6931471805599453 * below_top if walk.noisy else 1.0)


@kernel
def close_batch(walk: Walk, status: Status, steps: int) -> None:
    if walk.rises:
        status.uphill_steps = max(walk.rises, min(status.uphill_steps + walk.rises, UPHILL_MEMORY))
        status.uphill += (walk.rise - walk.rises * status.uphill) / status.uphill_steps
    rate = steps / (steps + SUCCESS_MEMORY)
    status.success += rate * (walk.successes / steps - status.success) + 1e-30
    status.climb += walk.climb
    walk.rises, walk.rise, walk.successes, walk.climb, walk.gain = 0, 0.0, 0, 0.0, 0.0
