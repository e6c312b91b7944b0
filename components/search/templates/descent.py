"""Local search and variable neighbourhood descent."""

import math

from ...core.clock import charge
from ...core.component import parameter
from ...core.model import note_cost
from ...core.operators import pick, report
from ...core.queues import Queue, empty, new_queue, pop, push
from ...core.status import Status, open_search, running
from ...native.jit import inline
from ...native.structs import method
from ..start import restart
from ..trajectory.moves import Improvement
from .search import Search


@inline
def try_element(slot: Improvement, status: Status, element: int) -> bool:
    model = status.model
    before = model.cost
    improved = pick(slot).improve(element)
    report(slot, status, model.genes, before, model.cost)
    charge(status.clock, 12)
    if improved:
        push(model.awake, element)
        note_cost(model, model.cost)
        status.iteration += 1
        status.improved_at = status.iteration
    return improved


class LocalSearch(Search, name="local_search", cite="Bentley 1992"):
    """Improve around every element that a change has woken. An iteration is an improvement."""

    usual_sweeps = math.inf
    move: Improvement = parameter(None, "the neighbourhood")

    @method
    def search(self, end: float, iterations: int) -> None:
        open_search(self.status, end, iterations)
        if math.isinf(self.model.cost):
            restart(self.start, self.status)
        while self.model.awake.count and running(self.status):
            try_element(self.move, self.status, pop(self.model.awake))
            if self.model.cost == self.model.settled_cost:
                empty(self.model.awake)


class NeighbourhoodDescent(Search, name="vnd", cite="Mladenovic and Hansen 1997"):
    """Variable neighbourhood descent: a later neighbourhood is tried when the earlier ones fail."""

    usual_sweeps = math.inf
    moves: list[Improvement] = parameter(None, "the neighbourhoods, cheapest first")
    # The elements that each neighbourhood has yet to try.
    queues: list[Queue]

    def prepare(self) -> None:
        super().prepare()
        self.queues = [self.model.awake, *(new_queue(self.model.size) for _ in self.moves[1:])]

    @method
    def search(self, end: float, iterations: int) -> None:
        open_search(self.status, end, iterations)
        if math.isinf(self.model.cost):
            restart(self.start, self.status)
        level = 0
        while level < len(self.moves) and running(self.status):
            if not self.queues[level].count:
                level += 1
                continue
            element = pop(self.queues[level])
            if try_element(self.moves[level], self.status, element):
                level = 0
                if self.model.cost == self.model.settled_cost:
                    for queue in self.queues:
                        empty(queue)
            elif level + 1 < len(self.moves):
                push(self.queues[level + 1], element)
