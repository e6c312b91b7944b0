"""Places in derivation trees."""

import functools
import re
from collections.abc import Iterator

from ..grammars.grammar import Derivation, Rule

Path = tuple[int, ...]


def subtrees(tree: Derivation, path: Path = ()) -> Iterator[tuple[Path, Derivation]]:
    """Leftmost first."""
    pending = [(path, tree)]
    while pending:
        yield (item := pending.pop())
        above, children = item[0], item[1].children
        pending += [((*above, i), children[i]) for i in range(len(children) - 1, -1, -1)]


def choice_nodes(tree: Derivation) -> list[tuple[Path, Derivation]]:
    """Those that could have been otherwise; or all, if none could."""
    nodes = list(subtrees(tree))
    return [item for item in nodes if item[1].rule.choices > 1] or nodes


def replaced(tree: Derivation, path: Path, new: Derivation) -> Derivation:
    if not path:
        return new
    children = list(tree.children)
    children[path[0]] = replaced(children[path[0]], path[1:], new)
    return Derivation(tree.rule, tree.choice, tuple(children))


def nearest_number(rule: Rule, choice: int) -> Derivation:
    return Derivation(rule, max(0, min(choice, rule.choices - 1)))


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
