"""What a column is for: as the user says with `--columns`, or else as its title suggests."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..arguments import checked_choice, listed
from ..errors import InputError, quoted
from .cells import bare_heading, plain_label

# By role: a title, a column's number from 1, several of them joined by +, or nothing for none.
ColumnNames = Mapping[str, str]


class ColumnRole(NamedTuple):
    """`name` is its word in `--columns`. The `patterns` match titles as `bare_heading` leaves them,
    and a later one counts only if no column has an earlier one."""

    name: str
    patterns: Sequence[str]
    numeric: bool = False

    def rank(self, title: str) -> int | None:
        bare = bare_heading(title)
        return next((i for i, p in enumerate(self.patterns) if re.fullmatch(p, bare)), None)

    def matches(self, title: str) -> bool:
        return self.rank(title) is not None


def column_names(columns: Any, roles: Sequence[str] | None = None) -> dict[str, str]:
    """Of a dict, or of text such as "job=Order,time=Time, net"."""
    if isinstance(columns, Mapping):
        parts = [f"{k}={'+'.join(map(str, listed(v)))}" for k, v in columns.items()]
    else:
        parts = re.split(r",(?=\s*+\w++\s*+=)", str(columns))
    names: dict[str, str] = {}
    for part in parts:
        role, sign, title = part.partition("=")
        if not sign or (role := role.strip().lower()) in names:
            cause = "give --columns each role once, as in job=Order,time=Minutes"
            raise InputError(f"{cause}; not {quoted(part)}")
        checked_choice("role of a column", role, roles or [role])
        names[role] = title.strip()
    return names


def titled_columns(header: Sequence[str], title: str) -> list[int]:
    """Those that have this title, by the strictest spelling that any of them has."""
    for spelt in (plain_label, lambda text: plain_label(text).casefold(), bare_heading):
        wanted = spelt(title)
        if found := [i for i, cell in enumerate(header) if wanted and spelt(cell) == wanted]:
            return found
    return []


def named_titles(header: Sequence[str], name: str) -> list[str]:
    """A title may have a + of its own."""
    whole = plain_label(name).casefold() in (plain_label(title).casefold() for title in header)
    return [name] if name and whole else [part.strip() for part in name.split("+") if part.strip()]
