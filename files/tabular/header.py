"""Tells a table's header from the titles above it, its comments and its data."""

import itertools
import re
import statistics
from collections.abc import Sequence

from .cells import ERROR_CELL, TableRow, is_numeral
from .roles import ColumnNames, ColumnRole, named_titles, titled_columns

MOST_TITLE_ROWS = 30
UNIT_CELL = re.compile(
    r"|-+|\(.*\)|\[.*\]|#|°|id|no\.?|name|text|k?m|deg(rees)?|rad(ians)?|s|sec(ond)?s?|min(ute)?s?|h|hrs?"
    r"|hours?|d|days?",
    re.IGNORECASE,
)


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
    return any(map(is_numeral, row.cells))


def data_sample(rows: Sequence[TableRow]) -> list[TableRow]:
    """Rows that show what the data is like."""
    numeric = [row for row in rows[-2 * MOST_TITLE_ROWS :] if has_numeral(row)]
    plain = (row for row in reversed(rows) if not is_hashed(row) and has_numeral(row))
    return list(itertools.islice(plain, MOST_TITLE_ROWS)) or numeric


def unhashed(row: TableRow, width: int) -> TableRow:
    """In `#,x,y` the sign is a title, and in `# x y` it is not."""
    if not is_hashed(row):
        return row
    first, *others = row.cells
    bare = first.lstrip("# ")
    return TableRow(row.line, [bare or "#", *others] if bare or len(others) < width else others)


def named_count(row: TableRow, names: ColumnNames) -> int:
    """How many of the titles that the user gave are in it. Numbers may be those of columns."""
    titles = (title for name in names.values() for title in named_titles(row.cells, name))
    return sum(bool(titled_columns(row.cells, title)) for title in titles if not title.isdigit())


def find_header(
    rows: Sequence[TableRow], roles: Sequence[ColumnRole], names: ColumnNames
) -> tuple[TableRow | None, int]:
    """The header, if there is one, and the index of the first row below it and the titles."""
    sample = data_sample(rows)
    width = max((len(row.cells) for row in sample), default=0)
    usual = statistics.median_low(map(filled_count, sample)) if sample else 2
    plain = (index for index, row in enumerate(rows) if not is_hashed(row))
    start = max(0, next(plain, 0) - MOST_TITLE_ROWS) if sample and not is_hashed(sample[0]) else 0
    top = [(i, unhashed(rows[i], width)) for i in range(len(rows))[start:][: 2 * MOST_TITLE_ROWS]]

    def is_wide(index: int, row: TableRow) -> bool:
        if is_hashed(rows[index]):
            return len(row.cells) == width
        return filled_count(row) >= max(2, usual - 1)

    def known(index: int, row: TableRow) -> int:
        if len(row.cells) < 2 or (is_hashed(rows[index]) and len(row.cells) < usual):
            return 0
        return sum(any(map(role.matches, row.cells[:100])) for role in roles)

    def replaces(index: int, row: TableRow, above: TableRow) -> bool:
        """A second row of words is the header, below names of groups, or else faulty data."""
        if is_hashed(rows[index]) or is_units(row):
            return False
        named = any(role.matches(above.cells[0]) for role in roles)
        return bool(known(index, row)) or not (named and filled_count(above) >= filled_count(row))

    def rank(index: int, row: TableRow) -> tuple[int, int, bool]:
        """Of two that name as many columns, one behind `#` is a comment on the other."""
        return named_count(row, names), known(index, row), not is_hashed(rows[index])

    best = max(top, key=lambda pair: rank(*pair), default=None)
    if best and (named_count(best[1], names) or known(*best) > 1):
        return best[1], best[0] + 1
    header, below = None, start
    for index, row in top:
        if not has_numeral(row):
            if is_wide(index, row) and (not header or replaces(index, row, header)):
                header, below = row, index + 1
            elif not header:
                below = index + 1
        elif is_wide(index, row) and not header and is_numbered_header(row, rows[index + 1 :]):
            return row, index + 1
        elif not is_hashed(rows[index]) or all(map(is_hashed, sample)):
            if not header and is_wide(index, row) and has_named_corner(row, roles):
                return row, index + 1
            if is_wide(index, row) or is_numeral(next(filter(None, row.cells))) or header:
                break
    return header, below if header or sample else 0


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
    return bool(numbers) and any(
        titles[: len(numbers)] == counting(len(numbers), n) for n in (0, 1)
    )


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
    if is_numeral(corner) or not titles:
        return False
    if not corner or corner.startswith("Unnamed: "):
        return all(labels) and all(titles[1:])
    numbered = 2 * sum(map(is_numeral, labels)) > len(labels) or "\\" in corner
    return sorted(titles) == sorted(labels) or (counts_up(titles) and numbered)
