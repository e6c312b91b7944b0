"""A user's data from tables: a CSV file, the sheets of a workbook, or DataFrames."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...files.errors import InputError, quoted, short_list
from ...files.tabular.cells import TableRow, bare_heading, check_cell, is_numeral
from ...files.tabular.frame import frame_rows, is_frame
from ...files.tabular.header import is_counting
from ...files.tabular.sheet import Sheet, has_sheets, read_sheets
from ...files.tabular.table import Table, find_table, without_summaries
from .fields import is_native, is_text


def field_name(title: object) -> str:
    """ "Start time (min)" is `start_time_min`."""
    return "_".join(re.findall(r"[^\W_]+", str(title).casefold()))


class SheetTables(dict[str, Table]):
    """By the field name of each sheet's title. A sheet that is no table, such as a summary, is
    among the `faults`, and matters only if something is missing."""

    def __init__(self, sheets: Sequence[Sheet] = ()) -> None:
        self.faults: dict[str, InputError] = {}
        if len({field_name(sheet.name) for sheet in sheets}) < len(sheets):
            titles = short_list([sheet.name for sheet in sheets])
            raise InputError(f"two sheets have nearly the same title, among {titles}; rename one")
        for sheet in sheets:
            try:
                self[field_name(sheet.name)] = sheet_table(sheet)
            except InputError as error:
                self.faults[field_name(sheet.name)] = error
        if not self:
            self.raise_fault()
        self.is_lone = len(sheets) == 1
        if self and not any(table.rows for table in self.values()):
            raise InputError("there are no rows of data", sheets[0].source)

    def raise_fault(self) -> None:
        for error in self.faults.values():
            raise error

    def notes(self) -> tuple[str, ...]:
        notes = (
            f"{name}: " * (not self.is_lone) + note
            for name, table in self.items()
            for note in (*table.sheet.notes, *table.notes)
        )
        return (*notes, *(f"{name}: not read: {e.cause}" for name, e in self.faults.items()))

    def contents(self) -> str:
        """For a message about what is missing."""
        return "; ".join(
            f"{'the table' if self.is_lone else name} has {short_list(column_titles(own), 30)}"
            for name, own in self.items()
            if own.width
        )


def tables_in(source: Any) -> SheetTables:
    if has_sheets(source):
        return SheetTables(read_sheets(source))
    return SheetTables(
        [Sheet(key, f"DataFrame[{key}]", frame_rows(own)) for key, own in source.items()]
    )


def sheet_table(sheet: Sheet) -> Table:
    """Among several columns a lone word is a title, but above a single one it is the header."""
    header, *rows = sheet.rows or [TableRow(0, [""])]
    *margin, title = header.cells
    last = len(margin)
    # A DataFrame's header is its line 0, and its margin holds the index.
    is_single = not any(margin) and all(
        len(cells) <= last + 1
        and all(not c or (c.isdigit() and not header.line) for c in cells[:last])
        for _, cells in rows
    )
    if not (rows and is_single) or is_numeral(title):
        return find_table(sheet)
    rows = [TableRow(line, cells[last:] or [""]) for line, cells in rows]
    return without_summaries(Table(sheet, TableRow(header.line, [title]), rows, []), [])


def column_titles(table: Table) -> list[str]:
    titles = [field_name(table.title(column)) or str(column + 1) for column in range(table.width)]
    for title in {title for title in titles if titles.count(title) > 1}:
        raise table.error(f"two columns are called {quoted(title)}; rename one")
    return titles


def column_values(table: Table, column: int) -> Any:
    """Numbers if all its cells are, with NaN for an empty one; otherwise text."""
    cells, title = [row.cells[column] for row in table.rows], table.title(column)
    for (line, _), cell in zip(table.rows, cells, strict=True):
        check_cell(cell, title, table.source, line)
    filled = list(filter(None, cells))
    # A code such as 007 is a name.
    if not filled or not all(is_numeral(c) and not re.match(r"0[0-9]", c) for c in filled):
        words = [
            (line, c[column]) for line, c in table.rows if c[column] and not is_numeral(c[column])
        ]
        for line, word in words[: 2 * len(words) < len(filled)]:
            table.notes.append(f"{title} is read as text, since line {line} has {quoted(word)}")
        return table.labels(column)
    numbers = table.numbers([column], title, math.nan)[:, 0]
    is_whole = (numbers == np.round(numbers)).all() and np.abs(numbers).max() < 2**53
    return numbers.astype(np.int64) if is_whole else numbers


def frame_of(table: Table, strict: bool) -> Any:
    """Unless `strict`, a column with a faulty cell is text, and an error only as a field."""
    import pandas

    columns, faults = {}, {}
    for column, title in enumerate(column_titles(table)):
        try:
            columns[title] = column_values(table, column)
        except InputError as error:
            if strict:
                raise
            columns[title], faults[title] = table.labels(column), error.args
            table.notes.append(f"{title} is read as text, since on line {error.line} {error.cause}")
    frame = pandas.DataFrame(columns, index=[row.line for row in table.rows])
    frame.attrs = {"source": str(table.source), "faults": faults}
    return frame


class Frames(dict[str, Any]):
    """A DataFrame for each sheet, whose index has the numbers of the rows."""

    def __init__(self, tables: SheetTables, strict: bool = False) -> None:
        if strict:
            tables.raise_fault()
        super().__init__({name: frame_of(table, strict) for name, table in tables.items()})
        self.faults, self.unclaimed = tables.faults, tables.is_lone

    def __missing__(self, title: str) -> Any:
        """A lone table goes by the first title that it is asked for."""
        for name in (name for name in [*self, *self.faults] if is_title_of(name, title)):
            if name in self.faults:
                raise self.faults[name]
            return self[name]
        if not self.unclaimed:
            raise InputError(f"there is no sheet {quoted(title)}, only {short_list(list(self))}")
        self.unclaimed, self[field_name(title)] = False, self.popitem()[1]
        return self[title]


def is_title_of(title: str, field: str) -> bool:
    """With its unit in brackets or without it."""
    return any(
        bare_heading(field) in (bare, f"{bare}s", f"{bare}es", re.sub("y$", "ies", bare))
        for bare in (bare_heading(title), bare_heading(field_name(title)))
        if bare
    )


def kind_of(hint: Any) -> Any:
    return hint.__metadata__[0] if hasattr(hint, "__metadata__") else hint


def fields_in(tables: SheetTables, hints: dict[str, Any], spared: Any) -> dict[str, Any]:
    """Each field is the column of its name or, if it is a table, the sheet. Those that are `spared`
    may be missing."""
    wide = [field for field, hint in hints.items() if getattr(kind_of(hint), "ndim", 0) == 2]
    grids = {f: own for f in wide for name, own in tables.items() if is_title_of(name, f)}
    if tables.is_lone and len(needed := [f for f in wide if f not in spared] or wide) == 1:
        grids = grids or dict.fromkeys(needed, *tables.values())
    fields: dict[str, Any] = {}
    taken: list[tuple[Table, int]] = []
    for field, hint in ((field, hint) for field, hint in hints.items() if field not in grids):
        found = [] if field in wide else columns_for(field, tables, list(grids.values()))
        if len(found) > 1:
            raise found[1][0].error(f"{len(found)} columns may give {field}; rename all but one")
        if found:
            fields[field], taken = field_values_in(*found[0], field, hint), taken + found
            continue
        tables.raise_fault()
        if field not in spared:
            cause = f"no {'sheet' if field in wide else 'column'} is called {quoted(field)}"
            remedy = "rename one, or declare a reader with read_tables="
            raise InputError(f"{cause} ({tables.contents()}); {remedy}")
    names = {
        field: own
        for field, own in fields.items()
        if is_text(hints[field]) and isinstance(own, list)
    }
    for field, table in grids.items():
        used = [column for own, column in taken if own is table]
        fields[field] = grid_in(table, used, names, field, kind_of(hints[field]))
    return fields


def columns_for(field: str, tables: SheetTables, grids: list[Table]) -> list[tuple[Table, int]]:
    """An exact title goes first, and a column that only labels the rows of a grid goes last."""
    ranks = {
        (own, column): (own in grids, field_name(title) != field_name(field))
        for own in tables.values()
        for column, title in enumerate(own.header)
        if is_title_of(title, field)
    }
    return [place for place, rank in ranks.items() if rank == min(ranks.values())]


def grid_in(
    table: Table, used: list[int], names: dict[str, list[str]], field: str, kind: Any
) -> Any:
    """The columns that no other field has. Rows and columns that are labelled with the `names` of a
    field, or with each other's, are put in that order."""
    table.check_filled()
    columns, labels = [c for c in range(table.width) if c not in used], table.labels(0)
    is_listed = any(is_title_of(table.title(0), field) for field in names)
    is_labelled = bool(table.header) and (
        not table.header[0] or sorted(labels) == sorted(table.header[1:])
    )
    if is_labelled or is_listed or table.holds_names(0):
        columns = [column for column in columns if column]
    else:
        if table.header and 0 in columns and len(labels) > 2 and is_counting(labels):
            cause = f"the column {quoted(table.title(0))} counts the rows, but is read as {field}"
            table.notes.append(f"{cause}; if it only labels them, clear its title")
        labels = []
    numbers = whole_if(kind, table, columns, table.numbers(columns, field))
    titles = [table.header[column] for column in columns] if table.header else []
    rows = order_by(labels, list(names.values()))
    return numbers[rows][:, order_by(titles, [*names.values(), np.array(labels)[rows].tolist()])]


