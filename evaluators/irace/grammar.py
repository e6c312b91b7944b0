"""The grammar that a table of parameters becomes, and a configuration's derivation in it."""

import bisect
import functools
import itertools
import json
import math
import re
from collections.abc import Callable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ...generator.sampling import plainest_tree
from ...grammars.grammar import Derivation, Grammar, Production, Rule
from .parameters import SIGNIFICANT_DIGITS, Parameter
from .space import Configuration, Space, number_text, value_of, written

HEADING = """\
# The parameters of an irace scenario. To search another space, edit a copy of this and run
#     heursmith design --irace SCENARIO --grammar COPY
# Switches, conditions, digits and forbidden configurations still come from the scenario.
"""
MOST_CORNERS = 256


def grammar_text(space: Space) -> str:
    start = "configuration"
    while start in space.parameters:
        start += "_"
    settings = "\n    ".join(f"{name}=<{name}>" for name in space.parameters)
    spans = widest_domains(space)
    rules = (
        f"<{name}> ::= {alternatives(own, spans.get(name))}"
        for name, own in space.parameters.items()
    )
    return "\n".join([HEADING, f"<{start}> ::=\n    {settings}\n", *rules, ""])


def widest_domains(space: Space) -> dict[str, tuple[Decimal, Decimal]]:
    """A dependent domain is taken at the ends of those that it depends on."""
    spans: dict[str, tuple[Decimal, Decimal]] = {}
    for own in (own for own in space.order if own.bounds):
        names = sorted(set(own.bounded_by))
        corners = itertools.product(*([[float(end)] for end in spans[name]] for name in names))
        ends = [
            end
            for corner in itertools.islice(corners, MOST_CORNERS)
            for end in own.domain(dict(zip(names, corner, strict=True))) or ()
        ]
        spans[own.name] = min(ends, default=Decimal(0)), max(ends, default=Decimal(1))
    return spans


def alternatives(own: Parameter, span: tuple[Decimal, Decimal] | None) -> str:
    if span:
        return number_range(own, *span)
    are_numbers = all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value) for value in own.values)
    is_scale = are_numbers and list(own.values) == sorted(own.values, key=float)
    if own.kind == "o" and not is_scale and len(own.values) > 2:
        listed = ", ".join(map(written, own.values))
        return f"[1..{len(own.values)}]  # The position among {listed}"
    if own.kind == "c" and is_scale and len(own.values) > 2:
        quotes = " | ".join(f"'\"{value}\"'" for value in own.values)
        return f"{quotes}  # In quotes, numbers have no order"
    return " | ".join(map(terminal, own.values))


def terminal(value: str) -> str:
    is_bare = re.fullmatch(r"\w+|-?[0-9]+\.?[0-9]*", value)
    return value if is_bare else json.dumps(written(value), ensure_ascii=False)


def number_range(own: Parameter, low: Decimal, high: Decimal) -> str:
    """Fine enough that rounding it gives every value that the parameter can have."""
    step = own.step(max(abs(low), abs(high)))
    if own.bounded_by:
        places = min(max((4 * (high - low) / step).adjusted() + 1, 2), SIGNIFICANT_DIGITS + 2)
        share = number_text(Decimal(100).scaleb(-places))
        names = ", ".join(sorted(set(own.bounded_by)))
        return f'0..100 step {share} "%"  # Of a range that depends on {names}'
    if low == high:
        return number_text(low)
    if own.log:
        finest = max(float(own.step(low) / high), 10.0**-SIGNIFICANT_DIGITS)
        count = Decimal(f"{2 * math.log(high / low) / finest + 2:.1e}")
        lowest = number_text(low) + ".0" * (low == int(low))
        remark = f"Rounded to {own.digits} decimal places" if own.digits else "Rounded"
        return f"{lowest}..{number_text(high)} log {int(count) + 1}  # {remark}"
    low = (low / step).to_integral_value(ROUND_CEILING) * step
    high = (high / step).to_integral_value(ROUND_FLOOR) * step
    ends = f"{number_text(low)}..{number_text(high)}"
    return ends if step == 1 else f"{ends} step {number_text(step)}"


def setting_names(production: Production) -> list[str | None]:
    """For each rule in it, the parameter whose value that is."""
    names, before = [], ""
    for symbol in production.symbols:
        if isinstance(symbol, str):
            before += symbol
        else:
            found = re.search(r"([\w.]+)\s*=\s*$", before)
            names.append(found[1] if found else None)
            before = ""
    return names


Family = tuple[Callable[[int], Derivation], int]


def families(rule: Rule, depth: int = 5) -> Iterator[Family]:
    """Its derivations that do not branch. Those of one range are a family, in their order."""
    if rule.numbers:
        yield functools.partial(Derivation, rule), rule.choices
    for choice, production in enumerate(rule.productions):
        if not production.rules:
            yield functools.partial(with_child, rule, choice, None), 1
        elif len(production.rules) == 1 and depth:
            for member, size in families(production.rules[0], depth - 1):
                yield functools.partial(with_child, rule, choice, member), size


def with_child(
    rule: Rule, choice: int, member: Callable[[int], Derivation] | None, index: int
) -> Derivation:
    return Derivation(rule, choice, (member(index),) if member else ())


def nearest_tree(
    rule: Rule, own: Parameter, value: str, domain: tuple[Decimal, Decimal] | None
) -> Derivation | None:
    def given(tree: Derivation) -> str:
        return value_of(own, tree.text.strip(), domain)

    def near(member: Callable[[int], Derivation], size: int) -> Iterator[Derivation]:
        def number(index: int) -> Decimal:
            return Decimal(given(member(index)))

        first = bisect.bisect_left(range(size), Decimal(value), key=number)
        last = bisect.bisect_right(range(size), Decimal(value), key=number)
        middle = (first + last) // 2
        return map(member, range(max(0, middle - 1), min(middle + 1, size)))

    if not domain:
        trees = (member(at) for member, size in families(rule) for at in range(size))
        return next((tree for tree in trees if given(tree) == value), None)
    trees = (tree for family in families(rule) for tree in near(*family))
    return min(trees, key=lambda tree: abs(Decimal(given(tree)) - Decimal(value)), default=None)


def middle_tree(rule: Rule) -> Derivation:
    """For a parameter that is not active. It matters once a mutation makes it so."""
    member, size = next(families(rule), (None, 0))
    return member(size // 2) if member else plainest_tree(rule)


def nearest_trees(space: Space, grammar: Grammar, wanted: Configuration) -> Iterator[Derivation]:
    """One for each alternative of the start."""
    variables = space.variables(wanted.values)
    for choice, production in enumerate(grammar.start.productions):
        children = []
        for name, rule in zip(setting_names(production), production.rules, strict=True):
            tree = None
            if name and name in wanted.values:
                own = space.parameters[name]
                tree = nearest_tree(rule, own, wanted.values[name], space.domain(own, variables))
            children.append(tree or middle_tree(rule))
        yield Derivation(grammar.start, choice, tuple(children))
