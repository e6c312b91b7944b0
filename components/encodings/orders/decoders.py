"""Permutations as random keys, and as the routes of ants."""

import numpy as np

from ...core.arrays import Floats, Ints, count_up, sort_order, sorting_price, table_shape
from ...core.clock import charge
from ...core.rng import Rng, uniform
from ...native.jit import kernel
from ...native.structs import method
from ...search.population.trails import Trails
from ...search.random_keys.decoder import Decoder


class SortedKeys(Decoder, name="order", cite="Bean 1994"):
    """One key for each element; the solution lists the elements by rising key."""

    spare: Ints

    def prepare(self) -> None:
        self.key_count = self.model.size
        self.spare = np.empty(self.model.size, np.int32)

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        count_up(genes[: len(keys)])
        sort_order(genes[: len(keys)], keys, self.spare)
        charge(self.clock, sorting_price(len(keys)))
        return self.model.evaluate(genes)

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        keys_in_order(self.rng, genes[: len(keys)], keys)
        charge(self.clock, 3.0 * len(keys))


@kernel
def keys_in_order(rng: Rng, order: Ints, keys: Floats) -> None:
    for place in range(len(order)):
        keys[order[place]] = (place + 0.999 * uniform(rng)) / len(order)


class AnySuccessor(Trails, name="successors"):
    """Any element may come first or follow any other, and all look alike."""

    def prepare(self) -> None:
        size = self.model.size
        self.visibility = np.ones(table_shape(size + 1, size))
        self.candidates = np.tile(np.arange(size, dtype=np.int32), (size + 1, 1))
        self.free = np.ones(size, np.uint8)
