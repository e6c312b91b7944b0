"""Lists that have costs of their own, so that a change is priced by the lists that it touches."""

import math
from typing import Any

from ...core.arrays import Floats, Ints
from ...core.clock import charge
from ...native.jit import glue, inline
from ...native.structs import hooked, method
from ...pricing.model import (
    Grade,
    confirmed_violation,
    given_data,
    graded,
    is_record,
    keep_record,
    seems_record,
    weighed,
)
from .model import ListModel, draft, is_complete
from .plans import Plan

# When only the worst list counts, most changes would tie. The mean, at this weight, decides.
MEAN_WEIGHT = 0.05


@glue
def given_list_cost(data: Any, index: int, elements: Ints) -> Any:
    raise NotImplementedError


class SeparableModel(ListModel):
    """The value is `offset` plus the sum of the lists' values or, with `worst`, the greatest. The
    violation is the sum of the lists' own."""

    offset: float
    # Of each list, when it is empty.
    empty_values: Floats
    empty_excesses: Floats
    list_price: float
    element_price: float
    value_sum: float

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.values, self.excesses = self.empty_values.copy(), self.empty_excesses.copy()

    @hooked
    def grade_list(self, index: int, elements: Ints) -> Grade:
        """It is not empty."""
        price = self.list_price + self.element_price * len(elements)
        charge(self.clock, price)
        self.grading += price
        return graded(self, given_list_cost(given_data(self.data), index, elements))

    @method
    def evaluate(self, genes: Ints) -> float:
        whole, greatest, excess, violation = 0.0, -math.inf, 0.0, 0.0
        for index in range(self.count):
            element, length = genes[self.size + index], 0
            if element >= 0 or not self.free:
                while element >= 0:
                    self.trial[length] = element
                    element, length = genes[element], length + 1
                own_value, own_excess = grade_elements(self, index, self.trial[:length])
                whole, greatest = whole + own_value, max(greatest, own_value)
                excess, violation = excess + own_excess, violation + max(0.0, own_excess)
        value, self.evaluated_violation = combined(self, whole, greatest), violation
        if seems_record(self, value, violation) and is_complete(self, genes):
            confirmed = confirmed_violation(self, genes, violation)
            if is_record(self, value, confirmed):
                keep_record(self, genes, value, confirmed)
        charge(self.clock, 1.5 * self.size + 0.4 * self.count)
        return guided(self, value, whole, excess, violation)

    @method
    def settle(self, index: int) -> None:
        elements = self.items[index, : self.lengths[index]]
        self.values[index], self.excesses[index] = grade_elements(self, index, elements)

    @method
    def total_up(self) -> None:
        whole = excess = violation = 0.0
        for index in range(self.top):
            whole, excess = whole + self.values[index], excess + self.excesses[index]
            violation += max(0.0, self.excesses[index])
        self.value = combined(self, whole, greatest_value(self, -1, -1))
        self.value_sum, self.excess, self.violation = whole, excess, violation
        charge(self.clock, 5 + 1.0 * self.top)

    @method
    def reweigh(self) -> None:
        self.cost = guided(self, self.value, self.value_sum, self.excess, self.violation)

    @method
    def appraise(self, plan: Plan) -> float:
        whole, excess, violation = self.value_sum, self.excess, self.violation
        greatest = greatest_value(self, plan.lists[0], plan.lists[plan.sides - 1])
        for side in range(plan.sides):
            index = plan.lists[side]
            own_value, own_excess = self.grade_side(plan, side)
            whole += own_value - self.values[index]
            excess += own_excess - self.excesses[index]
            violation += max(0.0, own_excess) - max(0.0, self.excesses[index])
            if plan.counts[side] or not self.free:
                greatest = max(greatest, own_value)
        plan.value, plan.violation = combined(self, whole, greatest), max(0.0, violation)
        plan.excess = excess
        return guided(self, plan.value, whole, excess, plan.violation)

    @method
    def grade_side(self, plan: Plan, side: int) -> Grade:
        draft(self, plan, side)
        elements = self.drafts[side, : self.draft_lengths[side]]
        return grade_elements(self, plan.lists[side], elements)


@inline
def grade_elements(model: SeparableModel, index: int, elements: Ints) -> Grade:
    if len(elements):
        return model.grade_list(index, elements)
    return model.empty_values[index], model.empty_excesses[index]


@inline
def greatest_value(model: SeparableModel, first: int, second: int) -> float:
    """Of all lists but these two, if it matters."""
    greatest = -math.inf
    if model.worst:
        for index in range(model.top):
            if index != first and index != second and (model.lengths[index] or not model.free):
                greatest = max(greatest, model.values[index])
        charge(model.clock, 1.0 * model.top)
    return greatest


@inline
def combined(model: SeparableModel, whole: float, greatest: float) -> float:
    if model.worst:
        return greatest if greatest > -math.inf else 0.0
    return model.offset + whole


@inline
def guided(
    model: SeparableModel, value: float, whole: float, excess: float, violation: float
) -> float:
    guide = MEAN_WEIGHT * whole / model.count if model.worst else 0.0
    return weighed(model, value + guide, excess, violation)
