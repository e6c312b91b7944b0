"""One pass of a constructive heuristic, with no search."""

import math

from ...core.status import open_search
from ...native.structs import method
from ..start import restart
from .search import Search


class Construct(Search, name="construct"):
    """Build one solution by the start, and stop."""

    one_pass = True

    @method
    def search(self, end: float, iterations: int) -> None:
        open_search(self.status, end, iterations)
        if math.isinf(self.model.cost):
            restart(self.start, self.status)
        self.status.iteration = 1
