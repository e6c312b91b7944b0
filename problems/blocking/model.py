"""The blocking job shop as the search sees it.

The genes are an order of the operations. A job's k-th entry stands for its k-th operation, so any
permutation will do, and evaluating it writes the feasible order back.
"""

import numpy as np

from ...components.core.arrays import Indices, Ints, copy_into, fill, unsigned, wide
from ...components.core.clock import Clock, charge
from ...components.core.model import InstanceModel
from ...components.core.rng import Rng
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from .instance import BlockingInstance

NOBODY = -1


class Blocking(InstanceModel):
    # By operation.
    jobs: Indices
    machines: Indices
    times: Ints
    starts: Ints
    # By job. Its operations go from its offset up to the next job's.
    offsets: Ints
    releases: Ints
    due: Ints
    tardiness: bool
    # During decoding, by job: its next operation and next entry, when it is ready, and its place in
    # `chain`.
    pending: Ints
    entries: Ints
    ready: Ints
    links: Ints
    chain: Ints
    # By machine: the job that blocks it, and when it was left.
    holders: Ints
    free: Ints
    decoded: Ints
    # An order that decoding must keep; if it cannot, `culprit` is the operation that it was at.
    keep_first: int
    keep_second: int
    culprit: int

    def __init__(self, instance: BlockingInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(instance, rng, clock)
        labels, machines = np.unique(instance.machines, return_inverse=True)
        self.jobs, self.machines = np.array([instance.shop.jobs, machines], np.uint32)
        self.times, count = np.array(instance.times, np.int32), len(instance.jobs)
        self.offsets = np.array([*(job[0] for job in instance.jobs), self.size], np.int32)
        self.releases, self.due = np.array(
            [instance.releases, instance.due or [0] * count], np.int32
        )
        self.repairs, self.tardiness, self.keep_second = True, instance.due is not None, NOBODY
        self.pending, self.entries, self.ready, self.links, self.chain = np.zeros(
            (5, count), np.int32
        )
        self.holders, self.free = np.zeros((2, len(labels)), np.int32)
        self.starts, self.decoded = np.zeros((2, self.size), np.int32)

    @method
    def evaluate(self, genes: Ints) -> float:
        return repair(self, genes)


@inline
def enter(shop: Blocking, job: int, start: int, count: int) -> None:
    """A job moves on to its next operation, which becomes number `count` of the repaired order."""
    operation = unsigned(shop.pending[job])
    shop.starts[operation], shop.decoded[unsigned(count)] = start, operation
    shop.ready[job], shop.pending[job] = start + shop.times[operation], operation + 1
    machine, last = shop.machines[operation], operation + 1 == shop.offsets[job + 1]
    shop.holders[machine], shop.free[machine] = NOBODY if last else job, shop.ready[job]


@inline
def advance_job(shop: Blocking, job: int, count: int) -> None:
    """Onto a machine that nobody blocks."""
    operation = unsigned(shop.pending[job])
    start = max(shop.ready[job], shop.free[shop.machines[operation]])
    if operation != shop.offsets[job]:
        left = shop.machines[unsigned(operation - 1)]
        shop.holders[left], shop.free[left] = NOBODY, start
    enter(shop, job, start, count)


@kernel
def unblock(shop: Blocking, job: int, count: int) -> int:
    """Move a job whose machine is blocked, after those in its way; a cycle of them swaps at once.

    Returns the new count of repaired operations, or -1 if the order to keep would be broken.
    """
    chain, length, holder, broken = shop.chain, 0, job, False
    while holder != NOBODY and not (
        shop.links[holder] < length and chain[shop.links[holder]] == holder
    ):
        chain[length], shop.links[holder] = holder, length
        length += 1
        broken |= shop.pending[holder] == shop.keep_second
        holder = wide(shop.holders[shop.machines[shop.pending[holder]]])
    if broken and shop.pending[shop.jobs[shop.keep_first]] <= shop.keep_first:
        return -1
    charge(shop.clock, 16.0 + 8 * length)
    if holder != NOBODY:
        cycle, start = chain[shop.links[holder] : length], 0
        for member in cycle:
            start = max(start, shop.ready[member])
        for member in cycle:
            enter(shop, unsigned(member), start, count)
            count += 1
        length -= len(cycle)
    # What is left may have been waiting for a machine that the swap has filled again.
    for place in range(length - 1, -1, -1):
        if shop.holders[shop.machines[shop.pending[chain[place]]]] != NOBODY:
            break
        advance_job(shop, unsigned(chain[place]), count)
        count += 1
    return count


@kernel
def repair(shop: Blocking, genes: Ints) -> float:
    """The basic repair technique, on an order of whole jobs. Returns the cost of those jobs."""
    copy_into(shop.pending, shop.offsets[:-1])
    copy_into(shop.entries, shop.pending)
    copy_into(shop.ready, shop.releases)
    fill(shop.holders, NOBODY)
    fill(shop.free, 0)
    count, shop.culprit = 0, NOBODY
    for gene in genes:
        job = shop.jobs[unsigned(gene)]
        shop.entries[job] += 1
        while shop.pending[job] < shop.entries[job]:
            operation = unsigned(shop.pending[job])
            if shop.holders[shop.machines[operation]] == NOBODY:
                advance_job(shop, job, count)
                count += 1
            else:
                count = unblock(shop, wide(job), count)
                if count < 0:
                    shop.culprit = operation
                    charge(shop.clock, 3.0 * len(genes))
                    return 0.0
    copy_into(genes, shop.decoded[:count])
    cost = 0
    for job in range(len(shop.ready)):
        end = shop.ready[job] if shop.pending[job] > shop.offsets[job] else 0
        cost = cost + max(0, end - shop.due[job]) if shop.tardiness else max(cost, end)
    charge(shop.clock, 55 + 5.5 * len(genes))
    return float(cost)
