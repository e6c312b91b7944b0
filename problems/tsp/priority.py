"""Tours built by an evolved rule."""

import math

from ...components.core.arrays import Ints, IntTable
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.rng import below, uniform
from ...components.formulas.bytecode import Bytecode, calculate
from ...components.native.jit import kernel
from ...components.native.structs import method
from ...components.search.start import Start
from .kd_tree import Finder, free_all, new_finder, take
from .nearest_neighbour import nearest_free
from .neighbours import nearest_cities
from .tour import Tour, leg


class PriorityTour(Start, name="priority"):
    """Go on to the near, unvisited city with the lowest value of a formula over: distance, onward
    and detour (from it to its nearest and next nearest unvisited neighbours), isolation (to its
    eighth neighbour) and homeward (to the first city), all in mean
    neighbour distances; crowd (share of its neighbours unvisited), progress and random."""

    variables = (
        "distance",
        "onward",
        "homeward",
        "crowd",
        "progress",
        "random",
        "detour",
        "isolation",
    )
    model: Tour
    expression: Bytecode = parameter(None, "the arithmetic")
    finder: Finder
    nearest: IntTable
    unit: float
    looks_further: bool

    def prepare(self) -> None:
        self.finder = new_finder(self.model, self.clock)
        self.nearest = nearest_cities(self.model, 8)
        self.looks_further = not {"detour", "isolation"}.isdisjoint(self.expression.postfix)

    @method
    def build(self, genes: Ints) -> None:
        finder, size = self.finder, len(genes)
        self.unit = 1e-9
        for city in range(size if size > 1 else 0):
            self.unit += leg(self.model, city, self.nearest[city, -1]) / size
        free_all(finder)
        genes[0] = below(self.rng, size)
        take(finder, genes[0])
        for step in range(1, size):
            here, least = genes[step - 1], math.inf
            genes[step] = nearest_free(finder, self.nearest, here)
            for city in self.nearest[here]:
                if finder.free[city]:
                    priority = city_priority(self, here, city, genes[0], step / size)
                    if priority < least:
                        genes[step], least = city, priority
            take(finder, genes[step])
        charge(self.clock, 25.0 * size)


@kernel
def city_priority(start: PriorityTour, here: int, city: int, home: int, progress: float) -> float:
    tour, neighbours, slots = start.model, start.nearest[city], start.expression.slots
    onward, second, crowd = neighbours[-1], neighbours[-1], 0
    for other in neighbours[::-1]:
        if start.finder.free[other]:
            onward, second, crowd = other, onward, crowd + 1
    slots[0], slots[1] = leg(tour, here, city) / start.unit, leg(tour, city, onward) / start.unit
    slots[2], slots[3] = leg(tour, city, home) / start.unit, crowd / len(neighbours)
    slots[4], slots[5] = progress, uniform(start.rng)
    if start.looks_further:
        slots[6], slots[7] = (
            leg(tour, city, second) / start.unit,
            leg(tour, city, neighbours[-1]) / start.unit,
        )
        charge(start.clock, 2 * tour.distances.price)
    charge(start.clock, 15 + 3 * tour.distances.price)
    return calculate(start.expression, start.clock)
