"""A sheet as a table: its header and its rows of data, without all that surrounds them.

X, Y = ColumnRole("x", ["x", "east"], numeric=True), ColumnRole("y", ["y"], numeric=True)
table = find_table(sheet, [X, Y])
points = table.numbers([table.column(X), table.column(Y)], "a coordinate")
"""

import copy
import itertools
import re
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted, short_list
from .cells import (
    MAX_SHEET_CELLS,
    TOO_MANY_CELLS,
    TableRow,
    bare_heading,
    cell_number,
    check_cell,
    check_marks,
    is_numeral,
    is_summary,
    plain_label,
)
from .durations import cell_duration
from .header import (
    counting,
    data_sample,
    filled_count,
    find_header,
    has_numeral,
    is_hashed,
    is_units,
)
from .roles import ColumnRole, named_titles, titled_columns
from .sheet import Sheet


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
        # By role, the columns that the user gave it.
        self.named: dict[str, list[int]] = {}

    def name_columns(self, places: Sequence[int]) -> None:
        """Gives them the roles of `--columns`. `places` are those of the columns in the sheet."""
        for role, name in self.sheet.columns.items():
            titles = named_titles(self.header, name)
            self.named[role] = [self.named_column(title, places) for title in titles]
        for (a, first), (b, others) in itertools.combinations(self.named.items(), 2):
            for title in map(self.title, set(first) & set(others)):
                raise self.error(f"--columns names {quoted(title)} as both {a} and {b}")

    def named_column(self, title: str, places: Sequence[int]) -> int:
        numbered = [column for column, place in enumerate(places) if str(place + 1) == title]
        if len(found := titled_columns(self.header, title) or numbered) == 1:
            return found[0]
        titles = short_list(list(filter(None, self.header)), 30) or "no header"
        cause = f"--columns names {quoted(title)}, but {len(found) or 'no'} columns are called so"
        raise self.error(f"{cause} (it has {titles}); give a title, or a column's number from 1")

    def error(self, cause: str, row: int | None = None) -> InputError:
        """On the line of the row that has this index, or of the header."""
        return InputError(
            cause, self.source, self.header_line if row is None else self.rows[row].line
        )

    def doubt(self, readings: str, remedy: str, row: int | None = None, taken: str = "") -> None:
        """Refuses what has two `readings`, unless one is so likely that it is `taken`, with a note.
        The `remedy` settles it."""
        error = self.error(f"{readings}; {remedy}", row)
        if not taken:
            raise error
        readings = readings.replace("this line", f"line {error.line}")
        self.notes.append(f"{readings}, and {taken}; {remedy}")

    def check_filled(self) -> None:
        if not self.rows:
            raise self.error("there are no rows below the header")

    def title(self, column: int) -> str:
        return (self.header and self.header[column]) or str(column + 1)

    def candidates(self, role: ColumnRole) -> list[int]:
        """Those that the user gave this role, or else all that are free and have a title for it."""
        if role.name in self.named:
            return self.named[role.name]
        taken = {column for columns in self.named.values() for column in columns}
        return [c for c, title in enumerate(self.header) if c not in taken and role.matches(title)]

    def columns(self, role: ColumnRole) -> list[int]:
        """Several only if the user says so. Refuses two that may both be the one."""
        found = self.candidates(role)
        if role.name in self.named or len(found) < 2:
            return found
        # Beside "Job ID", "Job name" is a description.
        ranks = {
            c: (role.rank(self.header[c]), bare_heading(self.header[c]).endswith("name"))
            for c in found
        }
        first, second = sorted(found, key=ranks.__getitem__)[:2]
        if ranks[first] == ranks[second]:
            a, b = self.header[first], self.header[second]
            ways = f"{role.name}={a} or {role.name}={b}" if a != b else f"{role.name}=NUMBER"
            cause = f"the columns {quoted(a)} and {quoted(b)} may both give the {role.name}"
            self.doubt(cause, f"give --columns {ways}")
        return [first]

    def column(self, role: ColumnRole) -> int | None:
        if len(found := self.columns(role)) > 1:
            raise self.error(f"--columns takes one column for {role.name}")
        return found[0] if found else None

    def labels(self, column: int) -> list[str]:
        """A column's cells as names. An empty cell gives an empty name."""
        return [plain_label(row.cells[column]) for row in self.rows]

    def names(self, column: int, what: str, needed: bool = True) -> list[str]:
        """The labels of a column that is in use: none is an error or a formula, nor, if they are
        `needed`, empty. `what` is for errors: "machine"."""
        lines = {cells[column]: line for line, cells in reversed(self.rows)}
        for cell, line in sorted(lines.items(), key=lambda pair: pair[1]):
            check_cell(cell, f"the {what}", self.source, line)
            if needed and not cell:
                raise InputError(f"this row has no {what}", self.source, line)
        return self.labels(column)

    def holds_names(self, column: int) -> bool:
        """Whether it has no number or clock time. A name such as 2D may look like a duration."""
        cells = [row.cells[column] for row in self.rows]
        return not has_numeral(TableRow(0, cells)) and not all(map(cell_duration, cells))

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

    def roles_reading(self, roles: Mapping[str, Sequence[int]], *remarks: str) -> str:
        """For `Instance.reading`: "12 jobs from column Order, times from Hours; not read: Qty"."""
        used = {column for columns in roles.values() for column in columns}
        unused = [title for index, title in enumerate(self.header) if title and index not in used]
        sources = ", ".join(
            f"{what} from column{'s' * (len(found) > 1)} {short_list(list(map(self.title, found)))}"
            for what, found in roles.items()
            if found
        )
        rest = f"not read: {short_list(unused)}" * bool(unused)
        return "; ".join(filter(None, (sources, *remarks, rest)))

    def with_rows(self, rows: list[TableRow]) -> "Table":
        table = copy.copy(self)
        table.rows = rows
        return table

    @property
    def counts_columns(self) -> bool:
        """Whether a table with no header begins 0, 1, 2, ...: data, or pandas' default header."""
        return not self.header and bool(self.rows) and self.rows[0].cells == counting(self.width)

    def without_first_row(self) -> "Table":
        """For a reader that finds the row of `counts_columns` to be pandas' header."""
        self.notes.append(f"line {self.rows[0].line} numbers the columns, and is read as a header")
        return self.with_rows(self.rows[1:])


