"""The cost of a solution, made of a given objective's value and excess."""

import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import types

from ..core.arrays import Floats, Ints
from ..core.clock import Clock, charge
from ..core.model import InstanceModel, copy_genes, note_record
from ..core.rng import Rng
from ..core.snapshot import Snapshot, new_snapshot, save
from ..native.hooks import Hooks
from ..native.jit import glue, inline, kernel
from ..native.records import Opaque
from ..native.structs import hooked, method

# A value, of which less is better, and an excess: above 0 a violation, and below it room to spare.
Grade = Annotated[tuple[float, float], types.UniTuple(types.float64, 2)]
# In unit weights, until a design says otherwise.
FIRST_WEIGHT = 100.0
USUAL_SLACK_WEIGHT = 1e-6


class Profile(NamedTuple):
    """What a model must know of an instance beyond its data."""

    data: Opaque
    new_state: Callable[[], Opaque | None]
    sign: float
    constrained: bool
    # The choices of an element, or the number of lists.
    width: int
    # Nanoseconds, by the role of each function that is given.
    prices: dict[str, float]
    # How much the excess, and the value for a unit of it, differ between random solutions.
    excess_scale: float
    unit_weight: float
    # Of each named constraint: 1 over how much its violation differs between random solutions.
    emphasis: Floats
    # Further hooks for a standard move, by its name, and further fields of the model.
    move_hooks: dict[str, Hooks]
    fields: dict[str, Any]


@glue
def given_data(data: Opaque) -> Any:
    """A hook: the data, with its fields."""
    raise NotImplementedError


@glue
def given_objective(data: Any, solution: Any) -> Any:
    raise NotImplementedError


@glue
def given_distance(data: Any, a: int, b: int) -> float:
    return 0.0


@glue
def solution_view(model: Any, genes: Ints) -> Any:
    """A hook: the genes, as given functions take them."""
    return genes


@glue
def result_pair(model: Any, result: Any) -> Grade:
    """A hook: what a given function returned, as an objective and an excess."""
    return np.float64(result), 0.0


@glue
def change_pair(model: Any, result: Any) -> Grade:
    """A hook: likewise, what a given delta returned."""
    return result_pair(model, result)


@glue
def note_violations(model: Any, result: Any) -> None:
    """A hook: keep what the objective returned for each named constraint."""


@glue
def constrained_pair(model: Any, result: Any) -> Grade:
    objective, excess = result
    return np.float64(objective), np.float64(excess)


@inline
def finite(number: float, largest: float) -> float:
    """To the search, an infinite cost means that there is no solution yet. NaN is the worst."""
    return max(-largest, number) if number < largest else largest


