"""How a problem states itself to CP-SAT."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .specification import Solution

# Reads a solution from a function that gives each variable's value.
Reader = Callable[[Callable[[Any], int]], Solution]


class ExactModel(NamedTuple):
    """Both take the instance, a known solution and its objective; `build` takes a CpModel first.

    `size` estimates the model's terms without building it. `build` returns the expression to
    minimise. Without `linear`, the solver spends no time on a linear relaxation: that of a model
    of either-or constraints is too weak to pay.
    """

    size: Callable[[Any, Solution, int], float]
    build: Callable[[Any, Any, Solution, int], tuple[Any, Reader]]
    linear: bool = True


def hinted(model: Any, low: int, high: int, hint: int) -> Any:
    """A new whole-number variable, with its value in the known solution."""
    variable = model.new_int_var(low, high, "")
    model.add_hint(variable, hint)
    return variable


def either(model: Any, when_true: Any, when_false: Any, given: Any = ()) -> Any:
    """A new literal that chooses between two constraints, which hold only if all `given` literals
    do."""
    literal = model.new_bool_var("")
    model.add(when_true).only_enforce_if([literal, *given])
    model.add(when_false).only_enforce_if([~literal, *given])
    return literal


def at_least(model: Any, high: int, *expressions: Any) -> Any:
    """A new variable from 0 to `high` that is no less than any of these."""
    variable = model.new_int_var(0, high, "")
    for expression in expressions:
        model.add(variable >= expression)
    return variable
