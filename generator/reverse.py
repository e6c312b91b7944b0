"""From a text back to a derivation of it."""

import functools
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

from ..grammars.grammar import Derivation, Grammar, Rule
from ..grammars.loader import MAX_DEPTH
from ..grammars.scales import Scale, choice_of

MAX_STEPS = 50_000


def find_derivation(
    grammar: Grammar,
    fits: Callable[[str, bool], bool],
    numbers: Iterable[str],
    depth: int = MAX_DEPTH,
) -> Derivation | None:
    """A leftmost search. `fits(text, finished)` says whether a text is, or may still become, the
    wanted one; `numbers` are the values worth trying in ranges."""
    wanted = sorted(set(map(Decimal, numbers)))

    @functools.cache
    def options(scale: Scale) -> list[int]:
        return [choice for number in wanted if (choice := choice_of(scale, number)) is not None]

    # Texts and choices so far, with what is left to expand as a linked list of symbols and depths.
    stack: list[tuple[str, tuple[int, ...], Any]] = [("", (), (grammar.start, depth, None))]
    for _ in range(MAX_STEPS):
        if not stack:
            break
        text, choices, rest = stack.pop()
        while rest and isinstance(rest[0], str):
            text, rest = text + rest[0], rest[2]
        if not fits(text, rest is None):
            continue
        if rest is None:
            return replay(grammar.start, iter(choices))
        rule, room, rest = rest
        if rule.numbers:
            for choice in options(rule.numbers):
                stack.append((text + rule.numbers.text(choice), (*choices, choice), rest))
            continue
        distinct = {tuple(p.symbols): i for i, p in enumerate(rule.productions) if p.depth <= room}
        # The shallowest is tried first, so that left recursion comes last.
        for choice in sorted(distinct.values(), key=lambda i: -rule.productions[i].depth):
            ahead = rest
            for symbol in reversed(rule.productions[choice].symbols):
                ahead = (symbol, room - 1, ahead)
            stack.append((text, (*choices, choice), ahead))
    return None


def replay(rule: Rule, choices: Iterator[int]) -> Derivation:
    """The derivation that makes these choices, leftmost first."""
    choice = next(choices)
    used = [] if rule.numbers else rule.productions[choice].rules
    return Derivation(rule, choice, tuple([replay(part, choices) for part in used]))
