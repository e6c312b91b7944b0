"""Moves for any permutation problem, priced by evaluating the changed solution."""

import math

from ...core.arrays import Ints, reverse
from ...core.clock import charge
from ...core.component import parameter
from ...core.model import copy_genes, overwrite, wake_all
from ...native.structs import method
from ...search.trajectory.moves import Move
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .mutations import move_gene


class PairMove(Move):
    """A move between two positions. Undoing it puts a gene back where it was."""

    reach: int = parameter(0, "the positions are at most this far apart; 0: any", 0, 10**9)
    symmetric: bool
    width: int
    changed: Ints
    source: int
    target: int
    cost: float

    def prepare(self) -> None:
        self.changed = self.model.genes.copy()
        size = self.model.size
        self.width = min(self.reach or size, size - 1)

    @method
    def change(self, genes: Ints, source: int, target: int) -> None:
        raise NotImplementedError

    @method
    def count(self) -> int:
        return self.model.size * self.width * (1 if self.symmetric else 2)

    @method
    def probe(self, index: int, bound: float) -> float:
        model = self.model
        source, step = divmod(index, self.width if self.symmetric else 2 * self.width)
        target = source + step + 1 if step < self.width else source - (step - self.width) - 1
        charge(self.clock, 10)
        if not 0 <= target < model.size:
            return math.inf
        self.source, self.target = source, target
        copy_genes(model, self.changed, model.genes)
        self.change(self.changed, source, target)
        self.cost = model.evaluate_change(self.changed, min(source, target), bound)
        return self.cost

    @method
    def apply(self) -> None:
        low, high = min(self.source, self.target), max(self.source, self.target) + 1
        if self.model.repairs:
            low, high = 0, len(self.changed)
        overwrite(self.model, self.changed, low, high)
        self.model.cost = self.cost
        wake_all(self.model)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        source, target = self.source, self.target
        return is_forbidden(tabu, self.changed[target], ~target) or is_forbidden(
            tabu, self.changed[source], ~source
        )

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.model.genes[self.source], ~self.source)
        forbid(tabu, self.model.genes[self.target], ~self.target)


class SwapMove(PairMove, name="swap"):
    """Exchange two elements."""

    def prepare(self) -> None:
        super().prepare()
        self.symmetric = True

    @method
    def change(self, genes: Ints, source: int, target: int) -> None:
        genes[source], genes[target] = genes[target], genes[source]


class InsertMove(PairMove, name="insert"):
    """Move one element to another position."""

    @method
    def change(self, genes: Ints, source: int, target: int) -> None:
        move_gene(genes, source, target)
        charge(self.clock, 0.1 * abs(source - target))


class ReverseMove(PairMove, name="reverse"):
    """Reverse a slice."""

    def prepare(self) -> None:
        super().prepare()
        self.symmetric = True

    @method
    def change(self, genes: Ints, source: int, target: int) -> None:
        reverse(genes[source : target + 1])
        charge(self.clock, 0.4 * (target - source))
