"""The TSP as the search sees it. The genes are the cities in the order of the tour."""

import numpy as np

from ...components.core.arrays import Ints, IntTable, wide
from ...components.core.clock import Clock, charge
from ...components.core.model import InstanceModel
from ...components.core.rng import Rng
from ...components.native.jit import inline
from ...components.native.structs import method
from .distances import Distances, distance, new_distances
from .instance import TspInstance

MAX_PIECES = 64
ANY_CITY = -1


class Tour(InstanceModel):
    distances: Distances
    # Of each city in the working tour.
    positions: Ints
    # For each city that is awake, its one new neighbour if it has just one.
    joined: Ints
    # Scratch space for `rejoin`.
    pieces: IntTable
    rewritten: Ints

    def __init__(self, instance: TspInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(instance, rng, clock)
        self.positions, self.rewritten = np.zeros((2, instance.size), np.int32)
        self.joined = np.full(instance.size, ANY_CITY, np.int32)
        self.pieces = np.empty((MAX_PIECES, 3), np.int32)
        self.distances = self.shared("distances", lambda: new_distances(instance))

    def cost_unit(self) -> float:
        return self.distances.unit or 1.0

    def objective(self) -> float:
        """Scaled distances are scaled back, with what rounding took off each leg."""
        distances, here, there = self.distances, self.genes, np.roll(self.genes, -1)
        if not distances.unit:
            return self.cost
        if self.instance.metric == "EXPLICIT":
            legs = self.instance.data[here, there] / distances.unit
            # A leg that stands for "no way" may have lost far more.
            lost = (legs - distances.table[here, there]).clip(min=-0.5)
        else:
            legs = np.sqrt(np.square(distances.points[here] - distances.points[there]).sum(axis=1))
            lost = legs - np.floor(legs + 0.5)
        return float(self.cost + lost.sum()) * distances.unit

    @method
    def evaluate(self, genes: Ints) -> float:
        length = 0
        previous = genes[-1]
        for city in genes:
            length += distance(self.distances, previous, city)
            previous = city
        charge(self.clock, 8 + (self.distances.price - 0.3) * len(genes))
        return float(length)

    @method
    def separation(self, a: int, b: int) -> float:
        charge(self.clock, 3 + self.distances.price)
        return float(distance(self.distances, a, b))

    @method
    def reindex(self, low: int, high: int) -> None:
        cities = self.genes[low:high]
        for i in range(len(cities)):
            self.positions[np.uint32(cities[i])] = low + i
        charge(self.clock, 4 + 0.35 * len(cities))


@inline
def wrapped(position: int, size: int) -> int:
    """A position that is less than one lap out, brought onto the tour."""
    return position + size if position < 0 else position - size if position >= size else position


@inline
def city_at(tour: Tour, position: int) -> int:
    return wide(tour.genes[np.uint32(wrapped(position, tour.size))])


@inline
def position_of(tour: Tour, city: int) -> int:
    return wide(tour.positions[np.uint32(city)])


@inline
def beside(tour: Tour, city: int, step: int) -> int:
    """The next city if `step` is 1, and the one before if it is -1."""
    return city_at(tour, position_of(tour, city) + step)


@inline
def leg(tour: Tour, a: int, b: int) -> int:
    return distance(tour.distances, a, b)
