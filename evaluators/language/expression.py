"""Formulas in designs: checked, kept in postfix order, and written out again."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from ...components.formulas.bytecode import OPERATIONS, Bytecode
from ...files.errors import suggestion
from ...generator.algebra import Tree
from .syntax import Term

MAX_FORMULA_TERMS = 500
PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}


def number_text(number: float) -> str:
    return repr(float(number) + 0.0).removesuffix(".0")


class Expression(NamedTuple):
    postfix: tuple[str | float, ...]
    variables: tuple[str, ...]
    machine: type[Bytecode] = Bytecode

    def lower(self) -> Bytecode:
        return self.machine(self.postfix, self.variables)

    def folded(self, operation: Callable[..., Any]) -> Any:
        """What comes of calling `operation(name, *operands)` from the leaves up."""
        stack: list[Any] = []
        for item in self.postfix:
            count = OPERATIONS.get(item, 0)  # type: ignore[arg-type]
            if count:
                stack[-count:] = [operation(item, *stack[-count:])]
            else:
                stack.append(item)
        return stack[0]

    @property
    def tree(self) -> Tree:
        return self.folded(lambda *node: node)

    @property
    def text(self) -> str:
        """With just the brackets that keep the order of operations."""
        return leaf_text(self.folded(operation_text))[0]


def leaf_text(leaf: Any) -> tuple[str, int]:
    """With its precedence."""
    if isinstance(leaf, tuple):
        return leaf
    return leaf if isinstance(leaf, str) else number_text(leaf), 3


def operation_text(name: str, *leaves: Any) -> tuple[str, int]:
    operands = list(map(leaf_text, leaves))
    if name not in PRECEDENCE:
        return f"{name}({', '.join(text for text, _ in operands)})", 3
    level = PRECEDENCE[name]
    left, right = (
        f"({text})" if own < level + side else text for side, (text, own) in enumerate(operands)
    )
    return f"{left} {name} {right}", level


def as_postfix(tree: Tree) -> tuple[str | float, ...]:
    if not isinstance(tree, tuple):
        return (tree,)
    return sum(map(as_postfix, tree[1:]), ()) + tree[:1]


def check_expression(
    term: Term, variables: tuple[str, ...], fail: Callable[[Term, str], NoReturn]
) -> Expression:
    postfix: list[str | float] = []

    def visit(part: Term) -> None:
        head = part.head
        if isinstance(head, float):
            if not math.isfinite(head):
                fail(part, "a number in a formula must be finite")
        elif head not in OPERATIONS and head not in variables:
            names = [*variables, *filter(str.isalpha, OPERATIONS)]
            fail(part, f"a formula here knows no {head}; {suggestion(head, names)}")
        elif len(part.arguments) != OPERATIONS.get(head, 0):
            fail(part, f"{head} takes {OPERATIONS.get(head, 0)} values, not {len(part.arguments)}")
        for argument in part.arguments:
            if argument.keyword:
                fail(argument, f"the values of {head} have no names")
            visit(argument)
        postfix.append(head)
        if len(postfix) > MAX_FORMULA_TERMS:
            fail(term, f"a formula has at most {MAX_FORMULA_TERMS} terms")

    visit(term)
    return Expression(tuple(postfix), variables)
