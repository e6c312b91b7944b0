"""The interfaces of the operators that breed solutions."""

from ..core.arrays import Ints
from ..core.operators import Operator
from ..core.status import Status
from ..native.structs import method


class Crossover(Operator, kind="crossover"):
    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        """Fill `child`. Returns its cost, or UNKNOWN."""
        raise NotImplementedError


class Mutation(Operator, kind="mutation"):
    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        """Change `genes` in place. Returns the new cost, or UNKNOWN, which `cost` may be too."""
        raise NotImplementedError
