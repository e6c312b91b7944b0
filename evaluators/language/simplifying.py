"""Rewrites formulas into shorter ones with exactly the same values, so that equal ones are seen to
be equal."""

from typing import Any

from ...components.formulas.bytecode import OPERATIONS, binary_operation, cut_off, unary_operation
from ...generator.algebra import Tree
from .design import Design
from .expression import Expression, as_postfix

COMMUTING = ("+", "*", "min", "max")
NEVER_NEGATIVE = ("abs", "sqrt", "square", "exp", "pow", "less")
CODES = {name: code for code, name in enumerate(OPERATIONS)}


def simplified(value: Any) -> Any:
    """A design, with all its formulas simplified."""
    if isinstance(value, Expression):
        return value._replace(postfix=as_postfix(value.folded(simpler)))
    if isinstance(value, Design):
        return value._replace(values={key: simplified(v) for key, v in value.values.items()})
    return list(map(simplified, value)) if isinstance(value, list) else value


def head_of(tree: Tree) -> str | None:
    return tree[0] if isinstance(tree, tuple) else None


def simpler(name: str, *operands: Any) -> Tree:
    """The operands are simplified already."""
    a = operands[0]
    if name == "choose":
        if isinstance(a, float) or operands[1] == operands[2]:
            return operands[1] if not isinstance(a, float) or a > 0 else operands[2]
    elif all(isinstance(operand, float) for operand in operands):
        operation: Any = binary_operation if len(operands) == 2 else unary_operation
        return cut_off.py_func(operation.py_func(CODES[name], *operands)) + 0.0  # type: ignore[attr-defined]
    elif len(operands) == 2:
        return simpler_pair(name, *operands)
    elif name == "abs" and head_of(a) in NEVER_NEGATIVE:
        return a
    elif name != "exp" and (head_of(a) == "abs" or is_negation(a)):
        # The others do not see a sign.
        return simpler(name, a[-1])
    return (name, *operands)


def is_negation(tree: Any) -> bool:
    return head_of(tree) == "-" and tree[1] == 0


def simpler_pair(name: str, a: Any, b: Any) -> Tree:
    if name in COMMUTING and order_key(b, name) < order_key(a, name):
        a, b = b, a
    if a == b and name != "pow":
        same: dict[str, Tree] = {"-": 0.0, "less": 0.0, "/": 1.0, "*": ("square", a)}
        return ("*", 2.0, a) if name == "+" else same.get(name, a)
    if (name, b) in (("+", 0), ("-", 0), ("/", 1)):
        return a
    if name == "*" and a in (0, 1):
        return b if a else 0.0
    if name == "/" and b == 0:
        return 1.0
    if name in "+-" and (is_negation(b) or (isinstance(b, float) and b < 0)):
        return simpler("-" if name == "+" else "+", a, -b if isinstance(b, float) else b[2])
    if name == "+" and is_negation(a):
        return simpler("-", b, a[2])
    if name == "-" and a == 0 and head_of(b) == "-":
        return simpler("-", b[2], b[1])
    if name in ("min", "max") and head_of(b) == name and a in b[1:]:
        return b
    return (name, a, b)


def order_key(tree: Tree, name: str) -> tuple[int, str]:
    """A factor reads best in front, and any other number behind."""
    if isinstance(tree, float):
        return (0 if name == "*" else 3), ""
    return (1 if isinstance(tree, str) else 2), repr(tree)
