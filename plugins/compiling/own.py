"""The components that hold a user's operators, and what those can call."""

import math
from typing import Any

from ...components.control.value import Value
from ...components.core.arrays import Ints, copy_into, fill
from ...components.core.clock import charge
from ...components.core.model import UNKNOWN, load
from ...components.core.rng import below, uniform
from ...components.core.status import Status, progress, stagnation
from ...components.native.jit import glue, inline
from ...components.native.records import viewer
from ...components.native.structs import hooked, method
from ...components.pricing.deltas import DeltaModel
from ...components.pricing.model import change_pair, freshen, offer_incumbent, weighed
from ...components.pricing.moves import CostMove
from ...components.search.start import Start
from ...components.search.trajectory.ruin import RandomRuin, Recreate, draw_elements
from ...components.search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from ...components.search.variation import Crossover, Mutation
from .editing import Editor, is_new, opened, shown, store, take_out


@inline
def random_below(me: Any, bound: int) -> int:
    """A whole number from 0 up to `bound`, from the run's generator."""
    return below(me.rng, bound)


@inline
def random_share(me: Any) -> float:
    """A number in [0, 1), from the run's generator."""
    return uniform(me.rng)


@inline
def spend(me: Any, nanoseconds: float) -> None:
    """Charge the work clock. An operator that does this is not priced by its steps."""
    charge(me.clock, nanoseconds)


@glue
def objective_of(me: Any, order: Any) -> float:
    """The objective of an order or other solution, made worse by the penalty for a violation."""
    store(me.editor, order, me.editor.scratch, False)
    return objective_sign() * me.model.evaluate_change(me.editor.scratch, 0, math.inf)


@inline
def separation(me: Any, a: int, b: int) -> float:
    """The distance between two elements, or 0 in a problem that has none."""
    if not (0 <= a < me.model.size and 0 <= b < me.model.size):
        refuse_element()
    return me.model.separation(a, b)


# Hooks.


@glue
def objective_sign() -> float:
    return 1.0


@glue
def refuse_element() -> None:
    raise IndexError("there is no such element")


@glue
def as_me(component: Any) -> Any:
    """The component, with its parameters and its data."""
    raise NotImplementedError


@glue
def own_function(*arguments: Any) -> Any:
    raise NotImplementedError


@glue
def own_count(*arguments: Any) -> int:
    raise NotImplementedError


@glue
def own_delta(*arguments: Any) -> Any:
    raise NotImplementedError


@glue
def own_state(model: Any) -> Any:
    """What a move's delta takes after the solution."""
    return ()


@glue
def state_for_move(model: Any) -> Any:
    """What the function that makes a move takes after the solution."""
    return ()


@glue
def state_for_count(model: Any) -> Any:
    return ()


@glue
def own_update(*arguments: Any) -> None:
    raise NotImplementedError


@glue
def follow_own_move(move: Any) -> None:
    """Make the changed solution the working one."""
    load(move.model, move.editor.result, move.cost)
    move.model.refresh()


@glue
def cost_of_own_move(move: Any) -> float:
    move.change()
    return move.model.evaluate_change(move.editor.result, 0, math.inf)


class OwnMutation(Mutation):
    editor: Editor

    @hooked
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        solution = opened(self.editor, genes)
        own_function(as_me(self), solution)
        store(self.editor, solution, genes, True)
        charge(self.clock, self.editor.price)
        return UNKNOWN


class OwnCrossover(Crossover):
    editor: Editor

    @hooked
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        editor = self.editor
        solution = opened(editor, mother)
        own_function(as_me(self), opened(editor, mother), opened(editor, father), solution)
        copy_into(child, mother)
        store(editor, solution, child, True)
        charge(self.clock, editor.price)
        return UNKNOWN


class OwnStart(Start):
    editor: Editor

    @hooked
    def build(self, genes: Ints) -> None:
        self.model.randomise(genes)
        solution = opened(self.editor, genes)
        own_function(as_me(self), solution)
        store(self.editor, solution, genes, True)
        charge(self.clock, self.editor.price)


