"""Values that follow the progress or the success of the search."""

import math
from typing import Any

from ..core.clock import charge
from ..core.component import parameter
from ..core.rng import uniform
from ..core.status import Status, progress
from ..native.structs import method
from .value import Value


class Linear(Value, name="linear"):
    """Goes in a straight line from one value to another over the search's budget."""

    first: float = parameter(None, "the value at the start")
    last: float = parameter(None, "the value at the end")

    @method
    def value(self, status: Status) -> float:
        charge(self.clock, 5)
        return self.first + (self.last - self.first) * progress(status)


class Geometric(Value, name="geometric", cite="Kirkpatrick, Gelatt and Vecchi 1983"):
    """Changes by a constant factor over the search's budget."""

    first: float = parameter(None, "the value at the start", 1e-100, 1e100)
    last: float = parameter(None, "the value at the end", 1e-100, 1e100)
    reheats: int = parameter(0, "times that it goes back to the first value", 0, 1_000_000)

    @method
    def value(self, status: Status) -> float:
        charge(self.clock, 25)
        phase = progress(status) * (self.reheats + 1)
        return self.first * (self.last / self.first) ** (phase - min(int(phase), self.reheats))


class Between(Value, name="between"):
    """A uniformly random value, drawn anew each time."""

    low: float = parameter(None, "one end")
    high: float = parameter(None, "the other end")

    @method
    def value(self, status: Status) -> float:
        return self.low + (self.high - self.low) * uniform(self.rng)


class SuccessRule(Value, name="success_rule", cite="Rechenberg 1973"):
    """The one-fifth rule: grows while steps succeed more often than the target, else shrinks."""

    low: float = parameter(None, "the least value", 1e-100, 1e100)
    high: float = parameter(None, "the greatest value", 1e-100, 1e100)
    target: float = parameter(0.2, "the success rate to hold", 0, 1)
    factor: float = parameter(1.05, "growth per use; below 1, failure makes it grow", 0.01, 100)
    present: float

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        return "low of success_rule is above high" if values["low"] > values["high"] else None

    def prepare(self) -> None:
        self.present = math.sqrt(self.low * self.high)

    @method
    def value(self, status: Status) -> float:
        step = self.factor if status.success > self.target else 1 / self.factor
        self.present = max(self.low, min(self.present * step, self.high))
        return self.present