class CostModel(InstanceModel):
    """cost = value + weight * violation + slack_weight * excess.

    The weights change, and the cheapest solution need not be feasible. So the model itself keeps
    the `incumbent`, which is the run's result: the best of those with the least violation.
    """

    data: Opaque
    sign: float
    constrained: bool
    price: float
    # Of the working solution, once `refresh` has been called.
    stale: bool
    value: float
    excess: float
    violation: float
    weight: float
    slack_weight: float
    unit_weight: float
    # A violation this small may be no more than rounding.
    rounding: float
    # Named violations add up to the excess, each times its emphasis. `violations` are those of the
    # solution that was measured last.
    emphasis: Floats
    violations: Floats
    # For a profile: the nanoseconds of the whole objective, of building states, and of the costs of
    # single lists or lines.
    evaluating: float
    building: float
    grading: float
    # Its `cost` is its value.
    incumbent: Snapshot
    least_violation: float
    evaluated_violation: float
    # If the objective is reached through one, which then keeps the result; and where this model's
    # genes begin in the solutions that it takes.
    judge: Opaque | None
    first_gene: int

    def __init__(
        self,
        instance: Any,
        rng: Rng,
        clock: Clock,
        profile: Profile,
        hooks: Hooks,
        gene_count: int | None = None,
    ) -> None:
        super().__init__(instance, rng, clock, gene_count)
        self.bind(hooks)
        self.notes_records = True
        self.profile, self.hooks = profile, hooks
        self.data, self.sign, self.constrained = profile.data, profile.sign, profile.constrained
        self.price, self.rounding = profile.prices["objective"], 1e-9 * profile.excess_scale
        self.unit_weight = profile.unit_weight
        self.emphasis, self.violations = profile.emphasis.copy(), np.zeros(len(profile.emphasis))
        self.weight = FIRST_WEIGHT * self.unit_weight
        self.slack_weight = USUAL_SLACK_WEIGHT * self.unit_weight
        self.incumbent, self.least_violation, self.stale = new_snapshot(self), math.inf, True
        for name, value in profile.fields.items():
            setattr(self, name, value)

    def cost_unit(self) -> float:
        return self.sign

    def objective(self) -> float:
        judge: Any = self.judge
        if judge and (judge.noisy or not self.has_solution()):
            return math.nan
        return self.sign * (judge.least_cost() if judge else self.incumbent.cost)

    def best_cost(self) -> float:
        judge: Any = self.judge
        if not judge:
            return self.record
        return math.inf if judge.archive.violation else judge.least_cost()

    def has_solution(self) -> bool:
        judge: Any = self.judge
        return (judge.archive.violation if judge else self.least_violation) < math.inf

    @method
    def conform(self, genes: Ints) -> None:
        """Put right what the encoding does not allow."""

    @hooked
    def measure(self, genes: Ints) -> Grade:
        """By the objective itself."""
        return graded_whole(self, solution_view(self, genes), self.price)

    @hooked
    def separation(self, a: int, b: int) -> float:
        return finite(np.float64(given_distance(given_data(self.data), a, b)), 1e290)

    @method
    def evaluate(self, genes: Ints) -> float:
        return evaluated_cost(self, genes)

    @method
    def reindex(self, low: int, high: int) -> None:
        self.stale = True

    @method
    def refresh(self) -> None:
        """Bring up to date what follows from the working solution's genes."""
        self.value, self.excess = self.measure(self.genes)
        self.violation, self.stale = max(0.0, self.excess), False

    @method
    def regrade(self) -> None:
        """The emphasis has changed. The working solution is not stale."""
        self.refresh()

    @method
    def reweigh(self) -> None:
        """Work out the working solution's cost at the present weights."""
        self.cost = weighed(self, self.value, self.excess, self.violation)


@glue
def graded(model: CostModel, result: Any) -> Grade:
    objective, excess = result_pair(model, result)
    return finite(model.sign * objective, 1e290), finite(excess, 1e100)


@glue
def graded_whole(model: CostModel, solution: Any, price: float) -> Grade:
    charge(model.clock, price)
    model.evaluating += price
    result = given_objective(given_data(model.data), solution)
    note_violations(model, result)
    return graded(model, result)


@inline
def evaluated_cost(model: CostModel, genes: Ints) -> float:
    value, excess = model.measure(genes)
    model.evaluated_violation = violation = max(0.0, excess)
    if is_record(model, value, violation):
        keep_record(model, genes, value, violation)
    return weighed(model, value, excess, violation)


@inline
def freshen(model: CostModel) -> None:
    if model.stale:
        model.refresh()


@inline
def penalty_of(model: CostModel, excess: float, violation: float) -> float:
    return model.weight * violation + model.slack_weight * excess


@inline
def weighed(model: CostModel, value: float, excess: float, violation: float) -> float:
    penalty = penalty_of(model, excess, violation)
    model.surcharge = penalty - model.unit_weight * violation
    return value + penalty


@inline
def is_record(model: CostModel, value: float, violation: float) -> bool:
    least = model.least_violation
    return violation < least or (violation <= least and value < model.incumbent.cost)


@kernel
def keep_record(model: CostModel, genes: Ints, value: float, violation: float) -> None:
    copy_genes(model, model.incumbent.genes, genes)
    model.incumbent.cost, model.incumbent.linked, model.least_violation = value, False, violation
    note_record(model, math.inf if violation else value)


@inline
def seems_record(model: CostModel, value: float, violation: float) -> bool:
    return is_record(model, value, violation if violation > model.rounding else 0.0)


@kernel
def confirmed_violation(model: CostModel, genes: Ints, violation: float) -> float:
    """Sums of changes round differently, so only the objective itself can declare feasibility."""
    if model.constrained and violation <= model.rounding:
        return max(0.0, model.measure(genes)[1])
    return violation


@inline
def offer_incumbent(model: CostModel) -> None:
    """The working solution has changed."""
    if seems_record(model, model.value, model.violation):
        keep_working(model)


@kernel
def keep_working(model: CostModel) -> None:
    violation = confirmed_violation(model, model.genes, model.violation)
    if is_record(model, model.value, violation):
        save(model, model.incumbent)
        model.incumbent.cost, model.least_violation = model.value, violation
        note_record(model, math.inf if violation else model.value)
