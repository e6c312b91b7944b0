"""Checks of the values that users pass."""

import numbers
from typing import Any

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
