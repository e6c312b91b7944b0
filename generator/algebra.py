"""Formulas as sums of products of powers, in which like terms and like factors are collected.

These rewrites hold in algebra. They may change a value where a formula divides by 0 or takes a
root of a negative number, so what comes of them is a new candidate, and has to be tested.
"""

import ast
import functools
import math
from collections.abc import Iterator
from typing import Any

# A variable, a number, or an operation and its operands.
Tree = str | float | tuple[Any, ...]
# Bases and their exponents, in a fixed order.
Product = tuple[tuple[Tree, float], ...]
Sum = dict[Product, float]
LARGEST_EXPONENT = 8
PYTHON_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}


def terms(tree: Tree) -> int:
    """Its names, numbers and signs."""
    return 1 + sum(map(terms, tree[1:])) if isinstance(tree, tuple) else 1


def parts(tree: Tree, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Tree]]:
    yield path, tree
    for index, operand in enumerate(tree[1:] if isinstance(tree, tuple) else (), 1):
        yield from parts(operand, (*path, index))


def with_part(tree: Any, path: tuple[int, ...], new: Tree) -> Tree:
    if not path:
        return new
    return (*tree[: path[0]], with_part(tree[path[0]], path[1:], new), *tree[path[0] + 1 :])


@functools.lru_cache(maxsize=4096)
def collected(tree: Tree) -> Tree:
    try:
        return written(as_sum(tree))
    except (OverflowError, ZeroDivisionError):
        return tree


def forms_of(tree: Tree) -> list[Tree]:
    """Collected and as it is, the shorter first."""
    return sorted([collected(tree), tree], key=terms)


def number_of(total: Sum) -> float | None:
    return total.get((), 0.0) if total.keys() <= {()} else None


def constant(number: float) -> Sum:
    if not math.isfinite(number):
        raise OverflowError
    return {(): float(number)} if number else {}


def atom(tree: Tree) -> Sum:
    return {((tree, 1.0),): 1.0}


def added(left: Sum, right: Sum, sign: float) -> Sum:
    total = dict(left)
    for product, weight in right.items():
        own = total.get(product, 0.0) + sign * weight
        total[product] = own if abs(own) > 1e-12 * abs(weight) else 0.0
    return {product: weight for product, weight in total.items() if weight}


def times(left: Product, right: Product, power: float = 1.0) -> Product:
    exponents = dict(left)
    for base, exponent in right:
        exponents[base] = round(exponents.get(base, 0.0) + power * exponent, 10)
    return tuple(sorted(((b, e) for b, e in exponents.items() if e), key=repr))


def factored(total: Sum) -> tuple[float, Product]:
    """As one product, with what all its terms share taken out of the brackets."""
    if len(total) < 2:
        return next(((weight, product) for product, weight in total.items()), (0.0, ()))
    exponents = [dict(product) for product in total]
    bases = {base: None for own in exponents for base in own}
    shared = times((), tuple((base, min(own.get(base, 0) for own in exponents)) for base in bases))
    sizes = {abs(weight) for weight in total.values()}
    scale = sizes.pop() if len(sizes) == 1 else 1.0
    rest = {times(product, shared, -1): weight / scale for product, weight in total.items()}
    return scale, times(shared, ((written(rest), 1.0),))


def multiplied(left: Sum, right: Sum, power: float) -> Sum:
    """`left` times `right` to this power."""
    (a, first), (b, second) = factored(left), factored(right)
    weight, product = constant(a * b**power).get((), 0.0), times(first, second, power)
    if len(product) == 1 and product[0][1] == 1 and is_sum(product[0][0]):
        inner = as_sum(product[0][0])
        # Brackets are opened unless that takes more numbers.
        if abs(weight) == 1 or sum(abs(w) == 1 and bool(p) for p, w in inner.items()) < 2:
            return added({}, inner, weight)
    if len(product) == 1 and product[0][1] == 1 and weight not in (0, 1):
        match product[0][0]:
            case ("choose", test, *cases):
                scaled = ("choose", test, *(collected(("*", weight, case)) for case in cases))
                if terms(scaled) <= terms(product[0][0]):
                    return atom(scaled)
    return {product: weight} if weight else {}


def is_sum(tree: Tree) -> bool:
    return isinstance(tree, tuple) and tree[0] in "+-"


def as_sum(tree: Tree) -> Sum:
    if not isinstance(tree, tuple):
        return atom(tree) if isinstance(tree, str) else constant(tree)
    name, operands = tree[0], [as_sum(operand) for operand in tree[1:]]
    first, last, numbers = operands[0], operands[-1], list(map(number_of, operands))
    if name in ("+", "-"):
        return added(first, last, 1 if name == "+" else -1)
    if name in ("*", "/"):
        by_zero = name == "/" and not last
        return constant(1) if by_zero else multiplied(first, last, 1 if name == "*" else -1)
    power = {"square": 2.0, "sqrt": 0.5, "pow": numbers[-1]}.get(name)
    if power is not None and not first:
        return {}
    if power is not None and (abs(power) <= LARGEST_EXPONENT or numbers[0]):
        weight, product = factored(first)
        sums = any(is_sum(base) for base, _ in product)
        # A power takes the absolute value, which matters most for a difference.
        if not sums or power == 2:
            return {times((), product, power): constant(abs(weight) ** power).get((), 0.0)}
    if name == "choose" and (numbers[0] is not None or operands[1] == last):
        return operands[1] if (numbers[0] or 0) > 0 else last
    if name in ("min", "max") and first == last:
        return first
    if None not in numbers and name in FOLDED:
        return constant(FOLDED[name](*numbers))
    return atom((name, *map(written, operands)))


FOLDED: dict[str, Any] = {
    "min": min,
    "max": max,
    "abs": abs,
    "less": lambda a, b: float(a < b),
    "log": lambda a: math.log(abs(a)) if a else 0.0,
    "exp": math.exp,
    "cos": math.cos,
}


def power_of(base: Tree, exponent: float) -> Tree:
    if exponent in (1, 2, 0.5):
        return base if exponent == 1 else ("square" if exponent == 2 else "sqrt", base)
    if is_sum(base) and exponent % 2 == 1:
        return ("*", base, power_of(base, exponent - 1))
    return ("pow", base, exponent)


def chained(factors: list[Tree]) -> Tree:
    return ("*", chained(factors[:-1]), factors[-1]) if factors[1:] else (factors or [1.0])[0]


def product_tree(weight: float, product: Product) -> Tree:
    roots = [(base, 2 * exponent) for base, exponent in product if abs(exponent) == 0.5]
    if len(roots) > 1:
        rest = [(base, exponent) for base, exponent in product if abs(exponent) != 0.5]
        product = (*rest, (("sqrt", product_tree(1.0, tuple(roots))), 1.0))
    above = [weight] * (weight != 1) + [power_of(b, e) for b, e in product if e > 0]
    below = [power_of(base, -exponent) for base, exponent in product if exponent < 0]
    return ("/", chained(above), chained(below)) if below else chained(above)


def written(total: Sum) -> Tree:
    """What is added comes first, and of each sign the number last."""
    order = sorted(total.items(), key=lambda item: (item[1] < 0, not item[0], repr(item[0])))
    tree: Tree = 0.0
    for index, (product, weight) in enumerate(order):
        if not index and (weight > 0 or not product):
            tree = product_tree(weight, product)
        else:
            tree = ("+" if weight > 0 else "-", tree, product_tree(abs(weight), product))
    return tree
