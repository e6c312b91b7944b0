"""Moves that share the time by what they gain for their cost."""

import numpy as np

from ..core.arrays import Floats, total
from ..core.clock import charge
from ..core.component import parameter
from ..core.status import Status
from ..native.jit import inline, kernel
from ..native.structs import method
from ..search.trajectory.moves import MoveUnion, walk_part
from ..search.trajectory.walk import Walk

# The shares are revised after this many batches, and the tallies then shrink by this factor.
REVISION_BATCHES, FORGETTING = 32, 0.97


class SharedMoves(MoveUnion, name="mix"):
    """Several neighbourhoods, which share an annealing's time by what each gains in a second. A
    slow move therefore cannot crowd out a fast one. To other searches it is their union."""

    floor: float = parameter(0.3, "the share of the time that is divided equally", 0.001, 1)
    # By move: its shares of the proposals and the time; its recent proposals, time and gains.
    shares: Floats
    time_shares: Floats
    proposals: Floats
    efforts: Floats
    gains: Floats
    batches: int

    def prepare(self) -> None:
        super().prepare()
        count = len(self.moves)
        self.shares, self.time_shares = np.full((2, count), 1 / count)
        self.proposals, self.efforts, self.gains = np.zeros((3, count))

    @method
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        walk_in_shares(self, status, walk, steps)


@inline
def walk_in_shares(mix: SharedMoves, status: Status, walk: Walk, steps: int) -> None:
    for part in range(len(mix.moves)):
        move, began, gain, climb = mix.moves[part], mix.clock.spent, walk.gain, walk.climb
        mix.proposals[part] += walk_part(move, status, walk, steps, mix.shares[part])
        mix.efforts[part] += mix.clock.spent - began
        mix.gains[part] += walk.gain - gain
        # A thermostat should heed the moves that do the work.
        walk.climb = climb + (walk.climb - climb) * mix.time_shares[part]
    charge(mix.clock, 15.0 * len(mix.moves))
    mix.batches += 1
    if mix.batches % REVISION_BATCHES == 0:
        revise_shares(mix)


@kernel
def revise_shares(mix: SharedMoves) -> None:
    shares, count = mix.shares, len(mix.moves)
    for part in range(count):
        shares[part] = mix.gains[part] / (mix.efforts[part] + 1)
    whole = total(shares)
    for part in range(count):
        earned = shares[part] / whole if 0 < whole < np.inf else 1 / count
        price = (mix.efforts[part] + 1) / (mix.proposals[part] + 1)
        mix.time_shares[part] = mix.floor / count + (1 - mix.floor) * earned
        shares[part] = mix.time_shares[part] / price
        mix.proposals[part] *= FORGETTING
        mix.efforts[part] *= FORGETTING
        # Out of the denormal range, where arithmetic is slow.
        mix.gains[part] *= FORGETTING * (1e-200 < mix.gains[part] < np.inf)
    whole = total(shares)
    for part in range(count):
        shares[part] /= whole
    charge(mix.clock, 20.0 * count)
