"""A design's formula as a Python callable, on numbers or on arrays."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ...components.formulas.bytecode import LARGEST_RESULT
from ...generator.algebra import Tree
from ...generator.behaviour import ARRAY_OPERATIONS
from ..language.expression import Expression

# As the kernels' `calculate` has them.
NUMBER_OPERATIONS: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else 1.0,
    "min": min,
    "max": max,
    "less": lambda a, b: float(a < b),
    "abs": abs,
    "sqrt": lambda a: math.sqrt(abs(a)),
    "square": lambda a: a * a,
    "choose": lambda a, b, c: b if a > 0 else c,
    "log": lambda a: math.log(abs(a)) if a else 0.0,
    "exp": lambda a: math.exp(min(a, 300.0)),
    "cos": math.cos,
    "pow": lambda a, b: math.exp(min(b * math.log(abs(a)), 300.0)) if a else 0.0,
}
# The operations of two operands that may leave the range of results.
GROWING = ("+", "-", "*", "/", "pow")
Valuation = Callable[[dict[str, Any]], Any]


def cut_number(number: float) -> float:
    return (
        number
        if -LARGEST_RESULT <= number <= LARGEST_RESULT
        else math.copysign(LARGEST_RESULT, number)
    )


def cut_array(array: Any) -> Any:
    return np.maximum(np.minimum(array, LARGEST_RESULT), -LARGEST_RESULT)


def valuation(tree: Tree, operations: dict[str, Any], cut: Any) -> Valuation:
    """Closures, so that no text is ever run as code."""
    if not isinstance(tree, tuple):
        return operator.itemgetter(tree) if isinstance(tree, str) else lambda _: tree
    act, (first, *rest) = operations[tree[0]], (valuation(own, operations, cut) for own in tree[1:])
    if len(rest) == 2:
        return lambda values: act(first(values), rest[0](values), rest[1](values))
    if not rest:
        return lambda values: cut(act(first(values)))
    [second] = rest
    if tree[0] in GROWING:
        return lambda values: cut(act(first(values), second(values)))
    return lambda values: act(first(values), second(values))


class Formula:
    """Call it with its variables by name, as numbers or arrays; any that it does not use are
    ignored. The result is finite, and has the shape that they all broadcast to.

    Attributes:
        text: As a design writes it.
        variables: The names that it uses.
    """

    def __init__(self, expression: Expression) -> None:
        self.text, self.variables, self._tree = (
            expression.text,
            expression.variables,
            expression.tree,
        )
        self._of_numbers = valuation(self._tree, NUMBER_OPERATIONS, cut_number)
        self._of_arrays = valuation(self._tree, ARRAY_OPERATIONS, cut_array)
        # If it is a list, the variables of each call.
        self._log: list[dict[str, Any]] | None = None

    def __repr__(self) -> str:
        return f"formula({self.text})"

    def __call__(self, **values: Any) -> Any:
        if self._log is not None:
            self._log.append({name: np.array(value, float) for name, value in values.items()})
        try:
            shapes = {value.shape for value in values.values() if isinstance(value, np.ndarray)}
            if not shapes:
                return float(self._of_numbers(values))
            with np.errstate(all="ignore"):
                result = self._of_arrays({name: values[name] * 1.0 for name in self.variables})
            return np.full(
                shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes), result
            )
        except KeyError as missing:
            raise TypeError(f"{self!r} needs the variable {missing}, by name") from None
