"""A recursive grammar, cut down to a finite one."""

import functools
import itertools

from .analysis import reachable
from .grammar import Grammar, Production, Rule
from .loader import MAX_DEPTH
from .parser import ESCAPES

MAX_COPIES = 5000
QUOTING = str.maketrans({character: f"\\{letter}" for letter, character in ESCAPES.items()})


def unrolled_text(grammar: Grammar, nesting: int) -> str:
    """BNF for the derivations in which no rule stands more than `nesting` times on a path from the
    start. Repeated alternatives are written once."""
    below = functools.cache(lambda rule: set(reachable(rule)))
    # The copies of each rule, by their alternatives; and the copy that stands below given rules.
    copies: dict[Rule, dict[tuple[str, ...], str]] = {}
    known: dict[tuple[Rule, tuple[str, ...]], str | None] = {}
    lines: list[str] = []

    def reference(rule: Rule, above: tuple[Rule, ...]) -> str | None:
        if rule.numbers:
            return rule.name
        if above.count(rule) == nesting:
            return None
        key = (rule, tuple(sorted(other.name for other in above if other in below(rule))))
        if key not in known:
            if len(known) >= MAX_COPIES or len(above) >= MAX_DEPTH:
                raise rule.place.error(f"<{rule.name}> unrolls into too many rules; lower nesting")
            options = (written(production, (*above, rule)) for production in rule.productions)
            known[key] = copy_of(rule, tuple(dict.fromkeys(filter(None, options))))
        return known[key]

    def written(production: Production, above: tuple[Rule, ...]) -> str | None:
        parts = [
            reference(s, above) if isinstance(s, Rule) else f'"{str(s).translate(QUOTING)}"'
            for s in production.symbols
        ]
        if None in parts:
            return None
        # An empty terminal keeps a range from running into its neighbour.
        texts = [isinstance(symbol, str) for symbol in production.symbols]
        gaps = ["" if a or b else '""' for a, b in itertools.pairwise([True, *texts])]
        return "".join(f"{gap}{part}" for gap, part in zip(gaps, parts, strict=True)) or '""'

    def copy_of(rule: Rule, options: tuple[str, ...]) -> str | None:
        made = copies.setdefault(rule, {})
        if options and options not in made:
            made[options] = f"<{rule.name} . {len(made) + 1}>" if made else f"<{rule.name}>"
            lines.append(f"{made[options]} ::= {' | '.join(options)}\n")
        return made.get(options)

    reference(grammar.start, ())
    return "".join(reversed(lines))
