"""Reads the cells of an Excel workbook, with openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import InputError
from ..text import MAX_FILE_BYTES, FilePath, too_large
from .cells import MAX_TABLE_CELLS, TOO_MANY_CELLS, TableRow, cell_text, trimmed_row

MAX_SHEET_ROWS = 2**20
UNSAVED_VALUE = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def workbook_rows(data: bytes, path: FilePath) -> dict[str, list[TableRow]]:
    """By the title of each sheet that is not hidden or empty. Formulas give their saved values.
    One that a script wrote has none, and gives its text, lest it pass for an empty cell."""
    try:
        import openpyxl
    except ImportError:
        cause = "reading a workbook needs openpyxl: pip install openpyxl, or save the sheet as CSV"
        raise InputError(cause, path) from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_FILE_BYTES:
            raise too_large(MAX_FILE_BYTES, path)
        if not any(member.filename.lower().endswith("workbook.xml") for member in members):
            raise InputError("this archive is no .xlsx workbook; save it as .xlsx or CSV", path)
        # openpyxl warns of the styles and extensions that it skips.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = None
            if any(
                UNSAVED_VALUE.search(archive.read(m)) for m in members if "sheets/" in m.filename
            ):
                formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            return {
                sheet.title: rows
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
                and (rows := worksheet_rows(sheet, formulas and formulas[sheet.title], path))
            }
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook fails in openpyxl, zipfile, zlib or the XML parser, in many ways.
        raise InputError(f"the workbook is cut short or damaged ({error})", path) from None


def worksheet_values(sheet: Any, formulas: Any) -> Iterator[Sequence[Any]]:
    # Some programs state a wrong extent, beyond which rows would be lost.
    sheet.reset_dimensions()
    if not formulas:
        yield from sheet.iter_rows(values_only=True)
        return
    formulas.reset_dimensions()
    for cells, texts in zip(sheet.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        # A formula whose value is empty text has the type of text.
        yield [
            text if cell.value is None and cell.data_type == "n" else cell.value
            for cell, text in zip(cells, texts, strict=True)
        ]


def worksheet_rows(sheet: Any, formulas: Any, path: FilePath) -> list[TableRow]:
    rows, count = [], 0
    for number, values in enumerate(worksheet_values(sheet, formulas), 1):
        if (count := count + len(values)) > MAX_TABLE_CELLS:
            raise InputError(TOO_MANY_CELLS, path)
        if number > MAX_SHEET_ROWS:
            raise InputError(f"a sheet has at most {MAX_SHEET_ROWS:,} rows", path)
        if (row := trimmed_row(number, list(map(cell_text, values)))).cells:
            rows.append(row)
    return rows