class OwnValue(Value):
    editor: Editor

    @hooked
    def value(self, status: Status) -> float:
        charge(self.clock, self.editor.price)
        waited = stagnation(status) / status.sweep
        result = own_function(as_me(self), progress(status), waited, status.success)
        return max(-1e100, min(result, 1e100)) if result == result else 0.0


class OwnRuin(RandomRuin):
    editor: Editor

    @hooked
    def choose(self, chosen: Ints) -> None:
        """An element that the user names twice gives way to another."""
        model, seen = self.model, self.editor.seen
        draw_elements(self, chosen)
        own_function(as_me(self), opened(self.editor, model.genes), chosen)
        fill(seen, 0)
        for index in range(len(chosen)):
            if not 0 <= chosen[index] < model.size:
                refuse_element()
            while not is_new(seen, chosen[index]):
                chosen[index] = below(self.rng, model.size)
        charge(self.clock, self.editor.price)


class OwnRecreate(Recreate):
    editor: Editor

    @hooked
    def rebuild(self, chosen: Ints) -> None:
        editor, model = self.editor, self.model
        copy_into(editor.result, model.genes)
        take_out(editor, editor.result, chosen)
        solution = opened(editor, editor.result)
        own_function(as_me(self), solution, chosen.copy())
        store(editor, solution, editor.result, True)
        load(model, editor.result, model.evaluate(editor.result))
        charge(self.clock, editor.price)


class OwnMove(CostMove):
    """A move that has been made is tabu, by its number."""

    editor: Editor
    count_price: float
    delta_price: float
    update_price: float
    # The move probed last; its value and its excess, if it has a delta.
    number: int
    cost: float
    value: float
    excess: float

    @hooked
    def count(self) -> int:
        freshen(self.model)
        charge(self.clock, self.count_price)
        arguments = (as_me(self), shown(self.editor)) + state_for_count(self.model)  # noqa: RUF005
        return max(0, int(own_count(*arguments)))

    @hooked
    def change(self) -> None:
        """Leave the changed solution in the editor's `result`."""
        solution = opened(self.editor, self.model.genes)
        arguments = (as_me(self), solution) + state_for_move(self.model) + (self.number,)  # noqa: RUF005
        own_function(*arguments)
        store(self.editor, solution, self.editor.result, True)
        charge(self.clock, self.editor.price)

    @hooked
    def probe(self, index: int, bound: float) -> float:
        self.number = index
        self.cost = cost_of_own_move(self)
        return self.cost if self.cost > -math.inf else math.inf

    @hooked
    def apply(self) -> None:
        model = self.model
        self.change()
        follow_own_move(self)
        model.reweigh()
        offer_incumbent(model)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.number, -(1 << 30))

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.number, -(1 << 30))


@glue
def cost_by_own_delta(move: OwnMove) -> float:
    model = move.model
    arguments = (as_me(move), shown(move.editor)) + own_state(model) + (move.number,)  # noqa: RUF005
    objective, rise = change_pair(model, own_delta(*arguments))
    charge(move.clock, move.delta_price)
    violation = max(0.0, stated_excess(model) + rise)
    move.value, move.excess = model.value + model.sign * objective, model.excess + rise
    return weighed(model, move.value, move.excess, violation)


as_delta_model = viewer(DeltaModel)


@glue
def follow_by_own_update(move: OwnMove) -> None:
    """The move has a delta."""
    model, result = as_delta_model(move.model), move.editor.result
    own_update(*((as_me(move), shown(move.editor)) + own_state(model) + (move.number,)))  # noqa: RUF005
    load(model, result, move.cost)
    copy_into(model.mirror, result)
    for place in range(len(model.places)):
        model.places[result[place]] = place
    model.value, model.excess, model.violation = move.value, move.excess, max(0.0, move.excess)
    model.stale = False
    charge(move.clock, move.update_price + 0.1 * model.size + 0.5 * len(model.places))


@glue
def stated_excess(model: Any) -> float:
    """A hook: that which the objective returns for the working solution."""
    return model.excess
