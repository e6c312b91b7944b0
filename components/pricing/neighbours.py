"""Candidate lists, from a given distance between elements."""

import numpy as np

from ..core.arrays import (
    Flags,
    Floats,
    Ints,
    IntTable,
    count_up,
    select_rank,
    sort_order,
    sorting_price,
)
from ..core.clock import charge
from ..core.model import Model
from ..core.rng import below
from ..native.jit import kernel
from ..native.structs import method
from ..search.trajectory.ruin import Ruin
from .model import CostModel

MOST_NEIGHBOURS = 64


def nearest_elements(model: CostModel) -> IntTable:
    """Each element's nearest others, nearest first; none, if no distance is given."""
    size, price = model.size, model.profile.prices.get("distance")
    if price is None:
        return np.empty((size, 0), np.int32)

    def make() -> tuple[IntTable, float]:
        table = np.empty((size, min(size - 1, MOST_NEIGHBOURS)), np.int32)
        order, spare = np.empty((2, size), np.int32)
        list_nearest(model, table, np.empty(size), order, spare)
        return table, size * (size * (price + 6) + sorting_price.py_func(table.shape[1]))  # type: ignore[attr-defined]

    return model.shared((model.hooks, "nearest"), make)


@kernel
def list_nearest(
    model: Model, table: IntTable, distances: Floats, order: Ints, spare: Ints
) -> None:
    size, width = table.shape
    for element in range(size):
        for other in range(size):
            # Elements in one place must not all have the same few neighbours.
            distance, apart = model.separation(element, other), abs(element - other) / size
            distances[other] = distance + (1e-12 * abs(distance) + 1e-200) * apart
        count_up(order)
        order[element] = size - 1
        if width < size - 1:
            select_rank(order[: size - 1], distances, width)
        sort_order(order[:width], distances, spare)
        for rank in range(width):
            table[element, rank] = order[rank]


class NearRuin(Ruin, name="near", cite="Schrimpf et al. 2000"):
    """A random element and those nearest to it."""

    model: CostModel
    nearest: IntTable
    taken: Flags

    def prepare(self) -> None:
        self.nearest = nearest_elements(self.model)
        self.taken = np.zeros(self.model.size, np.uint8)

    @method
    def choose(self, chosen: Ints) -> None:
        fill_with_near(self, chosen, 0, below(self.rng, self.model.size))


@kernel
def fill_with_near(ruin: NearRuin, chosen: Ints, count: int, seed: int) -> None:
    """The first `count` are chosen and marked as taken. When the seed's neighbours run out, another
    element becomes the seed."""
    taken, rank = ruin.taken, -1
    while count < len(chosen):
        if rank == ruin.nearest.shape[1]:
            seed, rank = below(ruin.rng, len(taken)), -1
        element = seed if rank < 0 else ruin.nearest[seed, rank]
        if not taken[element]:
            chosen[count], taken[element] = element, 1
            count += 1
        rank += 1
        charge(ruin.clock, 2)
    for element in chosen:
        taken[element] = 0
