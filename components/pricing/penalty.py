"""Controls the weight of violations."""

import math
from typing import Any

from ..control.value import Value
from ..core.component import Component, parameter
from ..core.members import member
from ..core.status import Penalty, Status
from ..native.jit import kernel
from ..native.structs import method
from ..search.templates.search import Search
from .model import USUAL_SLACK_WEIGHT, CostModel, freshen

LEAST_WEIGHT, MOST_WEIGHT = 1e-3, 1e6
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


class PenaltyControl(Penalty):
    """Gives the weight its next value, and every solution that the search holds its new cost."""

    model: CostModel
    status: Status
    rule: Value

    @method
    def revise(self) -> None:
        model, status, began = self.model, self.status, self.model.clock.spent
        working = model.cost < math.inf
        if working:
            freshen(model)
        if working and not status.population:
            status.feasible = model.violation <= model.rounding
        weight = model.unit_weight * max(LEAST_WEIGHT, min(self.rule.value(status), MOST_WEIGHT))
        if weight != model.weight or status.population:
            model.weight = weight
            evaluate_again(model, status)
            if working:
                model.reweigh()
        spent = model.clock.spent
        self.due = spent + max(20 * (spent - began), LEAST_PERIOD_NANOSECONDS)


@kernel
def evaluate_again(model: CostModel, status: Status) -> None:
    if status.best.cost < math.inf:
        status.best.cost = model.evaluate(status.best.genes)
    members, feasible = status.population, 0
    if members:
        for slot in range(members.count):
            if members.costs[slot] < math.inf:
                members.costs[slot] = model.evaluate(member(members, slot))
                feasible += model.evaluated_violation <= model.rounding
        status.feasible = feasible / members.count


class ConstrainedModel(CostModel):
    """A model whose searches weigh violations by the usual rule, unless a design gives one."""

    penalty_rule = None

    def penalty_control(self, status: Any) -> PenaltyControl | None:
        if not self.constrained:
            return None
        if self.penalty_rule is None:
            usual = {k: float(p.default or 0) for k, p in FeasibilityRule.parameters.items()}
            self.penalty_rule = FeasibilityRule(**usual)
            self.penalty_rule.attach(self)
        return PenaltyControl(model=self, status=status, rule=self.penalty_rule)


class Penalised(Search, name="penalised"):
    """A search, and how it weighs violations. The unit is the objective's typical change for a
    unit of excess. Only an outermost search changes the weight."""

    inner: Search = parameter(None, "the search")
    weight: Value = parameter("feasibility_rule", "of a unit of violation", 0)
    slack: float = parameter(USUAL_SLACK_WEIGHT, "the worth of a unit of room to spare", 0, 100)
    model: ConstrainedModel

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        inside: list[type[Component]] = [part.component for part in values["inner"].parts()]
        if cls in inside or inside[0].name == "adaptive":
            return "penalised takes one plain search, with no other penalised inside it"
        return None

    def attach(self, model: Any) -> None:
        model.penalty_rule, model.slack_weight = self.weight, self.slack * model.unit_weight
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
