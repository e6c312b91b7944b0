"""Mutations of permutations."""

from ...core.arrays import Ints, copy_into, reverse
from ...core.clock import charge
from ...core.model import UNKNOWN
from ...core.rng import below, cut_points, shuffle
from ...core.status import Status
from ...native.jit import inline
from ...native.structs import method
from ...search.variation import Mutation


class Inversion(Mutation, name="two_opt", cite="Croes 1958"):
    """Reverse a random slice."""

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        low, high = cut_points(self.rng, self.model.size)
        reverse(genes[low:high])
        charge(self.clock, 25 + 0.4 * (high - low))
        return UNKNOWN


class Scramble(Mutation, name="sublist", cite="Davis 1991"):
    """Shuffle a random slice."""

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        low, high = cut_points(self.rng, self.model.size)
        shuffle(self.rng, genes[low:high])
        charge(self.clock, 25 + 2.5 * (high - low))
        return UNKNOWN


class Shift(Mutation, name="shift"):
    """Move one gene to a random position."""

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        source, target = below(self.rng, self.model.size), below(self.rng, self.model.size)
        move_gene(genes, source, target)
        charge(self.clock, 15 + 0.4 * abs(source - target))
        return UNKNOWN


@inline
def move_gene(genes: Ints, source: int, target: int) -> None:
    gene = genes[source]
    if source < target:
        copy_into(genes[source:], genes[source + 1 : target + 1])
    else:
        copy_into(genes[target + 1 :], genes[target:source])
    genes[target] = gene


class Swap(Mutation, name="swap"):
    """Exchange two random genes."""

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        a, b = below(self.rng, self.model.size), below(self.rng, self.model.size)
        genes[a], genes[b] = genes[b], genes[a]
        charge(self.clock, 15)
        return UNKNOWN
