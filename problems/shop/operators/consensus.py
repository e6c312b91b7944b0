"""A schedule on which the jobs and the machines come to agree.

Each side in turn moves the operations' midpoints as little as it can, so that its own operations
do not overlap and end by a bound on the makespan. What they still disagree on is added to the
next proposal. That is the alternating direction method of multipliers, as a heuristic.
"""

import numpy as np

from ....components.core.arrays import Floats, Ints, copy_into, fill, sort_order, sorting_price
from ....components.core.clock import charge, expired
from ....components.core.component import parameter
from ....components.native.jit import kernel
from ....components.native.structs import Struct, method
from ....components.search.start import Start
from ..graph.model import ShopModel, further, topological_order


class Lines(Struct):
    """Line k, a job or a machine, has the operations from offsets[k] up to offsets[k + 1]."""

    operations: Ints
    offsets: Ints
    midpoints: Floats


def new_lines(owners: Ints, order: Ints) -> Lines:
    return Lines(
        operations=order[np.argsort(owners[order], kind="stable")],
        offsets=np.cumsum([0, *np.bincount(owners)], dtype=np.int32),
        midpoints=np.zeros(len(order)),
    )


class Consensus(Start, name="consensus", cite="Gravel and Elser 2008 (divide and concur)"):
    """Jobs and machines adjust the operations' times in turn, until they agree. It suits shops in
    which both are busy nearly all the time. Each operation is on its fastest machine."""

    model: ShopModel
    steps: int = parameter(100, "turns of each side", 1, 10**6)
    memory: float = parameter(0.9, "share of the disagreement that is carried on", 0, 1)
    stretch: float = parameter(1, "the bound, in lengths of the longest job or machine", 1, 10)
    jobs: Lines
    machines: Lines
    bound: float
    times: Floats
    proposal: Floats
    disagreement: Floats
    # Runs of operations that touch: the idle time before each, their work and their number.
    delays: Floats
    weights: Floats
    counts: Ints

    def prepare(self) -> None:
        model, fastest = self.model, self.model.shop.option_offsets[: self.model.size]
        order = np.empty(model.size + 1, np.int32)
        topological_order(model, order)
        machines = model.shop.option_machines[fastest]
        self.jobs, self.machines = (new_lines(o, order[:-1]) for o in (model.shop.jobs, machines))
        self.times = model.shop.option_times[fastest].astype(np.float64)
        lengths = (np.bincount(owners, self.times).max() for owners in (model.shop.jobs, machines))
        self.bound = self.stretch * max(lengths)
        self.proposal, self.disagreement, self.delays, self.weights = np.zeros((4, model.size))
        self.counts = np.empty(model.size, np.int32)
        self.clock.spent += 40_000 + 100.0 * model.size

    @method
    def build(self, genes: Ints) -> None:
        size, jobs, machines = self.model.size, self.jobs.midpoints, self.machines.midpoints
        spread_jobs(self)
        fill(self.disagreement, 0.0)
        for _ in range(self.steps):
            if expired(self.clock):
                break
            for operation in range(size):
                self.proposal[operation] = jobs[operation] + self.disagreement[operation]
            separate(self, self.machines, True)
            for operation in range(size):
                self.proposal[operation] = machines[operation] - self.disagreement[operation]
            separate(self, self.jobs, False)
            for operation in range(size):
                self.disagreement[operation] *= self.memory
                self.disagreement[operation] += jobs[operation] - machines[operation]
        # A stable sort keeps equal midpoints in their job's order, and rounding must not upset it.
        copy_into(genes, self.jobs.operations)
        for operation in genes[:size]:
            first = self.model.shop.predecessors.first[operation]
            jobs[operation] = max(jobs[operation], jobs[first] if first < size else 0.0)
            for other in further(self.model.shop.predecessors, operation):
                jobs[operation] = max(jobs[operation], jobs[other])
        sort_order(genes[:size], jobs, self.counts)
        copy_into(genes[size:], self.model.shop.option_offsets[:size])
        charge(self.clock, sorting_price(size))


@kernel
def spread_jobs(start: Consensus) -> None:
    """Each job waits equally long before each of its operations."""
    jobs = start.jobs
    for job in range(len(jobs.offsets) - 1):
        line, idle = jobs.operations[jobs.offsets[job] : jobs.offsets[job + 1]], start.bound
        for operation in line:
            idle -= start.times[operation]
        end = 0.0
        for operation in line:
            end += idle / (len(line) + 1) + start.times[operation]
            jobs.midpoints[operation] = end - start.times[operation] / 2


@kernel
def separate(start: Consensus, lines: Lines, reorder: bool) -> None:
    """The midpoints nearest to the proposal, by pooling adjacent violators on each line."""
    times, delays, weights, counts = start.times, start.delays, start.weights, start.counts
    for index in range(len(lines.offsets) - 1):
        line = lines.operations[lines.offsets[index] : lines.offsets[index + 1]]
        if reorder:
            sort_order(line, start.proposal, counts[: len(line)])
        runs, work = 0, 0.0
        for operation in line:
            delay = start.proposal[operation] - work - times[operation] / 2
            work, weight, count = work + times[operation], times[operation] + 1e-9, 1
            while runs and delays[runs - 1] > delay:
                runs -= 1
                delay = (delay * weight + delays[runs] * weights[runs]) / (weight + weights[runs])
                weight, count = weight + weights[runs], count + counts[runs]
            delays[runs], weights[runs], counts[runs] = delay, weight, count
            runs += 1
        idle, work, first = start.bound - work, 0.0, 0
        for run in range(runs):
            for operation in line[first : first + counts[run]]:
                lines.midpoints[operation] = (
                    max(0.0, min(delays[run], idle)) + work + times[operation] / 2
                )
                work += times[operation]
            first += counts[run]
    charge(start.clock, (2 if reorder else 1) * min(15.0, 7 + len(times) / 100) * len(times))