def order_by(labels: list[str], candidates: list[list[str]]) -> Any:
    places = {label: place for place, label in enumerate(labels)}
    for names in candidates:
        if labels and sorted(places) == sorted(names) == sorted(labels):
            return [places[name] for name in names]
    return slice(None)


def field_values_in(table: Table, column: int, field: str, hint: Any) -> Any:
    if hint in (int, float, str):
        table = table.with_rows([row for row in table.rows if row.cells[column]])
        if len({row.cells[column] for row in table.rows}) != 1:
            raise table.error(f"the column {quoted(table.title(column))} must hold one value")
    if is_text(hint):
        values: Any = table.names(column, table.title(column))
    elif is_native(hint):
        values = whole_if(kind_of(hint), table, [column], table.numbers([column], field))[:, 0]
    else:
        values = column_values(table, column)
    return values[0] if hint in (int, float, str) else values


def whole_if(kind: Any, table: Table, columns: list[int], numbers: Any) -> Any:
    for row, place in np.argwhere(numbers % 1)[: "int" in str(kind)].tolist():
        title = quoted(table.title(columns[place]))
        raise table.error(f"{title} must be a whole number, not {numbers[row, place]:g}", row)
    return numbers


def workbook_bytes(frames: Any) -> bytes:
    import pandas

    book = io.BytesIO()
    with pandas.ExcelWriter(book, engine="openpyxl") as writer:
        for title, frame in ({"data": frames} if is_frame(frames) else frames).items():
            frame.to_excel(writer, sheet_name=title, index=any(frame.index.names))
            for cell in (cell for row in writer.sheets[title].rows for cell in row):
                cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    return book.getvalue()
