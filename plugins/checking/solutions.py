"""A user's solutions in plain Python: drawn, described and checked without any kernel."""

import itertools
import math
import random
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...components.encodings.amounts.scale import amounts_of, genes_for
from ...components.encodings.keys.operators import KEY_STEPS
from ...problems.specification import InfeasibleError, Solution
from ..declaring.decisions import Decision
from ..declaring.declaration import Declaration
from ..declaring.instances import CustomInstance, decisions_of, element_label, label_of

# Each encoding's standard moves. By the first, a state catches up with a changed solution.
STANDARD_MOVES = {
    "order": ("swap", "insert", "reverse"),
    "keys": (),
    "bits": ("flip", "swap"),
    "choices": ("reassign", "swap"),
    "lists": (),
    "amounts": (),
    "decisions": (),
}


def random_solution(problem: Decision, instance: CustomInstance, rng: random.Random) -> list[Any]:
    """Of several decisions, a list of each one's."""
    size, count = instance.size, instance.count
    if isinstance(problem, Declaration) and problem.decisions:
        return [random_solution(own, part, rng) for _, own, part in decisions_of(problem, instance)]
    if instance.ranges:
        genes = np.array([int(KEY_STEPS * rng.random()) for _ in range(size)])
        return described_values(problem, genes, instance)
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
    problem: Decision, instance: CustomInstance, sample: list[Any]
) -> Iterator[list[Any]]:
    """Those that are most likely to break a constraint which random ones keep."""
    elements = list(range(instance.size))
    if isinstance(problem, Declaration) and problem.decisions:
        parts = zip(decisions_of(problem, instance), sample, strict=True)
        extremes = (extreme_solutions(own, part, values) for (_, own, part), values in parts)
        yield from map(list, zip(*extremes, strict=False))
    elif instance.ranges:
        yield from (bound.tolist() for bound in instance.ranges[:2])
    elif problem.encoding == "keys":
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
            choice = label_of(instance.choice_names, values[element], "choice")
            return f"{choice} is not allowed for {element_label(instance, element)}"
    places = np.argsort(values).tolist() if instance.predecessors else []
    for element, earlier in enumerate(instance.predecessors or ()):
        for other in earlier:
            if places[other] > places[element]:
                return " must come before ".join(
                    element_label(instance, e) for e in (other, element)
                )
    return None


def numbers_of(instance: CustomInstance, element: int) -> tuple[int, ...]:
    """How a user's functions name an element."""
    return divmod(element, instance.columns) if instance.columns else (element,)


def given_numbers(instance: CustomInstance, move: str, numbers: tuple[int, ...]) -> tuple[int, ...]:
    rest = numbers_of(instance, numbers[1]) if move == "swap" else numbers[1:]
    return numbers_of(instance, numbers[0]) + rest


def as_arrays(problem: Decision, values: list[Any], columns: int = 0) -> Any:
    """As a user's functions take it."""
    if problem.encoding == "lists":
        return [np.array(items, np.int64) for items in values if len(items) or not problem.free]
    is_real = problem.encoding in ("keys", "amounts") and problem.whole is not True
    array = np.array(values, np.float64 if is_real else np.int64)
    return array.reshape(-1, columns) if columns else array


def whole_arrays(problem: Declaration, instance: CustomInstance, values: list[Any]) -> Any:
    """Like `as_arrays`, of one decision or several."""
    if not problem.decisions:
        return as_arrays(problem, values, instance.columns)
    parts = zip(decisions_of(problem, instance), values, strict=True)
    return problem.record(*(as_arrays(own, given, part.columns) for (_, own, part), given in parts))


def gene_slices(
    problem: Declaration, instance: CustomInstance, genes: Any
) -> Iterator[tuple[str, Decision, CustomInstance, Any]]:
    first = 0
    for key, decision, part in decisions_of(problem, instance):
        length = part.size + part.count * (decision.encoding == "lists")
        yield key, decision, part, genes[first : first + length]
        first += length


def described_solution(problem: Declaration, genes: Any, instance: CustomInstance) -> Solution:
    slices = gene_slices(problem, instance, genes)
    return {key: described_values(decision, own, part) for key, decision, part, own in slices}


def described_values(problem: Decision, genes: Any, instance: CustomInstance) -> list[Any]:
    if instance.ranges:
        amounts, whole = amounts_of(genes, *instance.ranges).tolist(), instance.ranges[2]
        return [int(own) if is_whole else own for own, is_whole in zip(amounts, whole, strict=True)]
    if problem.encoding != "lists":
        values = genes / KEY_STEPS if problem.encoding == "keys" else genes
        return as_arrays(problem, values, instance.columns).tolist()
    successors, lists = genes.tolist(), []
    for element in successors[instance.size :]:
        items = []
        while element >= 0:
            items.append(element)
            element = successors[element]
        lists.append(items)
    return [items for items in lists if items or not problem.free]


