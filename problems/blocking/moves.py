"""The neighbourhoods of Lange and Werner (2019)."""

import math

import numpy as np

from ...components.core.arrays import Ints, copy_into, fill
from ...components.core.clock import charge, expired
from ...components.core.component import parameter
from ...components.core.model import copy_genes, load
from ...components.core.rng import Rng, below
from ...components.encodings.orders.mutations import move_gene
from ...components.encodings.orders.ruin import place_of
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.trajectory.moves import Move
from ...components.search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .model import NOBODY, Blocking, repair

# A tardy job's random shifts are numbered, so that probing one again gives the same.
SHIFTS_PER_JOB = 64


class BlockingMove(Move):
    model: Blocking
    changed: Ints
    cost: float
    # The moves as pairs of numbers, listed at this count of changes; and the pair probed last.
    firsts: Ints
    seconds: Ints
    listed: int
    listed_at: int
    first: int
    second: int

    def prepare(self) -> None:
        self.changed, self.firsts, self.seconds = np.zeros((3, self.model.size), np.int32)
        self.listed_at = -1

    @method
    def list_moves(self) -> int:
        """The model's times are those of the working solution."""
        raise NotImplementedError

    @method
    def count(self) -> int:
        if self.listed_at != self.model.change_count:
            copy_genes(self.model, self.changed, self.model.genes)
            repair(self.model, self.changed)
            self.listed, self.listed_at = self.list_moves(), self.model.change_count
            charge(self.clock, 4.0 * self.model.size)
        return self.listed

    @method
    def apply(self) -> None:
        load(self.model, self.changed, self.cost)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.first, self.second)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.second, self.first)


@inline
def is_tardy(shop: Blocking, job: int) -> bool:
    """For the makespan, every job counts as tardy."""
    return shop.ready[job] > shop.due[job]


@kernel
def shift_with_job(shop: Blocking, genes: Ints, source: int, target: int) -> None:
    """Move an operation past the position `target`, with those of its job that are in between."""
    job, step = shop.jobs[genes[source]], 1 if source < target else -1
    for place in range(target, source - step, -step):
        if shop.jobs[genes[place]] == job:
            move_gene(genes, place, target)
            target -= step
    charge(shop.clock, 30 + 1.5 * abs(source - target) + 0.6 * len(genes))


@kernel
def repair_keeping(shop: Blocking, genes: Ints, first: int, second: int) -> float:
    """The advanced repair technique: where basic repair would put `second` before `first` again,
    the job of `first` moves further left, at worst to the very front."""
    shop.keep_first, shop.keep_second, job = first, second, shop.jobs[first]
    cost = repair(shop, genes)
    while shop.culprit != NOBODY:
        moved = shop.culprit if shop.jobs[shop.culprit] == job else first
        source, target = place_of(genes, moved), place_of(genes, shop.culprit)
        for place in range(source):
            if (
                shop.machines[genes[place]] == shop.machines[moved]
                and shop.jobs[genes[place]] != job
            ):
                target = place
        if target >= source or expired(shop.clock):
            source, target = place_of(genes, first), 0
        shift_with_job(shop, genes, source, target)
        cost = repair(shop, genes)
    shop.keep_second = NOBODY
    return cost


class Interchange(BlockingMove, name="api", cite="Lange and Werner 2019, definition 1"):
    """Turn round two operations that follow each other on a machine without a gap, by the better of
    a left and a right shift."""

    advanced: bool = parameter("true", "repair so that the two stay turned round")
    only_tardy: bool
    last_on: Ints
    other: Ints

    def prepare(self) -> None:
        super().prepare()
        self.last_on, self.other = self.model.free.copy(), self.changed.copy()

    @method
    def list_moves(self) -> int:
        shop, count = self.model, 0
        fill(self.last_on, NOBODY)
        for operation in shop.genes:
            before, job = self.last_on[shop.machines[operation]], shop.jobs[operation]
            self.last_on[shop.machines[operation]] = operation
            if (
                before != NOBODY
                and shop.jobs[before] != job
                and (is_tardy(shop, job) or not self.only_tardy)
            ):
                last = before + 1 == shop.offsets[shop.jobs[before] + 1]
                leaves = (
                    shop.starts[before] + shop.times[before] if last else shop.starts[before + 1]
                )
                self.firsts[count], self.seconds[count] = operation, before
                count += leaves == shop.starts[operation]
        return count

    @method
    def probe(self, index: int, bound: float) -> float:
        shop, self.cost = self.model, math.inf
        self.first, self.second = self.firsts[index], self.seconds[index]
        later, earlier = place_of(shop.genes, self.first), place_of(shop.genes, self.second)
        for source, target in ((later, earlier), (earlier, later)):
            copy_genes(shop, self.other, shop.genes)
            shift_with_job(shop, self.other, source, target)
            cost = (
                repair_keeping(shop, self.other, self.first, self.second)
                if self.advanced
                else repair(shop, self.other)
            )
            if cost < self.cost:
                self.cost = cost
                copy_into(self.changed, self.other)
        return self.cost


class TardyInterchange(Interchange, name="tapi", cite="Lange and Werner 2019, definition 2"):
    """As `api`, but only to let a tardy job go first."""

    def prepare(self) -> None:
        super().prepare()
        self.only_tardy = True


class TardyJob(BlockingMove, name="tardy_job", cite="Lange and Werner 2019, definition 3"):
    """Shift all operations of a tardy job to the left, at random."""

    draws: Rng

    def prepare(self) -> None:
        super().prepare()
        self.draws = Rng()

    @method
    def list_moves(self) -> int:
        count = 0
        for job in range(len(self.model.ready)):
            self.firsts[count] = job
            count += is_tardy(self.model, job)
        return count * SHIFTS_PER_JOB

    @method
    def probe(self, index: int, bound: float) -> float:
        shop, genes, job = self.model, self.changed, self.firsts[index // SHIFTS_PER_JOB]
        self.first = self.second = ~job
        self.draws.state = (shop.change_count << 32) + index
        copy_genes(shop, genes, shop.genes)
        lowest = 0
        for place in range(len(genes)):
            if shop.jobs[genes[place]] == job:
                target = lowest + below(self.draws, place - lowest + 1)
                move_gene(genes, place, target)
                lowest = target + 1
        charge(self.clock, 100 + 1.5 * len(genes))
        self.cost = repair(shop, genes)
        return self.cost
