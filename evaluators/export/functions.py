"""Writes a design's formulas as plain Python functions that give the same values."""

import keyword
import math
from typing import Any, NamedTuple

from ...files.errors import InputError
from ..language.design import Design
from ..language.expression import PRECEDENCE, Expression, number_text
from ..language.places import formulas_in

# Where Python's own operation would raise, or could grow beyond a formula's limit.
HELPERS = {
    "div": "def div(a, b):\n    return a / b if b else 1.0",
    "log": "def log(a):\n    return math.log(abs(a)) if a else 0.0",
    "exp": "def exp(a):\n    return min(math.exp(min(a, 300.0)), 1e100)",
    "power": "def power(a, b):\n"
    "    return min(math.exp(min(b * math.log(abs(a)), 300.0)), 1e100) if a else 0.0",
    "cut": "def cut(a):\n    return max(-1e100, min(a, 1e100))",
}
FORMS = {
    "sqrt": "math.sqrt(abs({}))",
    "cos": "math.cos({})",
    "less": "float({} < {})",
    "choose": "({1} if {0} > 0 else {2})",
    "pow": "power({}, {})",
    "/": "div({}, {})",
}
# The powers of ten that a variable, and the inverse of a divisor, are taken to stay below.
VARIABLE_DIGITS, DIVISOR_DIGITS = 12, 30


class Code(NamedTuple):
    text: str
    precedence: int
    # A bound on its size, as a power of ten.
    digits: float


def leaf_code(leaf: Any) -> Code:
    if isinstance(leaf, Code):
        return leaf
    if isinstance(leaf, str):
        return Code(argument_name(leaf), 3, VARIABLE_DIGITS)
    return Code(number_text(leaf), 3, math.log10(abs(leaf) + 1))


def argument_name(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) or name in (*HELPERS, "math", "float") else name


def operation_code(name: str, *operands: Any) -> Code:
    parts = list(map(leaf_code, operands))
    sizes = [part.digits for part in parts]
    if name == "square":
        name, parts, sizes = "*", parts * 2, sizes * 2
    digits = {
        "*": sum(sizes),
        "/": sizes[0] + max(DIVISOR_DIGITS, 2 * sizes[-1]),
        **dict.fromkeys(("exp", "pow"), 100),
        **dict.fromkeys(("log", "cos", "less"), 3),
        **dict.fromkeys("+-", max(sizes) + 0.31),
    }.get(name, max(sizes))
    if name in PRECEDENCE and (name != "/" or (isinstance(operands[1], float) and operands[1])):
        level = PRECEDENCE[name]
        left, right = (
            f"({part.text})" if part.precedence < level + side else part.text
            for side, part in enumerate(parts)
        )
        code = Code(f"{left} {name} {right}", level, digits)
    else:
        form = FORMS.get(name, f"{name}({', '.join(['{}'] * len(parts))})")
        code = Code(form.format(*(part.text for part in parts)), 3, digits)
    return Code(f"cut({code.text})", 3, 100) if digits > 100 else code


def function_source(name: str, formula: Expression) -> str:
    arguments = ", ".join(map(argument_name, formula.variables))
    body = leaf_code(formula.folded(operation_code)).text
    return f"def {argument_name(name)}({arguments}):\n    return {body}"


def functions_source(problem: str, design: Design) -> str:
    functions = [function_source(*entry) for entry in formulas_in(design).items()]
    if not functions:
        raise InputError("this design has no formula")
    blocks = [
        text for name, text in HELPERS.items() if f"{name}(" in "".join(functions)
    ] + functions
    heading = (
        f'"""Rules for {problem}. Of several candidates, take the first with the lowest value."""'
    )
    imports = "\n\nimport math" * ("math." in "".join(blocks))
    return "\n\n\n".join([heading + imports, *blocks]) + "\n"
