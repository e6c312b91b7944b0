"""A key in [0, 1) for each element."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.clock import charge
from ...core.rng import uniform
from ...native.structs import hooked, method
from ...pricing.model import Grade, graded_whole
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
        return graded_whole(self, self.keys, self.price)

    @method
    def randomise(self, genes: Ints) -> None:
        for element in range(len(genes)):
            genes[element] = as_gene(uniform(self.rng))
        charge(self.clock, 2.0 * len(genes))
