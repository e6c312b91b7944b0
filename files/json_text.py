"""JSON as people save it."""

import json
import re
from collections import Counter
from typing import Any

from .errors import InputError, quoted

MAX_JSON_VALUES = 50_000_000
TOO_MANY_VALUES = f"a JSON file has at most {MAX_JSON_VALUES:,} values"


def parse_json(text: str, source: object) -> Any:
    """Lines that are comments are skipped. A key given twice is an error: one value would be
    lost."""

    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            twice = next(key for key, n in Counter(key for key, _ in pairs).items() if n > 1)
            raise InputError(f"the key {quoted(twice)} stands twice in one object", source)
        return result

    if text.count(",") > MAX_JSON_VALUES:
        raise InputError(TOO_MANY_VALUES, source)
    try:
        return json.loads(re.sub(r"(?m)^[ \t]*+(#|//).*", "", text), object_pairs_hook=fields)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON: {error.msg}", source, error.lineno, error.colno
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deep or has too long a number", source) from None


def json_field(fields: Any, key: str, owner: str, source: object, default: Any = None) -> Any:
    """Keys may be in any letter case."""
    if not isinstance(fields, dict):
        raise InputError(f"{owner} must be a JSON object", source)
    if key in fields:
        return fields[key]
    found = [value for name, value in fields.items() if str(name).strip().lower() == key]
    if not found and default is None:
        raise InputError(f"{owner} has no {key!r}", source)
    return found[0] if found else default


def whole_number(value: Any, what: str, source: object, least: int = 0) -> int:
    if (
        isinstance(value, bool | str)
        or not hasattr(value, "__float__")
        or is_iterable(value)
        or not least <= value < 2**31
        or value != int(value)
    ):
        raise InputError(
            f"{what} must be a whole number from {least} to 2^31 - 1, not {quoted(str(value))}",
            source,
        )
    return int(value)


def is_iterable(values: Any) -> bool:
    """An array of no dimensions only seems to be."""
    return hasattr(values, "__iter__") and getattr(values, "ndim", 1) > 0


def whole_numbers(values: Any, what: str, source: object) -> list[int]:
    if isinstance(values, str | dict) or not is_iterable(values):
        raise InputError(f"{what} must be a list of whole numbers", source)
    return [whole_number(value, f"each of {what}", source) for value in values]
