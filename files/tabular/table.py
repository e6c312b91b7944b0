"""A sheet as a table: its header and its rows of data, without all that surrounds them.

X, Y = Heading("x", "x|east", numeric=True), Heading("y", "y|north", numeric=True)
table = find_table(sheet, [X, Y])
points = table.numbers([table.column(X), table.column(Y)], "a coordinate")
"""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .cells import (
    MAX_TABLE_CELLS,
    TOO_MANY_CELLS,
    TableRow,
    cell_number,
    check_marks,
    is_numeral,
    plain_label,
)
from .header import Heading, counting, data_sample, find_header, is_hashed, is_units
from .sheet import Sheet

TOTALS = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)


class Table:
    """All rows are equally long, and so is `header`, unless the table has none: then it is empty.

    `notes` say what was set aside or read in one of two ways. They are for `Instance.notes`, and
    grow as numbers are read.
    """

    def __init__(
        self, sheet: Sheet, header: TableRow | None, rows: list[TableRow], notes: list[str]
    ) -> None:
        self.sheet, self.source, self.rows, self.notes = sheet, sheet.source, rows, notes
        self.header = [plain_label(title) for title in header.cells] if header else []
        self.header_line = (header.line or None) if header else None
        self.width = len(rows[0].cells) if rows else len(self.header)

    def columns(self, heading: Heading) -> list[int]:
        return [index for index, title in enumerate(self.header) if heading.matches(title)]

    def column(self, heading: Heading) -> int | None:
        """Refuses two columns that may both be the one."""
        found = self.columns(heading)
        if len(found) > 1:
            titles = " and ".join(quoted(self.header[index]) for index in found[:2])
            cause = f"the columns {titles} may both give the {heading.what}; rename one"
            raise InputError(cause, self.source, self.header_line)
        return found[0] if found else None

    def labels(self, column: int) -> list[str]:
        """A column's cells as names. An empty cell gives an empty name."""
        return [plain_label(row.cells[column]) for row in self.rows]

    @property
    def is_labelled(self) -> bool:
        """Whether the first column holds names: it has an empty title, or no number."""
        return self.header[:1] == [""] or not any(is_numeral(row.cells[0]) for row in self.rows)

    def numbers(
        self, columns: Sequence[int], what: str, empty: float | None = None
    ) -> NDArray[np.float64]:
        """Rows by columns, with decimal points or commas. `what` is for errors: "a duration".
        An empty cell or a dash is an error, unless `empty` stands for it."""
        words = ((line, cells[column]) for line, cells in self.rows for column in columns)
        if note := check_marks(words, self.sheet.separator, self.source):
            self.notes += [note] * (note not in self.notes)
        values = (
            empty
            if empty is not None and cells[column] in ("", "-")
            else cell_number(cells[column], what, self.source, line)
            for line, cells in self.rows
            for column in columns
        )
        return np.fromiter(values, np.float64).reshape(len(self.rows), len(columns))

    def reading(self, columns: Sequence[int]) -> str:
        """For `Instance.reading`: the columns that were used, and those that were not."""
        if not self.header:
            return f"columns {short_list([str(index + 1) for index in columns])}, with no header"
        used = set(columns)
        unused = [title for index, title in enumerate(self.header) if title and index not in used]
        titles = [self.header[index] or "(untitled)" for index in columns]
        return f"columns {short_list(titles)}" + f" (not {short_list(unused)})" * bool(unused)

    @property
    def counts_columns(self) -> bool:
        """Whether a table with no header begins 0, 1, 2, ...: data, or pandas' default header."""
        return not self.header and bool(self.rows) and self.rows[0].cells == counting(self.width)

    def without_first_row(self) -> "Table":
        """For a reader that finds the row of `counts_columns` to be pandas' header."""
        note = f"line {self.rows[0].line} numbers the columns, and is read as a header"
        return Table(self.sheet, None, self.rows[1:], [*self.notes, note])


def short_list(words: Sequence[str], most: int = 8) -> str:
    shown = [word if len(word) <= 40 else f"{word[:37]}..." for word in words[:most]]
    return ", ".join(shown) + f" and {len(words) - most:,} more" * (len(words) > most)


def lines_phrase(rows: Sequence[TableRow]) -> str:
    return f"line{'s' * (len(rows) > 1)} {short_list([str(row.line) for row in rows])}"


