"""Crossovers for orders in which the position counts, as in an assignment or a schedule."""

from ...core.arrays import Ints, fill
from ...core.clock import charge
from ...core.model import UNKNOWN
from ...core.rng import below, cut_points, shuffle
from ...core.status import Status
from ...native.structs import method
from .crossovers import OrderCrossover, gather_free


class UniformPositions(OrderCrossover, name="uniform", cite="Tate and Smith 1995"):
    """Each position takes one parent's element if that is still free; the rest go at random."""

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


class TwoPointOrder(OrderCrossover, name="two_point", cite="Hartmann 1998"):
    """The mother's beginning, then the father's next elements, then the rest in the mother's order.
    It keeps every precedence that both parents keep."""

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        low, high = cut_points(self.rng, len(child))
        fill(self.free, 1)
        for parent, begin, end in (
            (mother, 0, low),
            (father, low, high),
            (mother, high, len(child)),
        ):
            gather_free(self.free, parent, self.rest, 0)
            for place in range(begin, end):
                child[place] = self.rest[place - begin]
                self.free[child[place]] = 0
        charge(self.clock, 40 + 3.0 * len(child))
        return UNKNOWN
