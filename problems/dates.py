"""Release and due dates, which may follow the jobs in a job-shop or flow-shop file."""

from collections.abc import Mapping
from typing import Any

from ..files.arguments import listed
from ..files.errors import InputError
from ..files.json_text import whole_numbers

Dates = dict[str, list[int]]


def array_dates(source: Mapping[str, Any]) -> Dates:
    return {
        key: whole_numbers(source[key], f"the {key} dates", None)
        for key in ("release", "due")
        if key in source
    }


def check_dates(dates: Dates, jobs: int, source: object) -> None:
    for key, values in dates.items():
        if len(values) != jobs or max(values) >= 2**30:
            raise InputError(
                (
                    f"there must be {jobs} {key} dates below 2^30, not {len(values)} up to"
                    f" {max(values, default=0)}"
                ),
                source,
            )


def base_instance(found: Any, source: object) -> Any:
    """What a file holds, if random dates can be added to it and written as whole numbers."""
    instance, *others = listed(found)
    if others:
        raise InputError(f"a base is one instance, but this holds {len(others) + 1}", source)
    if instance.scale > 1:
        raise InputError("a base has whole times; give this table a column of due dates", source)
    return instance


def dates_text(dates: Dates) -> str:
    return "".join(f"{key}: {' '.join(map(str, values))}\n" for key, values in dates.items())