def encode_solution(
    problem: Declaration, instance: CustomInstance, solution: Solution, genes: Any
) -> None:
    """The reverse of `described_solution`, into the genes of a model that has no solution yet."""
    for key, decision, part, own in gene_slices(problem, instance, genes):
        if part.ranges:
            own[:] = genes_for(np.array(solution[key], float), *part.ranges)
        elif decision.encoding != "lists":
            own[:] = np.ravel(solution[key]) * (KEY_STEPS if decision.encoding == "keys" else 1)
        else:
            for head, items in enumerate(as_arrays(decision, solution[key]), part.size):
                own[[head, *items]] = [*items, own[head]]


def checked_whole(problem: Declaration, instance: CustomInstance, solution: Solution) -> Any:
    """Like `checked_solution`, of one decision or several."""
    if not problem.decisions:
        return checked_solution(problem, instance, solution)
    parts = []
    for key, decision, part in decisions_of(problem, instance):
        try:
            parts.append(checked_solution(decision, part, {decision.encoding: solution.get(key)}))
        except InfeasibleError as error:
            cause = str(error).replace(f"the solution needs {decision.encoding!r}:", "it must be")
            raise InfeasibleError(f"in {key!r}, {cause}") from None
    return problem.record(*parts)


def checked_solution(problem: Decision, instance: CustomInstance, solution: Solution) -> Any:
    """Raises InfeasibleError unless it is well formed."""
    key, size = problem.encoding, instance.size
    values: Any = cells_in(instance, solution.get(key)) if problem.grid else solution.get(key)
    if key == "lists":
        check_lists(problem, instance, values)
    elif (
        not isinstance(values, list) or len(values) != size or set(map(type, values)) - {int, float}
    ):
        raise InfeasibleError(f"the solution needs {key!r}: {size} numbers")
    elif instance.ranges:
        check_amounts(instance, values, *instance.ranges)
    elif key == "keys" and not all(0 <= value < 1 for value in values):
        raise InfeasibleError("keys lie in [0, 1)")
    elif key == "order" and sorted(values) != list(range(size)):
        raise InfeasibleError("the order is no permutation of 0 to n - 1")
    elif key in ("bits", "choices") and not set(values) <= set(range(instance.count)):
        raise InfeasibleError(f"{key} are whole numbers from 0 to {instance.count - 1}")
    elif cause := broken_rule(instance, list(map(int, values))):
        raise InfeasibleError(cause)
    return as_arrays(problem, values or [], instance.columns)


def check_amounts(
    instance: CustomInstance, amounts: Any, lows: Any, highs: Any, whole: Any
) -> None:
    for element, amount in enumerate(amounts):
        if not lows[element] <= amount <= highs[element] or (whole[element] and amount % 1):
            wanted = f"{'a whole number ' * bool(whole[element])}from {lows[element]:g}"
            cause = f"{element_label(instance, element)} must be {wanted} to {highs[element]:g}"
            raise InfeasibleError(f"{cause}, not {amount}")


def cells_in(instance: CustomInstance, rows: Any) -> list[Any]:
    lengths = isinstance(rows, list) and [isinstance(row, list) and len(row) for row in rows]
    count = instance.size // instance.columns
    if lengths != [instance.columns] * count:
        cause = f"{count} rows of {instance.columns} numbers"
        raise InfeasibleError(f"the solution needs 'choices': {cause}")
    return list(itertools.chain(*rows))


def check_lists(problem: Decision, instance: CustomInstance, lists: Any) -> None:
    if not isinstance(lists, list) or not all(isinstance(items, list) for items in lists):
        raise InfeasibleError("the solution needs 'lists': a list of lists of elements")
    if not problem.free and len(lists) != instance.count:
        raise InfeasibleError(f"the solution has {len(lists)} lists, not {instance.count}")
    elements = list(itertools.chain(*lists))
    if not all(type(element) is int and 0 <= element < instance.size for element in elements):
        raise InfeasibleError(f"elements are whole numbers from 0 to {instance.size - 1}")
    if len(set(elements)) < len(elements):
        twice = next(element for element, n in Counter(elements).items() if n > 1)
        label = element_label(instance, twice) if instance.names else "an element"
        raise InfeasibleError(f"{label} stands twice in the lists")
    if len(elements) < instance.size and not problem.optional:
        missing = min(set(range(instance.size)) - set(elements))
        raise InfeasibleError(f"{element_label(instance, missing)} is in no list")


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
