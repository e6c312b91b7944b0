"""One of `choices` for each element."""

from ..arrays import Ints
from ..clock import charge
from ..deltas.model import DeltaModel
from ..native.structs import method
from ..rng import below


class ChoiceModel(DeltaModel):
    choices: int

    @method
    def randomise(self, genes: Ints) -> None:
        for element in range(len(genes)):
            genes[element] = below(self.rng, self.choices)
        charge(self.clock, 1.5 * len(genes))
