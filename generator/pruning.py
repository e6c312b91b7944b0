"""Shorter texts made of a text's own parts."""

from collections.abc import Iterator

from ..grammars.grammar import Derivation
from .trees import replaced, subtrees

# A cut is worth a trial if it leaves at most this share of the text.
MOST_KEPT = 0.85


def remnants(node: Derivation) -> Iterator[Derivation]:
    """What can stand in a node's place without any new choice below it."""
    parts = [part for path, part in subtrees(node) if path]
    yield from (part for part in parts if part.rule is node.rule)
    for choice, production in enumerate(node.rule.productions):
        if not production.rules:
            yield Derivation(node.rule, choice)
        elif len(production.rules) == 1:
            (rule,) = production.rules
            yield from (Derivation(node.rule, choice, (p,)) for p in parts if p.rule is rule)


def prunings(tree: Derivation, most_kept: float = MOST_KEPT) -> Iterator[Derivation]:
    """The tree with one large part cut out, beginning with the cuts nearest to its root."""
    least_cut = (1 - most_kept) * len(tree.text)
    for path, node in sorted(subtrees(tree), key=lambda item: len(item[0])):
        if (most := len(node.text) - least_cut) >= 0:
            yield from (replaced(tree, path, r) for r in remnants(node) if len(r.text) <= most)
