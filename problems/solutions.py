"""Solutions that users hand back: as tables, with NumPy's numbers, or by names."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..files.arguments import refuse_masks
from ..files.errors import InputError, quoted
from ..files.numbers import parse_number
from ..files.tables import restored_cell
from ..files.tabular.sheet import read_sheets
from ..files.text import FilePath
from .specification import InfeasibleError

PLAIN_TYPES = frozenset((int, float, str))


def plain_values(value: Any) -> Any:
    """As JSON would give them back."""
    if isinstance(value, Mapping):
        return {key: plain_values(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        refuse_masks(value)
        value = (value.astype(int) if getattr(value, "dtype", None) == np.bool_ else value).tolist()
    if not isinstance(value, list | tuple | range):
        return value
    return list(value if set(map(type, value)) <= PLAIN_TYPES else map(plain_values, value))


def numbers_by_name(names: Any, given: Any, known: Sequence[str], first: int, noun: str) -> Any:
    """The numbers that these names have among the `known`, which count from `first`. They replace
    the `given` ones, which go by the order of a file that may have been sorted since."""
    if not isinstance(names, list):
        raise InfeasibleError(f"the solution must list a name for each {noun}")
    names, by_number = list(map(str, names)), dict(enumerate(known, first))
    is_numbered = isinstance(given, list) and set(map(type, given)) == {int}
    if is_numbered and list(map(by_number.get, given)) == names:
        return given
    numbers, namesakes = {name: number for number, name in by_number.items()}, Counter(known)
    for name, count in Counter(names).items():
        if not namesakes[name]:
            raise InfeasibleError(f"no {noun} is called {quoted(name)}")
        if namesakes[name] > 1:
            cause = f"more than one {noun} is called {quoted(name)}, and the numbers do not fit"
            raise InfeasibleError(f"{cause}; give each its own name")
        if count > 1:
            raise InfeasibleError(f"{noun} {quoted(name)} stands {count} times")
    for name in sorted(set(known) - set(names)):
        raise InfeasibleError(f"{noun} {quoted(name)} is left out")
    if given is not None:
        print("note: the solution's names and numbers disagree; the names count", file=sys.stderr)
    return [numbers[name] for name in names]


def solution_rows(
    path: FilePath, numbers: Sequence[str], texts: Sequence[str] = (), optional: Sequence[str] = ()
) -> list[dict[str, Any]]:
    """These columns of a table that `--out` wrote, which a spreadsheet may have saved again. An
    empty cell among the `numbers` is None."""
    sheet = read_sheets(path)[0]
    needed, rows = [key for key in (*texts, *numbers) if key not in optional], iter(sheet.rows)
    for _, cells in rows:
        titles = [cell.casefold() for cell in cells]
        if set(needed) <= set(titles) and {*numbers, *texts} & set(titles):
            break
    else:
        wanted = ", ".join(needed or (*texts, *numbers))
        cause = f"expected JSON, or a table with the columns {wanted}, as `solve --out` writes them"
        raise InputError(cause, path)
    entries = []
    for line, cells in rows:
        if len(cells) == 1 and len(titles) > 1 and cells[0].startswith("#"):
            continue
        row = dict.fromkeys(titles, "") | dict(zip(titles, cells, strict=False))
        entry: dict[str, Any] = {key: restored_cell(row[key]) for key in texts if key in row}
        for key in filter(row.__contains__, numbers):
            word = row[key].replace(",", ".")
            number = parse_number(word, f"the {key}", path, line) if word else None
            entry[key] = int(number) if number is not None and number.is_integer() else number
        entries.append(entry)
    return entries


def in_order_of(key: str, rows: list[dict[str, Any]], first: int) -> list[dict[str, Any]]:
    """By the column that numbers them, since a table may have been sorted."""
    by_number = {row[key]: row for row in rows}
    for number in range(first, first + len(rows)):
        if number not in by_number:
            raise InfeasibleError(f"the table has no row for {key} {number}")
    return [by_number[number] for number in sorted(by_number)]


def named_operations(path: FilePath) -> dict[str, Any]:
    """The schedule of a shop that has names."""
    return {"operations": solution_rows(path, ["start"], ["job", "step", "machine"])}
