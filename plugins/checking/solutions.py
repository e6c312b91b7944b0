"""A user's solutions in plain Python: drawn, described and checked without any kernel."""

import itertools
import math
import random
from typing import Any

import numpy as np

from ...components.encodings.keys.operators import KEY_STEPS
from ...problems.specification import InfeasibleError, Solution
from ..declaring.declaration import Declaration
from ..declaring.instances import CustomInstance

# Each encoding's standard moves. By the first, a state catches up with a changed solution.
STANDARD_MOVES = {
    "order": ("swap", "insert", "reverse"),
    "keys": (),
    "bits": ("flip", "swap"),
    "choices": ("reassign", "swap"),
    "lists": (),
}


def random_solution(
    problem: Declaration, instance: CustomInstance, rng: random.Random
) -> list[Any]:
    size, count = instance.size, instance.count
    if problem.encoding == "keys":
        return [rng.random() for _ in range(size)]
    if problem.encoding in ("bits", "choices"):
        return [int(count * rng.random()) for _ in range(size)]
    order = sorted(range(size), key=lambda _: rng.random())
    if problem.encoding == "order":
        return order
    count = 1 + int(2 * math.sqrt(size) * rng.random()) if problem.free else count
    lists: list[list[int]] = [[] for _ in range(count)]
    for element in order[: 1 + int(size * rng.random())] if problem.optional else order:
        lists[int(count * rng.random())].append(element)
    return [items for items in lists if items or not problem.free]


def as_arrays(problem: Declaration, values: list[Any]) -> Any:
    """As a user's functions take it."""
    if problem.encoding == "lists":
        return [np.array(items, np.int64) for items in values if len(items) or not problem.free]
    return np.array(values, np.float64 if problem.encoding == "keys" else np.int64)


def described_solution(problem: Declaration, genes: Any, size: int) -> Solution:
    if problem.encoding != "lists":
        return {
            problem.encoding: (genes / KEY_STEPS if problem.encoding == "keys" else genes).tolist()
        }
    successors, lists = genes.tolist(), []
    for element in successors[size:]:
        items = []
        while element >= 0:
            items.append(element)
            element = successors[element]
        lists.append(items)
    return {"lists": [items for items in lists if items or not problem.free]}


def encode_solution(problem: Declaration, values: list[Any], genes: Any, size: int) -> None:
    """The reverse of `described_solution`, into the genes of a model that has no solution yet."""
    if problem.encoding != "lists":
        genes[:] = np.multiply(values, KEY_STEPS if problem.encoding == "keys" else 1)
        return
    for head, items in enumerate(as_arrays(problem, values), size):
        genes[[head, *items]] = [*items, genes[head]]


def checked_solution(problem: Declaration, instance: CustomInstance, solution: Solution) -> Any:
    """Raises InfeasibleError unless it is well formed."""
    key, size = problem.encoding, instance.size
    values = solution.get(key)
    if key == "lists":
        check_lists(problem, instance, values)
    elif (
        not isinstance(values, list) or len(values) != size or set(map(type, values)) - {int, float}
    ):
        raise InfeasibleError(f"the solution needs {key!r}: {size} numbers")
    elif key == "keys" and not all(0 <= value < 1 for value in values):
        raise InfeasibleError("keys lie in [0, 1)")
    elif key == "order" and sorted(values) != list(range(size)):
        raise InfeasibleError("the order is no permutation of 0 to n - 1")
    elif key in ("bits", "choices") and not set(values) <= set(range(instance.count)):
        raise InfeasibleError(f"{key} are whole numbers from 0 to {instance.count - 1}")
    return as_arrays(problem, values or [])


def check_lists(problem: Declaration, instance: CustomInstance, lists: Any) -> None:
    if not isinstance(lists, list) or not all(isinstance(items, list) for items in lists):
        raise InfeasibleError("the solution needs 'lists': a list of lists of elements")
    if not problem.free and len(lists) != instance.count:
        raise InfeasibleError(f"the solution has {len(lists)} lists, not {instance.count}")
    elements = list(itertools.chain(*lists))
    if not all(type(element) is int and 0 <= element < instance.size for element in elements):
        raise InfeasibleError(f"elements are whole numbers from 0 to {instance.size - 1}")
    if len(set(elements)) < len(elements):
        raise InfeasibleError("an element stands twice in the lists")
    if len(elements) < instance.size and not problem.optional:
        missing = min(set(range(instance.size)) - set(elements))
        raise InfeasibleError(f"element {missing} is in no list")


def moves_at(move: str, values: list[int], count: int, first: int) -> list[tuple[int, ...]]:
    """The numbers of the standard moves that begin at one position."""
    if move == "flip":
        return [(first,)]
    if move == "reassign":
        return [(first, choice) for choice in range(count) if choice != values[first]]
    others = range(0 if move == "insert" else first, len(values))
    return [(first, second) for second in others if values[second] != values[first]]


def random_moves(
    move: str, values: list[int], count: int, rng: random.Random, tries: int
) -> list[tuple[int, ...]]:
    options = (moves_at(move, values, count, int(len(values) * rng.random())) for _ in range(tries))
    return [moves[int(len(moves) * rng.random())] for moves in options if moves]


def after_move(move: str, values: list[int], first: int, second: int = 0) -> list[int]:
    changed = list(values)
    if move in ("flip", "reassign"):
        changed[first] = 1 - values[first] if move == "flip" else second
    elif move == "swap":
        changed[first], changed[second] = values[second], values[first]
    elif move == "insert":
        changed.insert(second, changed.pop(first))
    else:
        changed[first : second + 1] = values[first : second + 1][::-1]
    return changed
