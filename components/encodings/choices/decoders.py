"""Choices as random keys, and as the routes of ants."""

import numpy as np

from ...core.arrays import Floats, Ints, table_shape
from ...core.clock import charge
from ...core.rng import below, uniform
from ...native.structs import method
from ...search.population.trails import Trails
from ...search.random_keys.decoder import Decoder
from .model import ChoiceModel


class ScaledKeys(Decoder, name="order"):
    """Each choice has an equal part of a key's range."""

    model: ChoiceModel

    def prepare(self) -> None:
        self.key_count = self.model.size

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        for element in range(len(keys)):
            genes[element] = min(int(keys[element] * self.model.choices), self.model.choices - 1)
        charge(self.clock, 0.5 * len(keys))
        return self.model.evaluate(genes)

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        for element in range(len(keys)):
            keys[element] = (
                genes[element] + 0.001 + 0.998 * uniform(self.rng)
            ) / self.model.choices
        charge(self.clock, 2.0 * len(keys))


class AnyChoice(Trails, name="successors"):
    """Pheromone lies on each element's choices, which all look alike."""

    model: ChoiceModel

    def prepare(self) -> None:
        size, choices = self.model.size, self.model.choices
        self.by_element, self.visibility = True, np.ones(table_shape(size, choices))
        self.candidates = np.tile(np.arange(choices, dtype=np.int32), (size, 1))
        self.free = np.ones(choices, np.uint8)

    @method
    def visit(self, element: int) -> None:
        """A choice stays free for others."""

    @method
    def stray(self, here: int) -> int:
        return below(self.rng, len(self.free))
