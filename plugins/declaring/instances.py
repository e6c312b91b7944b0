"""The instances of a user's problem."""

import graphlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...files.errors import InputError, counted, quoted, short_list
from ...problems.specification import Instance, fingerprint_of
from .decisions import Decision
from .declaration import Declaration
from .fields import converted, data_digest, is_text, texts_in

MOST_ELEMENTS = 10_000_000
MOST_WHOLE_STEPS = 2**31


class CustomInstance(Instance):
    """`fields` are those of the user's data type that kernels take, and `others` the rest. `count`
    is the number of choices or lists."""

    # Of a grid.
    columns: int = 0
    # By element and choice.
    allowed: Any = None
    # Of each element, those that must come before it.
    predecessors: list[list[int]] | None = None
    # Of amounts: the least, the greatest, and whether each is whole.
    ranges: tuple[Any, Any, Any] | None = None
    # Of the elements or a grid's rows, of the choices or lists, and of a grid's columns.
    names: list[str] | None = None
    choice_names: list[str] | None = None
    column_names: list[str] | None = None
    # What a generator gave, if that was tables.
    frames: Any = None

    def __init__(self, name: str, fields: dict[str, Any], size: int, count: int) -> None:
        self.name, self.fields, self.size, self.count = name, fields, size, count
        self.others: Any = {}
        self.decisions: dict[str, CustomInstance] = {}
        self.fingerprint = fingerprint_of(
            *fields.values(), [np.shape(value) for value in fields.values()]
        )

    def contents(self) -> str:
        parts = (f"{counted(own.size, 'element')} in {key}" for key, own in self.decisions.items())
        return ", ".join(parts) or super().contents()


def widened(value: Any) -> Any:
    """A kernel computes in 64 bits, and plain Python must too."""
    narrow = isinstance(value, np.ndarray) and value.dtype == np.int32
    return value.astype(np.int64) if narrow else value


def plain_data(problem: Declaration, instance: CustomInstance) -> Any:
    if not problem.hints:
        return instance.others
    fields = {key: widened(value) for key, value in instance.fields.items()}
    return problem.data(**fields, **instance.others)


def decisions_of(
    problem: Declaration, instance: CustomInstance
) -> list[tuple[str, Decision, CustomInstance]]:
    """Each under its key in a solution. A problem of one encoding is its own decision."""
    several = [(key, own, instance.decisions[key]) for key, own in problem.decisions.items()]
    return several or [(problem.encoding, problem, instance)]


def is_data(value: Any) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "_asdict")


def instance_of(
    problem: Declaration, data: Any, name: str, numbers: Mapping[str, Any]
) -> CustomInstance:
    fields, others = {}, data
    if problem.hints:
        if not is_data(data):
            raise TypeError(f"a {problem.data.__name__} is wanted, not a {type(data).__name__}")
        given = data if isinstance(data, Mapping) else data._asdict()
        values, slots = {**problem.data._field_defaults, **given, **numbers}, problem.slots
        for key in (key for key in problem.hints if key not in values):
            raise InputError(
                f"the data lacks {quoted(key)}; it has {short_list(list(map(str, given)))}"
            )
        fields = {key: converted(key, values[key], slot.type) for key, slot in slots.items()}
        others = {key: values[key] for key in problem.hints if key not in slots}
        lists = (key for key in others if is_text(hint := problem.hints[key]) and hint is not str)
        others |= {key: texts_in(others[key]) for key in lists}
        data = problem.data(**fields, **others)
    if problem.decisions:
        parts = {key: shaped(own, data, name, fields) for key, own in problem.decisions.items()}
        instance = CustomInstance(name, fields, sum(part.size for part in parts.values()), 1)
        instance.decisions = parts
    else:
        instance = shaped(problem, data, name, fields)
    if problem.work and not problem.work(data) > 0:
        raise InputError("an instance needs work above 0")
    instance.others = others
    if problem.python:
        instance.fingerprint = fingerprint_of(instance.fingerprint, data_digest(others))
    return instance


def given_of(source: Any, data: Any) -> Any:
    return source(data) if callable(source) else source


