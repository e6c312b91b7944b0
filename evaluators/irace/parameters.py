"""Reads irace's table of parameters, with its [forbidden] and [global] sections."""

import graphlib
import math
import re
from collections.abc import Collection, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import NamedTuple

from ...files.errors import InputError, quoted, suggestion
from ...files.text import filled_lines
from ...grammars.scales import EXACT
from .expressions import SHORT_NAMES, Vector, evaluate, names_in
from .syntax import Node, parse_expression, parse_statements

MOST_DIGITS = 15
# A grammar's range has too few values for more.
SIGNIFICANT_DIGITS = 12
LARGEST_BOUND = 1e60
BEFORE_COMMENT = re.compile(r"""(?:"[^"]*"|[^#])*""")
FIELDS = (
    (r"([\w.]+)\s+", "a name of letters, digits, _ and points, and then a switch"),
    (r'"([^"]*)"\s*', 'a switch in double quotes, such as "--size "'),
    (r"([ir]\s*,\s*log|[icor])(?![\w,])\s*", "a type: c, o, i, r, i,log or r,log"),
    (r'\(((?:"[^"]*"|[^|"])*)\)\s*', "the values in round brackets, such as (1, 10)"),
    (r"(?:\|\s*(\S.*))?$", "the end of the line, or | and a condition"),
)


class Parameter(NamedTuple):
    name: str
    switch: str
    # Categorical, ordinal, integer or real: "c", "o", "i" or "r".
    kind: str
    log: bool
    values: tuple[str, ...]
    bounds: tuple[Node, ...]
    condition: Node | None
    # Decimal places.
    digits: int
    source: str
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}", self.source, self.line)

    @property
    def bounded_by(self) -> list[str]:
        return [name for bound in self.bounds for name in names_in(bound) if name != "pi"]

    def limits(self, variables: Mapping[str, Vector]) -> list[Decimal] | None:
        """As they are written. None if one depends on a parameter that is not active."""
        ends = [evaluate(bound, variables) for bound in self.bounds]
        if [None] in ends:
            return None
        if not all(len(end) == 1 and type(end[0]) is float for end in ends):
            raise self.error("each bound must be one number")
        ends = [[max(-LARGEST_BOUND, min(end[0], LARGEST_BOUND))] for end in ends]
        return [Decimal(f"{end[0]:.15g}") for end in ends]

    def domain(self, variables: Mapping[str, Vector]) -> tuple[Decimal, Decimal] | None:
        """The least and the greatest value that its digits allow within its limits."""
        if not (ends := self.limits(variables)):
            return None
        return self.rounded(ends[0], ROUND_CEILING), self.rounded(ends[1], ROUND_FLOOR)

    def step(self, near: Decimal) -> Decimal:
        finest = near.adjusted() + 1 - SIGNIFICANT_DIGITS if near else -self.digits
        return Decimal(1).scaleb(max(-self.digits, finest))

    def rounded(self, number: Decimal, rounding: str = ROUND_HALF_EVEN) -> Decimal:
        return number.quantize(self.step(number), rounding, EXACT)


class Table(NamedTuple):
    # In the order of the file, which is that of the command line.
    parameters: dict[str, Parameter]
    forbidden: list[Node]


def parse_table(text: str, source: object, digits: int) -> Table:
    sections: dict[str, list[tuple[int, str]]] = {"": [], "forbidden": [], "global": []}
    section = ""
    for number, whole in filled_lines(text):
        line = BEFORE_COMMENT.findall(whole)[0].strip()
        if heading := re.fullmatch(r"\[\s*(\w+)\s*\]", line):
            if (section := heading[1].lower()) not in sections:
                raise InputError("the sections are [forbidden] and [global]", source, number)
        elif line:
            sections[section].append((number, line))
    for number, line in sections["global"]:
        setting = re.fullmatch(r"digits\s*(?:=|<-)\s*([0-9]{1,2})L?", line, re.I)
        if not setting or not 1 <= (digits := int(setting[1])) <= MOST_DIGITS:
            cause = f"[global] holds only digits = N, from 1 to {MOST_DIGITS}"
            raise InputError(cause, source, number)
    parameters: dict[str, Parameter] = {}
    for number, line in sections[""]:
        own = parse_parameter(line, str(source), number, digits)
        if (first := parameters.setdefault(own.name, own)) is not own:
            raise own.error(f"line {first.line} has this name too; rename one")
    if not parameters:
        raise InputError("there is no parameter in this file", source)
    for own in parameters.values():
        check_parameter(own, parameters)
    lines = dict(sections["forbidden"])
    rules = "\n".join(lines.get(number, "") for number in range(1, max(lines, default=0) + 1))
    return Table(parameters, parse_forbidden(rules, source, parameters))


