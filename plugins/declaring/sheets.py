"""A user's data from tables: a CSV file, the sheets of a workbook, or DataFrames."""

import io
import math
import re
from typing import Any

import numpy as np

from ...files.errors import InputError, quoted, short_list
from ...files.tabular.cells import check_cell, is_numeral
from ...files.tabular.frame import frame_rows, is_frame
from ...files.tabular.sheet import Sheet, has_sheets, read_sheets
from ...files.tabular.table import Table, find_table
from .fields import is_native, is_text


def field_name(title: object) -> str:
    """ "Start time (min)" is `start_time_min`."""
    return "_".join(re.findall(r"[^\W_]+", str(title).casefold()))


def tables_in(source: Any) -> dict[str, Table]:
    """By the field name of each sheet's title."""
    if has_sheets(source):
        sheets = read_sheets(source)
    else:
        sheets = [Sheet(key, f"DataFrame[{key}]", frame_rows(own)) for key, own in source.items()]
    tables = {field_name(sheet.name): find_table(sheet) for sheet in sheets}
    if len(tables) < len(sheets):
        titles = short_list([sheet.name for sheet in sheets])
        raise InputError(f"two sheets have nearly the same title, among {titles}; rename one")
    return tables


def table_notes(tables: dict[str, Table]) -> tuple[str, ...]:
    notes = (
        f"{name}: " * (len(tables) > 1) + note
        for name, table in tables.items()
        for note in (*table.sheet.notes, *table.notes)
    )
    return tuple(notes)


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
        return table.labels(column)
    numbers = table.numbers([column], title, math.nan)[:, 0]
    is_whole = (numbers == np.round(numbers)).all() and np.abs(numbers).max() < 2**53
    return numbers.astype(np.int64) if is_whole else numbers


class Frames(dict[str, Any]):
    """A DataFrame for each sheet, whose index has the numbers of the rows."""

    def __init__(self, tables: dict[str, Table]) -> None:
        import pandas

        for name, table in tables.items():
            columns = {t: column_values(table, c) for c, t in enumerate(column_titles(table))}
            self[name] = pandas.DataFrame(columns, index=[row.line for row in table.rows])
            self[name].attrs["source"] = str(table.source)
        self.unclaimed = len(tables) == 1

    def __missing__(self, title: str) -> Any:
        """A lone table goes by the first title that it is asked for."""
        if field_name(title) in self:
            return self[field_name(title)]
        if not self.unclaimed:
            raise InputError(f"there is no sheet {quoted(title)}, only {short_list(list(self))}")
        self.unclaimed, self[field_name(title)] = False, self.popitem()[1]
        return self[title]


def is_title_of(title: str, field: str) -> bool:
    return field_name(field) in (title, f"{title}s", f"{title}es", re.sub("y$", "ies", title))


def fields_in(tables: dict[str, Table], hints: dict[str, Any], spared: Any) -> dict[str, Any]:
    """Each field is the column of its name or, if it is a table, the sheet. Those that are `spared`
    may be missing."""
    columns = [(t, own, c) for own in tables.values() for c, t in enumerate(column_titles(own))]
    fields = {}
    for field, hint in hints.items():
        kind = hint.__metadata__[0] if hasattr(hint, "__metadata__") else hint
        found = [(own, c) for title, own, c in columns if is_title_of(title, field)]
        sheets = [own for name, own in tables.items() if is_title_of(name, field)]
        sheets = list(tables.values()) if len(tables) == 1 else sheets
        if getattr(kind, "ndim", 0) == 2 and sheets:
            [table], taken = sheets[:1], [c for t, _, c in columns if named_field(t, hints)]
            rest = [c for c in range(table.width) if len(tables) > 1 or c not in taken]
            rest = [c for c in rest if c or not table.holds_names(c)]
            fields[field] = whole_if(kind, table, rest, table.numbers(rest, field))
        elif len(found) == 1:
            fields[field] = field_values_in(*found[0], field, hint, kind)
        elif found:
            raise found[1][0].error(f"{len(found)} columns may give {field}; rename all but one")
        elif field not in spared:
            titles = short_list([title for title, _, _ in columns], 30)
            cause = f"no column or sheet is called {quoted(field)} (there are {titles})"
            raise InputError(f"{cause}; rename one, or declare a reader with read_tables=")
    return fields


def named_field(title: str, hints: dict[str, Any]) -> bool:
    return any(is_title_of(title, field) for field in hints)


def field_values_in(table: Table, column: int, field: str, hint: Any, kind: Any) -> Any:
    if hint in (int, float, str):
        table = table.with_rows([row for row in table.rows if row.cells[column]])
        if len({row.cells[column] for row in table.rows}) != 1:
            raise table.error(f"the column {quoted(table.title(column))} must hold one value")
    if is_text(hint):
        values: Any = table.names(column, field)
    elif is_native(hint):
        values = whole_if(kind, table, [column], table.numbers([column], field))[:, 0]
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
