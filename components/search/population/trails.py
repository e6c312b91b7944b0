"""The graph that ants walk on."""

from ...core.arrays import Flags, FloatTable, Ints, IntTable, copy_into, fill
from ...core.component import Component
from ...core.rng import below
from ...native.structs import method


class Trails(Component, kind="trails"):
    """Row e lists what may follow element e. If not `cyclic`, one more row lists what may be
    first. If `by_element`, it lists the choices of element e instead, and a route is of choices."""

    cyclic: bool
    # Whether a cycle differs from its reverse.
    directed: bool
    by_element: bool
    candidates: IntTable
    visibility: FloatTable
    free: Flags

    @method
    def begin(self) -> None:
        fill(self.free, 1)

    @method
    def visit(self, element: int) -> None:
        self.free[element] = 0

    @method
    def stray(self, here: int) -> int:
        """A free element, for when no candidate is. `here` is the size before the first step."""
        element = below(self.rng, len(self.free))
        while not self.free[element]:
            element = (element + 1) % len(self.free)
        return element

    @method
    def realise(self, route: Ints, genes: Ints) -> float:
        """Make a solution of an order of the elements. Returns its cost."""
        copy_into(genes, route)
        return self.model.evaluate(genes)

    @method
    def trace(self, genes: Ints, route: Ints) -> None:
        """The order of the elements in a solution."""
        copy_into(route, genes[: len(route)])
