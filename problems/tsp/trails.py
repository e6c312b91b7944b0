"""Where ants may go on a map."""

from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.rng import below
from ...components.native.structs import method
from ...components.search.population.trails import Trails
from .kd_tree import ANY_QUADRANT, Finder, find_nearest, free_all, new_finder, take
from .neighbours import candidate_lists
from .tour import Tour


class NearTrails(Trails, name="successors", cite="Stuetzle and Hoos 2000"):
    """Ants go on to a candidate, which looks the better the nearer it is, or to the nearest
    city."""

    model: Tour
    neighbours: int = parameter(15, "candidates of each city", 1, 100)
    finder: Finder

    def prepare(self) -> None:
        lists = candidate_lists(self.model, self.neighbours)
        self.cyclic, self.candidates = True, lists.cities
        self.directed = self.model.distances.directed
        self.visibility = 1 / (lists.lengths + 0.1)
        self.finder = new_finder(self.model, self.clock)
        self.free = self.finder.free

    @method
    def begin(self) -> None:
        free_all(self.finder)

    @method
    def visit(self, element: int) -> None:
        take(self.finder, element)
        charge(self.clock, 10)

    @method
    def stray(self, here: int) -> int:
        if here == self.model.size:
            return below(self.rng, here)
        find_nearest(self.finder, here, 1, ANY_QUADRANT)
        return self.finder.found[0]
