"""How many texts a grammar has, and how likely each alternative is."""

import math
import random
from collections import Counter
from typing import Any

from ..generator.sampling import grow_tree
from ..generator.trees import subtrees
from ..grammars import grammar as model
from ..grammars.loader import MAX_DEPTH
from ..grammars.statistics import codon_chance, greatest_depth, log_derivations, production_text
from .mapping import USUAL_DEPTH

SAMPLES_FOR_SHARES = 1000


def grammar_figures(grammar: model.Grammar, max_depth: int = USUAL_DEPTH) -> dict[str, Any]:
    """`chance` is that of a random codon choosing an alternative, and `share` that of a random text
    using it."""
    deepest, rng = greatest_depth(grammar), random.Random(0)
    depth = max(max_depth, int(grammar.start.depth)) if math.isinf(deepest) else int(deepest)
    uses: Counter[tuple[model.Rule, Any]] = Counter()
    drawn = nodes = 0
    while drawn < SAMPLES_FOR_SHARES and nodes < 500 * SAMPLES_FOR_SHARES:
        tree = [node for _, node in subtrees(grow_tree(grammar.start, min(depth, MAX_DEPTH), rng))]
        uses.update(
            {
                (n.rule, tuple(n.rule.productions[n.choice].symbols))
                for n in tree
                if not n.rule.numbers
            }
        )
        drawn, nodes = drawn + 1, nodes + len(tree)
    rows: dict[tuple[model.Rule, Any], dict[str, Any]] = {}
    for rule in grammar.rules:
        for choice, production in enumerate(rule.productions):
            key = (rule, tuple(production.symbols))
            row: dict[str, Any] = {
                "rule": rule.name,
                "alternative": production_text(production),
                "chance": 0.0,
            }
            row = rows.setdefault(
                key, row | {"share": uses[key] / drawn, "recursive": production.recursive}
            )
            row["chance"] += codon_chance(
                rule, choice, grammar.dialect.codon_values, grammar.dialect is model.NATIVE
            )
    log_count = log_derivations(grammar, depth)
    return {
        "rules": sum(bool(rule.productions) for rule in grammar.rules),
        "recursive": math.isinf(deepest),
        "least_depth": int(grammar.start.depth),
        "depth": depth,
        "derivations": round(10**log_count) if log_count < 12 else None,
        "log10_derivations": log_count,
        "alternatives": list(rows.values()),
    }
