"""Controls the weight of violations."""

import math
from typing import Any

import numpy as np

from ..control.value import Value
from ..core.arrays import Floats, total
from ..core.component import Component, parameter
from ..core.members import member
from ..core.status import Penalty, Status, progress
from ..native.jit import kernel
from ..native.structs import method
from ..search.templates.search import Search
from .model import USUAL_SLACK_WEIGHT, CostModel, freshen

LEAST_WEIGHT, MOST_WEIGHT = 1e-3, 1e6
# In e-folds, for each revision.
LARGEST_CLIMB = 0.2
# A weight that has grown by this factor, while the violation has neither risen nor fallen to this
# share, has frozen the search.
FUTILE_CLIMB, GOOD_PROGRESS, MOST_FAILURES = 4.0, 0.7, 30
# How far the emphasis of a named constraint may move either way, and its usual pace.
MOST_EMPHASIS, USUAL_BALANCE = 30.0, 0.01
# Revising takes at most a twentieth of the work, and comes no more often than this.
LEAST_PERIOD_NANOSECONDS = 20_000


class FeasibilityRule(Value, name="feasibility_rule", cite="Vidal et al. 2012"):
    """Grows while too few solutions keep the constraints, and shrinks while too many do."""

    target: float = parameter(0.3, "the share of feasible solutions to hold", 0, 1)
    factor: float = parameter(1.1, "growth per use, if none is feasible and all should be", 1, 100)
    first: float = parameter(10, "the value at the start", LEAST_WEIGHT, MOST_WEIGHT)
    present: float

    def prepare(self) -> None:
        self.present = self.first

    @method
    def value(self, status: Status) -> float:
        revised = self.present * self.factor ** (self.target - status.feasible)
        self.present = max(LEAST_WEIGHT, min(revised, MOST_WEIGHT))
        return self.present


class Oscillation(Value, name="oscillation", cite="Glover and Kochenberger 1996"):
    """Climbs while the solution is infeasible, and drops when it is feasible, so that the search
    keeps crossing the boundary from outside. If the search freezes on the way up, it
    begins again from below, more slowly. Its pace follows the budget."""

    climb: float = parameter(100, "e-folds in a whole search, if none is feasible", 0, 1e9)
    drop: float = parameter(0.8, "the factor for each use that finds all feasible", 0.001, 1)
    present: float
    revised_at: float
    violation: float
    # The value at which the violation last rose, so that the search was not yet frozen.
    molten_at: float
    # The value at which it last rose or fell much, and what it then was.
    moved_at: float
    moved_to: float
    # The ascents in a row that came to nothing.
    failures: int

    def prepare(self) -> None:
        self.present = self.molten_at = self.moved_at = 1.0

    @method
    def value(self, status: Status) -> float:
        now, rose = progress(status), status.violation > self.violation * (1 + 1e-9)
        rise = self.climb * max(0.0, now - self.revised_at)
        rise /= 1 + self.failures * (self.present < 2 * self.molten_at)
        self.present *= math.exp(min(LARGEST_CLIMB, rise) * (1 - status.feasible))
        self.present *= self.drop**status.feasible
        if status.feasible or rose:
            self.molten_at = self.present
        if status.feasible or rose or status.violation < GOOD_PROGRESS * self.moved_to:
            self.failures *= not status.feasible
            self.moved_at = max(self.moved_at * (self.failures > 0), self.present)
            self.moved_to = status.violation
        elif self.present > min(MOST_WEIGHT, self.moved_at * FUTILE_CLIMB * 2.0**self.failures):
            self.molten_at /= 2
            self.present, self.failures = self.molten_at, min(self.failures + 1, MOST_FAILURES)
        self.present = max(LEAST_WEIGHT, min(self.present, MOST_WEIGHT))
        self.revised_at, self.violation = now, status.violation
        return self.present


