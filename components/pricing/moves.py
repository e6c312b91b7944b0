"""What the moves on a given objective share."""

import math

import numpy as np

from ..core.clock import charge
from ..core.rng import random_bits
from ..core.status import Status, is_penalty, offer_working
from ..native.structs import method
from ..search.trajectory.moves import Move, random_index
from ..search.trajectory.walk import Walk, margin, note_step
from .model import CostModel, freshen

# One proposal in 16 is priced in full, to measure the mean step for the worse.
MEASURED_SHIFT = np.uint64(60)


class CostMove(Move):
    """Its `probe` leaves the surcharge of the probed solution in the model."""

    model: CostModel
    turn: int
    # For a profile: the nanoseconds of its proposals.
    spent: float

    def prepare(self) -> None:
        self.walks = True

    @method
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        model, began = self.model, self.clock.spent
        freshen(model)
        model.reweigh()
        unweighted, count = model.cost - model.surcharge, self.count()
        for _ in range(steps):
            if not count:
                break
            self.turn = self.turn + 1 if self.turn + 1 < count else 0
            index = self.turn if walk.in_turn else random_index(self.rng, count)
            bits = random_bits(self.rng)
            limit, measured = model.cost + margin(walk, bits), bits >> MEASURED_SHIFT == 0
            cost = self.probe(index, math.inf if measured else limit)
            rise = cost - model.surcharge - unweighted
            if measured and 0 < rise < math.inf and not is_penalty(status, rise):
                walk.rises, walk.rise = walk.rises + 1, walk.rise + rise
            if cost <= limit:
                note_step(walk, cost - model.cost, count / model.size)
                self.apply()
                offer_working(status)
                unweighted, count = model.cost - model.surcharge, self.count()
        charge(self.clock, 10.0 * steps)
        self.spent += self.clock.spent - began
