"""A crossover for orders in which the position counts, as in an assignment."""

import numpy as np

from ...core.arrays import Flags, Ints, fill
from ...core.clock import charge
from ...core.model import UNKNOWN
from ...core.rng import below, shuffle
from ...core.status import Status
from ...native.structs import method
from ...search.variation import Crossover
from .crossovers import gather_free


class UniformPositions(Crossover, name="uniform", cite="Tate and Smith 1995"):
    """Each position takes one parent's element if that is still free; the rest go at random."""

    free: Flags
    rest: Ints

    def prepare(self) -> None:
        self.free = np.empty(self.model.size, np.uint8)
        self.rest = np.empty(self.model.size + 1, np.int32)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        free = self.free
        fill(free, 1)
        for place in range(len(child)):
            gene = mother[place] if below(self.rng, 2) else father[place]
            gene = gene if free[gene] else mother[place] + father[place] - gene
            child[place] = gene if free[gene] else -1
            free[gene] = 0
        count = gather_free(free, mother, self.rest, 0)
        shuffle(self.rng, self.rest[:count])
        for place in range(len(child)):
            if child[place] < 0:
                count -= 1
                child[place] = self.rest[count]
        charge(self.clock, 30 + 6.0 * len(child))
        return UNKNOWN
