"""Checks of the values that users pass."""

import contextlib
import dataclasses
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import InputError, quoted, suggestion


def checked_number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    family = numbers.Integral if kind is int else numbers.Real
    if isinstance(value, bool) or not isinstance(value, family) or not low <= kind(value) <= high:
        what = "a whole number" if kind is int else "a number"
        raise InputError(
            f"{name} must be {what} from {low:g} to {high:g}, not {quoted(str(value))}"
        )
    return kind(value)


def checked_choice(name: str, value: Any, choices: Any) -> None:
    if value not in list(choices):
        raise InputError(f"unknown {name} {quoted(str(value))}; {suggestion(str(value), choices)}")


def listed(value: Any) -> list[Any]:
    several = isinstance(value, list | tuple) and not hasattr(value, "_fields")
    return list(value) if several else [value]


def refuse_masks(value: Any, depth: int = 8) -> None:
    """NumPy drops a mask when it copies an array, and what lay under it would pass for data."""
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        cause = "this array has masked values, which would count as data"
        raise InputError(f"{cause}; say what they stand for, with its method filled(value)")
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name, None) for field in dataclasses.fields(value)]
    items = list(value.values()) if isinstance(value, Mapping) else value
    if depth and isinstance(items, list | tuple) and not set(map(type, items)) <= {int, float}:
        for item in items:
            refuse_masks(item, depth - 1)


def parameter_values(given: Any) -> dict[str, Any]:
    """From a mapping, or from texts such as "colours=28", in which a number stands for one."""
    if isinstance(given, Mapping):
        return {
            str(key): getattr(value, "item", lambda v=value: v)() for key, value in given.items()
        }
    values: dict[str, Any] = {}
    for text in listed(given):
        key, equals, value = (part.strip() for part in str(text).partition("="))
        if not (key and equals and value) or key in values:
            raise InputError(f"--set takes NAME=VALUE, once for a name, not {quoted(str(text))}")
        values[key] = value
        for kind in (float, int):
            with contextlib.suppress(ValueError):
                values[key] = kind(value)
    return values
