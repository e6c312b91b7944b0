"""Survivor selection. It acts on the members from `low` up to `high`."""

from ...core.arrays import hamming, highest, lowest
from ...core.clock import charge
from ...core.component import Component
from ...core.members import Population, exchange, member
from ...core.status import Status
from ...native.structs import method


class Replacement(Component, kind="replacement"):
    def make_room(self, population: int) -> None:
        """Allocate scratch space for this many members."""

    @method
    def admit(
        self, status: Status, members: Population, low: int, high: int, child: int, mother: int
    ) -> None:
        """A child has been born into the slot `child`."""

    @method
    def close(self, status: Status, members: Population, low: int, high: int) -> None:
        """All children of the generation have been born."""


class Generational(Replacement, name="generational", cite="Ventura et al. 2008 (JCLEC's SGE)"):
    """The children replace all members, but the best member stays unless a child is as good."""

    @method
    def close(self, status: Status, members: Population, low: int, high: int) -> None:
        costs, count = members.costs, members.count
        elite = count + low + lowest(costs[low:high])
        for slot in range(low, high):
            exchange(members, slot, count + slot)
        if costs[elite] < costs[low + lowest(costs[low:high])]:
            exchange(members, elite, low + highest(costs[low:high]))
        charge(self.clock, 5.0 * (high - low))


class ReplaceAll(Replacement, name="all"):
    """The children replace all members, the best too."""

    @method
    def close(self, status: Status, members: Population, low: int, high: int) -> None:
        for slot in range(low, high):
            exchange(members, slot, members.count + slot)
        charge(self.clock, 2.0 * (high - low))


class SteadyState(Replacement, name="steady_state", cite="Whitley 1989"):
    """At birth, a child replaces the worst member, unless it is worse or already there."""

    @method
    def admit(
        self, status: Status, members: Population, low: int, high: int, child: int, mother: int
    ) -> None:
        costs = members.costs
        worst = low + highest(costs[low:high])
        charge(self.clock, 10 + 1.5 * (high - low))
        if costs[child] > costs[worst]:
            return
        for slot in range(low, high):
            if costs[slot] == costs[child]:
                charge(self.clock, 10 + 0.15 * len(status.model.genes))
                if hamming(member(members, slot), member(members, child)) == 0:
                    return
        exchange(members, worst, child)


class ReplaceMother(Replacement, name="mother"):
    """At birth, a child replaces its mother if it is no worse, which keeps lineages apart."""

    @method
    def admit(
        self, status: Status, members: Population, low: int, high: int, child: int, mother: int
    ) -> None:
        if members.costs[child] <= members.costs[mother]:
            exchange(members, mother, child)
