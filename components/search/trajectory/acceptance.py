"""Acceptance: which candidate may replace the current solution.

Temperatures and margins are in units of the search's mean step for the worse, and schedules follow
its budget, so that a design carries over to other instances and budgets.
"""

import math
from typing import ClassVar

import numpy as np

from ...control.value import Value
from ...core.arrays import Floats, fill
from ...core.clock import charge
from ...core.component import Component, parameter
from ...core.rng import uniform
from ...core.status import Status
from ...native.jit import inline
from ...native.structs import method


class Acceptance(Component, kind="acceptance"):
    # Whether the limit is the current cost plus `heat`; if `noisy`, times an exponential number.
    by_heat: ClassVar[bool] = False
    noisy: ClassVar[bool] = False

    @method
    def heat(self, status: Status) -> float:
        return 0.0

    @method
    def limit(self, status: Status, current: float) -> float:
        """The highest cost to accept. It is set first, so that an evaluation can give up early."""
        raise NotImplementedError


@inline
def just_below(cost: float) -> float:
    return cost - 1e-12 * max(1.0, abs(cost))


class Better(Acceptance, name="better"):
    """Only improvements."""

    @method
    def limit(self, status: Status, current: float) -> float:
        return just_below(current)


class BetterOrEqual(Acceptance, name="better_or_equal"):
    """Whatever is no worse."""

    by_heat = True

    @method
    def limit(self, status: Status, current: float) -> float:
        return current


class Always(Acceptance, name="always"):
    """Everything: a random walk."""

    @method
    def limit(self, status: Status, current: float) -> float:
        return 1e300


class Metropolis(Acceptance, name="metropolis", cite="Kirkpatrick, Gelatt and Vecchi 1983"):
    """A step for the worse by d with probability exp(-d / temperature)."""

    temperature: Value = parameter("geometric(0.1, 0.005)", "in mean steps for the worse", 0)
    reheat: float = parameter(0, "sweeps without a new best before it is reheated", 0, 1e9)
    absolute: bool = parameter("false", "the temperature is in units of cost instead")
    reheated_at: int
    by_heat = noisy = True

    @method
    def heat(self, status: Status) -> float:
        return present_temperature(self, status)

    @method
    def limit(self, status: Status, current: float) -> float:
        return current - present_temperature(self, status) * math.log(1 - uniform(self.rng))


@inline
def present_temperature(rule: Metropolis, status: Status) -> float:
    temperature = max(0.0, rule.temperature.value(status)) * (1 if rule.absolute else status.uphill)
    if rule.reheat:
        temperature *= reheating(rule, status)
    charge(rule.clock, 12)
    return temperature


@inline
def reheating(rule: Metropolis, status: Status) -> float:
    """A factor that jumps to 4, and falls back to 1 in half of the period."""
    period = max(1.0, rule.reheat * status.sweep)
    if status.iteration == 0:
        rule.reheated_at = -int(period)
    if status.iteration - max(status.improved_at, rule.reheated_at) >= period:
        rule.reheated_at = status.iteration
    return max(1.0, 4 - 6 * (status.iteration - rule.reheated_at) / period)


class Threshold(Acceptance, name="threshold", cite="Dueck and Scheuer 1990"):
    """Whatever is within a margin of the current solution."""

    margin: Value = parameter("linear(0.2, 0)", "in mean steps for the worse", 0)
    by_heat = True

    @method
    def heat(self, status: Status) -> float:
        return max(0.0, self.margin.value(status)) * status.uphill

    @method
    def limit(self, status: Status, current: float) -> float:
        return current + max(0.0, self.margin.value(status)) * status.uphill


class RecordToRecord(Acceptance, name="record_to_record", cite="Dueck 1993"):
    """Whatever is within a margin of the best solution, or no worse than the current one."""

    margin: Value = parameter("linear(1, 0)", "in mean steps for the worse", 0)

    @method
    def limit(self, status: Status, current: float) -> float:
        charge(self.clock, 6)
        return max(current, status.best.cost + self.margin.value(status) * status.uphill)


class LateAcceptance(Acceptance, name="late_acceptance", cite="Burke and Bykov 2017"):
    """Whatever is no worse than the current solution, or than that of some iterations ago."""

    length: int = parameter(100, "iterations to look back", 1, 1_000_000)
    history: Floats

    def prepare(self) -> None:
        self.history = np.empty(self.length)

    @method
    def limit(self, status: Status, current: float) -> float:
        if status.iteration == 0:
            fill(self.history, current)
            charge(self.clock, 0.2 * self.length)
        entry = status.iteration % self.length
        earlier, self.history[entry] = self.history[entry], current
        charge(self.clock, 10)
        return max(current, earlier)
