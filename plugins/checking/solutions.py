"""A user's solutions in plain Python: drawn, described and checked without any kernel."""

import itertools
import math
import random
from collections.abc import Iterator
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
        options = (choices_of(instance, element) for element in range(size))
        return [int(own[int(len(own) * rng.random())]) for own in options]
    order = sorted(range(size), key=lambda _: rng.random())
    if problem.encoding == "order":
        return in_precedence(instance, order)
    count = 1 + int(2 * math.sqrt(size) * rng.random()) if problem.free else count
    lists: list[list[int]] = [[] for _ in range(count)]
    for element in order[: 1 + int(size * rng.random())] if problem.optional else order:
        lists[int(count * rng.random())].append(element)
    return [items for items in lists if items or not problem.free]


def extreme_solutions(
    problem: Declaration, instance: CustomInstance, sample: list[Any]
) -> Iterator[list[Any]]:
    """Those that are most likely to break a constraint which random ones keep."""
    elements = list(range(instance.size))
    if problem.encoding == "keys":
        yield from ([key] * instance.size for key in (0.0, 1 - 1 / KEY_STEPS))
    elif problem.encoding == "order":
        yield from (in_precedence(instance, order) for order in (elements, elements[::-1]))
    elif problem.encoding == "lists":
        yield [elements, *([] for _ in sample[1:] if not problem.free)]
        yield [elements[k :: instance.count] for k in range(instance.count)]
    else:
        for choice in dict.fromkeys((instance.count - 1, 0, instance.count // 2)):
            yield [choice if choice in choices_of(instance, e) else sample[e] for e in elements]


def choices_of(instance: CustomInstance, element: int) -> Any:
    allowed = instance.allowed
    return range(instance.count) if allowed is None else np.flatnonzero(allowed[element]).tolist()


def in_precedence(instance: CustomInstance, order: list[int]) -> list[int]:
    """The order, with each element after its predecessors."""
    placed: dict[int, None] = {}
    waiting = order[::-1]
    while waiting and instance.predecessors:
        missing = [e for e in instance.predecessors[waiting[-1]] if e not in placed]
        waiting += missing
        if not missing:
            placed[waiting.pop()] = None
    return list(placed) or order


def broken_rule(instance: CustomInstance, values: list[int]) -> str | None:
    """A choice that is not allowed, or a pair that is out of order."""
    if instance.allowed is not None:
        for element in np.flatnonzero(~instance.allowed[range(len(values)), values])[:1].tolist():
            name = "cell ({}, {})" if instance.columns else "element {}"
            name = name.format(*numbers_of(instance, element))
            return f"choice {values[element]} is not allowed for {name}"
    places = np.argsort(values).tolist() if instance.predecessors else []
    for element, earlier in enumerate(instance.predecessors or ()):
        for other in earlier:
            if places[other] > places[element]:
                return f"element {other} must come before element {element}"
    return None


def numbers_of(instance: CustomInstance, element: int) -> tuple[int, ...]:
    """How a user's functions name an element."""
    return divmod(element, instance.columns) if instance.columns else (element,)


def given_numbers(instance: CustomInstance, move: str, numbers: tuple[int, ...]) -> tuple[int, ...]:
    rest = numbers_of(instance, numbers[1]) if move == "swap" else numbers[1:]
    return numbers_of(instance, numbers[0]) + rest


def as_arrays(problem: Declaration, values: list[Any], columns: int = 0) -> Any:
    """As a user's functions take it."""
    if problem.encoding == "lists":
        return [np.array(items, np.int64) for items in values if len(items) or not problem.free]
    array = np.array(values, np.float64 if problem.encoding == "keys" else np.int64)
    return array.reshape(-1, columns) if columns else array


def described_solution(problem: Declaration, genes: Any, instance: CustomInstance) -> Solution:
    if problem.encoding != "lists":
        values = genes / KEY_STEPS if problem.encoding == "keys" else genes
        return {problem.encoding: as_arrays(problem, values, instance.columns).tolist()}
    successors, lists = genes.tolist(), []
    for element in successors[instance.size :]:
        items = []
        while element >= 0:
            items.append(element)
            element = successors[element]
        lists.append(items)
    return {"lists": [items for items in lists if items or not problem.free]}


def encode_solution(problem: Declaration, values: list[Any], genes: Any, size: int) -> None:
    """The reverse of `described_solution`, into the genes of a model that has no solution yet."""
    if problem.encoding != "lists":
        genes[:] = np.ravel(values) * (KEY_STEPS if problem.encoding == "keys" else 1)
        return
    for head, items in enumerate(as_arrays(problem, values), size):
        genes[[head, *items]] = [*items, genes[head]]


def checked_solution(problem: Declaration, instance: CustomInstance, solution: Solution) -> Any:
    """Raises InfeasibleError unless it is well formed."""
    key, size = problem.encoding, instance.size
    values: Any = cells_in(instance, solution.get(key)) if problem.grid else solution.get(key)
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
    elif cause := broken_rule(instance, list(map(int, values))):
        raise InfeasibleError(cause)
    return as_arrays(problem, values or [], instance.columns)


def cells_in(instance: CustomInstance, rows: Any) -> list[Any]:
    lengths = isinstance(rows, list) and [isinstance(row, list) and len(row) for row in rows]
    count = instance.size // instance.columns
    if lengths != [instance.columns] * count:
        cause = f"{count} rows of {instance.columns} numbers"
        raise InfeasibleError(f"the solution needs 'choices': {cause}")
    return list(itertools.chain(*rows))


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


def moves_at(
    move: str, values: list[int], instance: CustomInstance, first: int
) -> list[tuple[int, ...]]:
    """The numbers of the standard moves that begin at one position. Some may not be sound."""
    if move == "flip":
        return [(first,)]
    if move == "reassign":
        return [(first, c) for c in choices_of(instance, first) if c != values[first]]
    low, high = 0 if move == "insert" else first, len(values)
    if earlier := instance.predecessors:
        own = values[first]
        low = max([low, *(values.index(element) + 1 for element in earlier[own])])
        high = next((place for place in range(first, high) if own in earlier[values[place]]), high)
    return [(first, second) for second in range(low, high) if values[second] != values[first]]


def sound_moves(
    move: str, values: list[int], instance: CustomInstance, moves: list[tuple[int, ...]]
) -> list[tuple[int, ...]]:
    return [m for m in moves if not broken_rule(instance, after_move(move, values, *m))]


def random_moves(
    move: str, values: list[int], instance: CustomInstance, rng: random.Random, tries: int
) -> list[tuple[int, ...]]:
    places = (int(len(values) * rng.random()) for _ in range(tries))
    options = (moves_at(move, values, instance, place) for place in places)
    drawn = [moves[int(len(moves) * rng.random())] for moves in options if moves]
    return sound_moves(move, values, instance, drawn)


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
