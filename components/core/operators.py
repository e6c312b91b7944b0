"""What all operators share: any slot for one also takes a selector over several."""

from typing import Self, TypeVar

from ..native.jit import inline
from ..native.structs import method
from .arrays import Ints
from .component import Component
from .status import Status


class Operator(Component, kind="operator"):
    """A template calls `pick`, uses what it gets, and if `adaptive` reports back to `credit`."""

    adaptive: bool

    @method
    def next_operator(self) -> Self:
        """The operator to use now."""
        return self

    @method
    def credit(
        self, status: Status, parent: Ints, before: float, child: Ints, after: float
    ) -> None:
        """Hear what the operator last selected made of `parent`, with both costs."""

    @method
    def adapt(self) -> None:
        """An iteration has ended: learn from what was credited."""


AnyOperator = TypeVar("AnyOperator", bound=Operator)


@inline
def pick(slot: AnyOperator) -> AnyOperator:
    return slot.next_operator() if slot.adaptive else slot


@inline
def report(slot: Operator, status: Status, parent: Ints, before: float, after: float) -> None:
    """Tell a selector what became of the working solution, and let it learn at once."""
    if slot.adaptive:
        slot.credit(status, parent, before, status.model.genes, after)
        slot.adapt()