def shaped(decision: Decision, data: Any, name: str, fields: dict[str, Any]) -> CustomInstance:
    sources = (decision.names, decision.choice_names, decision.column_names)
    names, choices, columns = (distinct_names(given_of(source, data)) for source in sources)
    bounds, shape = given_of(decision.bounds, data), given_of(decision.size, data)
    if shape is None and names is not None:
        shape = (len(names), len(columns or ())) if decision.grid else len(names)
    elif shape is None and not (shape := max(np.shape(end) for end in bounds)):
        raise ValueError("both bounds are single numbers, so size= must say how many there are")
    if decision.grid and np.shape(shape) != (2,):
        raise ValueError("the size of a grid is its rows and its columns")
    shape = tuple(max(0, int(length)) for length in np.ravel(shape)[: 1 + decision.grid])
    size, count = math.prod(shape), given_of(decision.count, data)
    count = int(count if count is not None else size if choices is None else len(choices))
    if not (1 <= size <= MOST_ELEMENTS and 1 <= count <= MOST_ELEMENTS):
        raise InputError(
            f"an instance needs from 1 to {MOST_ELEMENTS:,} elements, choices and lists"
        )
    for own, wanted in ((names, shape[0]), (choices, count), (columns, shape[-1])):
        if own is not None and len(own) != wanted:
            raise ValueError(f"{len(own)} names are given where {wanted} are needed")
    instance = CustomInstance(name, fields, size, count)
    instance.names, instance.choice_names, instance.column_names = names, choices, columns
    instance.columns = shape[1] if decision.grid else 0
    if decision.allowed:
        instance.allowed = allowed_choices(instance, decision.allowed(data), (*shape, count))
    if decision.precedence:
        instance.predecessors = predecessors_in(instance, decision.precedence(data))
    if bounds is not None:
        instance.ranges = amount_ranges(instance, bounds, given_of(decision.whole, data))
    return instance


def distinct_names(given: Any) -> list[str] | None:
    names, seen = None if given is None else texts_in(given), set()
    for name in names or ():
        if name in seen or not name:
            cause = f"the name {quoted(name)} stands twice" if name else "a name is empty"
            raise InputError(f"{cause}; a solution could not be told by such names")
        seen.add(name)
    return names


def label_of(names: list[str] | None, number: int, noun: str = "") -> str:
    """For messages."""
    return quoted(names[number]) if names else f"{noun} {number}".lstrip()


def element_label(instance: CustomInstance, element: int) -> str:
    if not instance.columns:
        return label_of(instance.names, element, "element")
    row, column = divmod(element, instance.columns)
    return f"cell ({label_of(instance.names, row)}, {label_of(instance.column_names, column)})"


def allowed_choices(instance: CustomInstance, given: Any, shape: tuple[int, ...]) -> Any:
    if np.shape(given) != shape:
        raise ValueError(f"allowed= must give an array of shape {shape}, not {np.shape(given)}")
    allowed = np.array(given, bool)
    for element in np.flatnonzero(~allowed.any(axis=-1))[:1].tolist():
        place = list(divmod(element, instance.columns)) if instance.columns else [element]
        label = element_label(instance, element) if instance.names else place
        raise ValueError(f"allowed= leaves no choice for {label}")
    return allowed.reshape(-1, shape[-1])


def predecessors_in(instance: CustomInstance, given: Any) -> list[list[int]]:
    size, pairs = instance.size, np.array(list(given) or np.empty((0, 2), int))
    if pairs.shape[1:] != (2,) or not np.isin(pairs, np.arange(size)).all():
        raise ValueError(f"precedence= must give pairs of elements, from 0 to {size - 1}")
    predecessors: list[list[int]] = [[] for _ in range(size)]
    for before, after in np.unique(pairs.astype(int), axis=0).tolist():
        predecessors[after].append(before)
    try:
        graphlib.TopologicalSorter(dict(enumerate(predecessors))).prepare()
    except graphlib.CycleError as cycle:
        circle = " before ".join(label_of(instance.names, e) for e in cycle.args[1][:20])
        raise ValueError(f"the precedence goes round in a circle: {circle}") from None
    return predecessors


def amount_ranges(instance: CustomInstance, bounds: Any, whole: Any) -> tuple[Any, Any, Any]:
    shapes = [np.shape(part) for part in (*bounds, whole)]
    if len(shapes) != 3 or set(shapes) - {(), (instance.size,)}:
        wanted = f"each one number, or one for each of the {instance.size} amounts"
        raise ValueError(
            f"bounds= must give the least and the greatest; they and whole= are {wanted}"
        )
    lows, highs, whole = (np.full(instance.size, part, float) for part in (*bounds, whole))
    whole = whole != 0
    lows, highs = np.where(whole, np.ceil(lows), lows), np.where(whole, np.floor(highs), highs)
    with np.errstate(invalid="ignore", over="ignore"):
        sound = (lows <= highs) & (highs - lows < np.where(whole, MOST_WHOLE_STEPS, 1e300))
    for element in np.flatnonzero(~sound)[:1].tolist():
        cause = f"{element_label(instance, element)} goes from {lows[element]} to {highs[element]}"
        raise ValueError(
            f"{cause}, but bounds must be finite, rise, and span under 2^31 whole steps"
        )
    return lows, highs, whole
