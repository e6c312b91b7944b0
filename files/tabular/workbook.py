"""Reads the cells of an Excel workbook, with openpyxl."""

import bisect
import io
import itertools
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any

from ..errors import InputError, quoted, short_list
from ..text import MAX_FILE_BYTES, FilePath, too_large
from .cells import (
    MAX_SHEET_CELLS,
    TOO_MANY_CELLS,
    CellKind,
    TableRow,
    UnworkedFormula,
    cell_kind,
    cell_text,
)

MAX_SHEET_ROWS = 2**20
# A wider run of empty columns says no more than this one does.
MOST_EMPTY_COLUMNS = 8
# The cells that hold something, by row and column.
SparseCells = dict[int, dict[int, str]]


def workbook_rows(data: bytes, path: FilePath) -> dict[str, tuple[list[TableRow], list[str]]]:
    """The rows and the notes of each sheet that is not hidden or empty, by its title."""
    try:
        import openpyxl
    except ImportError:
        cause = "reading a workbook needs openpyxl: pip install openpyxl, or save the sheet as CSV"
        raise InputError(cause, path) from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large(MAX_FILE_BYTES, path)
        parts = [name for name in archive.namelist() if name.lower().endswith("workbook.xml")]
        if not parts:
            raise InputError("this archive is no .xlsx workbook; save it as .xlsx or CSV", path)
        # A script saves 0 for each formula, and asks the spreadsheet to work them all out.
        scripted = any(
            b'fullCalcOnLoad="%b"' % on in archive.read(parts[0]) for on in (b"1", b"true")
        )
        # openpyxl warns of the styles and extensions that it skips.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            hidden = [quoted(s.title) for s in book.worksheets if s.sheet_state != "visible"]
            notes = [f"hidden sheets are not read: {short_list(hidden)}"] * bool(hidden)
            shown = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            found = {sheet.title: worksheet_rows(sheet, scripted, path) for sheet in shown}
            return {title: (rows, own + notes) for title, (rows, own) in found.items() if rows}
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook fails in openpyxl, zipfile, zlib or the XML parser, in many ways.
        raise InputError(f"the workbook is cut short or damaged ({error})", path) from None


def worksheet_rows(sheet: Any, scripted: bool, path: FilePath) -> tuple[list[TableRow], list[str]]:
    # openpyxl's rows are padded out to the farthest cell that has a colour, and tell nothing of
    # what is hidden or merged. Its parser gives just what the file holds.
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> tuple[int, str]:
            cell, formula = super().parse_cell(element), element.find(FORMULA_TAG)
            saved = element.findtext("{*}v") if formula is not None else "value"
            # A formula whose value is empty text has the type of text.
            if (not saved and element.get("t") != "str") or (scripted and saved == "0"):
                return cell["column"], UnworkedFormula(f"={formula.text or ''}")
            return cell["column"], cell_text(cell["value"])

    book, count = sheet.parent, 0
    cells: SparseCells = {}
    formats = book.epoch, book._date_formats, book._timedelta_formats
    parser = Parser(sheet._get_source(), sheet._shared_strings, True, *formats)
    for line, row in parser.parse():
        if (count := count + len(row)) > MAX_SHEET_CELLS:
            raise InputError(TOO_MANY_CELLS, path)
        if not 0 < line <= MAX_SHEET_ROWS:
            raise InputError(f"a sheet has at most {MAX_SHEET_ROWS:,} rows", path)
        if filled := {column: text for column, text in row if text}:
            cells[line] = filled
    lines, columns = sorted(cells), sorted(set().union(*cells.values()))
    if len(lines) * len(columns) > 2 * MAX_SHEET_CELLS:
        raise InputError(TOO_MANY_CELLS, path)
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = merged.bounds
        down, across = numbers_within(lines, top, bottom), numbers_within(columns, left, right)
        if (count := count + len(down) * len(across)) > MAX_SHEET_CELLS:
            raise InputError(TOO_MANY_CELLS, path)
        if text := cells.get(top, {}).get(left):
            # Words that span columns are a title, and a number stands for each cell.
            for line in down:
                spanned = [left] if cell_kind(text) is CellKind.TEXT else across
                cells[line] |= dict.fromkeys(spanned, text)
    hidden = {
        "rows": [str(n) for n in lines if is_hidden(parser.row_dimensions.get(str(n), {}))],
        "columns": [
            get_column_letter(column)
            for span in filter(is_hidden, parser.column_dimensions.values())
            for column in numbers_within(columns, int(span["min"]), int(span["max"]))
        ],
    }
    notes = [
        f"hidden {k} are read like all others: {short_list(v)}" for k, v in hidden.items() if v
    ]
    return dense_rows(cells, lines, columns), notes


def numbers_within(rising: list[int], low: int, high: int) -> list[int]:
    return rising[bisect.bisect_left(rising, low) : bisect.bisect_right(rising, high)]


def is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


def dense_rows(cells: SparseCells, lines: Iterable[int], columns: list[int]) -> list[TableRow]:
    gaps = (min(b - a, MOST_EMPTY_COLUMNS + 1) for a, b in itertools.pairwise([0, *columns]))
    places, rows = dict(zip(columns, itertools.accumulate(gaps), strict=True)), []
    for line in lines:
        filled = cells.pop(line)
        rows.append(TableRow(line, row := [""] * places[max(filled)]))
        for column, text in filled.items():
            row[places[column] - 1] = text
    return rows
