"""Putting a job at its best position: the step of NEH, of iterated greedy and of its local
search."""

import math

import numpy as np

from ...components.core.arrays import Floats, Ints, IntTable, copy_into, count_up, sort_order
from ...components.core.clock import charge, expired
from ...components.core.component import parameter
from ...components.core.model import load
from ...components.core.rng import below, uniform
from ...components.encodings.orders.mutations import move_gene
from ...components.encodings.orders.ruin import place_of
from ...components.native.jit import kernel
from ...components.native.structs import Struct, method
from ...components.search.start import Start
from ...components.search.trajectory.moves import Improvement
from ...components.search.trajectory.ruin import Recreate
from .instance import MAKESPAN, TARDINESS
from .model import Flow, append_job, extend_heads, finish_jobs


class JobInserter(Struct):
    """Heads and tails of a partial order, as in Taillard (1990). Only what has changed is
    redone."""

    flow: Flow
    order: Ints
    # The order that they were worked out for.
    seen: Ints
    seen_count: int
    heads: IntTable
    costs: Floats
    # Row k is for the last k jobs.
    tails: IntTable


def new_job_inserter(flow: Flow) -> JobInserter:
    inserter = JobInserter(
        flow=flow, order=flow.genes.copy(), seen=flow.genes.copy(), costs=flow.costs.copy()
    )
    inserter.heads, inserter.tails = np.zeros((2, *flow.heads.shape), np.int32)
    return inserter


@kernel
def survey(inserter: JobInserter, count: int) -> None:
    flow, order, seen, tails = inserter.flow, inserter.order, inserter.seen, inserter.tails
    shared, front, back = min(count, inserter.seen_count), 0, 0
    while front < shared and order[front] == seen[front]:
        front += 1
    while back < shared and order[count - 1 - back] == seen[inserter.seen_count - 1 - back]:
        back += 1
    extend_heads(flow, order, inserter.heads, inserter.costs, front, count)
    for row in range(count if flow.summed else back, count):
        times, after, tail, now = (
            flow.times[order[count - 1 - row]],
            tails[row],
            tails[row + 1],
            np.int32(0),
        )
        for step in range(len(times)):
            machine = np.uint64(len(times) - 1 - step)
            now = np.int32(max(now, after[machine]) + times[machine])
            tail[machine] = now
        charge(flow.clock, 4 + 1.3 * len(times))
    copy_into(seen, order[:count])
    inserter.seen_count = count
    charge(flow.clock, 25.0 + front + back)


@kernel
def insert_at_best(inserter: JobInserter, count: int) -> float:
    """Move the job behind the first `count` to a random one of its best positions. Returns the
    cost."""
    flow, order, job = inserter.flow, inserter.order, inserter.order[count]
    survey(inserter, count)
    best, least, ties, times = count, math.inf, 0, flow.times[job]
    for place in range(count, -1, -1):
        heads = inserter.heads[place]
        if flow.summed:
            cost = append_job(flow, job, heads, flow.front, inserter.costs[place])
            cost = finish_jobs(flow, flow.front, cost, order[place:count], least)
        else:
            tails, now, longest = inserter.tails[count - place], np.int32(0), np.int32(0)
            for machine in range(len(times)):
                now = np.int32(max(now, heads[machine]) + times[machine])
                longest = max(longest, np.int32(now + tails[machine]))
            cost = float(longest)
            charge(flow.clock, 5 + 1.9 * len(times))
        if cost <= least:
            ties = ties + 1 if cost == least else 1
            best, least = place if below(flow.rng, ties) == 0 else best, cost
        if flow.summed and expired(flow.clock):
            break
    move_gene(order, count, best)
    return least


@kernel
def insert_rest(inserter: JobInserter, first: int) -> float:
    """Insert the jobs from this position on, one by one, for as long as there is time."""
    for count in range(first, len(inserter.order)):
        if expired(inserter.flow.clock):
            break
        cost = insert_at_best(inserter, count)
        if count == len(inserter.order) - 1:
            return cost
    return inserter.flow.evaluate(inserter.order)


class Neh(Start, name="neh", cite="Nawaz, Enscore and Ham 1983; Taillard 1990"):
    """Insert the jobs one by one where they do best: longest first for the makespan, shortest first
    for the total completion time, and by due date for tardiness."""

    model: Flow
    noise: float = parameter(
        0, "the keys of that order grow by a random share of up to this", 0, 100
    )
    inserter: JobInserter
    keys: Floats
    noisy: Floats

    def prepare(self) -> None:
        flow, goal = self.model, self.model.instance.goal
        work = flow.times.sum(axis=1, dtype=np.float64)
        self.keys = (
            -work
            if goal == MAKESPAN
            else flow.due.astype(np.float64)
            if goal == TARDINESS
            else work
        )
        self.inserter, self.noisy = new_job_inserter(flow), self.keys.copy()

    @method
    def build(self, genes: Ints) -> None:
        build_neh(self, genes)


@kernel
def build_neh(start: Neh, genes: Ints) -> float:
    for job in range(len(genes)):
        start.noisy[job] = start.keys[job] * (1 + start.noise * uniform(start.rng))
    count_up(start.inserter.order)
    sort_order(start.inserter.order, start.noisy, genes)
    charge(start.clock, 30.0 * len(genes))
    cost = insert_rest(start.inserter, 0)
    copy_into(genes, start.inserter.order)
    return cost


class GreedyInsertion(Recreate, name="best_position", cite="Ruiz and Stuetzle 2007"):
    """Each job goes where the jobs that are in do best."""

    model: Flow
    inserter: JobInserter

    def prepare(self) -> None:
        self.inserter = new_job_inserter(self.model)

    @method
    def rebuild(self, chosen: Ints) -> None:
        order = self.inserter.order
        copy_into(order, self.model.genes)
        for job in chosen:
            move_gene(order, place_of(order, job), len(order) - 1)
        charge(self.clock, len(chosen) * (15 + 0.3 * len(order)))
        load(self.model, order, insert_rest(self.inserter, len(order) - len(chosen)))


class BestInsertion(Improvement, name="reinsert", cite="Taillard 1990"):
    """A job moves to its best position."""

    model: Flow
    inserter: JobInserter

    def prepare(self) -> None:
        self.inserter = new_job_inserter(self.model)

    @method
    def improve(self, element: int) -> bool:
        order = self.inserter.order
        copy_into(order, self.model.genes)
        move_gene(order, place_of(order, element), len(order) - 1)
        charge(self.clock, 25 + 0.4 * len(order))
        cost = insert_at_best(self.inserter, len(order) - 1)
        if cost >= self.model.cost:
            return False
        load(self.model, order, cost)
        return True
