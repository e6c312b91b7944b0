"""Derivations as points: a coordinate for each place at which a choice is made."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..grammars.grammar import Derivation, Rule
from .behaviour import Numbers
from .trees import Path, is_scale, replaced

# A rule, where it is used, and how often it was used there before.
Place = tuple[Hashable, Rule, int]


class Point(NamedTuple):
    """`choices` has those that have an effect, and `leaves` those of them with nothing below."""

    tree: Derivation
    choices: dict[Place, int]
    leaves: dict[Place, Path]


def point_of(tree: Derivation, effective: Callable[[Derivation], Derivation]) -> Point:
    point = Point(tree, {}, {})
    idle = set(map(id, tree.children)) - set(map(id, effective(tree).children))

    def visit(node: Derivation, place: Place, path: Path) -> None:
        if node.rule.choices > 1:
            point.choices[place] = node.choice
            if not node.children and not any(own.rules for own in node.rule.productions):
                point.leaves[place] = path
        uses: dict[Rule, int] = {}
        for index, child in enumerate(node.children):
            uses[child.rule] = uses.get(child.rule, -1) + 1
            if path or id(child) not in idle:
                visit(child, (place, child.rule, uses[child.rule]), (*path, index))

    visit(tree, (None, tree.rule, 0), ())
    return point


class Axes:
    """The places of some points. A table of choices has a column for each, with NaN where a point
    makes no such choice."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.places = list(dict.fromkeys(place for point in points for place in point.choices))
        self.counts = np.array([rule.choices for _, rule, _ in self.places], float)
        self.ordered = np.array([is_scale(rule) for _, rule, _ in self.places], bool)
        widths = np.where(self.ordered, 1, self.counts).astype(int)
        # For each feature, its place and the alternative that it stands for.
        self.owners = np.repeat(np.arange(len(widths)), widths)
        self.alternatives = np.arange(widths.sum()) - (widths.cumsum() - widths)[self.owners]

    def table(self, points: Sequence[Point]) -> Numbers:
        rows = [[point.choices.get(place, np.nan) for place in self.places] for point in points]
        return np.array(rows, float)

    def features(self, table: Numbers) -> Numbers:
        """A number's share of its range, and an indicator of each other alternative. All are
        centred, and 0 for a choice that is not made."""
        choices, counts = table[:, self.owners], self.counts[self.owners]
        indicators = ((choices == self.alternatives) - 1 / counts) / 2
        features = np.where(self.ordered[self.owners], choices / (counts - 1) - 0.5, indicators)
        return np.where(np.isnan(choices), 0, features)

    def movable(self, points: Sequence[Point]) -> Numbers:
        return np.array([[place in point.leaves for place in self.places] for point in points])

    def tree(self, point: Point, row: Numbers) -> Derivation:
        """The point's, with the leaves of this row of a table."""
        tree = point.tree
        for place, choice in zip(self.places, row.tolist(), strict=True):
            if place in point.leaves and choice != point.choices[place]:
                new = Derivation(place[1], min(int(choice), place[1].choices - 1))
                tree = replaced(tree, point.leaves[place], new)
        return tree
