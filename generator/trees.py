"""Places in derivation trees."""

import functools
import re
from collections.abc import Iterator

from ..grammars.grammar import Derivation, Rule

Path = tuple[int, ...]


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
