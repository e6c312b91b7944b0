"""Release and due dates, which may follow the jobs in a job-shop or flow-shop file."""

import re
from collections.abc import Mapping
from typing import Any

from ..files.errors import InputError
from ..files.json_text import whole_numbers
from ..files.numbers import integer_rows

DATES_LINE = re.compile(r"(?im)^[ \t]*(release|due)\b[ \t:]*([^#\n]*).*")
Dates = dict[str, list[int]]


def split_dates(text: str, source: object) -> tuple[str, Dates]:
    """The text with the lines `release: ...` and `due: ...` blanked out, and their numbers."""
    dates: Dates = {}
    for match in DATES_LINE.finditer(text):
        line, key = text.count("\n", 0, match.start()) + 1, match[1].lower()
        if key in dates or not match[2].strip():
            raise InputError(f"give the {key} dates once, on the line of their label", source, line)
        dates[key] = integer_rows([(line, match[2])], source)[0][1]
    return DATES_LINE.sub("", text), dates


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


def dates_text(dates: Dates) -> str:
    return "".join(f"{key}: {' '.join(map(str, values))}\n" for key, values in dates.items())
