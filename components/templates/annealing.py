"""Simulated annealing, and its relatives with other rules of acceptance."""

import math

from ..clock import charge
from ..component import parameter
from ..native.structs import method
from ..operators import pick, report
from ..start import take_up
from ..status import close_search, note_success, note_uphill, offer_working, open_search, running
from ..trajectory.acceptance import Acceptance
from ..trajectory.moves import Move, random_index
from .search import Search

# One move in this many is priced in full, to measure the mean step for the worse.
MEASURED_MOVES = 16


class Annealing(Search, name="annealing", cite="Kirkpatrick, Gelatt and Vecchi 1983"):
    """Propose a random move, and make it if it is accepted. An iteration is a proposal."""

    usual_sweeps = 100
    move: Move = parameter(None, "the neighbourhood")
    accept: Acceptance = parameter("metropolis", "which moves are made")

    @method
    def search(self, end: float, iterations: int) -> None:
        status, model = self.status, self.model
        open_search(status, end, iterations)
        take_up(self.start, status)
        while running(status):
            move, before = pick(self.move), model.cost
            limit, count = self.accept.limit(status, before), move.count()
            measured = status.iteration % MEASURED_MOVES == 0
            after = math.inf
            if count:
                after = move.probe(random_index(self.rng, count), math.inf if measured else limit)
            if measured:
                note_uphill(status, before, after)
            status.iteration += 1
            if after <= limit:
                move.apply()
                after = model.cost
                offer_working(status)
            note_success(status, after < before)
            report(self.move, status, model.genes, before, after)
            charge(self.clock, 20)
        close_search(status)
