"""The nearest-neighbour tour."""

from ...components.arrays import Ints, IntTable
from ...components.clock import charge
from ...components.native.jit import inline
from ...components.native.structs import method
from ...components.rng import below
from ...components.start import Start
from .kd_tree import ANY_QUADRANT, Finder, find_nearest, free_all, new_finder, take
from .neighbours import nearest_cities
from .tour import Tour


class NearestNeighbour(Start, name="nearest_neighbour", cite="Flood 1956"):
    """From a random city, always go on to the nearest one not yet visited."""

    model: Tour
    finder: Finder
    nearest: IntTable

    def prepare(self) -> None:
        self.finder = new_finder(self.model, self.clock)
        self.nearest = nearest_cities(self.model, 8)

    @method
    def build(self, genes: Ints) -> None:
        free_all(self.finder)
        city = below(self.rng, len(genes))
        for step in range(len(genes)):
            if step:
                city = nearest_free(self.finder, self.nearest, city)
            genes[step] = city
            take(self.finder, city)
        charge(self.clock, min(30.0, 9 + len(genes) / 80) * len(genes))


@inline
def nearest_free(finder: Finder, nearest: IntTable, city: int) -> int:
    for other in nearest[city]:
        if finder.free[other]:
            return other
    find_nearest(finder, city, 1, ANY_QUADRANT)
    return finder.found[0]