def parse_forbidden(text: str, source: object, names: Collection[str]) -> list[Node]:
    rules = parse_statements(text, source)
    for rule in rules:
        check_names(rule, names)
    return rules


def parse_parameter(line: str, source: str, number: int, digits: int) -> Parameter:
    fields = []
    for pattern, expected in FIELDS:
        if not (found := re.match(pattern, line)):
            instead = f"not {quoted(line)}" if line else "but the line ends"
            raise InputError(f"expected {expected}, {instead}", source, number)
        fields.append(found[1])
        line = line[found.end() :]
    name, switch, kind, domain, rule = fields
    condition = parse_expression(rule, source, number) if rule else None
    values: tuple[str, ...] = ()
    bounds: tuple[Node, ...] = ()
    if kind in ("c", "o"):
        values = parse_values(domain, source, number)
    else:
        written = parse_expression(f"c({domain})", source, number)
        bounds = tuple(map(unquoted, written.parts if written.word == "c" else ()))
    places = digits if kind[0] == "r" else 0
    log = kind.endswith("log")
    return Parameter(name, switch, kind[0], log, values, bounds, condition, places, source, number)


def parse_values(domain: str, source: str, number: int) -> tuple[str, ...]:
    """Only double quotes are taken off, as in irace."""
    item = re.compile(r'\s*(?:"([^"]*)"\s*|([^,"\s][^,]*))(?:,|$)')
    values, at, domain = [], 0, domain.strip()
    while at < len(domain):
        if not (found := item.match(domain, at)):
            cause = f"expected values with commas between them, not {quoted(domain[at:])}"
            raise InputError(cause, source, number)
        values.append(found[2].strip() if found[2] else found[1])
        at = found.end()
    return tuple(values)


def unquoted(bound: Node) -> Node:
    is_text = bound.kind == "value" and bound.word and isinstance(bound.word[0], str)
    return parse_expression(bound.word[0], bound.source, bound.line) if is_text else bound


def check_names(node: Node, names: Collection[str]) -> None:
    for name in names_in(node):
        if name not in names and name not in SHORT_NAMES:
            remedy = f"put a value in quotes, or {suggestion(name, names)}"
            raise node.error(f"there is no parameter {name}; {remedy}")


def check_parameter(own: Parameter, parameters: Mapping[str, Parameter]) -> None:
    for node in filter(None, (own.condition, *own.bounds)):
        check_names(node, parameters)
    if own.kind in "co":
        if not own.values or len(set(own.values)) < len(own.values):
            raise own.error("list at least one value, and each only once")
    elif len(own.bounds) != 2:
        raise own.error("a range is a lower and an upper bound, such as (1, 10)")
    elif not own.bounded_by:
        check_range(own)
    elif any(name not in parameters or parameters[name].values for name in own.bounded_by):
        raise own.error("a bound can depend only on parameters of type i or r")


def check_range(own: Parameter) -> None:
    ends, domain = own.limits({}), own.domain({})
    if not ends or not domain or max(abs(float(end)) for end in ends) >= LARGEST_BOUND:
        raise own.error(f"its bounds must be finite numbers, below {LARGEST_BOUND:g}")
    if ends[0] > ends[1]:
        raise own.error("its lower bound is above its upper bound; swap them")
    if own.kind == "i" and any(end != math.floor(end) for end in ends):
        raise own.error("the bounds of type i are whole numbers; for fractions, the type is r")
    if own.log and ends[0] <= 0:
        raise own.error("a logarithmic range lies above 0; raise its lower bound")
    if domain[0] > domain[1] or domain[0] == domain[1] != ends[0] != ends[1]:
        raise own.error(f"{own.digits} decimal places are too few for its range; raise digits")


def dependency_order(parameters: Mapping[str, Parameter]) -> list[Parameter]:
    """Each comes after those that its condition and its bounds name."""
    needs = {
        name: own.bounded_by + (names_in(own.condition) if own.condition else [])
        for name, own in parameters.items()
    }
    try:
        order = list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        cause = f"it depends on itself ({', '.join(cycle)}); change a condition or a bound"
        raise parameters[cycle[0]].error(cause) from None
    return [parameters[name] for name in order if name in parameters]
