"""Crossovers and mutations of operation sequences. All of them keep the precedences."""

import math

import numpy as np

from ....components.core.arrays import Flags, Ints, fill
from ....components.core.clock import charge, expired
from ....components.core.component import parameter
from ....components.core.model import UNKNOWN, copy_genes
from ....components.core.rng import below, random_bits, uniform
from ....components.core.status import Status
from ....components.encodings.orders.crossovers import invert
from ....components.encodings.orders.mutations import move_gene
from ....components.native.jit import kernel
from ....components.native.structs import method
from ....components.search.variation import Crossover, Mutation
from ..graph.model import ShopModel, further, greatest


class ShopCrossover(Crossover):
    model: ShopModel
    flags: Flags

    def prepare(self) -> None:
        self.flags = np.zeros(self.model.size, np.uint8)


class JobCrossover(ShopCrossover, name="pox", cite="Zhang, Li, Rao and Li 2005"):
    """Half of the jobs keep the mother's positions and machines; the rest come as in the father."""

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        size, jobs, kept, taken = self.model.size, self.model.shop.jobs, self.flags, 0
        for job in range(size):
            kept[job] = below(self.rng, 2)
        for rank in range(size):
            operation, parent = mother[rank], mother
            if not kept[jobs[operation]]:
                while kept[jobs[father[taken]]]:
                    taken += 1
                operation, parent, taken = father[taken], father, taken + 1
            child[rank], child[size + operation] = operation, parent[size + operation]
        charge(self.clock, 14.0 * size)
        return UNKNOWN


class PrecedenceCrossover(ShopCrossover, name="ppx", cite="Bierwirth, Mattfeld and Kopfer 1996"):
    """Each step takes a random parent's first operation that is left, with its machine."""

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        size, done = self.model.size, self.flags
        fill(done, 0)
        in_mother = in_father = 0
        for rank in range(size):
            while done[mother[in_mother]]:
                in_mother += 1
            while done[father[in_father]]:
                in_father += 1
            parent, place = (mother, in_mother) if below(self.rng, 2) else (father, in_father)
            operation = parent[place]
            child[rank], child[size + operation], done[operation] = (
                operation,
                parent[size + operation],
                1,
            )
        charge(self.clock, 16.0 * size)
        return UNKNOWN


class PathRelinking(ShopCrossover, name="relink", cite="Peng, Lu and Cheng 2015"):
    """Walk from the mother towards the father, by swapping neighbours that he has the other way
    round and taking over his machines. The child is the best of a few stops on the way."""

    first: float = parameter(0.3, "share of the way at the first stop", 0, 1)
    last: float = parameter(0.5, "share of the way at the last stop", 0, 1)
    stops: int = parameter(3, "solutions evaluated", 1, 1000)
    goals: Ints
    walker: Ints
    stop: Ints

    def prepare(self) -> None:
        self.goals = np.empty(self.model.size, np.int32)
        self.walker, self.stop = np.empty((2, 2 * self.model.size), np.int32)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        model, walker, size = self.model, self.walker, self.model.size
        invert(father[:size], self.goals)
        copy_genes(model, walker, mother)
        whole, least, gone = model.dissimilarity(mother, father), math.inf, 0.0
        for step in range(self.stops):
            share = self.first + (self.last - self.first) * (step + uniform(self.rng)) / self.stops
            for operation in range(size):
                if uniform(self.rng) * (1 - gone) < share - gone:
                    walker[size + operation] = father[size + operation]
            gone = max(gone, share)
            while model.dissimilarity(walker, father) > (1 - share) * whole and not expired(
                self.clock
            ):
                if not step_towards(self):
                    break
            copy_genes(model, self.stop, walker)
            cost = model.evaluate(self.stop)
            charge(self.clock, 4.0 * size)
            if cost < least:
                least = cost
                copy_genes(model, child, self.stop)
        return least


@kernel
def step_towards(walk: PathRelinking) -> bool:
    """Swap about half of the neighbours that are the wrong way round. False if there are none."""
    order, goals, found = walk.walker, walk.goals, False
    for rank in range(walk.model.size - 1):
        a, b = order[rank], order[rank + 1]
        wrong = goals[np.uint32(a)] > goals[np.uint32(b)]
        swap = wrong & (random_bits(walk.rng) >> np.uint64(63) == 0)
        order[rank], order[rank + 1] = b if swap else a, a if swap else b
        found |= wrong
    charge(walk.clock, 4.0 * walk.model.size)
    return found


class ShiftOperation(Mutation, name="shift"):
    """Move one operation to a random position between its predecessors and its successors."""

    model: ShopModel

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        model, size = self.model, self.model.size
        ranks, source = model.spare, below(self.rng, size)
        invert(genes[:size], ranks)
        operation, links = genes[source], model.shop.successors
        ranks[size] = -1
        low = greatest(model.shop.predecessors, ranks, operation) + 1
        ranks[size] = size
        high = ranks[links.first[operation]]
        for successor in further(links, operation):
            high = min(high, ranks[successor])
        move_gene(genes, source, low + below(self.rng, high - low))
        charge(self.clock, 40 + 0.7 * size)
        return UNKNOWN


class ReassignMachine(Mutation, name="reassign"):
    """Give one operation a random one of its machines."""

    model: ShopModel

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        offsets, operation = self.model.shop.option_offsets, below(self.rng, self.model.size)
        genes[self.model.size + operation] = offsets[operation] + below(
            self.rng, offsets[operation + 1] - offsets[operation]
        )
        charge(self.clock, 15)
        return UNKNOWN