def lines_phrase(rows: Sequence[TableRow]) -> str:
    return f"line{'s' * (len(rows) > 1)} {short_list([str(row.line) for row in rows])}"


def find_table(
    sheet: Sheet, roles: Sequence[ColumnRole] = (), key: ColumnRole | None = None
) -> Table:
    """The `roles` help to find the header; a table need have none of them, and no header.

    Titles, comments, a row of units, empty rows and columns, and pandas' index and default header
    are taken off. Short rows are filled with empty cells. A row of totals or averages is an error,
    unless it lacks the `key` that all data has.
    """
    above, header, rows = find_header(sheet.rows, roles, sheet.columns)
    notes = title_notes(above)
    if header and rows and is_units(rows[0]):
        notes.append(f"line {rows[0].line} is read as the units of the columns")
        header, rows = with_units(header, rows[0]), rows[1:]
    rows = without_comments(header, rows, roles, notes)
    every = [*filter(None, [header]), *padded(rows, header, sheet.source)]
    width = len(every[0].cells) if every else 0
    places = [column for column in range(width) if any(row.cells[column] for row in every)]
    if len(places) < width:
        every = [TableRow(line, [cells[column] for column in places]) for line, cells in every]
    header, rows = without_index(every[0], every[1:]) if header else (None, every)
    table = Table(sheet, header, rows, notes)
    table.name_columns(places[len(places) - table.width :])
    table = without_summaries(table, table.candidates(key) if key else [])
    if table.counts_columns and len(rows) > 1 and all(map(has_decimals, table.rows[1:])):
        return table.without_first_row()
    return table


