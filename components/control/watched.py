"""Lets a report see a run from inside, by the work clock. Nothing here charges work or draws a
random number, so the run is the one that would be made unwatched."""

import math

import numpy as np

from ..core.arrays import FloatTable
from ..core.component import parameter
from ..core.model import Model, Watcher
from ..core.status import Status
from ..native.jit import kernel
from ..native.records import call_address
from ..native.structs import Struct, method
from ..pricing.sharing import SharedMoves, walk_in_shares
from ..search.trajectory.walk import Walk
from .arms import Arms
from .selection import Selection
from .value import Value

WINDOWS, FIRST_WINDOW_NANOSECONDS = 256, 100.0
# A close-up holds so many uses in a row. One begins at use 0, 1, 2, 4, 8 ... times that many.
CLOSE_UP_USES, CLOSE_UPS = 150, 48


class Timeline(Struct):
    """A row for each window of work, and a column for each thing that is noted. A run's length is
    not known beforehand, so the windows double in width whenever it outgrows them."""

    width: float
    uses: FloatTable
    totals: FloatTable
    lows: FloatTable
    highs: FloatTable


def new_timeline(columns: int) -> Timeline:
    timeline = Timeline(width=FIRST_WINDOW_NANOSECONDS)
    timeline.uses, timeline.totals = np.zeros((2, WINDOWS, columns))
    timeline.lows = np.full((WINDOWS, columns), math.inf)
    timeline.highs = -timeline.lows
    return timeline


@kernel
def widen_windows(timeline: Timeline) -> None:
    uses, totals, lows, highs = timeline.uses, timeline.totals, timeline.lows, timeline.highs
    for column in range(uses.shape[1]):
        for window in range(WINDOWS // 2):
            first, second = 2 * window, 2 * window + 1
            uses[window, column] = uses[first, column] + uses[second, column]
            totals[window, column] = totals[first, column] + totals[second, column]
            lows[window, column] = min(lows[first, column], lows[second, column])
            highs[window, column] = max(highs[first, column], highs[second, column])
        for window in range(WINDOWS // 2, WINDOWS):
            uses[window, column] = totals[window, column] = 0.0
            lows[window, column], highs[window, column] = math.inf, -math.inf
    timeline.width *= 2


@kernel
def note_use(timeline: Timeline, spent: float, column: int, value: float) -> None:
    while spent >= WINDOWS * timeline.width:
        widen_windows(timeline)
    window = int(spent / timeline.width)
    timeline.uses[window, column] += 1
    timeline.totals[window, column] += value
    timeline.lows[window, column] = min(timeline.lows[window, column], value)
    timeline.highs[window, column] = max(timeline.highs[window, column], value)


class WatchedValue(Value):
    inner: Value = parameter(None, "the value")
    timeline: Timeline
    close_ups: FloatTable
    uses: int
    # The close-up that was begun last, and the use at which it was.
    close_up: int
    begun_at: int

    def prepare(self) -> None:
        self.timeline = new_timeline(1)
        self.close_ups = np.full((CLOSE_UPS, CLOSE_UP_USES), math.nan)

    @method
    def value(self, status: Status) -> float:
        present = self.inner.value(status)
        note_use(self.timeline, self.clock.spent, 0, present)
        if self.uses == max(CLOSE_UP_USES, 2 * self.begun_at):
            self.close_up, self.begun_at = self.close_up + 1, self.uses
        if self.uses < self.begun_at + CLOSE_UP_USES:
            self.close_ups[self.close_up, self.uses - self.begun_at] = present
        self.uses += 1
        return present


class WatchedSelection(Selection):
    inner: Selection = parameter(None, "the selection")
    operators: int = parameter(None, "how many it chooses among")
    timeline: Timeline

    def prepare(self) -> None:
        self.timeline = new_timeline(self.operators)

    @method
    def update(self, arms: Arms) -> None:
        self.inner.update(arms)

    @method
    def choose(self, arms: Arms) -> int:
        chosen = self.inner.choose(arms)
        note_use(self.timeline, self.clock.spent, chosen, 1.0)
        return chosen


class WatchedMix(SharedMoves):
    timeline: Timeline

    def prepare(self) -> None:
        super().prepare()
        self.timeline = new_timeline(len(self.moves))

    @method
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        for part in range(len(self.moves)):
            note_use(self.timeline, self.clock.spent, part, self.time_shares[part])
        walk_in_shares(self, status, walk, steps)


class RecordWatcher(Watcher):
    """Calls the function at `address`, which sets the next `due`. What that sees has held since
    `changed_at`."""

    model: Model
    address: int
    due: float
    changed_at: float

    @method
    def look(self) -> None:
        spent = self.model.clock.spent
        if spent >= self.due and self.model.record < math.inf:
            call_address(self.address, 0)
        self.changed_at = spent
