"""Ejection chains, on the starts."""

from ...components.control.value import Value, whole_value
from ...components.core.arrays import wide
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.queues import Queue, new_queue, pop, push
from ...components.core.rng import below, uniform
from ...components.core.status import Status
from ...components.native.jit import kernel
from ...components.native.structs import method
from ...components.search.trajectory.kicks import Kick
from .model import Fleet, settle_job, sync
from .prices import cheapest_start
from .shortlists import Shortlists, list_starts, new_shortlists
from .timetable import first_fit, first_obstacle, take_job_out, track_jobs
from .visits import period_of


class EjectionChain(Kick, name="eject", cite="Glover 1996"):
    """A job takes one of its cheapest starts and throws out those in its way, which do the same.
    When the chain ends, those left over go to their cheapest starts that have room."""

    model: Fleet
    depth: Value = parameter(3, "most jobs that may throw others out", 1)
    choices: int = parameter(8, "cheapest starts that each job chooses among", 1, 1000)
    lists: Shortlists
    homeless: Queue

    def prepare(self) -> None:
        track_jobs(self.model.table)
        self.lists = new_shortlists(self.model.size, self.choices)
        self.homeless = new_queue(self.model.size)

    @method
    def kick(self, status: Status) -> None:
        fleet, table = self.model, self.model.table
        sync(fleet)
        pushes, first = whole_value(self.depth, status, fleet.size), below(self.rng, fleet.size)
        take_job_out(table, first)
        push(self.homeless, first)
        while self.homeless.count:
            job = wide(pop(self.homeless))
            if pushes:
                start, pushes = choose_start(self, job), pushes - 1
                make_room(self, job, start)
            elif fleet.prices.horizon:
                start = cheapest_start(table, fleet.prices, job, 1.0, True)
            else:
                start = first_fit(table, job, 0)
            settle_job(fleet, job, start)


@kernel
def choose_start(chain: EjectionChain, job: int) -> int:
    """The cheapest other start that has room, if there is one; else a random one, likelier if
    cheap."""
    fleet = chain.model
    if not chain.lists.counts[job]:
        list_starts(chain.lists, fleet.table, fleet.prices, job)
    shortlist = chain.lists.starts[job, : chain.lists.counts[job]]
    drawn = int(uniform(chain.rng) ** 2 * len(shortlist))
    for index in range(len(shortlist)):
        charge(chain.clock, 12)
        if (
            shortlist[index] != fleet.genes[fleet.size + job]
            and first_obstacle(fleet.table, job, wide(shortlist[index])) < 0
        ):
            return wide(shortlist[index])
    return wide(shortlist[drawn])


@kernel
def make_room(chain: EjectionChain, job: int, start: int) -> None:
    """Throw random jobs out of each period that is in the way."""
    table = chain.model.table
    obstacle = first_obstacle(table, job, start)
    while obstacle >= 0:
        period = period_of(table.visits, job, obstacle)
        node = table.first_nodes[period]
        for _ in range(below(chain.rng, table.active[period])):
            node = table.next_nodes[node]
        take_job_out(table, table.node_jobs[node])
        push(chain.homeless, table.node_jobs[node])
        charge(chain.clock, 25.0 + table.active[period])
        obstacle = first_obstacle(table, job, start)