def title_notes(above: list[TableRow]) -> list[str]:
    titles = [row for row in above if row.line and not is_hashed(row)]
    return [f"skipped as a title: {lines_phrase(titles)}"] * bool(titles)


def without_summaries(table: Table, keys: list[int]) -> Table:
    """A report may also repeat its header on each page, and end with a sentence."""
    kept: list[TableRow] = []
    skipped: list[TableRow] = []
    end = max((row.line for row in table.rows if filled_count(row) > 1), default=0)
    for index, row in enumerate(table.rows):
        label = next(filter(None, row.cells), "")
        if keys and not any(row.cells[key] and not is_summary(row.cells[key]) for key in keys):
            is_footer = row.line > end and " " in label
            is_data = not (is_footer or any(is_summary(cell, within=True) for cell in row.cells))
        elif any(map(is_summary, row.cells[1:3] if is_numeral(label) and not keys else [label])):
            raise table.error("this looks like a row of totals; remove or rename it", index)
        else:
            is_data = not keys or row.cells != table.header
        (kept if is_data else skipped).append(row)
    if skipped:
        table.notes.append(f"skipped as totals or remarks: {lines_phrase(skipped)}")
    return table.with_rows(kept)


def has_decimals(row: TableRow) -> bool:
    return all("." in cell or "," in cell for cell in row.cells)


def with_units(header: TableRow, units: TableRow) -> TableRow:
    titles = list(header.cells)
    for index, unit in enumerate(units.cells[: len(titles)]):
        if unit.strip("-"):
            titles[index] += f" ({unit.strip('()[]')})"
    return TableRow(header.line, titles)


def without_comments(
    header: TableRow | None, rows: list[TableRow], roles: Sequence[ColumnRole], notes: list[str]
) -> list[TableRow]:
    """A row behind `#` is data if its first column may hold a name, and the others fit."""
    if not any(map(is_hashed, rows)):
        return rows
    sample = data_sample(rows)
    least = min((len(row.cells) for row in sample), default=2)
    most = max((len(row.cells) for row in [*sample, *filter(None, [header])]), default=0)
    numeric = [c for c in range(least) if all(is_numeral(row.cells[c]) for row in sample)]
    if header:
        named = not any(role.numeric and role.matches(header.cells[0]) for role in roles)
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


def padded(rows: list[TableRow], header: TableRow | None, source: object) -> list[TableRow]:
    """As long as the header, or else as the longest."""
    width = len(header.cells) if header else max((len(row.cells) for row in rows), default=0)
    for line, cells in (row for row in rows if len(row.cells) > width):
        cause = f"expected {width} columns, as in the header, but found {len(cells)}"
        raise InputError(cause, source, line)
    # A triangle fills only half of them.
    if width * len(rows) > 2 * MAX_SHEET_CELLS:
        raise InputError(TOO_MANY_CELLS, source)
    return [
        row if len(row.cells) == width else TableRow(row.line, (row.cells + [""] * width)[:width])
        for row in rows
    ]


def without_index(header: TableRow, rows: list[TableRow]) -> tuple[TableRow | None, list[TableRow]]:
    """Takes off the numbers that pandas gives to rows and columns that have no names."""
    titles = [re.sub(r"^Unnamed: \d+(\.\d+)?$", "", title) for title in header.cells]
    # Each trip through a file adds an index.
    left, index = 0, counting(len(rows))
    while titles[left:-1][:1] == [""] and ["".join(c[left : left + 1]) for _, c in rows] == index:
        # It is needed if it tells the order of the columns.
        if titles[left + 1 :] != index and set(titles[left + 1 :]) == set(index):
            break
        left += 1
    if left:
        titles, rows = titles[left:], [TableRow(line, cells[left:]) for line, cells in rows]
    return None if titles == counting(len(titles)) else TableRow(header.line, titles), rows