class PenaltyControl(Penalty):
    """Gives the weight its next value, and every solution that the search holds its new cost."""

    model: CostModel
    status: Status
    rule: Value
    balance: Value | None
    # Of each named constraint: its emphasis at the start, and whether it is broken.
    usual_emphasis: Floats
    broken: Floats

    @method
    def revise(self) -> None:
        model, status, began = self.model, self.status, self.model.clock.spent
        working = model.cost < math.inf
        if working:
            freshen(model)
        if working and not status.population:
            status.feasible = model.violation <= model.rounding
        status.violation = model.violation
        shifted = working and len(self.broken) > 1 and shift_emphasis(self)
        weight = model.unit_weight * max(LEAST_WEIGHT, min(self.rule.value(status), MOST_WEIGHT))
        if weight != model.weight or shifted or status.population:
            model.weight = weight
            evaluate_again(model, status)
            if working:
                model.reweigh()
        spent = model.clock.spent
        self.due = spent + max(20 * (spent - began), LEAST_PERIOD_NANOSECONDS)


@kernel
def shift_emphasis(control: PenaltyControl) -> bool:
    """From the constraints that the working solution keeps to those that it breaks."""
    model, broken = control.model, control.broken
    model.measure(model.genes)
    control.status.violation = 0.0
    for name in range(len(broken)):
        broken[name] = model.violations[name] > 0
        control.status.violation += control.usual_emphasis[name] * max(0.0, model.violations[name])
    if not total(broken):
        return False
    rate = control.balance.value(control.status) if control.balance else USUAL_BALANCE
    for name in range(len(broken)):
        usual = control.usual_emphasis[name]
        factor = math.exp(min(rate, 10.0) * (broken[name] - total(broken) / len(broken)))
        emphasis = max(usual / MOST_EMPHASIS, model.emphasis[name] * factor)
        model.emphasis[name] = min(emphasis, usual * MOST_EMPHASIS)
    model.regrade()
    if 0 < model.least_violation < math.inf:
        model.least_violation = model.measure(model.incumbent.genes)[1]
    return True


@kernel
def evaluate_again(model: CostModel, status: Status) -> None:
    if status.best.cost < math.inf:
        status.best.cost = model.evaluate_change(status.best.genes, 0, math.inf)
    members, feasible = status.population, 0
    if members:
        for slot in range(members.count):
            if members.costs[slot] < math.inf:
                members.costs[slot] = model.evaluate_change(member(members, slot), 0, math.inf)
                feasible += model.evaluated_violation <= model.rounding
        status.feasible = feasible / members.count


class ConstrainedModel(CostModel):
    """A model whose searches weigh violations by the usual rule, unless a design gives one."""

    penalty_rule = balance_rule = None

    def penalty_control(self, status: Any) -> PenaltyControl | None:
        if not self.constrained:
            return None
        if self.penalty_rule is None:
            usual = {k: float(p.default or 0) for k, p in FeasibilityRule.parameters.items()}
            self.penalty_rule = FeasibilityRule(**usual)
            self.penalty_rule.attach(self)
        control = PenaltyControl(model=self, status=status, rule=self.penalty_rule)
        control.balance, control.usual_emphasis = self.balance_rule, self.profile.emphasis
        control.broken = np.zeros(len(self.emphasis))
        return control


class Penalised(Search, name="penalised"):
    """A search, and how it weighs violations. The unit is the objective's typical change for a
    unit of excess. Only an outermost search changes the weight."""

    inner: Search = parameter(None, "the search")
    weight: Value = parameter("feasibility_rule", "of a unit of violation", 0)
    slack: float = parameter(USUAL_SLACK_WEIGHT, "the worth of a unit of room to spare", 0, 100)
    balance: Value | None = parameter(
        "none", f"growth of a broken named constraint's own weight; none: {USUAL_BALANCE}", 0
    )
    model: ConstrainedModel

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        inside: list[type[Component]] = [part.component for part in values["inner"].parts()]
        if cls in inside or inside[0].name == "adaptive":
            return "penalised takes one plain search, with no other penalised inside it"
        return None

    def attach(self, model: Any) -> None:
        model.penalty_rule, model.slack_weight = self.weight, self.slack * model.unit_weight
        model.balance_rule = self.balance
        super().attach(model)

    def prepare(self) -> None:
        self.status = self.inner.status

    @method
    def search(self, end: float, iterations: int) -> None:
        self.inner.search(end, iterations)


# The limits and the start are those of the inner search.
Penalised.parameters = {
    key: declared for key, declared in Penalised.parameters.items() if key not in Search.parameters
}
