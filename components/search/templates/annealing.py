"""Simulated annealing, and its relatives with other rules of acceptance."""

import math

from ...core.clock import charge
from ...core.component import parameter
from ...core.operators import pick, report
from ...core.status import (
    NESTED,
    UNLIMITED,
    close_search,
    note_success,
    note_uphill,
    offer_working,
    open_search,
    running,
)
from ...native.jit import kernel
from ...native.structs import method
from ..start import take_up
from ..trajectory.acceptance import Acceptance
from ..trajectory.moves import Move, random_index
from ..trajectory.walk import Walk, close_batch
from .search import Search

# One move in this many is priced in full, to measure the mean step for the worse.
MEASURED_MOVES = 16
BATCH_NANOSECONDS = 5000
# A search of few iterations still gets this many temperatures.
LEAST_BATCHES = 50


class Annealing(Search, name="annealing", cite="Kirkpatrick, Gelatt and Vecchi 1983"):
    """Propose a random move, and make it if it is accepted. An iteration is a proposal."""

    usual_sweeps = 100
    move: Move = parameter(None, "the neighbourhood")
    accept: Acceptance = parameter("metropolis", "which moves are made")
    in_turn: bool = parameter("false", "propose the moves one after another, not at random")
    passes: float = parameter(
        0, "stop after so many passes through all moves for each element; 0: no limit", 0, 1e9
    )
    # Null unless the move and the acceptance can take many proposals in one call.
    walk: Walk | None

    def prepare(self) -> None:
        super().prepare()
        moves = self.move.parts() if self.move.adaptive else [self.move]
        if self.accept.by_heat and all(move.walks for move in moves if isinstance(move, Move)):
            self.walk = Walk(noisy=self.accept.noisy, in_turn=self.in_turn)

    @method
    def search(self, end: float, iterations: int) -> None:
        status, model = self.status, self.model
        open_search(status, end, iterations)
        take_up(self.start, status)
        if self.passes and iterations in (NESTED, UNLIMITED):
            proposals = min(self.passes * model.size * pick(self.move).count(), UNLIMITED / 2)
            status.limit = min(status.own_limit, 1 + int(proposals))
        if self.walk:
            anneal_in_batches(self, self.walk)
        surcharge = model.surcharge
        while not self.walk and running(status):
            move, before = pick(self.move), model.cost
            limit, count = self.accept.limit(status, before), move.count()
            measured = status.iteration % MEASURED_MOVES == 0
            after = math.inf
            if count:
                index = status.iteration % count if self.in_turn else random_index(self.rng, count)
                after = move.probe(index, math.inf if measured else limit)
            if measured:
                note_uphill(status, before - surcharge, after - model.surcharge)
            status.iteration += 1
            if after <= limit:
                move.apply()
                status.climb += max(0.0, model.cost - before) * count / model.size
                after, surcharge = model.cost, model.surcharge
                offer_working(status)
            note_success(status, after < before)
            report(self.move, status, model.genes, before, after)
            charge(self.clock, 20)
        close_search(status)


@kernel
def anneal_in_batches(search: Annealing, walk: Walk) -> None:
    """Control costs far more than a fast delta, so it is consulted once for many proposals."""
    status, model, clock, steps = search.status, search.model, search.clock, 1
    while running(status):
        steps = min(steps, status.limit - status.iteration, 1 + status.limit // LEAST_BATCHES)
        before, began = model.cost, clock.spent
        walk.heat = search.accept.heat(status)
        pick(search.move).walk(status, walk, steps)
        status.iteration += steps
        close_batch(walk, status, steps)
        report(search.move, status, model.genes, before, model.cost)
        charge(clock, 40)
        steps = max(1, min(2 * steps, int(steps * BATCH_NANOSECONDS / (clock.spent - began))))
