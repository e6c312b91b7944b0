"""Parses one BNF file into rules and inclusions."""

import functools
import itertools
import re
from collections.abc import Iterable
from importlib import resources
from typing import Any, NamedTuple

import lark

from ..files.errors import InputError, quoted
from .grammar import Finding, Place, Production, Reference, Rule
from .ranges import REACH, read_range

STRAY_CAUSES = {
    "::=": "::= must follow a name in angle brackets, as in <name> ::= a | b",
    ":=": "a rule is defined with ::=, as in <name> ::= a | b",
    "..": "a range has a number on each side, as in 1..10; quote the dots to output them",
    "<": 'this < opens no name; close it with >, or write "<" to output it',
    **dict.fromkeys("\u2025\u2026", "a range has two plain dots, as in 1..10; or quote this sign"),
    **dict.fromkeys("'\"", "this quote is not closed on its line"),
}
ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}

Symbol = str | Reference | Rule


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
            items.append(read_rule(part.children, text, source, findings))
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


def read_rule(tokens: list[Any], text: str, source: str, findings: list[Finding]) -> Definition:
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
            rule.productions.append(read_production(group, text, source, findings))
        # A bar may stand before the first alternative, to line them all up.
        elif index or len(groups) == 1:
            cause = f'<{rule.name}> has an empty alternative; remove it, or write "" for no text'
            findings.append(Finding(at(opener, source), cause))
    return Definition(rule, header.endswith("|="))


def read_production(
    tokens: list[Any], text: str, source: str, findings: list[Finding]
) -> Production:
    """White space is output as one space, except at the ends and beside a quoted terminal."""
    symbols: list[Symbol] = []
    previous, spaced = None, False
    for token in tokens:
        if token.type == "SPACE":
            spaced = True
            continue
        gap = " " if spaced and previous and "QUOTED" not in (previous, token.type) else ""
        symbols += [gap, *read_symbols(token, text, at(token, source), findings)]
        previous, spaced = token.type, False
    first = next(token for token in tokens if token.type != "SPACE")
    return Production(joined_texts(filter(None, symbols)), at(first, source))


def joined_texts(symbols: Iterable[Symbol]) -> list[Symbol]:
    """Texts that stand side by side become one."""
    joined: list[Symbol] = []
    for is_text, group in itertools.groupby(symbols, lambda symbol: isinstance(symbol, str)):
        run = list(group)
        joined += ["".join(map(str, run))] if is_text else run
    return joined


def read_symbols(token: Any, text: str, place: Place, findings: list[Finding]) -> list[Symbol]:
    if token.type == "REFERENCE":
        return [Reference(rule_name(token), place)]
    if token.type == "QUOTED":
        return [re.sub(r"\\(.)", lambda match: ESCAPES.get(match[1], match[0]), token[1:-1])]
    if token.type == "STRAY":
        findings.append(Finding(place, STRAY_CAUSES.get(token) or STRAY_CAUSES[token[0]]))
    if token.type == "RANGE":
        before = text[max(0, token.start_pos - REACH) : token.start_pos]
        after = text[token.end_pos : token.end_pos + REACH]
        try:
            symbols = read_range(str(token), before, after, place)
        except InputError as error:
            findings.append(Finding(place, error.cause))
        else:
            if word := re.match(r"[^\W\d]+", after):
                cause = f"{quoted(word[0])} is no part of the number; quote it if it is text"
                findings.append(Finding(place, cause, "warning"))
            return [*symbols]
    return [str(token)]
