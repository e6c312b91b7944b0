"""Start solutions."""

import math

from ..core.arrays import Ints
from ..core.component import parameter
from ..core.model import copy_genes, load
from ..core.operators import Operator, pick
from ..core.status import Status, offer, offer_working
from ..native.jit import kernel
from ..native.structs import method


class Start(Operator, kind="start"):
    def prepares_model(self) -> bool:
        """Whether other components use what it works out, so that it runs even if a solution is
        given."""
        return False

    @method
    def build(self, genes: Ints) -> None:
        """Fill `genes` with a new solution."""
        raise NotImplementedError

    @method
    def measure(self, genes: Ints) -> float:
        """The cost of the solution just built."""
        return self.model.evaluate(genes)


class RandomStart(Start, name="random"):
    """A uniformly random solution."""

    @method
    def build(self, genes: Ints) -> None:
        self.model.randomise(genes)


class BestStart(Start, name="best_of"):
    """The best of several starts."""

    starts: list[Start] = parameter(None, "the starts")
    rival: Ints
    least: float

    def prepare(self) -> None:
        self.rival = self.model.genes.copy()

    @method
    def build(self, genes: Ints) -> None:
        self.least = math.inf
        for start in self.starts:
            chosen = pick(start)
            chosen.build(self.rival)
            cost = chosen.measure(self.rival)
            if not cost >= self.least or math.isinf(self.least):
                self.least = cost
                copy_genes(self.model, genes, self.rival)

    @method
    def measure(self, genes: Ints) -> float:
        return self.least


@kernel
def build_start(start: Start | None, status: Status, genes: Ints) -> float:
    """Fill `genes` from a start slot, or at random if the slot is empty. Returns the cost."""
    if start:
        chosen = pick(start)
        chosen.build(genes)
        cost = chosen.measure(genes)
    else:
        status.model.randomise(genes)
        cost = status.model.evaluate(genes)
    offer(status, genes, cost)
    if start and start.adaptive:
        start.credit(status, status.best.genes, status.best.cost, genes, cost)
        start.adapt()
    return cost


@kernel
def restart(start: Start | None, status: Status) -> None:
    """Make a new start solution the working one."""
    model = status.model
    load(model, model.genes, build_start(start, status, model.genes))


@kernel
def take_up(start: Start | None, status: Status) -> None:
    """Begin from the working solution, which a caller may have left, or else from a new one."""
    if math.isinf(status.model.cost):
        restart(start, status)
    offer_working(status)
