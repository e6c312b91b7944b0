"""The nearest-neighbour tour."""

from ...components.core.arrays import Ints, IntTable
from ...components.core.clock import charge
from ...components.core.rng import below, uniform
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.start import Start
from .directed.assignment import Arcs, promising_arcs
from .kd_tree import ANY_QUADRANT, Finder, find_nearest, free_all, new_finder, take
from .neighbours import nearest_cities
from .tour import Tour

PASSING_CHANCE = 0.3


class NearestNeighbour(Start, name="nearest_neighbour", cite="Flood 1956"):
    """From a random city, always go on to the nearest one not yet visited.

    If distances are directed, such tours lack the same arcs even after a descent, and a population
    of them stalls. So all but a run's first follow reduced costs, and pass over some cities.
    """

    model: Tour
    finder: Finder
    nearest: IntTable
    arcs: Arcs | None
    straying: bool

    def prepare(self) -> None:
        self.finder = new_finder(self.model, self.clock)
        self.nearest = nearest_cities(self.model, 8)
        self.arcs = promising_arcs(self.model, 8) if self.model.distances.directed else None

    @method
    def build(self, genes: Ints) -> None:
        free_all(self.finder)
        city = below(self.rng, len(genes))
        for step in range(len(genes)):
            if step and self.straying:
                city = promising_free(self, city)
            elif step:
                city = nearest_free(self.finder, self.nearest, city)
            genes[step] = city
            take(self.finder, city)
        charge(self.clock, min(30.0, 9 + len(genes) / 80) * len(genes))
        self.straying = self.model.distances.directed


@kernel
def promising_free(start: NearestNeighbour, city: int) -> int:
    chosen = -1
    for other in start.arcs.cities[city]:  # type: ignore[union-attr]
        if start.finder.free[other] and (chosen < 0 or uniform(start.rng) < PASSING_CHANCE):
            chosen = other
        elif start.finder.free[other]:
            break
    charge(start.clock, 10)
    return chosen if chosen >= 0 else nearest_free(start.finder, start.nearest, city)


@inline
def nearest_free(finder: Finder, nearest: IntTable, city: int) -> int:
    for other in nearest[city]:
        if finder.free[other]:
            return other
    find_nearest(finder, city, 1, ANY_QUADRANT)
    return finder.found[0]
