"""Priced ruin and recreate, on the starts."""

import numpy as np

from ...components.core.arrays import Flags, Ints, wide
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.rng import below, shuffle, uniform
from ...components.native.structs import method
from ...components.search.trajectory.ruin import Recreate, Ruin
from .model import Fleet, settle_job, sync
from .prices import cheapest_start
from .timetable import first_fit, take_job_out, track_jobs
from .visits import period_of


class PeriodRuin(Ruin, name="periods"):
    """The jobs that are active from a random job's start onwards, in a random order."""

    model: Fleet
    taken: Flags

    def prepare(self) -> None:
        track_jobs(self.model.table)
        self.taken = np.zeros(self.model.size, np.uint8)

    @method
    def choose(self, chosen: Ints) -> None:
        fleet, table, count = self.model, self.model.table, 0
        sync(fleet)
        period, idle = 0, fleet.visits.periods
        while count < len(chosen):
            # After a whole horizon with nothing new, go on from another job.
            if idle == fleet.visits.periods:
                job = below(self.rng, fleet.size)
                period, idle = period_of(fleet.visits, job, wide(table.starts[job])), 0
            node, idle = table.first_nodes[min(period, len(table.active) - 1)], idle + 1
            while node and count < len(chosen):
                job = table.node_jobs[node]
                if not self.taken[job]:
                    chosen[count], self.taken[job], idle = job, 1, 0
                    count += 1
                node = table.next_nodes[node]
                charge(self.clock, 4)
            period += 1
            charge(self.clock, 2)
        for job in chosen:
            self.taken[job] = 0
        shuffle(self.rng, chosen)


class CheapestStarts(Recreate, name="cheapest"):
    """Each job goes to its cheapest start that has room: with no prices, its earliest."""

    model: Fleet
    weight: float = parameter(1, "weight of the prices beside the completion", 0, 100)
    blink: float = parameter(
        0, "chance that a job lets its first chance pass, if there are no prices", 0, 1
    )

    @method
    def rebuild(self, chosen: Ints) -> None:
        fleet = self.model
        sync(fleet)
        for job in chosen:
            take_job_out(fleet.table, job)
        for gene in chosen:
            job = wide(gene)
            if self.weight and fleet.prices.horizon:
                start = cheapest_start(fleet.table, fleet.prices, job, self.weight, True)
            else:
                start = first_fit(fleet.table, job, 0)
                if uniform(self.rng) < self.blink:
                    start = first_fit(fleet.table, job, start + 1)
            settle_job(fleet, job, start)
