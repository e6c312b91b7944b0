"""Formulas that are easier to read than a given one, and may do as well."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from .algebra import Tree, collected, forms_of, parts, terms, with_part
from .behaviour import Numbers, States

# A short expression stands in for a part if, scaled, it is this near in nine of ten states.
NEAR = 0.15
MOST_VARIABLES = 4
# Formulas act alike if nearly all their outputs differ by at most this share.
IDLE = 0.08


def variables_in(formula: Tree) -> tuple[str, ...]:
    return tuple(sorted({part for _, part in parts(formula) if isinstance(part, str)}))


@functools.lru_cache(maxsize=8)
def short_expressions(states: States, variables: tuple[str, ...]) -> tuple[list[Tree], Numbers]:
    """All of up to five terms, the shortest first, and their values."""
    leaves: list[Tree] = [*variables, 1.0]
    threes = [(sign, a, b) for sign in "+-*/" for a, b in itertools.product(leaves, repeat=2)]
    pairs = [*itertools.product(leaves, threes), *itertools.product(threes, leaves)]
    every = [*leaves, *threes, *((sign, a, b) for sign in "+-*/" for a, b in pairs)]
    every += [(name, inner) for name in ("sqrt", "log") for inner in (*variables, *threes)]
    found = sorted(dict.fromkeys(map(collected, every)), key=terms)
    return found, np.array([states.outputs(expression) for expression in found])


def likenesses(part: Tree, states: States) -> Iterator[Tree]:
    variables = variables_in(part)
    if states.chooses or not 0 < len(variables) <= MOST_VARIABLES:
        return
    expressions, values = short_expressions(states, variables)
    with np.errstate(all="ignore"):
        ratios = np.nan_to_num(states.outputs(part) / values, nan=1.0)
        scales = np.median(ratios, axis=1)
        errors = np.nan_to_num(np.abs(ratios / scales[:, None] - 1), nan=math.inf)
        errors = np.sort(errors, axis=1)[:, int(0.9 * errors.shape[1])].round(6)
    near = np.flatnonzero(errors <= NEAR)
    for index in dict.fromkeys([*near[:1], *near[np.argsort(errors[near], kind="stable")[:1]]]):
        scale = float(scales[index])
        yield from (("*", c, expressions[index]) for c in [1.0] * (abs(scale - 1) < NEAR) + [scale])


def shortenings(formula: Tree, states: States | None) -> list[Tree]:
    """By algebra, or with one part replaced: by its own operand, by a number, or by a short
    expression with nearly the same values. The shortest come first."""
    found = [formula]
    for path, part in parts(formula):
        others: list[Tree] = list(part[1:]) if isinstance(part, tuple) else []
        if not isinstance(part, float):
            others += [0.0, 1.0]
        if states and not isinstance(part, float):
            others += [float(np.median(states.values(part))), *likenesses(part, states)]
        found += [with_part(formula, path, other) for other in others]
    forms = (forms_of(form)[0] for form in found)
    return sorted(
        (form for form in dict.fromkeys(forms) if terms(form) < terms(formula)), key=terms
    )


def act_alike(formula: Tree, other: Tree, states: States) -> bool:
    outputs, own = states.outputs(formula), states.outputs(other)
    if states.chooses:
        return bool((own == outputs).all())
    return bool((np.abs(own - outputs) <= IDLE * np.abs(outputs)).mean() >= 0.97)


def lean(formula: Tree, states: States) -> Tree:
    """Without the parts that hardly change what it does."""

    def without_idle(whole: Tree, path: tuple[int, ...], part: Tree) -> Tree:
        if isinstance(part, float):
            return whole
        inner = part[1:] if isinstance(part, tuple) else ()
        for other in (float(np.median(states.values(part))), *inner):
            if act_alike(formula, shorter := with_part(whole, path, other), states):
                return without_idle(shorter, path, other)
        for index, operand in enumerate(inner, 1):
            whole = without_idle(whole, (*path, index), operand)
        return whole

    return forms_of(without_idle(formula, (), formula))[0]


def rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")


def digits_of(number: float) -> int:
    return next(digits for digits in itertools.count(1) if rounded(number, digits) == number)


def with_numbers(formula: Tree, change: Callable[[float], float]) -> Tree:
    if isinstance(formula, tuple):
        return (formula[0], *(with_numbers(part, change) for part in formula[1:]))
    return change(formula) if isinstance(formula, float) else formula


def roundings(formula: Tree, digits: int) -> list[Tree]:
    """With all numbers rounded to so many digits, and then with each by itself."""
    found = [with_numbers(formula, lambda number: rounded(number, digits))]
    for path, part in parts(formula):
        if isinstance(part, float) and digits_of(part) > digits:
            found.append(with_part(formula, path, rounded(part, digits)))
    return [tidied(form) for form in dict.fromkeys(found) if form != formula]


def tidied(formula: Tree) -> Tree:
    """With what rounding has made idle taken out, such as a factor of 1."""
    shorter = with_numbers(collected(formula), lambda number: rounded(number, 4))
    return shorter if terms(shorter) < terms(formula) else formula
