"""The instances of a user's problem."""

import graphlib
import inspect
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...files.arguments import refuse_masks
from ...files.errors import InputError, quoted, suggestion
from ...files.text import plain_name, read_text
from ...problems.specification import Instance, fingerprint_of
from ..checking.faults import located_cause, users_frame
from .declaration import Declaration, fault_in

MOST_ELEMENTS = 10_000_000


class CustomInstance(Instance):
    """`fields` are those of the user's data type, as kernels take them. `count` is the number of
    choices or lists."""

    # Of a grid.
    columns: int = 0
    # By element and choice.
    allowed: Any = None
    # Of each element, those that must come before it.
    predecessors: list[list[int]] | None = None

    def __init__(self, name: str, fields: dict[str, Any], size: int, count: int) -> None:
        self.name, self.fields, self.size, self.count = name, fields, size, count
        self.fingerprint = fingerprint_of(
            *fields.values(), [np.shape(value) for value in fields.values()]
        )


def widened(value: Any) -> Any:
    """A kernel computes in 64 bits, and plain Python must too."""
    narrow = isinstance(value, np.ndarray) and value.dtype == np.int32
    return value.astype(np.int64) if narrow else value


def plain_data(problem: Declaration, instance: CustomInstance) -> Any:
    return problem.data(**{key: widened(value) for key, value in instance.fields.items()})


def load_instances_of(
    problem: Declaration, source: Any, name: str, parameters: Mapping[str, Any]
) -> list[CustomInstance]:
    """A reader may return a list. `parameters` go to the reader, or else take the place of the
    data's numbers."""
    path = source if isinstance(source, str | os.PathLike) else None
    if path and not problem.read:
        cause = f"{problem.name} has no reader; declare it with read=, or pass its data"
        raise InputError(cause, path)
    text, name = (read_text(path), plain_name(path).stem) if path else ("", name)
    keywords = reader_keywords(problem, parameters, path)
    numbers = {key: value for key, value in parameters.items() if key not in keywords}
    try:
        data = problem.read(text, **keywords) if path and problem.read else source
        several = data if path and isinstance(data, list) and any(map(is_data, data)) else [data]
        names = [f"{name}:{number + 1}" for number in range(len(several))]
        return [
            instance_of(problem, item, own if len(several) > 1 else name, numbers)
            for item, own in zip(several, names, strict=True)
        ]
    except InputError as error:
        raise (error if error.source else InputError(error.cause, path)) from None
    except Exception as error:
        given = (problem.read, problem.size, problem.count, problem.work)
        given += (problem.allowed, problem.precedence)  # type: ignore[assignment]
        cause = located_cause(error, *given)
        if path and not users_frame(error, *given) and hasattr(problem.read, "__code__"):
            reader = fault_in(problem.read, "")
            cause += f" (in what is returned by the reader, {reader.source}:{reader.line})"
        cause = "the file is empty" if path and not text.strip() else cause
        raise InputError(f"this is no {problem.name} instance: {cause}", path) from None


def reader_keywords(
    problem: Declaration, parameters: Mapping[str, Any], path: Any
) -> dict[str, Any]:
    """Those of the parameters that the reader takes."""
    is_plain = path and hasattr(problem.read, "__code__")
    own = list(inspect.signature(problem.read).parameters.values())[1:] if is_plain else []  # type: ignore[arg-type]
    taken = {p.name: p for p in own if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    slots = problem.struct._layout.fields
    known = [*taken, *(key for key in slots if not hasattr(slots[key].type, "ndim"))]
    for key in parameters:
        if key not in known:
            remedy = suggestion(key, dict.fromkeys(known)) if known else "it has none"
            raise InputError(f"{problem.name} has no parameter {quoted(key)}; {remedy}")
    for key, declared in taken.items():
        if declared.default is declared.empty and key not in parameters:
            raise InputError(f"{problem.name} needs its {key}; give it with --set {key}=...", path)
    return {key: value for key, value in parameters.items() if key in taken}


def is_data(value: Any) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "_asdict")


def instance_of(
    problem: Declaration, data: Any, name: str, numbers: Mapping[str, Any]
) -> CustomInstance:
    if not is_data(data):
        raise TypeError(f"a {problem.data.__name__} is wanted, not a {type(data).__name__}")
    values = {**(data if isinstance(data, Mapping) else data._asdict()), **numbers}
    fields = {
        key: converted(key, values[key], slot.type)
        for key, slot in problem.struct._layout.fields.items()
    }
    data = problem.data(**fields)
    shape: Any = problem.size(data)
    if problem.grid and np.shape(shape) != (2,):
        raise ValueError("the size of a grid is its rows and its columns")
    shape = tuple(max(0, int(length)) for length in (shape if problem.grid else [shape]))
    size = math.prod(shape)
    count = int(problem.count(data) if callable(problem.count) else problem.count or size)
    work = problem.work(data) if problem.work else 1
    if not (1 <= size <= MOST_ELEMENTS and 1 <= count <= MOST_ELEMENTS and work > 0):
        cause = f"an instance needs from 1 to {MOST_ELEMENTS:,} elements, choices and lists"
        raise InputError(f"{cause}, and work above 0")
    instance = CustomInstance(name, fields, size, count)
    instance.columns = shape[1] if problem.grid else 0
    if problem.allowed:
        instance.allowed = allowed_choices(problem.allowed(data), (*shape, count))
    if problem.precedence:
        instance.predecessors = predecessors_in(problem.precedence(data), size)
    return instance


def allowed_choices(given: Any, shape: tuple[int, ...]) -> Any:
    if np.shape(given) != shape:
        raise ValueError(f"allowed= must give an array of shape {shape}, not {np.shape(given)}")
    allowed = np.array(given, bool)
    for place in np.argwhere(~allowed.any(axis=-1))[:1].tolist():
        raise ValueError(f"allowed= leaves no choice for {place}")
    return allowed.reshape(-1, shape[-1])


def predecessors_in(given: Any, size: int) -> list[list[int]]:
    pairs = np.array(list(given) or np.empty((0, 2), int))
    if pairs.shape[1:] != (2,) or not np.isin(pairs, np.arange(size)).all():
        raise ValueError(f"precedence= must give pairs of elements, from 0 to {size - 1}")
    predecessors: list[list[int]] = [[] for _ in range(size)]
    for before, after in np.unique(pairs.astype(int), axis=0).tolist():
        predecessors[after].append(before)
    try:
        graphlib.TopologicalSorter(dict(enumerate(predecessors))).prepare()
    except graphlib.CycleError as cycle:
        circle = " before ".join(map(str, cycle.args[1][:20]))
        raise ValueError(f"the precedence goes round in a circle: {circle}") from None
    return predecessors


def converted(field: str, value: Any, kind: Any) -> Any:
    refuse_masks(value)
    given, dimensions = np.asarray(value), getattr(kind, "ndim", 0)
    with np.errstate(invalid="ignore"):
        array = np.array(given, str(getattr(kind, "dtype", kind)), order="C")
    if array.ndim != dimensions or not np.array_equal(array, given):
        raise ValueError(
            f"{field} must be {dimensions}-dimensional, fit {array.dtype} and hold no NaN"
        )
    return array if dimensions else array.item()
