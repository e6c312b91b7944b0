"""The TMDSP as the search sees it.

The genes are an order of the jobs, then each job's start. Operators on the order have the decoder
work out the starts; operators on the starts leave the order alone.
"""

import math

from ...components.core.arrays import Ints, wide
from ...components.core.clock import Clock, charge
from ...components.core.model import InstanceModel, touch
from ...components.core.queues import Queue, new_queue, pop, push
from ...components.core.rng import Rng
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from .instance import FleetInstance
from .prices import Prices, new_prices
from .timetable import UNPLACED, Timetable, first_fit, new_timetable, put_in, take_job_out
from .visits import Visits, completion_of, new_visits


class Fleet(InstanceModel):
    visits: Visits
    table: Timetable
    prices: Prices
    # The jobs for which the table may differ from the working solution; after decoding, that is
    # all.
    unsynced: Queue
    decoded: bool
    # The sum of all jobs' earliest completions.
    floor: int

    def __init__(self, instance: FleetInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(instance, rng, clock, 2 * instance.size)
        self.repairs = True
        self.visits = self.shared("visits", lambda: new_visits(instance))
        self.table, self.unsynced = new_timetable(self.visits, clock), new_queue(self.size)
        self.prices, self.floor = new_prices(self.table), int(self.visits.earliest.sum())

    @method
    def evaluate(self, genes: Ints) -> float:
        return decode(self, genes, 0, math.inf)

    @method
    def evaluate_change(self, genes: Ints, first: int, bound: float) -> float:
        return decode(self, genes, first, bound)

    @method
    def reindex(self, low: int, high: int) -> None:
        for gene in range(max(low, self.size), 0 if self.decoded else high):
            push(self.unsynced, gene - self.size)
            charge(self.clock, 2)


@kernel
def decode(fleet: Fleet, genes: Ints, first: int, bound: float) -> float:
    """Algorithm 2 of the paper: each job in turn gets its first start that has room. Those before
    the position `first` keep their working starts, and mostly stay in the table from the last
    call."""
    table, size, visits = fleet.table, fleet.size, fleet.visits
    fleet.decoded = True
    for position in range(size):
        job = genes[position]
        if position >= first or table.starts[job] != fleet.genes[size + job]:
            take_job_out(table, job)
    # Jobs yet to come count with their earliest completions, so this never overestimates.
    cost = fleet.floor
    for position in range(size):
        job = wide(genes[position])
        if table.starts[job] == UNPLACED:
            put_in(
                table,
                job,
                fleet.genes[size + job] if position < first else first_fit(table, job, 0),
            )
        genes[size + job] = table.starts[job]
        cost += completion_of(visits, job, wide(table.starts[job])) - visits.earliest[job]
        charge(fleet.clock, 7)
        if cost > bound:
            break
    return float(cost)


@kernel
def sync(fleet: Fleet) -> None:
    """Make the table hold the working solution."""
    table, queue, starts = fleet.table, fleet.unsynced, fleet.genes[fleet.size :]
    for job in range(fleet.size if fleet.decoded else 0):
        push(queue, job)
    fleet.decoded = False
    for _ in range(queue.count):
        job = pop(queue)
        if table.starts[job] != starts[job]:
            take_job_out(table, job)
            push(queue, job)
        charge(fleet.clock, 5)
    while queue.count:
        job = pop(queue)
        put_in(table, job, starts[job])


@inline
def settle_job(fleet: Fleet, job: int, start: int) -> None:
    """Put a job that is out of the table back in, and make that its working start."""
    put_in(fleet.table, job, start)
    before = wide(fleet.genes[fleet.size + job])
    if start != before:
        fleet.cost += completion_of(fleet.visits, job, start) - completion_of(
            fleet.visits, job, before
        )
        fleet.genes[fleet.size + job] = start
        touch(fleet, fleet.size + job, fleet.size + job + 1)
        push(fleet.awake, job)
        charge(fleet.clock, 15)
