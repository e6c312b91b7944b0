"""Start solutions."""

from .arrays import Ints
from .native.jit import kernel
from .native.structs import method
from .operators import Operator, pick
from .status import Status, offer


class Start(Operator, kind="start"):
    @method
    def build(self, genes: Ints) -> None:
        """Fill `genes` with a new solution."""
        raise NotImplementedError


class RandomStart(Start, name="random"):
    """A uniformly random solution."""

    @method
    def build(self, genes: Ints) -> None:
        self.model.randomise(genes)


@kernel
def build_start(start: Start | None, status: Status, genes: Ints) -> float:
    """Fill `genes` from a start slot, or at random if the slot is empty. Returns the cost."""
    if start:
        pick(start).build(genes)
    else:
        status.model.randomise(genes)
    cost = status.model.evaluate(genes)
    offer(status, genes, cost)
    if start and start.adaptive:
        start.credit(status, status.best_genes, status.best_cost, genes, cost)
        start.adapt()
    return cost
