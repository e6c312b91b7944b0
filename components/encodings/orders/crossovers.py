"""Crossovers of permutations. Genes beyond the permutation are left for `evaluate` to fill in."""

import numpy as np

from ...core.arrays import Flags, Ints, copy_into, fill
from ...core.clock import charge
from ...core.model import UNKNOWN
from ...core.rng import cut_points
from ...core.status import Status
from ...native.jit import inline
from ...native.structs import method
from ...search.variation import Crossover


class OrderCrossover(Crossover, name="ox", cite="Davis 1985"):
    """A slice of the mother; the rest follows it in the father's order."""

    free: Flags
    rest: Ints

    def prepare(self) -> None:
        self.free = np.empty(self.model.size, np.uint8)
        self.rest = np.empty(self.model.size + 1, np.int32)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        size = self.model.size
        cross_in_order(self, mother, father[:size], child[:size])
        return UNKNOWN


@inline
def cross_in_order(crossover: OrderCrossover, mother: Ints, father: Ints, child: Ints) -> None:
    size = len(child)
    low, high = cut_points(crossover.rng, size)
    fill(crossover.free, 1)
    for gene in mother[low:high]:
        crossover.free[np.uint32(gene)] = 0
    count = gather_free(crossover.free, father[high:], crossover.rest, 0)
    count = gather_free(crossover.free, father[:high], crossover.rest, count)
    copy_into(child[low:high], mother[low:high])
    copy_into(child[high:], crossover.rest[: size - high])
    copy_into(child[:low], crossover.rest[size - high : count])
    charge(crossover.clock, 50 + 0.9 * size)


@inline
def gather_free(free: Flags, genes: Ints, target: Ints, count: int) -> int:
    # Always writing, and advancing only past free genes, avoids an unpredictable branch.
    for gene in genes:
        target[np.uint32(count)] = gene
        count += free[np.uint32(gene)]
    return count


class PartiallyMatched(Crossover, name="pmx", cite="Goldberg and Lingle 1985"):
    """The father, with genes swapped until a slice equals the mother's."""

    places: Ints

    def prepare(self) -> None:
        self.places = np.empty(self.model.size, np.int32)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        father, child = father[: self.model.size], child[: self.model.size]
        low, high = cut_points(self.rng, len(child))
        copy_into(child, father)
        invert(father, self.places)
        for i in range(low, high):
            wanted, displaced = mother[i], child[i]
            if wanted != displaced:
                place = self.places[wanted]
                child[i], child[place] = wanted, displaced
                self.places[displaced] = place
        charge(self.clock, 40 + 1.1 * len(child))
        return UNKNOWN


class CycleCrossover(Crossover, name="cx", cite="Oliver, Smith and Holland 1987"):
    """Every gene keeps a parent's position: the cycles come from each parent in turn."""

    places: Ints

    def prepare(self) -> None:
        self.places = np.empty(self.model.size, np.int32)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        places, mother, child = self.places, mother[: self.model.size], child[: self.model.size]
        copy_into(child, mother)
        invert(mother, places)
        from_father, steps = False, 0
        for first in range(len(child)):
            # Genes that the parents agree on are cycles of one, and do not take a turn.
            if mother[first] == father[first] or places[father[first]] < 0:
                continue
            i = first
            while places[father[i]] >= 0:
                gene = father[i]
                if from_father:
                    child[i] = gene
                i, places[gene], steps = places[gene], -1, steps + 1
            from_father = not from_father
        # Following a cycle waits for memory at each step, and longer once the cache is too small.
        charge(self.clock, 40 + 1.8 * len(child) + steps * (2.5 + min(6.0, len(child) / 800)))
        return UNKNOWN


@inline
def invert(permutation: Ints, places: Ints) -> None:
    for i in range(len(permutation)):
        places[np.uint32(permutation[i])] = i