def find_table(sheet: Sheet, headings: Sequence[Heading] = ()) -> Table:
    """The `headings` help to find the header; a table need have none of them, and no header.

    Titles, comments, a row of units, empty rows and columns, and pandas' index and default header
    are taken off. Short rows are filled with empty cells. A row of totals is an error.
    """
    header, first = find_header(sheet.rows, headings)
    rows, notes = sheet.rows[first:], []
    above = [row for row in sheet.rows[: first - bool(header)] if row.line and not is_hashed(row)]
    if above:
        notes.append(f"skipped as a title: {lines_phrase(above)}")
    if header and rows and is_units(rows[0]):
        notes.append(f"line {rows[0].line} is read as the units of the columns")
        header, rows = with_units(header, rows[0]), rows[1:]
    rows = without_comments(header, rows, headings, notes)
    for line, cells in rows:
        if any(TOTALS.fullmatch(cell) for cell in cells[:3] if cell[:1].isalpha()):
            cause = "this looks like a row of totals; remove or rename it"
            raise InputError(cause, sheet.source, line)
    header, rows = squared(header, rows, sheet.source)
    table = Table(sheet, *without_index(header, rows), notes)
    if table.counts_columns and len(rows) > 1 and all(has_decimals(row) for row in rows[1:]):
        return table.without_first_row()
    return table


def has_decimals(row: TableRow) -> bool:
    return all("." in cell or "," in cell for cell in row.cells)


def with_units(header: TableRow, units: TableRow) -> TableRow:
    titles = list(header.cells)
    for index, unit in enumerate(units.cells[: len(titles)]):
        if unit.strip("-"):
            titles[index] += f" ({unit.strip('()[]')})"
    return TableRow(header.line, titles)


def without_comments(
    header: TableRow | None, rows: list[TableRow], headings: Sequence[Heading], notes: list[str]
) -> list[TableRow]:
    """A row behind `#` is data if its first column may hold a name, and the others fit."""
    if not any(map(is_hashed, rows)):
        return rows
    sample = data_sample(rows)
    least = min((len(row.cells) for row in sample), default=2)
    most = max((len(row.cells) for row in [*sample, *filter(None, [header])]), default=0)
    numeric = [c for c in range(least) if all(is_numeral(row.cells[c]) for row in sample)]
    if header:
        named = not any(h.numeric and h.matches(header.cells[0]) for h in headings)
    else:
        named = 0 not in numeric
    shaped = [
        row
        for row in filter(is_hashed, rows)
        if max(2, least) <= len(row.cells) <= most and any(map(is_numeral, row.cells))
    ]
    # A faulty row whose sign touches its name, as in `#2`, is kept so that its fault is named.
    data = {
        row.line: row
        for row in shaped
        if named
        and (
            all(is_numeral(row.cells[column]) for column in numeric if column)
            or re.match(r"#\w", row.cells[0])
        )
    }
    if data:
        notes.append(f"read as data, not as a comment: {lines_phrase(list(data.values()))}")
    if dropped := [row for row in shaped if row.line not in data]:
        notes.append(f"skipped as a comment: {lines_phrase(dropped)}")
    return [row for row in rows if not is_hashed(row) or row.line in data]


def squared(
    header: TableRow | None, rows: list[TableRow], source: object
) -> tuple[TableRow | None, list[TableRow]]:
    """Equally long, and without the columns that hold nothing."""
    every = [header, *rows] if header else rows
    width = max((len(row.cells) for row in every), default=0)
    if header and width > len(header.cells):
        line, cells = next(row for row in rows if len(row.cells) > len(header.cells))
        cause = f"expected {len(header.cells)} columns, as in the header, but found {len(cells)}"
        raise InputError(cause, source, line)
    if width * len(every) > MAX_TABLE_CELLS:
        raise InputError(TOO_MANY_CELLS, source)
    every = [
        row if len(row.cells) == width else TableRow(row.line, (row.cells + [""] * width)[:width])
        for row in every
    ]
    kept = [column for column in range(width) if any(row.cells[column] for row in every)]
    if len(kept) < width:
        every = [TableRow(line, [cells[column] for column in kept]) for line, cells in every]
    return (every[0], every[1:]) if header else (None, every)


def without_index(
    header: TableRow | None, rows: list[TableRow]
) -> tuple[TableRow | None, list[TableRow]]:
    """Takes off the numbers that pandas gives to rows and columns that have no names."""
    if not header:
        return None, rows
    titles = [re.sub(r"^Unnamed: \d+$", "", title) for title in header.cells]
    # Each trip through a file adds an index.
    left = 0
    while titles[left:-1][:1] == [""] and [row.cells[left] for row in rows] == counting(len(rows)):
        left += 1
    if left:
        titles, rows = titles[left:], [TableRow(line, cells[left:]) for line, cells in rows]
    return None if titles == counting(len(titles)) else TableRow(header.line, titles), rows
