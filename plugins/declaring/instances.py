"""The instances of a user's problem."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...files.arguments import refuse_masks
from ...files.errors import InputError
from ...files.text import plain_name, read_text
from ...problems.specification import Instance, fingerprint_of
from ..checking.faults import located_cause, users_frame
from .declaration import Declaration, fault_in

MOST_ELEMENTS = 10_000_000


class CustomInstance(Instance):
    """`fields` are those of the user's data type, as kernels take them. `count` is the number of
    choices or lists."""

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


def load_instance(problem: Declaration, source: Any, name: str) -> CustomInstance:
    path = source if isinstance(source, str | os.PathLike) else None
    if path and not problem.read:
        cause = f"{problem.name} has no reader; declare it with read=, or pass its data"
        raise InputError(cause, path)
    text = read_text(path) if path else ""
    try:
        data = problem.read(text) if path and problem.read else source
        if not isinstance(data, Mapping) and not hasattr(data, "_asdict"):
            raise TypeError(f"a {problem.data.__name__} is wanted, not a {type(data).__name__}")
        values = data if isinstance(data, Mapping) else data._asdict()
        fields = {
            key: converted(key, values[key], slot.type)
            for key, slot in problem.struct._layout.fields.items()
        }
        data = problem.data(**fields)
        size = int(problem.size(data))
        count = int(problem.count(data) if callable(problem.count) else problem.count or size)
        work = problem.work(data) if problem.work else 1
    except Exception as error:
        given = (problem.read, problem.size, problem.count, problem.work)
        cause = located_cause(error, *given)
        if path and not users_frame(error, *given) and hasattr(problem.read, "__code__"):
            reader = fault_in(problem.read, "")
            cause += f" (in what is returned by the reader, {reader.source}:{reader.line})"
        raise InputError(f"this is no {problem.name} instance: {cause}", path) from None
    if not (1 <= size <= MOST_ELEMENTS and 1 <= count <= MOST_ELEMENTS and work > 0):
        cause = f"an instance needs from 1 to {MOST_ELEMENTS:,} elements, choices and lists"
        raise InputError(f"{cause}, and work above 0", path)
    return CustomInstance(plain_name(path).stem if path else name, fields, size, count)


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
