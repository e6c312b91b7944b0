"""Lets a report see what a value was, without changing the run."""

from ..core.component import parameter
from ..core.status import Status
from ..native.structs import method
from .value import Value


class Watched(Value):
    inner: Value = parameter(None, "the value")
    total: float
    uses: int

    @method
    def value(self, status: Status) -> float:
        present = self.inner.value(status)
        self.total += present
        self.uses += 1
        return present
