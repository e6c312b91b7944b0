"""The Max-Min Ant System."""

import math
from typing import Any

import numpy as np

from ...control.value import Value, share_value
from ...core.arrays import Floats, FloatTable, Ints, IntTable, fill, lowest
from ...core.clock import charge
from ...core.component import Component, parameter
from ...core.members import member
from ...core.model import copy_genes
from ...core.rng import Rng, uniform
from ...core.snapshot import Snapshot, new_snapshot
from ...core.status import in_time, note_success
from ...native.jit import inline, kernel
from ...native.structs import method
from ..population.trails import Trails
from .populations import PopulationSearch, finish_child

# The chance that a converged colony builds its best solution again, which sets the lowest trail.
CONVERGED_CHANCE = 0.05
# The record since the last restart lays the trail in one iteration of this many.
RECORD_PERIOD = 5


class LevyFlight(Component, kind="flight", name="levy", cite="Levy ACO, equation 7"):
    """Now and then an ant's draw is pushed towards the less attractive candidates."""

    threshold: float = parameter(0.8, "share of the draws that are left alone", 0, 0.999)
    amplification: float = parameter(1, "below 1, the push is harder", 0, 1)


@inline
def levy_draw(flight: LevyFlight, rng: Rng, draw: float) -> float:
    switch = uniform(rng)
    if switch <= flight.threshold:
        return draw
    return 1 - flight.amplification * (1 - switch) / (1 - flight.threshold) * (1 - draw)


class MaxMinAnts(PopulationSearch, name="mmas", cite="Stuetzle and Hoos 2000"):
    """Max-Min Ant System. The members are the ants; an iteration is a solution from each."""

    population: int = parameter(25, "ants", 2, 100_000)
    trails: Trails = parameter("successors", "what may follow what, and how good that looks")
    alpha: float = parameter(1, "weight of the pheromone", 0, 10)
    beta: float = parameter(2, "weight of the visibility", 0, 10)
    evaporation: Value = parameter(0.2, "share of the pheromone lost in an iteration", 0, 1)
    flight: LevyFlight | None = parameter("none", "the Levy option")
    # Per element and candidate. Pheromone is scaled so that its upper limit is 1.
    pheromone: FloatTable
    appeal: FloatTable
    # Each row's weights, and their candidates, from the most attractive down.
    weights: FloatTable
    ranked: IntTable
    sums: Floats
    route: Ints
    record: Snapshot

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        return "mmas is one colony and takes no islands" if values["islands"] else None

    def prepare(self) -> None:
        super().prepare()
        shape = self.trails.candidates.shape
        self.appeal = self.trails.visibility**self.beta
        self.pheromone, self.weights = np.empty((2, *shape))
        self.ranked = np.tile(np.arange(shape[1], dtype=np.int32), (shape[0], 1))
        self.sums = np.empty(shape[1])
        self.route = np.empty(self.model.size, np.int32)
        self.record = new_snapshot(self.model)
        self.clock.spent += 10.0 * self.appeal.size

    @method
    def populated(self) -> None:
        for row in range(len(self.pheromone)):
            fill(self.pheromone[row], 1.0)
        self.record.cost = math.inf

    @method
    def generation(self, low: int, high: int) -> None:
        members = self.members
        lay_trail(self)
        for slot in range(low, high):
            if not in_time(self.status):
                return
            walk_ant(self)
            finish_child(self, slot, self.trails.realise(self.route, member(members, slot)))
            note_success(self.status, members.costs[slot] < self.record.cost)


@kernel
def lay_trail(colony: MaxMinAnts) -> None:
    members, trails, record = colony.members, colony.trails, colony.record
    best = lowest(members.costs[: members.count])
    if members.costs[best] < record.cost:
        record.cost = members.costs[best]
        copy_genes(colony.model, record.genes, member(members, best))
    rate = share_value(colony.evaporation, colony.status)
    size, width = len(colony.route), max(1, trails.candidates.shape[1])
    chance = CONVERGED_CHANCE ** (1 / size)
    floor = min(1.0, (1 - chance) / (chance * (width + 1) / 2))
    pheromone = colony.pheromone
    for row in range(len(pheromone)):
        for k in range(pheromone.shape[1]):
            pheromone[row, k] = max(floor, (1 - rate) * pheromone[row, k])
    use_record = colony.status.iteration % RECORD_PERIOD == 0
    trails.trace(record.genes if use_record else member(members, best), colony.route)
    previous = colony.route[-1] if trails.cyclic else size
    for step, element in enumerate(colony.route):
        reinforce(colony, step if trails.by_element else previous, element, rate)
        if trails.cyclic and not trails.directed:
            reinforce(colony, element, previous, rate)
        previous = element
    for row in range(len(pheromone)):
        rank_candidates(colony, row)
    charge(colony.clock, (4.0 if colony.alpha == 1 else 18.0) * pheromone.size)


@inline
def reinforce(colony: MaxMinAnts, source: int, target: int, amount: float) -> None:
    for k in range(colony.pheromone.shape[1]):
        if colony.trails.candidates[source, k] == target:
            colony.pheromone[source, k] = min(1.0, colony.pheromone[source, k] + amount)
            return


@inline
def rank_candidates(colony: MaxMinAnts, row: int) -> None:
    """An insertion sort, since the order changes little between iterations."""
    ranked, weights = colony.ranked[row], colony.weights[row]
    for i in range(len(ranked)):
        k, place = ranked[i], i
        trail = colony.pheromone[row, k]
        weight = (trail if colony.alpha == 1 else trail**colony.alpha) * colony.appeal[row, k]
        while place and weights[place - 1] < weight:
            ranked[place], weights[place] = ranked[place - 1], weights[place - 1]
            place -= 1
        ranked[place], weights[place] = k, weight


@kernel
def walk_ant(colony: MaxMinAnts) -> None:
    """One ant orders all elements into `colony.route`."""
    trails, sums, size = colony.trails, colony.sums, len(colony.route)
    trails.begin()
    here = size
    for step in range(size):
        whole, here = 0.0, step if trails.by_element else here
        if here < len(colony.ranked):
            candidates, ranked, weights = (
                trails.candidates[here],
                colony.ranked[here],
                colony.weights[here],
            )
            for i in range(len(sums)):
                whole += weights[i] * trails.free[np.uint32(candidates[np.uint32(ranked[i])])]
                sums[i] = whole
        if whole > 0:
            draw = uniform(colony.rng)
            if colony.flight:
                draw = levy_draw(colony.flight, colony.rng, draw)
            goal, place = min(draw, 1 - 1e-12) * whole, 0
            while sums[place] <= goal:
                place += 1
            here = trails.candidates[here, colony.ranked[here, place]]
        else:
            here = trails.stray(here)
        trails.visit(here)
        colony.route[step] = here
    charge(colony.clock, size * (min(40.0, 20 + size / 100) + 1.5 * len(sums)))
