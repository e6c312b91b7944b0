"""Survivor selection. It acts on the members from `low` up to `high`."""

from ..arrays import highest, lowest
from ..clock import charge
from ..component import Component
from ..native.structs import method
from .members import Population, exchange


class Replacement(Component, kind="replacement"):
    @method
    def admit(self, members: Population, low: int, high: int, child: int, mother: int) -> None:
        """A child has been born into the slot `child`."""

    @method
    def close(self, members: Population, low: int, high: int) -> None:
        """All children of the generation have been born."""


class Generational(Replacement, name="generational", cite="Ventura et al. 2008 (JCLEC's SGE)"):
    """The children replace all members, but the best member stays unless a child is as good."""

    @method
    def close(self, members: Population, low: int, high: int) -> None:
        costs, count = members.costs, members.count
        elite = count + low + lowest(costs[low:high])
        for slot in range(low, high):
            exchange(members, slot, count + slot)
        if costs[elite] < costs[low + lowest(costs[low:high])]:
            exchange(members, elite, low + highest(costs[low:high]))
        charge(self.clock, 5.0 * (high - low))
