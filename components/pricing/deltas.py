"""A working solution with a given state, which is kept in step with it."""

import math
from typing import Any

import numpy as np

from ..core.arrays import Ints, copy_into, hamming
from ..core.clock import Clock, charge
from ..core.rng import Rng
from ..native.hooks import Hooks
from ..native.jit import glue, inline, kernel
from ..native.records import Opaque
from ..native.structs import Struct, hooked, method
from .model import Grade, Profile, change_pair, evaluated_cost, given_data, solution_view
from .penalty import ConstrainedModel


class Repairer(Struct):
    @method
    def repair(self, genes: Ints) -> None:
        """Rewrite a solution by a given function."""
        raise NotImplementedError


class DeltaModel(ConstrainedModel):
    """The state, the value and the excess are those of `mirror`, which is what given functions see.

    When other operators have overwritten the genes, the mirror catches up by steps: those of the
    encoding's simplest move, if its delta is given and few are needed.
    """

    mirror: Ints
    # Of an order, each element's position; otherwise empty.
    places: Ints
    state: Opaque | None
    build_price: float
    # 0 if there are no steps.
    step_price: float
    built: bool
    # How many elements were in conflict when they were last listed.
    conflicts: int
    repairer: Repairer | None

    def __init__(
        self, instance: Any, rng: Rng, clock: Clock, profile: Profile, hooks: Hooks
    ) -> None:
        super().__init__(instance, rng, clock, profile, hooks)
        self.state = profile.new_state()
        self.mirror, self.places = self.genes.copy(), np.empty(0, np.int32)
        self.build_price = profile.prices.get("state", 0.0)

    @method
    def evaluate(self, genes: Ints) -> float:
        if self.repairer:
            self.conform(genes)
            self.repairer.repair(genes)
        return self.evaluate_change(genes, 0, math.inf)

    @method
    def evaluate_change(self, genes: Ints, first: int, bound: float) -> float:
        """Without the given repair, so a solution that the encoding allows stays as it is."""
        self.conform(genes)
        return evaluated_cost(self, genes)

    @hooked
    def build(self) -> None:
        build_state(self)

    @hooked
    def step(self, first: int, second: int) -> None:
        """Make the simplest move in the mirror."""
        self.value, self.excess = grade_after(self, first, second)
        advance(self, first, second)
        charge(self.clock, self.step_price)

    @method
    def refresh(self) -> None:
        differing = hamming(self.genes, self.mirror)
        charge(self.clock, 10 + 0.1 * self.size)
        rebuilding = self.build_price + self.price * self.constrained
        if self.built and self.step_price and differing * self.step_price <= rebuilding:
            catch_up(self)
        elif differing or not self.built:
            start_over(self)
        self.violation, self.stale, self.built = max(0.0, self.excess), False, True

    @method
    def regrade(self) -> None:
        self.value, self.excess = self.measure(self.mirror)
        self.violation = max(0.0, self.excess)


@kernel
def catch_up(model: DeltaModel) -> None:
    genes, mirror, places = model.genes, model.mirror, model.places
    for place in range(len(genes)):
        if genes[place] != mirror[place]:
            if len(places):
                other = int(places[genes[place]])
                model.step(place, other)
                places[mirror[place]], places[mirror[other]] = place, other
            else:
                model.step(place, int(genes[place]))
    charge(model.clock, 0.4 * len(genes))


@kernel
def start_over(model: DeltaModel) -> None:
    copy_into(model.mirror, model.genes)
    for place in range(len(model.places)):
        model.places[model.genes[place]] = place
    if model.constrained:
        model.value, model.excess = model.measure(model.mirror)
    else:
        model.value = model.cost
    model.build()
    charge(model.clock, 0.5 * model.size)


# The hooks of a standard move, which two numbers describe.


@inline
def change_genes(genes: Ints, first: int, second: int) -> None:
    raise NotImplementedError


@inline
def changed_spans(first: int, second: int) -> tuple[int, int, int, int]:
    """The bounds of two slices that hold all that the move changes."""
    raise NotImplementedError


@inline
def element_numbers(model: DeltaModel, element: int) -> Any:
    """How given functions name an element, or a position."""
    return (element,)


@glue
def move_numbers(model: DeltaModel, first: int, second: int) -> Any:
    """What a given delta or update takes."""
    return element_numbers(model, first) + element_numbers(model, second)


@glue
def given_delta(*arguments: Any) -> Any:
    raise NotImplementedError


@glue
def given_update(*arguments: Any) -> None:
    raise NotImplementedError


@glue
def delta_context(model: DeltaModel) -> Any:
    """What given functions take before the move's numbers."""
    return given_data(model.data), solution_view(model, model.mirror)


@glue
def build_state(model: DeltaModel) -> None:
    """There is no state, unless this is replaced."""


@glue
def grade_after(model: DeltaModel, first: int, second: int) -> Grade:
    """By full evaluation, unless this is replaced."""
    change_genes(model.mirror, first, second)
    grade = model.measure(model.mirror)
    copy_spans(model.mirror, model.genes, first, second)
    return grade


@glue
def grade_by_delta(model: DeltaModel, first: int, second: int) -> Grade:
    arguments = delta_context(model) + move_numbers(model, first, second)
    objective, excess = change_pair(model, given_delta(*arguments))
    return model.value + model.sign * objective, model.excess + excess


@glue
def advance(model: DeltaModel, first: int, second: int) -> None:
    """Make the move in the mirror and the state; by building that anew, unless this is replaced."""
    change_genes(model.mirror, first, second)
    if model.build_price:
        model.build()


@glue
def advance_by_update(model: DeltaModel, first: int, second: int) -> None:
    given_update(*(delta_context(model) + move_numbers(model, first, second)))
    change_genes(model.mirror, first, second)


@glue
def copy_spans(target: Ints, source: Ints, first: int, second: int) -> None:
    low, high, other_low, other_high = changed_spans(first, second)
    for place in range(low, high):
        target[place] = source[place]
    for place in range(other_low, other_high):
        target[place] = source[place]
