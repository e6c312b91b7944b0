"""Finds a table of distances in a sheet, and the names above it and beside it.

`find_table` will not do: a triangle's rows look like titles, and a header may lack its corner.
"""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ....files.errors import InputError, quoted, short_list
from ....files.tabular.cells import TableRow, check_cell, is_numeral, plain_label, trimmed_row
from ....files.tabular.header import MOST_TITLE_ROWS, counting, filled_count, is_hashed
from ....files.tabular.sheet import Sheet
from ....files.tabular.table import Table, lines_phrase, named_column

DASHES = frozenset(("", "-", "--", "\u2013", "\u2014"))
# What people write where there is no distance.
GAPS = DASHES | {"x", "*", "na", "n/a", "nan", "null", "none", "inf", "infinity", "\u221e"}
SAMPLED_CELLS = 200
SAMPLED_ROWS = 30
MOST_RISING_BY_CHANCE = 5
PANDAS_BLANK = re.compile(r"(Unnamed: \d+(\.\d+)?)?")


class Grid(NamedTuple):
    """`titles` name the columns of `rows`, and `labels` the rows. Either may be empty."""

    titles: list[str]
    labels: list[str]
    rows: list[TableRow]
    header_line: int | None
    notes: list[str]


def is_word(cell: str) -> bool:
    return not is_numeral(cell) and cell.lower() not in GAPS


def may_be_comment(row: TableRow) -> bool:
    """`#2` is a name."""
    return is_hashed(row) and not row.cells[0][1:2].isdigit()


def is_counting(labels: Sequence[str]) -> bool:
    return any(list(labels) == counting(len(labels), first) for first in (0, 1))


def holds_distances(row: TableRow) -> bool:
    """Whether it is mostly numbers, behind what may be a name."""
    first, *others = filter(None, row.cells[-SAMPLED_CELLS:])
    numerals = sum(map(is_numeral, others)) + is_numeral(first)
    return numerals > sum(map(is_word, others))


def has_label(row: TableRow) -> bool:
    return is_word(next(filter(None, row.cells)))


def without_margin(rows: list[TableRow]) -> list[TableRow]:
    filled = (next(i for i, cell in enumerate(cells) if cell) for _, cells in rows if any(cells))
    margin = min(filled, default=0)
    return [TableRow(line, cells[margin:]) for line, cells in rows] if margin else rows


def find_grid(sheet: Sheet) -> Grid:
    header, rows = header_and_body(without_pandas(sheet.rows))
    first = (header or rows[0]).line if rows else 0
    above = [row for row in sheet.rows if 0 < row.line < first and not may_be_comment(row)]
    notes = [f"skipped as a title: {lines_phrase(above)}"] if above else []
    if not header and len(rows) > 2:
        if is_size_line(rows):
            rows.pop(0)
        elif numbers_cities(rows[0], rows[1:], sheet.source, notes):
            header = rows.pop(0)
    for line, cells in [*filter(None, [header]), *((n, cells[:1]) for n, cells in rows)]:
        for cell in cells:
            check_cell(cell, "a cell", sheet.source, line or None)
    header, rows = with_one_label(sheet, header, rows, notes)
    titles = [plain_label(title) for title in header.cells] if header else []
    labels = [plain_label(row.cells[0]) for row in rows]
    width = max((len(row.cells) for row in rows), default=0)
    if (
        2 * sum(map(is_word, labels)) >= len(rows)
        or (width > len(rows) and is_counting(labels))
        or (header and max(width, len(titles)) > len(rows) and set(labels) <= set(titles))
    ):
        rows = [TableRow(line, cells[1:]) for line, cells in rows]
        titles = titles[has_corner(titles, labels, width) :]
    else:
        labels, titles = [], list(itertools.dropwhile(PANDAS_BLANK.fullmatch, titles))
        titles = [] if titles == counting(len(rows)) else titles
    return Grid(titles, labels, rows, header.line or None if header else None, notes)


def with_one_label(
    sheet: Sheet, header: TableRow | None, rows: list[TableRow], notes: list[str]
) -> tuple[TableRow | None, list[TableRow]]:
    """Of the columns that hold no distances, such as name and address, one is kept, in front."""
    width = max((len(row.cells) for row in rows), default=0)
    titles = header.cells if header else []

    def column(index: int, most: int | None = None) -> list[str]:
        return ["".join(row.cells[index : index + 1]) for row in rows[:most]]

    half = min(len(rows), SAMPLED_ROWS) / 2
    texts = [c for c in range(width) if sum(map(is_word, column(c, SAMPLED_ROWS))) > half]
    label = max(texts, key=lambda c: len(set(titles) & set(column(c))), default=0)
    if "name" in sheet.columns:
        table = Table(sheet, header, [], notes)
        label = named_column(table, sheet.columns["name"], list(range(width)))
    names, unread = set(column(label)), {*texts, *range(label if label < len(rows) else 0)}
    if len(titles) >= width:
        others = {c for c in range(width) if titles[c] not in names}
        unread = others if sheet.columns and names <= set(titles) else unread & others
    if not label and unread <= {0}:
        return header, rows

    def narrowed(row: TableRow) -> TableRow:
        kept = [cell for c, cell in enumerate(row.cells) if c != label and c not in unread]
        first, *rest = ["".join(row.cells[label : label + 1]), *kept]
        return TableRow(row.line, [first, *trimmed_row(row.line, rest).cells])

    if skipped := sorted(unread - {label}):
        listing = short_list(
            [quoted(titles[c]) if any(titles[c : c + 1]) else str(c + 1) for c in skipped]
        )
        notes.append(f"column {label + 1} names the cities; not read: column {listing}")
    return narrowed(header) if header and len(titles) >= width else header, list(
        map(narrowed, rows)
    )


