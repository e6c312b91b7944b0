"""Writes a formula as one would by hand."""

from typing import Any

from ...generator.algebra import Tree
from .expression import number_text

# How tightly each form binds.
CASES, SUM, PRODUCT, POWER, ATOM = range(5)


def comparison(test: Any) -> tuple[Tree, str, Tree]:
    """What it means that `test` is above 0, with a number on the right."""
    left, right = test, 0.0
    if isinstance(test, tuple) and test[0] in ("-", "less"):
        left, right = test[1:] if test[0] == "-" else test[:0:-1]
    return (right, "<", left) if isinstance(left, float) else (left, ">", right)


def law_text(tree: Any, least: int = CASES) -> str:
    """In brackets, unless it binds at least this tightly."""
    text, level = bare_text(tree)
    return text if level >= least else f"({text})"


def bare_text(tree: Any) -> tuple[str, int]:
    if not isinstance(tree, tuple):
        text = tree if isinstance(tree, str) else number_text(tree)
        return text, SUM if text.startswith("-") else ATOM
    name, first, last = tree[0], tree[1], tree[-1]
    if name == "-" and first == 0:
        return f"-{law_text(last, PRODUCT)}", SUM
    if name in ("+", "-", "*", "/"):
        level = SUM if name in "+-" else PRODUCT
        return f"{law_text(first, level)} {name} {law_text(last, level + (name in '-/'))}", level
    if name in ("pow", "square"):
        return f"{law_text(first, ATOM)}^{law_text(last, ATOM) if name == 'pow' else 2}", POWER
    if name in ("choose", "less"):
        left, sign, right = comparison(first if name == "choose" else tree)
        test = f"{law_text(left, SUM)} {sign} {law_text(right, SUM)}"
        if name == "less":
            return f"[{test}]", ATOM
        return f"{law_text(tree[2], SUM)} if {test}, else {law_text(last)}", CASES
    if name == "abs":
        return f"|{law_text(first)}|", ATOM
    return f"{name}({', '.join(law_text(operand, SUM) for operand in tree[1:])})", ATOM
