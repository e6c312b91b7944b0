"""Random derivations."""

import random
from collections.abc import Callable

from ..grammars.coverage import MAX_EXPANSIONS
from ..grammars.grammar import Derivation, Rule
from .trees import is_scale

# A tree that has grown to this many rules finishes by the shortest way.
LARGE_TREE = 500


def grow_tree(
    rule: Rule,
    depth: int,
    rng: random.Random,
    full: bool = False,
    reuse: Callable[[Rule, float], Derivation | None] = lambda rule, depth: None,
) -> Derivation:
    """A tree no deeper than `depth`, if the rule allows it. `full` prefers recursion, and
    `reuse` may supply the subtree for a rule."""
    size = 0

    def expand(rule: Rule, room: float) -> Derivation:
        nonlocal size
        size += 1
        if size > MAX_EXPANSIONS:
            raise rule.place.error(f"<{rule.name}> is in a text of over {MAX_EXPANSIONS:,} rules")
        if rule.numbers:
            return Derivation(rule, rng.randrange(rule.choices))
        room = rule.depth if size > LARGE_TREE else max(room, rule.depth)
        fitting = [i for i, production in enumerate(rule.productions) if production.depth <= room]
        growing = [i for i in fitting if rule.productions[i].recursive] if full else []
        choice = rng.choice(growing or fitting)
        used = rule.productions[choice].rules
        return Derivation(
            rule, choice, tuple([reuse(part, room - 1) or expand(part, room - 1) for part in used])
        )

    return expand(rule, depth)


def plainest_tree(rule: Rule) -> Derivation:
    """The first of the shallowest alternatives everywhere, and the middle of each range."""
    if is_scale(rule):
        return Derivation(rule, (rule.choices - 1) // 2)
    choice = min(
        range(rule.choices),
        key=lambda index: (
            rule.productions[index].recursive * rule.productions[index].depth,
            index,
        ),
    )
    return Derivation(rule, choice, tuple(map(plainest_tree, rule.productions[choice].rules)))
