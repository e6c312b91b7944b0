"""Ruin and recreate on the graph."""

import math

import numpy as np

from ....components.core.arrays import Floats, Ints, count_up, select_rank, wide
from ....components.core.clock import charge, expired
from ....components.core.component import parameter
from ....components.core.model import touch
from ....components.core.rng import below, shuffle, uniform
from ....components.native.jit import kernel
from ....components.native.structs import method
from ....components.search.trajectory.ruin import Recreate, Ruin
from ..graph.model import ShopModel, refresh, sequence_of
from ..graph.relocate import attach, detach, insert


class RankedRuin(Ruin):
    """Takes the operations that are least remote, by a measure that subclasses set."""

    model: ShopModel
    remoteness: Floats
    order: Ints

    def prepare(self) -> None:
        self.remoteness, self.order = np.empty(self.model.size), np.empty(self.model.size, np.int32)

    @method
    def measure(self, centre: int) -> None:
        raise NotImplementedError

    @method
    def choose(self, chosen: Ints) -> None:
        refresh(self.model)
        self.measure(below(self.rng, self.model.size))
        count_up(self.order)
        select_rank(self.order, self.remoteness, len(chosen) - 1)
        for i in range(len(chosen)):
            chosen[i] = self.order[i]
        shuffle(self.rng, chosen)
        charge(self.clock, 14.0 * self.model.size)


class WindowRuin(RankedRuin, name="window"):
    """The operations that start nearest in time to a random one."""

    @method
    def measure(self, centre: int) -> None:
        starts = self.model.heads.starts
        for operation in range(self.model.size):
            self.remoteness[operation] = abs(starts[operation] - starts[centre]) + uniform(self.rng)


class JobRuin(RankedRuin, name="jobs"):
    """A random job, and those that follow it in the instance."""

    @method
    def measure(self, centre: int) -> None:
        jobs = self.model.shop.jobs
        for operation in range(self.model.size):
            self.remoteness[operation] = (
                jobs[operation] - jobs[centre]
            ) % self.model.size + uniform(self.rng)


class CriticalRuin(RankedRuin, name="critical"):
    """Operations with little slack."""

    @method
    def measure(self, centre: int) -> None:
        model = self.model
        for operation in range(model.size):
            slack = model.cost - model.heads.starts[operation] - model.tails[operation]
            self.remoteness[operation] = (slack + 1) * uniform(self.rng)


class BestPlaces(Recreate, name="best_place", cite="Mastrolilli and Gambardella 2000"):
    """Each operation goes to the machine and place with the shortest path through it."""

    model: ShopModel
    thrift: float = parameter(0, "weight of the busy time that it takes there", 0, 100)

    @method
    def rebuild(self, chosen: Ints) -> None:
        model = self.model
        refresh(model)
        for operation in chosen:
            if model.shop.movable[operation]:
                detach(model, wide(operation))
        model.retime(0, model.size - 1)
        hurried = False
        for operation in chosen:
            if model.shop.movable[operation]:
                hurried = hurried or expired(self.clock)
                if hurried or not insert_at_best(self, wide(operation)):
                    attach_by_rank(model, wide(operation))
                    if not hurried:
                        model.retime(0, model.size - 1)
        if hurried:
            model.retime(0, model.size - 1)
        model.settle()


@kernel
def insert_at_best(rule: BestPlaces, operation: int) -> bool:
    model, offsets = rule.model, rule.model.shop.option_offsets
    best, place, least = 0, 0, math.inf
    for option in range(offsets[operation], offsets[operation + 1]):
        estimate = model.best_place(operation, option, rule.thrift) + 0.5 * uniform(rule.rng)
        if estimate < least:
            best, place, least = option, model.found_place, estimate
    return insert(model, operation, best, place, model.size, 0)


@kernel
def attach_by_rank(model: ShopModel, operation: int) -> None:
    """Back onto its old machine, at the place that its rank gives, which closes no cycle."""
    option, place = wide(model.genes[model.size + operation]), 0
    for other in sequence_of(model, model.shop.option_machines[option]):
        place += model.ranks[other] < model.ranks[operation]
    attach(model, operation, option, place)
    touch(model, 0, 1)
