"""A key in [0, 1) for each element."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.clock import charge
from ...core.rng import uniform
from ...native.structs import hooked, method
from ...pricing.model import Grade, given_data, given_objective, graded
from ...pricing.penalty import ConstrainedModel
from .operators import KEY_STEPS, as_gene


class KeyModel(ConstrainedModel):
    keys: Floats

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.keys = np.empty(self.size)

    @hooked
    def measure(self, genes: Ints) -> Grade:
        for element in range(len(genes)):
            self.keys[element] = genes[element] / KEY_STEPS
        charge(self.clock, self.price)
        return graded(self, given_objective(given_data(self.data), self.keys))

    @method
    def randomise(self, genes: Ints) -> None:
        for element in range(len(genes)):
            genes[element] = as_gene(uniform(self.rng))
        charge(self.clock, 2.0 * len(genes))
