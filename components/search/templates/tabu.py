"""Tabu search."""

import math

from ...control.value import Value, whole_value
from ...core.clock import charge
from ...core.component import parameter
from ...core.operators import pick, report
from ...core.rng import below
from ...core.status import close_search, in_time, note_success, offer_working, open_search, running
from ...native.jit import kernel
from ...native.structs import method
from ..start import take_up
from ..trajectory.moves import Move, random_index
from ..trajectory.tabu_list import TabuList, new_tabu_list
from .search import Search

LONGEST_TENURE = 1_000_000


class TabuSearch(Search, name="tabu", cite="Glover 1989"):
    """Make the best move that undoes no recent one, or that gives a new best. An iteration is a
    move."""

    move: Move = parameter(None, "the neighbourhood")
    tenure: Value = parameter("between(8, 16)", "iterations for which undoing is forbidden", 1)
    sample: Value = parameter(0, "moves drawn in each iteration; 0: all are tried", 0)
    tabu: TabuList
    # Estimates can promise a new best and not deliver, again and again: such moves then wait.
    aspire_from: int

    def prepare(self) -> None:
        super().prepare()
        self.tabu = new_tabu_list(self.model.size)

    @method
    def search(self, end: float, iterations: int) -> None:
        status, model, tabu = self.status, self.model, self.tabu
        open_search(status, end, iterations)
        take_up(self.start, status)
        # Jumping past every expiry forgets an earlier call's list.
        tabu.now += LONGEST_TENURE + 1
        while running(status):
            move, before = pick(self.move), model.cost
            index = best_allowed_move(self, move)
            status.iteration += 1
            tabu.now += 1
            if index >= 0:
                move.probe(index, math.inf)
                tabu.until = tabu.now + whole_value(self.tenure, status, LONGEST_TENURE)
                aspired = move.is_tabu(tabu)
                move.make_tabu(tabu)
                move.apply()
                if aspired and model.cost >= status.best.cost:
                    self.aspire_from = tabu.until
                offer_working(status)
            note_success(status, model.cost < before)
            report(self.move, status, model.genes, before, model.cost)
            charge(self.clock, 30)
        close_search(status)


@kernel
def best_allowed_move(search: TabuSearch, move: Move) -> int:
    """A random one of the best; if all are tabu, a random one of those; -1 if there is none."""
    count = move.count()
    record = search.status.best.cost if search.tabu.now >= search.aspire_from else -math.inf
    sample = int(max(0.0, min(search.sample.value(search.status), count)))
    sampled = 0 < sample < count
    chosen, lowest_cost, ties, forbidden = -1, math.inf, 0, 0
    for step in range(sample if sampled else count):
        index = random_index(search.rng, count) if sampled else step
        cost = move.probe(index, lowest_cost)
        charge(search.clock, 16 if sampled else 2)
        if cost <= lowest_cost and cost < math.inf:
            if cost < record or not move.is_tabu(search.tabu):
                ties = ties + 1 if cost == lowest_cost else 1
                lowest_cost = cost
                chosen = index if below(search.rng, ties) == 0 else chosen
            elif not ties:
                forbidden += 1
                chosen = index if below(search.rng, forbidden) == 0 else chosen
        if not in_time(search.status):
            break
    return chosen
