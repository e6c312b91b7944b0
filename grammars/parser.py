"""Parses one BNF file into rules and inclusions."""

import functools
import itertools
import re
from decimal import Decimal
from importlib import resources
from typing import Any, NamedTuple

import lark

from ..files.errors import InputError, quoted
from .grammar import Finding, Numbers, Place, Production, Reference, Rule

MAX_RANGE_VALUES = 10**15
STRAY_CAUSES = {
    "::=": "::= must follow a name in angle brackets, as in <name> ::= a | b",
    ":=": "a rule is defined with ::=, as in <name> ::= a | b",
    "..": "a range has a number on each side, as in 1..10; quote the dots to output them",
    "<": 'this < opens no name; close it with >, or write "<" to output it',
    **dict.fromkeys("'\"", "this quote is not closed on its line"),
}
ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}


class Definition(NamedTuple):
    """`extends` is true for `|=`, which adds alternatives to a rule."""

    rule: Rule
    extends: bool


class Inclusion(NamedTuple):
    target: str
    place: Place


@functools.cache
def bnf_parser() -> lark.Lark:
    grammar = resources.files(__package__).joinpath("bnf.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer="basic")


def parse_bnf(text: str, source: str, findings: list[Finding]) -> list[Definition | Inclusion]:
    """Whatever is wrong goes into `findings`, and is passed over."""
    items: list[Definition | Inclusion] = []
    outside = []
    parts: list[Any] = bnf_parser().parse(text).children
    for part in parts:
        if not isinstance(part, lark.Tree):
            outside.append(part)
        elif part.data == "rule":
            items.append(read_rule(part.children, source, findings))
        else:
            token, *rest = part.children
            items.append(Inclusion(str(token).split(None, 1)[1].strip('"'), at(token, source)))
            outside += rest
    for _, line in itertools.groupby((t for t in outside if t.type != "SPACE"), lambda t: t.line):
        token = next(line)
        found = text[token.start_pos : token.start_pos + 100].split("\n")[0]
        findings.append(
            Finding(
                at(token, source), f"expected a rule such as <name> ::= a | b, not {quoted(found)}"
            )
        )
    return items


def at(token: Any, source: str) -> Place:
    return Place(source, token.line, token.column)


def rule_name(token: str) -> str:
    return " ".join(token[1 : token.index(">")].split())


def read_rule(tokens: list[Any], source: str, findings: list[Finding]) -> Definition:
    header = tokens[0]
    rule = Rule(rule_name(header), at(header, source))
    if header.endswith(":=") and not header.endswith("::="):
        findings.append(Finding(rule.place, STRAY_CAUSES[":="]))
    groups: list[list[Any]] = [[header]]
    for token in tokens[1:]:
        if token.type == "BAR":
            groups.append([])
        groups[-1].append(token)
    for index, (opener, *group) in enumerate(groups):
        if any(token.type != "SPACE" for token in group):
            rule.productions.append(read_production(group, source, findings))
        # A bar may stand before the first alternative, to line them all up.
        elif index or len(groups) == 1:
            cause = f'<{rule.name}> has an empty alternative; remove it, or write "" for no text'
            findings.append(Finding(at(opener, source), cause))
    return Definition(rule, header.endswith("|="))


def read_production(tokens: list[Any], source: str, findings: list[Finding]) -> Production:
    """White space is output as one space, except at the ends and beside a quoted terminal."""
    symbols: list[str | Reference | Rule] = []
    previous, spaced = None, False
    for token in tokens:
        if token.type == "SPACE":
            spaced = True
            continue
        gap = " " if spaced and previous and "QUOTED" not in (previous, token.type) else ""
        for symbol in (gap, read_symbol(token, source, findings)):
            if symbols and isinstance(symbol, str) and isinstance(symbols[-1], str):
                symbols[-1] += symbol
            elif symbol:
                symbols.append(symbol)
        previous, spaced = token.type, False
    return Production(symbols, at(next(t for t in tokens if t.type != "SPACE"), source))


def read_symbol(token: Any, source: str, findings: list[Finding]) -> str | Reference | Rule:
    if token.type == "REFERENCE":
        return Reference(rule_name(token), at(token, source))
    if token.type == "QUOTED":
        return re.sub(r"\\(.)", lambda match: ESCAPES.get(match[1], match[0]), token[1:-1])
    if token.type == "STRAY":
        findings.append(Finding(at(token, source), STRAY_CAUSES[token]))
    if token.type == "RANGE":
        try:
            return read_range(token, at(token, source))
        except InputError as error:
            findings.append(Finding(at(token, source), error.cause))
    return str(token)


def read_range(text: str, place: Place) -> Rule:
    low, high, *rest = map(Decimal, re.findall(r"-?[0-9]+(?:\.[0-9]+)?", text))
    # With no step, the last digit written counts up: 0.10..0.50 goes in hundredths.
    digits = min(int(low.as_tuple().exponent), int(high.as_tuple().exponent))
    step = rest[0] if rest else Decimal(1).scaleb(digits)
    if high < low or step <= 0:
        raise place.error("a range goes from its lower end to its upper end, in steps above 0")
    if (high - low) / step >= MAX_RANGE_VALUES:
        raise place.error(f"a range has at most {MAX_RANGE_VALUES:,} values; use a larger step")
    numbers = Numbers(low, step, int((high - low) // step) + 1)
    return Rule(" ".join(text.split()), place, numbers=numbers, depth=0)
