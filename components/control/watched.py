"""Lets a report see what a value was, without changing the run."""

from ..component import parameter
from ..native.structs import method
from ..status import Status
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