def has_corner(titles: list[str], labels: list[str], width: int) -> bool:
    """R leaves it out, and so do tables whose cells are set apart by spaces."""
    if not titles or not titles[0] or len(titles) > len(labels) + 1:
        return True
    return len(titles) >= width and titles[0] not in set(labels) - set(titles[1:])


def without_pandas(rows: list[TableRow]) -> list[TableRow]:
    """Without the numbers that pandas gives to rows and columns that have no names."""
    while len(rows) > 2 and PANDAS_BLANK.fullmatch(rows[0].cells[0]):
        index, titles = [row.cells[0] for row in rows[1:]], rows[0].cells[1:]
        if index != counting(len(index)) or (titles != index and set(titles) == set(index)):
            break
        numbered = titles == counting(len(titles))
        rows = [TableRow(line, cells[1:]) for line, cells in rows[numbered:] if cells[1:]]
    return rows


def header_and_body(rows: list[TableRow]) -> tuple[TableRow | None, list[TableRow]]:
    """A header of numbers is left in the body."""
    data = [row for row in rows if holds_distances(row)]
    plain = [row for row in data if not may_be_comment(row)] or data
    if not plain:
        return None, []
    labelled = 2 * sum(map(has_label, plain)) > len(plain)
    # Where rows have no names, one that begins with a word is a title, a comment or the header.
    numeric = (r for r in plain if not has_label(r) or sum(map(is_numeral, r.cells)) > 1)
    first = data[0] if labelled else next(numeric)
    start = rows.index(first)
    # A title with a number in it, such as "Week 12", may have passed for the first row.
    end = max(start, rows.index(plain[:2][-1]))
    top = [i for i in range(max(0, start - MOST_TITLE_ROWS), end) if not holds_distances(rows[i])]
    width = min(len(plain) + 1, max(map(filled_count, plain))) - labelled
    at = max(top, key=lambda index: header_rank(rows[index], width), default=None)
    header = None
    if at is not None and header_rank(rows[at], width)[0]:
        header, start = without_hash(rows[at]), at + 1
    elif start and is_tip(rows[start - 1], plain, labelled):
        start -= 1
    body = [
        row
        for row in rows[start:]
        if not may_be_comment(row)
        or (labelled and row.cells[0] != "#" and may_be_city(row, header))
    ]
    if header:
        header, *body = without_margin([header, *body])
        return header, without_margin(body) if labelled else body
    return None, without_margin(body)


def is_tip(row: TableRow, below: list[TableRow], labelled: bool) -> bool:
    """Whether it is the first row of a lower triangle, which need not hold a number."""
    cells = list(filter(None, row.cells))[labelled:]
    if cells:
        return len(cells) == 1 and cells[0].lower() in GAPS
    ends = {other.cells[-1] for other in below}
    return sum(map(is_numeral, below[0].cells)) == 1 and len(ends) > 1


def may_be_city(row: TableRow, header: TableRow | None) -> bool:
    return row.cells[0] in header.cells if header else holds_distances(row)


def header_rank(row: TableRow, width: int) -> tuple[bool, bool, int]:
    """A header is about as wide as the distances. One behind `#` comes last."""
    count = sum(cell not in DASHES for cell in without_hash(row).cells)
    fits = max(2, width) <= count <= width + (1 if may_be_comment(row) else 3)
    return fits, not may_be_comment(row), count


def without_hash(row: TableRow) -> TableRow:
    first, *others = row.cells
    if first in others or not may_be_comment(row):
        return row
    return TableRow(row.line, [first.lstrip("# "), *others])


def is_size_line(rows: list[TableRow]) -> bool:
    """Whether the first line says how many cities there are, and is not a triangle's tip."""
    widens = all(len(row.cells) == place for place, row in enumerate(rows, 1))
    return rows[0].cells in ([str(len(rows) - 1)], [str(len(rows))]) and not widens


def numbers_cities(row: TableRow, below: list[TableRow], source: object, notes: list[str]) -> bool:
    """Whether a row that is mostly numbers is a header."""
    labels, (corner, *titles) = [other.cells[0] for other in below], row.cells
    if len(row.cells) == len(below):
        lacks_corner = sorted(row.cells) == sorted(labels) and len(below[0].cells) > len(below)
        return lacks_corner or is_counting(row.cells)
    if is_numeral(corner) or len(titles) != len(below):
        return False
    if sorted(titles) != sorted(labels):
        return is_counting(titles) and all(map(is_word, labels))
    if is_word(corner) or below[0].cells[1:2] != [corner] or not row.line:
        return True
    return numbers_above_gaps(row, below, source, notes)


def numbers_above_gaps(
    row: TableRow, below: list[TableRow], source: object, notes: list[str]
) -> bool:
    """With a corner like the diagonal, the numbers of the cities look just like the first city's
    distances in a symmetric matrix. Their order and that symmetry are the only signs."""
    titles = row.cells[1:]
    if titles[0] == "0" or (is_counting(titles) and len(titles) > 3):
        return is_counting(titles)
    rising = all((len(a), a) < (len(b), b) for a, b in itertools.pairwise(titles))
    cells = [other.cells[1:] for other in below]
    symmetric = all(
        cells[a][b : b + 1] == cells[b][a : a + 1] for a in range(len(cells)) for b in range(a)
    )
    if all(map(str.isdigit, titles)) and (rising or not symmetric):
        if rising and not symmetric:
            return True
        doubt = "may number the cities, or hold the first one's distances"
        remedy = "write 'from' in its first cell if it numbers them, and else 0"
        if is_counting(titles) or len(titles) > MOST_RISING_BY_CHANCE:
            raise InputError(f"this line {doubt}; {remedy}", source, row.line)
        notes.append(f"line {row.line} {doubt}, and is read as distances; {remedy}")
    return False
