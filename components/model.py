"""What a problem gives the search: an objective, and one working solution to change in place."""

import math

import numpy as np

from .arrays import Ints, copy_into, count_up
from .clock import Clock, charge
from .native.jit import inline
from .native.structs import Struct, method
from .rng import Rng, shuffle

# The cost that an operator returns when it has not measured its result.
UNKNOWN = math.nan


class Model(Struct):
    """A problem as one run sees it. A solution is a row of integers, its genes; lower cost wins."""

    rng: Rng
    clock: Clock
    size: int
    genes: Ints
    cost: float

    def __init__(self, rng: Rng, clock: Clock, size: int) -> None:
        super().__init__(rng=rng, clock=clock, size=size, cost=math.inf)
        self.genes = np.arange(size, dtype=np.int32)

    @method
    def evaluate(self, genes: Ints) -> float:
        """The cost of a solution."""
        raise NotImplementedError

    @method
    def randomise(self, genes: Ints) -> None:
        """Fill `genes` with a random solution."""
        count_up(genes)
        shuffle(self.rng, genes)
        charge(self.clock, 3.0 * len(genes))


@inline
def known_cost(model: Model, genes: Ints, cost: float) -> float:
    return model.evaluate(genes) if math.isnan(cost) else cost


@inline
def copy_genes(model: Model, target: Ints, source: Ints) -> None:
    copy_into(target, source)
    charge(model.clock, 4 + 0.1 * len(source))
