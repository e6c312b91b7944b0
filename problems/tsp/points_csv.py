"""Reads cities from a CSV file of points."""

import csv
import re

import numpy as np

from ...files.errors import InputError, quoted
from ...files.numbers import NUMBER, parse_number
from ...files.text import filled_lines
from .instance import TspInstance, plain_metric

AXIS_NAMES = {
    **dict.fromkeys(("lat", "latitude"), "lat"),
    **dict.fromkeys(("lon", "lng", "long", "longitude"), "lon"),
    **{axis + end: axis for axis in "xyz" for end in ("", "coord", "coordinate")},
}
TITLE_ROWS = 10
MAX_LINE_CHARACTERS = 1_000_000
Row = tuple[int, list[str]]


def parse_points(text: str, name: str, source: object) -> TspInstance:
    rows, separator = split_rows(text, source)
    columns, on_globe = None, False
    # Spreadsheets often have a title above the header.
    for index, (line, cells) in enumerate(rows[:TITLE_ROWS]):
        if any(map(NUMBER.fullmatch, cells)):
            break
        columns, on_globe = named_columns(cells, source, line)
        if columns:
            width, rows = len(cells), rows[index + 1 :]
            break
    if not rows:
        raise InputError("there are no cities in this file", source)
    if not columns:
        columns, width = unnamed_columns(rows, source), len(rows[0][1])
    for line, cells in rows:
        if any(re.fullmatch(r"(grand )?totals?:?|sum", cell, re.IGNORECASE) for cell in cells):
            raise InputError("this looks like a row of totals; remove or rename it", source, line)
        if len(cells) <= max(columns) or len(cells) > width:
            raise InputError(f"expected {width} columns, but found {len(cells)}", source, line)
    words = [(line, cells[column]) for line, cells in rows for column in columns]
    if separator != ",":
        words = with_decimal_points(words, source)
    points = np.array([parse_number(word, "a coordinate", source, line) for line, word in words])
    points = points.reshape(len(rows), len(columns))
    return TspInstance(name, "SPHERE" if on_globe else plain_metric(points), points, source)


def split_rows(text: str, source: object) -> tuple[list[Row], str]:
    lines = [line for line in filled_lines(text) if not re.fullmatch(r"\s*+#.*|sep=.", line[1])]
    for number, line in lines:
        if len(line) > MAX_LINE_CHARACTERS:
            cause = f"a line has at most {MAX_LINE_CHARACTERS:,} characters; give each city its own"
            raise InputError(cause, source, number)
    sample = [re.sub(r'"[^"]*"', "", line) for _, line in lines[-20:]]
    separator = next((s for s in ";\t|," if 2 * sum(s in x for x in sample) > len(sample)), " ")
    reader = csv.reader(
        (line.strip(" ") + "\n" for _, line in lines), delimiter=separator, skipinitialspace=True
    )
    rows = []
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                rows.append((lines[reader.line_num - 1][0], [cell.strip() for cell in cells]))
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", source, lines[reader.line_num - 1][0]) from None
    return rows, separator


def bare_title(cell: str) -> str:
    """Without punctuation, and without a unit in brackets."""
    name, _, rest = cell.lower().partition("(")
    return re.sub(r"[\W_]", "", name + rest.rpartition(")")[2])


def named_columns(header: list[str], source: object, line: int) -> tuple[list[int] | None, bool]:
    """The columns of the coordinates, and whether they are latitude and longitude."""
    axes = [AXIS_NAMES.get(bare_title(cell)) for cell in header]
    found = sorted(axis for axis in axes if axis)
    if found in (["x", "y"], ["x", "y", "z"], ["lat", "lon"]):
        return [axes.index(axis) for axis in found], found[0] == "lat"
    if len(found) > 1:
        cause = f"the header has {', '.join(found)}; keep x and y (and z), or lat and lon"
        raise InputError(cause, source, line)
    return None, False


def unnamed_columns(rows: list[Row], source: object) -> list[int]:
    line, first = rows[0]
    if len(first) < 2 or not NUMBER.fullmatch(first[-1].replace(",", ".")):
        cause = f"expected TSPLIB keywords, a header with x and y, or numbers: {quoted(first[0])}"
        raise InputError(cause, source, line)
    if len(first) == 2:
        return [0, 1]
    labels = [cells[0] for _, cells in rows]
    numbered = any(labels == [str(i + base) for i in range(len(rows))] for base in (0, 1))
    if len(first) == 3 and (numbered or not any(map(NUMBER.fullmatch, labels))):
        return [1, 2]
    cause = f"cannot tell which of {len(first)} columns are coordinates; add a header with x and y"
    raise InputError(cause, source, line)


def with_decimal_points(words: list[tuple[int, str]], source: object) -> list[tuple[int, str]]:
    commas = [(line, word) for line, word in words if "," in word]
    if commas and (
        any("." in word for _, word in words)
        or all(re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", word) for _, word in commas)
    ):
        cause = f"the comma in {quoted(commas[0][1])} may mark thousands; write plain numbers"
        raise InputError(cause, source, commas[0][0])
    return [(line, word.replace(",", ".")) for line, word in words]
