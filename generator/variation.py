"""Variation of derivation trees, in which a small change to the tree is a small change to the
text."""

import functools
import random
import re
from collections import defaultdict
from collections.abc import Iterator

from ..grammars.grammar import Derivation, Rule
from .sampling import grow_tree

Path = tuple[int, ...]
CROSSOVER_SHARE = 0.25
# After each mutation, the chance of another.
FURTHER_MUTATION = 0.4


def subtrees(tree: Derivation, path: Path = ()) -> Iterator[tuple[Path, Derivation]]:
    yield path, tree
    for index, child in enumerate(tree.children):
        yield from subtrees(child, (*path, index))


def replaced(tree: Derivation, path: Path, new: Derivation) -> Derivation:
    if not path:
        return new
    children = list(tree.children)
    children[path[0]] = replaced(children[path[0]], path[1:], new)
    return tree._replace(children=tuple(children))


def height(tree: Derivation) -> int:
    return 0 if tree.rule.numbers else 1 + max(map(height, tree.children), default=0)


@functools.lru_cache(maxsize=4096)
def is_scale(rule: Rule) -> bool:
    """Whether neighbouring choices mean nearly the same: a range, or a sorted list of numbers."""
    if rule.numbers:
        return True
    texts = [p.symbols[0] if len(p.symbols) == 1 else None for p in rule.productions]
    if not all(isinstance(text, str) and re.fullmatch(r"-?\d+(\.\d+)?", text) for text in texts):
        return False
    values = [float(str(text)) for text in texts]
    return values == sorted(values)


class TreeBreeder:
    def __init__(self, rng: random.Random, max_depth: int) -> None:
        self.rng, self.max_depth = rng, max_depth

    def breed(self, mother: Derivation, father: Derivation) -> tuple[Derivation, bool]:
        """A child, and whether the father had a part in it."""
        if mother != father and self.rng.random() < CROSSOVER_SHARE:
            return self.cross(mother, father), True
        child = self.mutate(mother)
        while self.rng.random() < FURTHER_MUTATION:
            child = self.mutate(child)
        return child, False

    def cross(self, mother: Derivation, father: Derivation) -> Derivation:
        """The mother, with one subtree replaced by a different one of the father's for its rule."""
        gifts = defaultdict(list)
        for _, node in subtrees(father):
            gifts[node.rule].append((node, height(node)))
        options = [
            (path, gift)
            for path, node in subtrees(mother)
            for gift, gift_height in gifts[node.rule]
            if path and gift != node and len(path) + gift_height <= self.max_depth
        ]
        return replaced(mother, *self.rng.choice(options)) if options else mother

    def mutate(self, tree: Derivation) -> Derivation:
        """One choice is made anew."""
        options = [(path, node) for path, node in subtrees(tree) if node.rule.choices > 1]
        if not options:
            return tree
        path, node = self.rng.choice(options)
        room = self.max_depth - len(path)
        return replaced(
            tree, path, self.nudged(node) if is_scale(node.rule) else self.regrown(node, room)
        )

    def nudged(self, node: Derivation) -> Derivation:
        last = node.rule.choices - 1
        step = 1 + int(abs(self.rng.gauss(0, max(1.0, last / 6))))
        step *= 1 if node.choice == 0 else -1 if node.choice == last else self.rng.choice((-1, 1))
        return Derivation(node.rule, max(0, min(node.choice + step, last)))

    def regrown(self, node: Derivation, room: int) -> Derivation:
        """Another alternative, which takes over the old subtrees wherever their rules come up."""
        spare = defaultdict(list)
        for _, part in sorted(subtrees(node), key=lambda item: len(item[0])):
            spare[part.rule].append(part)

        def reuse(rule: Rule, depth: float) -> Derivation | None:
            if spare[rule] and height(spare[rule][0]) <= depth:
                return spare[rule].pop(0)
            return None

        productions = node.rule.productions
        present = productions[node.choice].symbols
        others = [i for i, p in enumerate(productions) if p.depth <= room and p.symbols != present]
        if not others:
            return node
        choice = self.rng.choice(others)
        children = (
            reuse(rule, room - 1) or grow_tree(rule, room - 1, self.rng, reuse=reuse)
            for rule in productions[choice].rules
        )
        return Derivation(node.rule, choice, tuple(children))
