"""The TSP as the search sees it. The genes are the cities in the order of the tour."""

from collections.abc import Callable
from typing import TypeVar

from ...components.arrays import Ints
from ...components.clock import Clock, charge
from ...components.model import Model
from ...components.native.structs import method
from ...components.rng import Rng
from .distances import Distances, distance, new_distances
from .instance import TspInstance

Derived = TypeVar("Derived")


class Tour(Model):
    distances: Distances

    def __init__(self, instance: TspInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(rng, clock, instance.size)
        self.instance = instance
        self.paid_for: set[object] = set()
        self.distances = self.shared("distances", lambda: new_distances(instance))

    def shared(self, key: object, make: Callable[[], tuple[Derived, float]]) -> Derived:
        """A table that runs on this instance share. `make` gives it and its price in nanoseconds.

        Every run pays, so that its work does not depend on the runs before it.
        """
        derived = self.instance.derived
        table, price = derived[key] if key in derived else derived.setdefault(key, make())
        if key not in self.paid_for:
            self.paid_for.add(key)
            self.clock.spent += price
        return table

    @method
    def evaluate(self, genes: Ints) -> float:
        length = 0
        previous = genes[-1]
        for city in genes:
            length += distance(self.distances, previous, city)
            previous = city
        charge(self.clock, 8 + 0.7 * self.distances.price * len(genes))
        return float(length)
