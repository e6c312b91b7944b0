"""A user's component: a function of `me`, which holds its parameters, and a declaration."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..components.arrays import Flags, Ints, copy_into, fill
from ..components.clock import charge
from ..components.component import Component, Parameter, parameter
from ..components.control.value import Value
from ..components.model import UNKNOWN
from ..components.native.hooks import user_kernel
from ..components.native.jit import inline, kernel
from ..components.native.structs import method
from ..components.rng import below, uniform
from ..components.start import Start
from ..components.status import Status, progress, stagnation
from ..components.variation import Crossover, Mutation
from ..files.errors import InputError
from .definition import CustomProblem

Declare = Callable[[Callable[..., Any]], type[Component]]


def whole(default: int, low: int, high: int, help: str = "") -> Parameter:
    """A parameter that is a whole number."""
    return parameter(default, help, low, high)._replace(hint=int)


def number(default: float, low: float, high: float, help: str = "") -> Parameter:
    """A parameter that is any number."""
    return parameter(default, help, low, high)._replace(hint=float)


@inline
def random_below(me: Any, bound: int) -> int:
    return below(me.rng, bound)


@inline
def random_share(me: Any) -> float:
    return uniform(me.rng)


@inline
def spend(me: Any, nanoseconds: float) -> None:
    """Charge work beyond the one pass over the solution that every call is charged."""
    charge(me.clock, nanoseconds)


@inline
def objective_of(me: Any, order: Ints) -> float:
    """The objective of a whole order. This is charged by itself."""
    copy_into(me.scratch, order)
    check_order(me.seen, me.scratch)
    return me.model.evaluate(me.scratch)


@inline
def separation(me: Any, a: int, b: int) -> float:
    """The distance between two cities of a TSP, and 0 in other problems."""
    if not (0 <= a < me.model.size and 0 <= b < me.model.size):
        raise IndexError("there is no such element")
    return me.model.separation(a, b)


@kernel
def check_order(seen: Flags, genes: Ints) -> None:
    """Our own kernels check no bounds, so nothing but a permutation may reach them."""
    fill(seen, 0)
    for gene in genes[: len(seen)]:
        if not 0 <= gene < len(seen) or seen[gene]:
            raise ValueError("a plugin's operator left an order that is no permutation")
        seen[gene] = 1


def prepare_custom(component: Any) -> None:
    component.seen, component.scratch = (
        np.empty(component.model.size, np.uint8),
        component.model.genes.copy(),
    )
    if component.problem:
        component.data = component.model.data


@inline
def finish_order(me: Any, genes: Ints) -> None:
    check_order(me.seen, genes)
    charge(me.clock, 30 + 3.0 * len(me.seen))


class CustomMutation(Mutation):
    seen: Flags
    scratch: Ints
    prepare = prepare_custom

    @method
    def own(self, order: Ints) -> None:
        raise NotImplementedError

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        self.own(genes[: self.model.size])
        finish_order(self, genes)
        return UNKNOWN


class CustomCrossover(Crossover):
    seen: Flags
    scratch: Ints
    prepare = prepare_custom

    @method
    def own(self, mother: Ints, father: Ints, child: Ints) -> None:
        raise NotImplementedError

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        size = self.model.size
        copy_into(child, mother)
        self.own(mother[:size], father[:size], child[:size])
        finish_order(self, child)
        return UNKNOWN


class CustomStart(Start):
    seen: Flags
    scratch: Ints
    prepare = prepare_custom

    @method
    def own(self, order: Ints) -> None:
        raise NotImplementedError

    @method
    def build(self, genes: Ints) -> None:
        self.model.randomise(genes)
        self.own(genes[: self.model.size])
        finish_order(self, genes)


class CustomValue(Value):
    @method
    def own(self, progress: float, stagnation: float, success: float) -> float:
        raise NotImplementedError

    @method
    def value(self, status: Status) -> float:
        charge(self.clock, 20)
        result = self.own(progress(status), stagnation(status) / status.sweep, status.success)
        return max(-1e100, min(result, 1e100)) if result == result else 0.0


def declarer(
    base: type[Component],
    name: str,
    problem: CustomProblem | None,
    parameters: dict[str, Parameter],
) -> Declare:
    def declare(function: Callable[..., Any]) -> type[Component]:
        code = function.__code__
        taken = [
            key
            for key in parameters
            if hasattr(base, key) or key in ("data", "problem") or not key.islower()
        ]
        if taken or not (name.isidentifier() and name.isascii() and name.islower()):
            cause = (
                f"{(taken or [name])[0]!r} cannot be a name here: use lower-case"
                " words that are not taken"
            )
            raise InputError(cause, code.co_filename, code.co_firstlineno)
        hints = {key: declared.hint for key, declared in parameters.items()}
        members = {
            "__module__": function.__module__,
            "__doc__": function.__doc__,
            "__annotations__": hints | ({"data": problem.struct} if problem else {}),
            "problem": problem,
            "own": user_kernel(function),
        }
        return type(function.__name__, (base,), members | parameters, name=name)

    return declare


def mutation(
    name: str, *, problem: CustomProblem | None = None, **parameters: Parameter
) -> Declare:
    """Declares `function(me, order)`, which changes the order in place."""
    return declarer(CustomMutation, name, problem, parameters)


def crossover(
    name: str, *, problem: CustomProblem | None = None, **parameters: Parameter
) -> Declare:
    """Declares `function(me, mother, father, child)`. The child begins as a copy of the mother."""
    return declarer(CustomCrossover, name, problem, parameters)


def start(name: str, *, problem: CustomProblem | None = None, **parameters: Parameter) -> Declare:
    """Declares `function(me, order)`, which turns a random order into a start."""
    return declarer(CustomStart, name, problem, parameters)


def value(name: str, **parameters: Parameter) -> Declare:
    """Declares `function(me, progress, stagnation, success)`, which gives a rate or a strength."""
    return declarer(CustomValue, name, None, parameters)
