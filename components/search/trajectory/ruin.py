"""Ruin and recreate: take some elements out of the working solution, and put them back."""

import numpy as np

from ...core.arrays import Ints, copy_into
from ...core.clock import charge
from ...core.operators import Operator
from ...core.rng import below
from ...native.jit import inline
from ...native.structs import method


class Ruin(Operator, kind="ruin"):
    @method
    def choose(self, chosen: Ints) -> None:
        """Fill `chosen` with different elements."""
        raise NotImplementedError


class Recreate(Operator, kind="recreate"):
    @method
    def rebuild(self, chosen: Ints) -> None:
        """Remove these elements from the working solution, and insert them again in this order."""
        raise NotImplementedError


class RandomRuin(Ruin, name="random"):
    """Elements drawn at random."""

    elements: Ints

    def prepare(self) -> None:
        self.elements = np.arange(self.model.size, dtype=np.int32)

    @method
    def choose(self, chosen: Ints) -> None:
        draw_elements(self, chosen)


@inline
def draw_elements(ruin: RandomRuin, chosen: Ints) -> None:
    elements = ruin.elements
    for i in range(len(chosen)):
        j = i + below(ruin.rng, len(elements) - i)
        elements[i], elements[j] = elements[j], elements[i]
    copy_into(chosen, elements[: len(chosen)])
    charge(ruin.clock, 10 + 4.0 * len(chosen))
