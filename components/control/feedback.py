"""Feedback: the number that a selector observes of a solution. Lower is better."""

from ..core.arrays import Ints, hamming
from ..core.clock import charge
from ..core.component import Component
from ..core.status import Status
from ..native.structs import method


class Feedback(Component, kind="feedback"):
    @method
    def observe(self, status: Status, genes: Ints, cost: float) -> float:
        raise NotImplementedError


class Phenotype(Feedback, name="phenotype", cite="GE-AdEA, Table 1"):
    """The solution's cost."""

    @method
    def observe(self, status: Status, genes: Ints, cost: float) -> float:
        return cost


class Genotype(Feedback, name="genotype", cite="GE-AdEA, Table 1"):
    """The share of genes in common with the best solution, so that novelty is rewarded."""

    @method
    def observe(self, status: Status, genes: Ints, cost: float) -> float:
        charge(self.clock, 6 + 0.1 * len(genes))
        return 1 - hamming(genes, status.best.genes) / len(genes)
