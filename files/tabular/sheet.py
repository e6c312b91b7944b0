"""A text file, a sheet of a workbook or a DataFrame, as text and as cells."""

import functools
import os
import re
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, quoted
from ..text import (
    MAX_FILE_BYTES,
    ZIP_MAGIC,
    SizeCheck,
    bytes_text,
    plain_name,
    read_bytes,
    wide_encoding,
)
from .cells import TableRow
from .delimited import delimited_rows, separator_of
from .frame import FRAME_SOURCE, frame_rows, is_frame
from .roles import ColumnNames
from .workbook import workbook_rows

OLD_WORKBOOK_MAGIC = b"\xd0\xcf\x11\xe0"
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


class Sheet:
    """`name` is for its instance and `source` for its errors. Of `text` and `rows`, one is given,
    and the other is made when it is first asked for. `notes` are on the file, and `columns` are
    the roles that the user gave."""

    def __init__(
        self,
        name: str,
        source: object,
        content: str | list[TableRow],
        notes: Sequence[str] = (),
        columns: ColumnNames | None = None,
    ) -> None:
        self.name, self.source, self.content = name, source, content
        self.notes, self.columns = notes, columns or {}

    @functools.cached_property
    def separator(self) -> str:
        """Empty for a workbook and a DataFrame."""
        return separator_of(self.content) if isinstance(self.content, str) else ""

    @functools.cached_property
    def rows(self) -> list[TableRow]:
        """All that hold something, each without the empty cells at its end."""
        if isinstance(self.content, str):
            return delimited_rows(self.content, self.separator, self.source)
        return self.content

    @functools.cached_property
    def text(self) -> str:
        """Cells are joined by tabs, and each row is on the line of its number."""
        if isinstance(self.content, str):
            return self.content
        lines = [""] * (self.content[-1].line if self.content else 0)
        for line, cells in self.content:
            if line:
                lines[line - 1] = "\t".join(cells).replace("\n", " ")
        return "\n".join(lines)


def has_sheets(source: object) -> bool:
    """Whether it is a path or a DataFrame, and not arrays."""
    return isinstance(source, str | os.PathLike) or is_frame(source)


def read_sheets(
    source: Any, check_size: SizeCheck | None = None, columns: ColumnNames | None = None
) -> list[Sheet]:
    """One, unless it is a workbook with several. A file is known by its bytes, not its name."""
    if is_frame(source):
        return [Sheet("unnamed", FRAME_SOURCE, frame_rows(source), (), columns)]
    data, name = read_bytes(source, MAX_FILE_BYTES, check_size), plain_name(source).stem
    if data.startswith(OLD_WORKBOOK_MAGIC):
        cause = "this is an old .xls workbook, or one with a password; save it as .xlsx or CSV"
        raise InputError(cause, source)
    if not data.startswith(ZIP_MAGIC):
        text = bytes_text(data, source)
        return [Sheet(name, source, text, encoding_notes(data, text), columns)]
    sheets = workbook_rows(data, source)
    if len(sheets) < 2:
        return [Sheet(name, source, *next(iter(sheets.values()), ([], [])), columns)]
    return [Sheet(title, f"{source}[{title}]", *found, columns) for title, found in sheets.items()]


def encoding_notes(data: bytes, text: str) -> list[str]:
    """A file does not say which code page it is in. That matters only outside its comments."""
    if data.isascii() or wide_encoding(data) or data.decode(errors="ignore").encode() == data:
        return []
    found = re.search(r"(?m)^(?!\s*+(?:#|COMMENT))[\0-\t\v-\x7f]*+([^\0-\x7f]\w*+)", text)
    cause = "this is not UTF-8, and is read as Windows-1252; if names are garbled"
    return [f"{cause}, as {quoted(found[1])} may be, save it as UTF-8"] if found else []
