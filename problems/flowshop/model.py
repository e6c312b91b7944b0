"""The flow shop as the search sees it. The genes are the order of the jobs."""

import math

import numpy as np

from ...components.core.arrays import Floats, Ints, IntTable, copy_into, fill
from ...components.core.clock import Clock, charge
from ...components.core.model import InstanceModel
from ...components.core.rng import Rng
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from .instance import MAKESPAN, TARDINESS, FlowInstance


class Flow(InstanceModel):
    times: IntTable
    # Total completion time is tardiness against dates of 0.
    summed: bool
    due: Ints
    # Row k: when the machines are done with the first k working jobs, and their cost. `known` rows
    # hold.
    heads: IntTable
    costs: Floats
    known: int
    front: Ints

    def __init__(self, instance: FlowInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(instance, rng, clock)
        self.times, self.summed = instance.times, instance.goal != MAKESPAN
        self.due = np.array(
            instance.dates["due"] if instance.goal == TARDINESS else [0] * self.size, np.int32
        )
        self.heads, self.costs = (
            np.zeros((self.size + 1, self.times.shape[1]), np.int32),
            np.zeros(self.size + 1),
        )
        self.front = self.heads[0].copy()

    @method
    def evaluate(self, genes: Ints) -> float:
        fill(self.front, 0)
        return finish_jobs(self, self.front, 0.0, genes, math.inf)

    @method
    def evaluate_change(self, genes: Ints, first: int, bound: float) -> float:
        extend_heads(self, self.genes, self.heads, self.costs, self.known, first)
        self.known = max(self.known, first)
        copy_into(self.front, self.heads[first])
        return finish_jobs(self, self.front, self.costs[first], genes[first:], bound)

    @method
    def reindex(self, low: int, high: int) -> None:
        self.known = min(self.known, low)


@inline
def append_job(flow: Flow, job: int, before: Ints, after: Ints, cost: float) -> float:
    """From when the machines are free before a job to when they are after it. Returns the cost so
    far."""
    times, now = flow.times[np.uint32(job)], np.int32(0)
    for machine in range(len(times)):
        now = np.int32(max(now, before[machine]) + times[machine])
        after[machine] = now
    charge(flow.clock, 4 + 0.65 * len(times))
    return cost + max(0, now - flow.due[job]) if flow.summed else float(now)


@kernel
def finish_jobs(flow: Flow, front: Ints, cost: float, jobs: Ints, bound: float) -> float:
    for job in jobs:
        cost = append_job(flow, job, front, front, cost)
        if cost > bound:
            break
    return cost


@kernel
def extend_heads(
    flow: Flow, order: Ints, heads: IntTable, costs: Floats, low: int, high: int
) -> None:
    for place in range(low, high):
        costs[place + 1] = append_job(
            flow, order[place], heads[place], heads[place + 1], costs[place]
        )
