"""From a file, a shipped name or a text to a linked grammar."""

import math
from pathlib import Path

from ..files.errors import InputError, suggestion
from ..files.text import FilePath, read_text
from .analysis import mark_recursion, reachable, settle_depths
from .grammar import Grammar, Reference, Rule
from .parser import Inclusion, parse_bnf
from .shipped import find_grammar, find_inclusion

MAX_GRAMMAR_BYTES = 1 << 20
MAX_INCLUSIONS = 50
MAX_DEPTH = 100


def load_grammar(name: FilePath) -> Grammar:
    path = find_grammar(name)
    return parse_grammar(read_text(path, MAX_GRAMMAR_BYTES), path)


def parse_grammar(text: str, path: Path | None = None) -> Grammar:
    texts: list[str] = []
    rules = gather(text, path, texts, ())
    if not rules:
        raise InputError(
            "there are no rules; write one such as <name> ::= a | b", path or "grammar"
        )
    link(rules)
    settle_depths(list(rules.values()))
    check_depths(rules)
    start = next(iter(rules.values()))
    used = reachable(start)
    mark_recursion(used)
    return Grammar(start, used, "\n".join(texts))


def gather(
    text: str, path: Path | None, texts: list[str], above: tuple[Path, ...]
) -> dict[str, Rule]:
    """A file's rules in order of first mention. Its own replace or extend those it includes."""
    texts.append(text)
    above = (*above, path.resolve()) if path else above
    order: dict[str, None] = {}
    included: dict[str, Rule] = {}
    own: dict[str, Rule] = {}
    extensions: list[Rule] = []
    for item in parse_bnf(text, str(path or "grammar")):
        if isinstance(item, Inclusion):
            included |= include(item, path.parent if path else Path(), texts, above)
            order |= dict.fromkeys(included)
        elif item.extends:
            extensions.append(item.rule)
        elif (first := own.setdefault(item.rule.name, item.rule)) is item.rule:
            order[first.name] = None
        else:
            cause = f"<{first.name}> was already defined on line {first.place.line}"
            raise item.rule.place.error(f"{cause}; to add alternatives, write |=")
    rules = {name: own.get(name) or included[name] for name in order}
    for rule in extensions:
        if rule.name not in rules:
            raise rule.place.error(f"there is no <{rule.name}> to extend; define it with ::=")
        rules[rule.name].productions += rule.productions
    return rules


def include(
    item: Inclusion, folder: Path, texts: list[str], above: tuple[Path, ...]
) -> dict[str, Rule]:
    try:
        path = find_inclusion(item.target, folder)
        text = read_text(path, MAX_GRAMMAR_BYTES)
    except InputError as error:
        raise item.place.error(f"cannot include {error}") from None
    if path.resolve() in above:
        raise item.place.error(f"{path.name} includes itself, by way of this line")
    if len(texts) > MAX_INCLUSIONS or sum(map(len, texts)) + len(text) > MAX_GRAMMAR_BYTES:
        limits = f"{MAX_INCLUSIONS} inclusions and {MAX_GRAMMAR_BYTES:,} characters"
        raise item.place.error(f"a grammar has at most {limits} in all")
    return gather(text, path, texts, above)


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
