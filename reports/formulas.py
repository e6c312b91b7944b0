"""Sets a formula in MathML, which browsers show without any script."""

import html
from typing import Any, NamedTuple

from ..evaluators.language.expression import PRECEDENCE, Expression
from ..evaluators.language.laws import comparison

SIGNS = {"+": "+", "-": "&minus;", "*": "&middot;"}


class Set(NamedTuple):
    markup: str
    precedence: int


def leaf_markup(leaf: Any) -> Set:
    if isinstance(leaf, str):
        return Set(f"<mi>{html.escape(leaf)}</mi>", 3)
    return Set(f"<mn>{leaf:.6g}</mn>".replace("-", "&minus;"), 3 if leaf >= 0 else 1)


def fenced(markup: str, fences: str = "()") -> str:
    return f"<mrow><mo>{fences[0]}</mo>{markup}<mo>{fences[1]}</mo></mrow>"


def tree_markup(tree: Any) -> Set:
    if not isinstance(tree, tuple):
        return leaf_markup(tree)
    name, *operands = tree
    parts = list(map(tree_markup, operands))
    if name == "choose":
        left, sign, right = comparison(operands[0])
        test = f"{tree_markup(left).markup}<mo>{html.escape(sign)}</mo>{tree_markup(right).markup}"
        parts[0] = Set(test, 0)
    rows = [f"<mrow>{part.markup}</mrow>" for part in parts]
    if name in SIGNS:
        level = PRECEDENCE[name]
        left, right = (
            fenced(part.markup) if part.precedence < level + (side and name == "-") else part.markup
            for side, part in enumerate(parts)
        )
        left = "" if name == "-" and operands[0] == 0 else left
        return Set(f"{left}<mo>{SIGNS[name]}</mo>{right}", level)
    base = "{0}" if isinstance(operands[0], str) else fenced("{0}")
    forms = {
        "/": "<mfrac>{0}{1}</mfrac>",
        "abs": fenced("{0}", "||"),
        "sqrt": "<msqrt>{0}</msqrt>",
        "square": f"<msup>{base}<mn>2</mn></msup>",
        "pow": f"<msup>{base}{{1}}</msup>",
        "less": fenced("{0}<mo>&lt;</mo>{1}", "[]"),
        "choose": "<mrow><mo>{{</mo><mtable><mtr><mtd>{1}</mtd><mtd><mtext>if&nbsp;</mtext>{0}"
        "</mtd></mtr><mtr><mtd>{2}</mtd><mtd><mtext>otherwise</mtext></mtd>"
        "</mtr></mtable></mrow>",
    }
    if name in forms:
        return Set(forms[name].format(*rows), 3)
    return Set(f"<mi>{name}</mi>{fenced('<mo>,</mo>'.join(rows))}", 3)


def formula_markup(name: str, formula: Expression) -> str:
    body = tree_markup(formula.tree).markup
    return f'<math display="block"><mi>{html.escape(name)}</mi><mo>=</mo>{body}</math>'
