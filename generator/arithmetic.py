"""Finds the rules of a grammar that derive formulas, and translates between their derivations and
formulas as trees. A grammar may lack any operation; what needs it cannot be written."""

import ast
import bisect
import contextlib
import functools
import itertools
import re
from collections.abc import Iterator
from typing import Any

from ..grammars.grammar import Derivation, Rule
from .algebra import PYTHON_SIGNS, Tree, forms_of
from .trees import Path, replaced, subtrees

# In the text of an alternative, the marks for a formula and for a number of a range.
HOLE, NUMBER = "#", "%"
MOST_SHAPES = 400


class Unwritable(Exception):
    """The grammar has no way to say this."""


def shapes(rule: Rule, formula: Rule, depth: int = 3) -> Iterator[tuple[str, Derivation]]:
    """Each way to derive a rule down to formulas and ranges, with marks for those in its text."""
    if rule.numbers:
        yield NUMBER, Derivation(rule, 0)
    for choice, production in enumerate(rule.productions if depth else ()):
        options = [
            [(HOLE, Derivation(part, -1))]
            if part is formula
            else list(itertools.islice(shapes(part, formula, depth - 1), MOST_SHAPES))
            for part in production.rules
        ]
        for chosen in itertools.islice(itertools.product(*options), MOST_SHAPES):
            texts = (text for text, _ in chosen)
            text = "".join(s if isinstance(s, str) else next(texts) for s in production.symbols)
            yield text.replace(" ", ""), Derivation(rule, choice, tuple(d for _, d in chosen))


def marked(shape: Derivation, formula: Rule) -> list[Path]:
    """The places of its formulas and ranges."""
    return [p for p, node in subtrees(shape) if p and (node.rule is formula or node.rule.numbers)]


@functools.lru_cache(maxsize=1 << 14)
def value_at(rule: Rule, choice: int) -> float:
    assert rule.numbers
    return float(rule.numbers.value(choice))


def nearest_choice(rule: Rule, number: float) -> tuple[float, int]:
    """The distance to the nearest number of a range, and its choice."""
    above = bisect.bisect_left(range(rule.choices), number, key=functools.partial(value_at, rule))
    near = {max(0, above - 1), min(above, rule.choices - 1)}
    return min((abs(value_at(rule, choice) - number), choice) for choice in near)


def parsed(node: Any) -> Tree:
    match node:
        case ast.Name(id=name):
            return name
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.UnaryOp(op=ast.USub()):
            inner = parsed(node.operand)
            return -inner if isinstance(inner, float) else ("-", 0.0, inner)
        case ast.BinOp() if type(node.op) in PYTHON_SIGNS:
            return (PYTHON_SIGNS[type(node.op)], parsed(node.left), parsed(node.right))
        case ast.Call(func=ast.Name(id=name), keywords=[], args=[_, *_]):
            return (name, *map(parsed, node.args))
    raise Unwritable


@functools.lru_cache(maxsize=4096)
def tree_of_text(text: str) -> Tree:
    try:
        return parsed(ast.parse(text.strip(), mode="eval").body)
    except (SyntaxError, ValueError, RecursionError):
        raise Unwritable from None


class Arithmetic:
    """What one rule can say."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.variables: dict[str, Derivation] = {}
        self.numbers: list[tuple[Derivation, Path, Rule]] = []
        self.fixed: dict[float, Derivation] = {}
        self.operations: dict[tuple[str, int], tuple[Derivation, list[Path]]] = {}
        self.derivation = functools.lru_cache(maxsize=1 << 14)(self.derivation_of)
        for text, shape in shapes(rule, rule):
            places = marked(shape, rule)
            if text == NUMBER:
                self.numbers.append((shape, places[0], dict(subtrees(shape))[places[0]].rule))
            elif re.fullmatch(r"-?\d+(\.\d+)?", text):
                self.fixed[float(text)] = shape
            elif re.fullmatch(r"[a-z_]\w*", text):
                self.variables[text] = shape
            elif found := re.fullmatch(r"\(#([-+*/])#\)|(\w+)\(#(?:,#)*\)", text):
                self.operations[found[1] or found[2], len(places)] = shape, places

    def number(self, number: float) -> Derivation:
        """The nearest that the grammar has."""
        options = [(abs(value - number), shape) for value, shape in self.fixed.items()]
        for shape, place, rule in self.numbers:
            distance, choice = nearest_choice(rule, number)
            options.append((distance, replaced(shape, place, Derivation(rule, choice))))
        if not options:
            raise Unwritable
        distance, nearest = min(options, key=lambda option: option[0])
        if number < 0 and distance > -number / 50 and ("-", 2) in self.operations:
            return self.derivation(("-", 0.0, -number))
        return nearest

    def shortest(self, tree: Tree) -> Derivation | None:
        """Of the shortest of its forms that the grammar can say, if there is one."""
        for form in forms_of(tree):
            with contextlib.suppress(Unwritable):
                return self.derivation(form)
        return None

    def derivation_of(self, tree: Tree) -> Derivation:
        if isinstance(tree, float):
            return self.number(tree)
        if isinstance(tree, str) and tree in self.variables:
            return self.variables[tree]
        if isinstance(tree, str) or (tree[0], len(tree) - 1) not in self.operations:
            raise Unwritable
        shape, places = self.operations[tree[0], len(tree) - 1]
        for place, operand in zip(places, tree[1:], strict=True):
            shape = replaced(shape, place, self.derivation(operand))
        return shape


@functools.lru_cache(maxsize=4096)
def arithmetic_of(rule: Rule) -> Arithmetic | None:
    if not any(rule in production.rules for production in rule.productions):
        return None
    found = Arithmetic(rule)
    return found if found.variables and found.operations else None


# Where a whole formula stands in a derivation, the language that it is in, and itself.
Formula = tuple[Path, Arithmetic, Tree]


def formulas_of(tree: Derivation, path: Path = ()) -> list[Formula]:
    if language := arithmetic_of(tree.rule):
        try:
            return [(path, language, tree_of_text(tree.text))]
        except Unwritable:
            return []
    return [f for i, child in enumerate(tree.children) for f in formulas_of(child, (*path, i))]
