"""What formulas do in states that were sampled from real runs."""

import functools
import random
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..components.formulas.bytecode import LARGEST_RESULT
from .algebra import Tree

Numbers = NDArray[np.float64]
# A way in which designs may differ, and where one design lies along it.
Trait = tuple[Hashable, Hashable]
SPREAD_STATES, USUAL_STATES, CHOICES = 64, 96, 256
REGIONS = 3
KEPT_NUMBERS = 1 << 21
# Outputs are told apart by factors of 2 up to this power, and shares in so many classes.
OCTAVES, SHARE_CLASSES = 10, 12


def power(a: Numbers, b: Numbers) -> Numbers:
    return np.where(a == 0, 0.0, np.exp(np.minimum(b * np.log(np.abs(a)), 300.0)))


# As the kernels' `calculate` has them.
ARRAY_OPERATIONS: dict[str, Any] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: np.where(b == 0, 1.0, np.divide(a, b)),
    "min": np.minimum,
    "max": np.maximum,
    "less": lambda a, b: np.less(a, b) * 1.0,
    "abs": np.abs,
    "sqrt": lambda a: np.sqrt(np.abs(a)),
    "square": np.square,
    "choose": lambda a, b, c: np.where(a > 0, b, c),
    "log": lambda a: np.where(a == 0, 0.0, np.log(np.abs(a))),
    "exp": lambda a: np.exp(np.minimum(a, 300.0)),
    "cos": np.cos,
    "pow": power,
}


def logarithmic(values: Numbers) -> Numbers:
    """Each column on a scale of ratios that passes through 0."""
    sizes = np.where(values == 0, np.inf, np.abs(values))
    return np.arcsinh(values / np.sort(sizes, axis=0)[len(values) // 500])


def far_apart(points: Numbers, count: int) -> list[int]:
    """Each is the furthest from those before it."""
    chosen, distances = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        distances = np.minimum(distances, np.square(points - points[chosen[-1]]).sum(axis=1))
        chosen.append(int(distances.argmax()))
    return chosen


class Conduct(NamedTuple):
    """What one formula does."""

    # The same for formulas that do the same in all the states.
    signature: int
    traits: tuple[Trait, ...]


class States:
    """The variables of some of a rule's calls. A call for a choice has a row for each candidate."""

    def __init__(self, names: Sequence[str], calls: Sequence[Numbers], rng: random.Random) -> None:
        self.chooses = any(len(call) > 1 for call in calls)
        if self.chooses:
            calls = [call for call in calls if len(call) > 1]
        calls = rng.sample(calls, min(len(calls), CHOICES if self.chooses else 20_000))
        points = logarithmic(np.array([call.mean(axis=0) for call in calls]))
        if not self.chooses:
            # Rare states may decide a run, such as those near its end.
            kept = far_apart(points, SPREAD_STATES) + list(range(min(USUAL_STATES, len(calls))))
            calls, points = [calls[index] for index in kept], points[kept]
        # Short calls repeat their last candidate, which then is never the first of the lowest.
        self.lengths = np.array([len(call) for call in calls])
        rows = np.minimum(np.arange(self.lengths.max()), self.lengths[:, None] - 1)
        table = np.array([call[own] for call, own in zip(calls, rows, strict=True)])
        self.shape = rows.shape
        self.columns = {
            name: np.ascontiguousarray(column if np.ptp(column, axis=1).any() else column[:, :1])
            for name, column in zip(names, np.moveaxis(table, 2, 0), strict=True)
        }
        # By variable: for each candidate, the share of its rivals that have less of it.
        self.places = {
            name: np.array([np.searchsorted(np.sort(r[:n]), r) / (n - 1) for r, n in pairs])
            for name, column in self.columns.items()
            if column.shape[1] > 1 and (pairs := list(zip(column, self.lengths, strict=True)))
        }
        points -= points.mean(axis=0)
        along = points @ np.linalg.svd(points, full_matrices=False)[2][0]
        self.regions = [
            r for r in np.array_split(np.argsort(along, kind="stable"), REGIONS) if len(r)
        ]
        # Relatives share most of their parts.
        self.evaluated = functools.lru_cache(KEPT_NUMBERS // rows.size)(self.evaluated_anew)
        self.conduct = functools.lru_cache(maxsize=4096)(self.conduct_of)

    def evaluated_anew(self, tree: Tree) -> Any:
        if not isinstance(tree, tuple):
            return self.columns[tree] if isinstance(tree, str) else np.float64(tree)
        result = ARRAY_OPERATIONS[tree[0]](*map(self.evaluated, tree[1:]))
        return np.maximum(np.minimum(result, LARGEST_RESULT), -LARGEST_RESULT)

    def values(self, formula: Tree) -> Numbers:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self.evaluated(formula), self.shape)

    def outputs(self, formula: Tree) -> Any:
        """For each call, the value or the candidate that is picked."""
        values = self.values(formula)
        return values.argmin(axis=1) if self.chooses else values[:, 0]

    def sample(self, formula: Tree, rng: random.Random) -> float:
        """Its value in one state."""
        call = rng.randrange(len(self.lengths))
        return float(self.values(formula)[call, rng.randrange(self.lengths[call])])

    def conduct_of(self, formula: Tree) -> Conduct:
        outputs = self.outputs(formula)
        traits: list[Trait] = []
        for index, region in enumerate(self.regions):
            if self.chooses:
                for name, places in self.places.items():
                    own = places[region, outputs[region]]
                    traits.append(((index, name), int(SHARE_CLASSES * own.mean())))
                    traits.append(((index, name, "least"), int(SHARE_CLASSES * (own == 0).mean())))
            else:
                middle = np.sort(outputs[region])[len(region) // 2]
                octave = max(-OCTAVES, min(int(np.frexp(middle)[1]), OCTAVES))
                traits.append((index, (1, octave) if middle > 0 else (0, octave // 4)))
        return Conduct(hash(tuple(outputs.tolist())), tuple(traits))


class Probe(Protocol):
    """Sees into the rules of designs, by their keys."""

    def formulas(self, key: str) -> Mapping[str, Tree]:
        """By the name of the rule."""

    def frame(self, key: str) -> str:
        """All but the formulas."""

    def states(self, keys: Sequence[str]) -> Mapping[str, States]:
        """From runs of these designs, for each rule that was called."""
