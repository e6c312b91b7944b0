"""From a file, a shipped name or a text to a linked grammar."""

import math
from pathlib import Path

from ..files.errors import InputError, suggestion
from ..files.text import FilePath, read_text
from .analysis import mark_recursion, reachable, settle_depths
from .grammar import Grammar, Reference, Rule
from .parser import Definition, parse_bnf
from .shipped import find_grammar

MAX_GRAMMAR_BYTES = 1 << 20
MAX_DEPTH = 100


def load_grammar(name: FilePath) -> Grammar:
    path = find_grammar(name)
    return parse_grammar(read_text(path, MAX_GRAMMAR_BYTES), path)


def parse_grammar(text: str, path: Path | None = None) -> Grammar:
    source = str(path or "grammar")
    rules: dict[str, Rule] = {}
    for item in parse_bnf(text, source):
        if not isinstance(item, Definition):
            raise item.place.error("inclusion is not supported")
        first = rules.setdefault(item.rule.name, item.rule)
        if first is not item.rule:
            cause = f"<{first.name}> was already defined on line {first.place.line}"
            raise item.rule.place.error(cause)
    if not rules:
        raise InputError("there are no rules; write one such as <name> ::= a | b", source)
    link(rules)
    settle_depths(list(rules.values()))
    check_depths(rules)
    start = next(iter(rules.values()))
    used = reachable(start)
    mark_recursion(used)
    return Grammar(start, used, text)


def link(rules: dict[str, Rule]) -> None:
    for rule in rules.values():
        for production in rule.productions:
            for index, symbol in enumerate(production.symbols):
                if isinstance(symbol, Reference):
                    if symbol.name not in rules:
                        remedy = suggestion(f"<{symbol.name}>", (f"<{name}>" for name in rules))
                        raise symbol.place.error(f"<{symbol.name}> is not defined; {remedy}")
                    production.symbols[index] = rules[symbol.name]
            production.rules = [s for s in production.symbols if isinstance(s, Rule)]


def check_depths(rules: dict[str, Rule]) -> None:
    for rule in rules.values():
        if math.isinf(rule.depth):
            # Follow the rules that never end to one that is on the cycle itself.
            seen = set()
            while rule not in seen:
                seen.add(rule)
                rule = next(used for used in rule.productions[0].rules if math.isinf(used.depth))
            raise rule.place.error(
                f"<{rule.name}> never ends; give it an alternative that does not lead back to it"
            )
        if rule.depth > MAX_DEPTH:
            raise rule.place.error(f"<{rule.name}> is nested more than {MAX_DEPTH} rules deep")
