"""Counts a run's evaluations against its budget, and remembers them, so that repeats are free."""

import numpy as np

from ..core.arrays import Floats, FloatTable, Longs, copy_into
from ..core.clock import EVALUATION_NANOSECONDS, Clock, charge, halt
from ..core.status import UNLIMITED
from ..native.jit import inline, kernel
from ..native.structs import Struct

MOST_REMEMBERED = 1 << 18
# So many repeats in a row count as an evaluation, or a search that finds nothing new would not end.
FREE_REPEATS = 200
PROBED_SLOTS = 16


class Meter(Struct):
    clock: Clock
    count: int
    limit: int
    # In nanoseconds.
    price: float
    repeat_price: float
    # A ring with a row for each evaluation: its results, and what the clock read after it.
    tape: FloatTable
    # A hash table from a solution's digest to the count at which it was evaluated, from 1.
    digests: Longs
    counts: Longs
    # It follows the tape of another run, and writes nothing.
    replays: bool

    def make_room(self, width: int) -> None:
        rows = min(1 << self.limit.bit_length(), MOST_REMEMBERED)
        self.tape = np.empty((rows, width + 1))
        self.digests, self.counts = np.zeros((2, 4 * rows), np.int64)

    def follow(self, other: "Meter") -> None:
        self.limit, self.price, self.repeat_price = other.limit, other.price, other.repeat_price
        self.tape, self.digests, self.counts = other.tape, other.digests, other.counts
        self.replays = True


def new_meter(clock: Clock, width: int) -> Meter:
    share = clock.share_per_nanosecond * EVALUATION_NANOSECONDS
    limit = max(1, round(min(1 / share, UNLIMITED))) if share else UNLIMITED
    meter = Meter(clock=clock, limit=limit, price=EVALUATION_NANOSECONDS)
    meter.repeat_price = meter.price / FREE_REPEATS
    meter.make_room(width)
    return meter


@inline
def slot_for(meter: Meter, digest: int) -> int:
    """The one that has the digest, or else an empty one, or else the oldest."""
    oldest = digest & (len(meter.counts) - 1)
    for step in range(PROBED_SLOTS):
        slot = (digest + step) & (len(meter.counts) - 1)
        if meter.digests[slot] == digest or not meter.counts[slot]:
            return slot
        oldest = slot if meter.counts[slot] < meter.counts[oldest] else oldest
    return oldest


@kernel
def recall(meter: Meter, digest: int, results: Floats) -> bool:
    """Returns whether the results are known."""
    slot = slot_for(meter, digest)
    count = meter.counts[slot]
    if meter.digests[slot] != digest or count <= max(0, meter.count - len(meter.tape)):
        return False
    row = meter.tape[(count - 1) & (len(meter.tape) - 1)]
    copy_into(results, row[:-1])
    if count > meter.count:
        meter.count, meter.clock.spent = count, row[-1]
    else:
        charge(meter.clock, meter.repeat_price)
    return True


@kernel
def remember(meter: Meter, digest: int, results: Floats) -> None:
    """What the search itself took is not added to the price, so that the count is exact."""
    meter.count += 1
    meter.clock.spent = max(meter.clock.spent + 1, meter.count * meter.price)
    if meter.count >= meter.limit:
        halt(meter.clock)
    if not meter.replays:
        slot, row = slot_for(meter, digest), meter.tape[(meter.count - 1) & (len(meter.tape) - 1)]
        meter.digests[slot], meter.counts[slot], row[-1] = digest, meter.count, meter.clock.spent
        copy_into(row, results)
