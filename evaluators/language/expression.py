"""Formulas in designs: checked, kept in postfix order, and written out again."""

import math
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from ...components.bytecode import OPERATIONS, Bytecode
from ...files.errors import suggestion
from .syntax import Term

MAX_FORMULA_TERMS = 500
PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}


def number_text(number: float) -> str:
    return repr(float(number) + 0.0).removesuffix(".0")


class Expression(NamedTuple):
    postfix: tuple[str | float, ...]
    variables: tuple[str, ...]

    def lower(self) -> Bytecode:
        return Bytecode(self.postfix, self.variables)

    @property
    def text(self) -> str:
        """With just the brackets that keep the order of operations."""
        stack: list[tuple[str, int]] = []
        for item in self.postfix:
            if not isinstance(item, str) or item not in OPERATIONS:
                stack.append((item if isinstance(item, str) else number_text(item), 3))
                continue
            operands = [stack.pop() for _ in range(OPERATIONS[item])][::-1]
            if item not in PRECEDENCE:
                stack.append((f"{item}({', '.join(text for text, _ in operands)})", 3))
                continue
            level = PRECEDENCE[item]
            left, right = (
                f"({text})" if own < level + side else text
                for side, (text, own) in enumerate(operands)
            )
            stack.append((f"{left} {item} {right}", level))
        return stack[0][0]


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
