"""Tells a table's header from the titles above it, its comments and its data."""

import itertools
import re
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .cells import ERROR_CELL, TableRow, is_numeral
from .durations import CLOCK_TIME
from .roles import ColumnNames, ColumnRole, named_titles, titled_columns

MOST_TITLE_ROWS = 30
UNIT_CELL = re.compile(
    r"|-+|\(.*\)|\[.*\]|#|°|id|no\.?|name|text|k?m|deg(rees)?|rad(ians)?|s|sec(ond)?s?|min(ute)?s?|h|hrs?"
    r"|hours?|d|days?",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    """A sheet's rows: the titles and comments `above` its header, and all that follow."""

    above: list[TableRow]
    header: TableRow | None
    rows: list[TableRow]

    @property
    def titles(self) -> list[str]:
        return self.header.cells if self.header else []


def role_count(titles: Sequence[str], roles: Sequence[ColumnRole]) -> int:
    return sum(any(map(role.matches, titles[:100])) for role in roles)


def is_hashed(row: TableRow) -> bool:
    """Whether it may be a comment, which a row that begins with `#REF!` is not."""
    first = row.cells[0]
    if not first.startswith("#") or not ERROR_CELL.fullmatch(first):
        return first.startswith("#")
    return not (first.strip("#") or is_numeral(row.cells[-1]))


def is_units(row: TableRow) -> bool:
    return all(map(UNIT_CELL.fullmatch, row.cells))


def filled_count(row: TableRow) -> int:
    return len(row.cells) - row.cells.count("")


def has_numeral(row: TableRow) -> bool:
    return any(is_numeral(cell) or CLOCK_TIME.fullmatch(cell) for cell in row.cells)


def data_sample(rows: Sequence[TableRow]) -> list[TableRow]:
    """Rows that show what the data is like."""
    numeric = [row for row in rows[-2 * MOST_TITLE_ROWS :] if has_numeral(row)]
    plain = (row for row in reversed(rows) if not is_hashed(row) and has_numeral(row))
    return list(itertools.islice(plain, MOST_TITLE_ROWS)) or numeric


def unhashed(row: TableRow, width: int) -> TableRow:
    """In `#,x,y` the sign is a title and in `#2` part of one, but not in `# x y`."""
    first, *others = row.cells
    if not is_hashed(row) or first[1:2].isdigit() or first in others:
        return row
    bare = first.lstrip("# ")
    return TableRow(row.line, [bare or "#", *others] if bare or len(others) < width else others)


def named_count(row: TableRow, names: ColumnNames) -> int:
    """How many of the titles that the user gave are in it. Numbers may be those of columns."""
    titles = (title for name in names.values() for title in named_titles(row.cells, name))
    return sum(bool(titled_columns(row.cells, title)) for title in titles if not title.isdigit())


def find_header(
    rows: list[TableRow],
    roles: Sequence[ColumnRole],
    names: ColumnNames,
    is_data: Callable[[TableRow], bool] = has_numeral,
    fits: Callable[[TableRow, bool], bool] | None = None,
) -> Heading:
    """A header is no data, and about as wide as the data. Where rows differ in length, `fits`
    says whether a row is so wide, given the row and whether it stands behind `#`."""
    sample = data_sample(rows)
    width = max((len(row.cells) for row in sample), default=0)
    usual = statistics.median_low(map(filled_count, sample)) if sample else 2
    plain = (index for index, row in enumerate(rows) if not is_hashed(row))
    is_all_hashed = all(map(is_hashed, sample))
    start = 0 if is_all_hashed else max(0, next(plain, 0) - MOST_TITLE_ROWS)
    top = [(i, unhashed(rows[i], width)) for i in range(len(rows))[start:][: 2 * MOST_TITLE_ROWS]]

    def is_wide(index: int, row: TableRow) -> bool:
        if fits:
            return fits(row, is_hashed(rows[index]))
        if is_hashed(rows[index]):
            return len(row.cells) == width
        return filled_count(row) >= max(2, usual - 1)

    def known(index: int, row: TableRow) -> int:
        if len(row.cells) < 2 or (is_hashed(rows[index]) and len(row.cells) < usual):
            return 0
        return role_count(row.cells, roles)

    def replaces(index: int, row: TableRow, above: list[str]) -> bool:
        """A second row of words is the header, below names of groups, or else faulty data."""
        if is_hashed(rows[index]) or is_units(row):
            return False
        is_full = sum(map(bool, above)) >= filled_count(row) and role_count(above[:1], roles)
        is_listed = next((c for c in row.cells if c and not is_numeral(c)), None) in above[1:]
        return bool(known(index, row)) or not (is_full or is_listed)

    def rank(index: int, row: TableRow) -> tuple[int, int, bool]:
        """Of two that name as many columns, one behind `#` is a comment on the other."""
        return named_count(row, names), known(index, row), not is_hashed(rows[index])

    def headed(index: int, row: TableRow) -> Heading:
        return Heading(rows[:index], row, rows[index + 1 :])

    best = max(top, key=lambda pair: rank(*pair), default=None)
    if best and (named_count(best[1], names) or known(*best) > 1):
        return headed(*best)
    found: Heading | None = None
    for index, row in top:
        wide, hashed = is_wide(index, row), is_hashed(rows[index])
        is_plain = not hashed or is_all_hashed
        if not is_data(row):
            if wide and (not found or replaces(index, row, found.titles)):
                found = headed(index, row)
            start = start if hashed else index + 1
            continue
        is_named = is_plain and has_named_corner(row, roles)
        if wide and not found and (is_named or is_numbered_header(row, rows[index + 1 :])):
            return headed(index, row)
        if is_plain and (wide or found or is_numeral(next(filter(None, row.cells)))):
            break
    first = start if sample else 0
    return found or Heading(rows[:first], None, rows[first:])


def has_named_corner(row: TableRow, roles: Sequence[ColumnRole]) -> bool:
    """As in `job,1,2,3`, `job,10,20,30` and `job/machine,7,4`."""
    corner, *titles = filter(None, row.cells)
    parts = re.split(r"[/\\]", corner, maxsplit=1)
    named = [role for role in roles if any(map(role.matches, parts))]
    numbers = [(len(title), title) for title in titles if title.isdigit()]
    rises = len(numbers) > 2 and all(a < b for a, b in itertools.pairwise(numbers))
    of_names = any(not role.numeric for role in named)
    return bool(named and counts_up(titles)) or (of_names and (rises or len(parts) > 1))


def counts_up(titles: list[str]) -> bool:
    """From 0 or 1, perhaps with words at the end."""
    numbers = list(filter(is_numeral, titles))
    return bool(numbers) and is_counting(titles[: len(numbers)])


def is_counting(cells: Sequence[str]) -> bool:
    return any(list(cells) == counting(len(cells), first) for first in (0, 1))


def counting(count: int, first: int = 0) -> list[str]:
    return list(map(str, range(first, first + count)))


def is_numbered_header(row: TableRow, below: Sequence[TableRow]) -> bool:
    """Whether a row with numbers is a header: it has an empty corner or a word there, and
    counts the columns or repeats the labels of the rows."""
    below = [other for other in below if not is_hashed(other)]
    if not below:
        return False
    left = min(next(i for i, cell in enumerate(other.cells) if cell) for other in below[:100])
    corner, *titles = row.cells[left:] or [""]
    labels = [other.cells[left] for other in below if len(other.cells) > left]
    # The corner of a square of numbers may be a gap on its diagonal, like the next one.
    is_square = row.line and len(titles) == len(labels) and all(map(is_numeral, labels))
    is_gap = is_square and "".join(below[0].cells[left + 1 : left + 2]) == corner
    if is_numeral(corner) or not titles or is_gap:
        return False
    if not corner or corner.startswith("Unnamed: "):
        return all(labels) and all(titles[1:])
    numbered = 2 * sum(map(is_numeral, labels)) > len(labels) or "\\" in corner
    return sorted(titles) == sorted(labels) or (counts_up(titles) and numbered)
