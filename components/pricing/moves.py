"""What the moves on a given objective share."""

import math

from ..core.clock import charge
from ..core.rng import random_bits
from ..core.status import Status, is_penalty, offer_working
from ..native.structs import method
from ..search.trajectory.moves import Move, random_index
from ..search.trajectory.walk import Walk, margin
from .model import CostModel, freshen


class CostMove(Move):
    """Its `probe` leaves the surcharge of the probed solution in the model."""

    model: CostModel
    turn: int

    def prepare(self) -> None:
        self.walks = True

    @method
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        model = self.model
        freshen(model)
        model.reweigh()
        unweighted, count = model.cost - model.surcharge, self.count()
        for _ in range(steps):
            if not count:
                break
            self.turn = self.turn + 1 if self.turn + 1 < count else 0
            index = self.turn if walk.in_turn else random_index(self.rng, count)
            cost = self.probe(index, math.inf)
            rise = cost - model.surcharge - unweighted
            if 0 < rise < math.inf and not is_penalty(status, rise):
                walk.rises, walk.rise = walk.rises + 1, walk.rise + rise
            if cost <= model.cost + margin(walk, random_bits(self.rng)):
                walk.successes += cost < model.cost
                self.apply()
                offer_working(status)
                unweighted, count = model.cost - model.surcharge, self.count()
        charge(self.clock, 10.0 * steps)
