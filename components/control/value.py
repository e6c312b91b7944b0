"""Values: what a rate, a strength or a temperature is right now."""

from ..component import Component, parameter
from ..native.structs import method
from ..status import Status


class Value(Component, kind="value"):
    @method
    def value(self, status: Status) -> float:
        raise NotImplementedError


class Constant(Value):
    """A plain number in a design."""

    number: float = parameter(None, "the value")

    @method
    def value(self, status: Status) -> float:
        return self.number
