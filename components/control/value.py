"""Values: what a rate, a strength or a temperature is right now."""

from ..core.component import Component, parameter
from ..core.status import Status
from ..native.jit import inline
from ..native.structs import method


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


@inline
def whole_value(value: Value, status: Status, most: int) -> int:
    """The value as a count, from 1 to `most`."""
    return int(max(1.0, min(value.value(status) + 0.5, most)))


@inline
def share_value(value: Value, status: Status) -> float:
    return max(0.0, min(value.value(status), 1.0))
