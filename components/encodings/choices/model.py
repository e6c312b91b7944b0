"""One of `choices` for each element."""

from ...core.arrays import Ints
from ...core.clock import charge
from ...core.rng import below
from ...native.structs import method
from ...pricing.deltas import DeltaModel


class ChoiceModel(DeltaModel):
    choices: int

    @method
    def randomise(self, genes: Ints) -> None:
        for element in range(len(genes)):
            genes[element] = below(self.rng, self.choices)
        charge(self.clock, 1.5 * len(genes))
