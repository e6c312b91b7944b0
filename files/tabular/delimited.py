"""Splits text into cells at commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator

from ..errors import InputError
from ..text import filled_lines
from .cells import MAX_SHEET_CELLS, TOO_MANY_CELLS, TableRow, trimmed_row

MAX_TABLE_LINE = 1_000_000
SAMPLED_LINES = 20
# "#2 Dock,30,0" and "#REF!,9" may be data.
PLAIN_COMMENT = re.compile(r"```|#(\s|[^;\t|,]*+$)")
SEPARATOR_LINE = re.compile(r'\s*+"?sep=(.)"?[ ,;]*+(\n|\Z)', re.IGNORECASE)
# Rules and the fences around a table that was copied from Markdown.
DECORATION = re.compile(r"```\w*+|(?=.*?(---|===|\+\+\+))[-=+:|\s]++")


def separator_of(text: str) -> str:
    """The one that Excel's first line declares, or that most of the last lines hold. A name or a
    number may hold another in each row, but then the header does not."""
    if declared := SEPARATOR_LINE.match(text):
        return declared[1]
    last = unquoted_lines(text[-2 * MAX_TABLE_LINE :])[-SAMPLED_LINES:]
    usual = [s for s in ";\t|," if 2 * sum(s in line for line in last) > len(last)]
    if len(usual) < 2:
        return usual[0] if usual else " "
    upwards = (unquoted_lines(text[:MAX_TABLE_LINE])[:SAMPLED_LINES] + last)[::-1]
    if len(last) < SAMPLED_LINES:
        upwards = last[::-1]
    return max(usual, key=lambda s: next((i for i, x in enumerate([*upwards, ""]) if s not in x)))


def unquoted_lines(text: str) -> list[str]:
    """Without comments, unless there is nothing else."""
    lines = [line.strip(" ") for _, line in filled_lines(text)]
    plain = [line for line in lines if not PLAIN_COMMENT.match(line)]
    return [re.sub(r'"[^"]*"', "", line) if '"' in line else line for line in plain or lines]


def delimited_rows(text: str, separator: str, source: object) -> list[TableRow]:
    """The rows that hold something, those behind `#` too."""
    rows: list[TableRow] = []
    lines, count = filled_lines(text), 0
    for number, line in lines:
        if len(line) > MAX_TABLE_LINE:
            cause = f"a line has at most {MAX_TABLE_LINE:,} characters; give each row its own"
            raise InputError(cause, source, number)
        line = line.strip(" ")
        if DECORATION.fullmatch(line) or (not rows and SEPARATOR_LINE.match(line)):
            continue
        if '"' in line:
            cells = quoted_cells(number, line, lines, separator, source)
        else:
            cells = line.split(None if separator == " " else separator)
        row = trimmed_row(number, [cell.strip() for cell in cells])
        if (count := count + len(row.cells)) > MAX_SHEET_CELLS:
            raise InputError(TOO_MANY_CELLS, source)
        if row.cells:
            rows.append(row)
    return rows


def quoted_cells(
    number: int, line: str, later: Iterator[tuple[int, str]], separator: str, source: object
) -> list[str]:
    """A cell in quotes may go on in later lines, unless it is in what may be a comment."""

    def pieces() -> Iterator[str]:
        yield line + "\n"
        if line.startswith("#"):
            return
        for _, more in later:
            # Such a cell would swallow whole rows.
            if separator != " " and more.partition('"')[0].count(separator) > 1:
                break
            yield more + "\n"
        raise InputError("a quote is opened here and not closed", source, number)

    try:
        return next(csv.reader(pieces(), delimiter=separator, skipinitialspace=True))
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"not valid CSV: {error}", source, number) from None
