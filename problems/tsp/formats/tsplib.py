"""Reads TSPLIB95 instances (Reinelt 1991)."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....files.errors import InputError, quoted, suggestion
from ....files.numbers import parse_integer, parse_number
from ....files.text import content_lines
from ..instance import MAX_CITIES, MAX_EXPLICIT_CITIES, METRIC_AXES, TspInstance

TSPLIB_KEYWORDS = (
    "NAME TYPE COMMENT DIMENSION CAPACITY EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_DATA_FORMAT"
    " NODE_COORD_TYPE DISPLAY_DATA_TYPE NODE_COORD_SECTION EDGE_WEIGHT_SECTION TOUR_SECTION"
    " DISPLAY_DATA_SECTION FIXED_EDGES_SECTION EDGE_DATA_SECTION DEPOT_SECTION DEMAND_SECTION EOF"
)
TSPLIB_SIGN = re.compile(r"(?im)^[ \t]*+(DIMENSION[ \t:]+\S|EDGE_WEIGHT_|NODE_COORD_|NAME[ \t]*:)")
KEYWORD_LINE = re.compile(r"([A-Za-z]\w*)\s*:?\s*(.*)")
# Whether a layout's numbers fill the upper triangle row by row, and whether with the diagonal.
# A triangle by columns is the other one by rows.
TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


class Entry(NamedTuple):
    """A keyword's line, the text after it, and the numbered lines of its section."""

    line: int
    value: str
    rows: list[tuple[int, str]]


def tsplib_entries(text: str, source: object) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    keywords = TSPLIB_KEYWORDS.split()
    rows = None
    for number, line in content_lines(text):
        match = KEYWORD_LINE.fullmatch(line)
        key = match[1].upper() if match else ""
        if "EOF" in entries and key != "EOF":
            raise InputError("text after EOF; keep one instance in a file", source, number)
        if not match or (rows is not None and key in ("NAN", "INF")):
            if rows is None:
                raise InputError(f"{quoted(line)} stands outside any section", source, number)
            rows.append((number, line))
        elif key not in keywords:
            cause = f"unknown keyword {quoted(match[1])}; {suggestion(key, keywords)}"
            raise InputError(cause, source, number)
        elif key in entries and key not in ("COMMENT", "EOF"):
            raise InputError(f"{key} was already given on line {entries[key].line}", source, number)
        else:
            entries[key] = Entry(number, match[2], [])
            rows = entries[key].rows if key.endswith("_SECTION") else None
            if rows is not None and match[2]:
                rows.append((number, match[2]))
    return entries


def required_entry(entries: dict[str, Entry], key: str, source: object) -> Entry:
    if key not in entries:
        raise InputError(f"{key} is missing; add it, or check that the file is whole", source)
    return entries[key]


def checked_dimension(dimension: Entry, explicit: bool, source: object) -> int:
    size = parse_integer(dimension.value, "DIMENSION", source, dimension.line)
    limit = MAX_EXPLICIT_CITIES if explicit else MAX_CITIES
    if not 1 <= size <= limit:
        raise InputError(f"DIMENSION must be from 1 to {limit:,}", source, dimension.line)
    return size


def parse_tsplib(text: str, name: str, source: object) -> TspInstance:
    entries = tsplib_entries(text, source)
    refuse_other_problems(entries, source)
    dimension = required_entry(entries, "DIMENSION", source)
    kind = required_entry(entries, "EDGE_WEIGHT_TYPE", source)
    metric = kind.value.upper()
    size = checked_dimension(dimension, metric == "EXPLICIT", source)
    if metric == "EXPLICIT":
        data = parse_weights(entries, size, source)
    elif metric in METRIC_AXES:
        if "EDGE_WEIGHT_SECTION" in entries:
            cause = f"EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE: EXPLICIT, not {metric}"
            raise InputError(cause, source, entries["EDGE_WEIGHT_SECTION"].line)
        section = required_entry(entries, "NODE_COORD_SECTION", source)
        data = parse_coordinates(section, size, METRIC_AXES[metric], source)
    else:
        remedy = suggestion(metric, [*METRIC_AXES, "EXPLICIT"])
        cause = f"EDGE_WEIGHT_TYPE {quoted(kind.value)} is not supported; {remedy}"
        raise InputError(cause, source, kind.line)
    if "NAME" in entries and entries["NAME"].value:
        name = entries["NAME"].value.removesuffix(".tsp").removesuffix(".atsp")
    instance = TspInstance(name, metric, data, source)
    instance.reading = "TSPLIB's format"
    return instance


def refuse_other_problems(entries: dict[str, Entry], source: object) -> None:
    if "TYPE" in entries and entries["TYPE"].value.upper().split()[:1] not in (["TSP"], ["ATSP"]):
        cause = f"TYPE is {quoted(entries['TYPE'].value)}; only TSP and ATSP are supported"
        raise InputError(cause, source, entries["TYPE"].line)
    for key in ("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION", "DEPOT_SECTION", "DEMAND_SECTION"):
        if key in entries:
            cause = f"{key} is not supported; remove it to solve the plain TSP"
            raise InputError(cause, source, entries[key].line)


def parse_coordinates(section: Entry, size: int, axes: int, source: object) -> NDArray[np.float64]:
    if len(section.rows) != size:
        line = section.rows[min(size, len(section.rows) - 1)][0] if section.rows else section.line
        cause = f"DIMENSION is {size}, but NODE_COORD_SECTION lists {len(section.rows)} cities"
        raise InputError(cause, source, line)
    points = np.empty((size, axes))
    seen: dict[int, int] = {}
    for line, row in section.rows:
        label, *words = row.split()
        if len(words) != axes:
            cause = f"expected a city's number and {axes} coordinates, not {quoted(row)}"
            raise InputError(cause, source, line)
        city = parse_integer(label, "a city's number", source, line)
        if not 1 <= city <= size:
            raise InputError(f"cities are numbered from 1 to {size}, not {city}", source, line)
        if seen.setdefault(city, line) != line:
            raise InputError(f"city {city} was already given on line {seen[city]}", source, line)
        points[city - 1] = [parse_number(word, "a coordinate", source, line) for word in words]
    return points


def parse_weights(entries: dict[str, Entry], size: int, source: object) -> NDArray[np.float64]:
    entry = required_entry(entries, "EDGE_WEIGHT_FORMAT", source)
    layout = entry.value.upper()
    if layout != "FULL_MATRIX" and layout not in TRIANGLES:
        remedy = suggestion(layout, [*TRIANGLES, "FULL_MATRIX"])
        raise InputError(f"unknown layout {quoted(entry.value)}; {remedy}", source, entry.line)
    section = required_entry(entries, "EDGE_WEIGHT_SECTION", source)
    rows = [np.empty(0)]
    for line, row in section.rows:
        rows.append(np.array([parse_number(w, "a distance", source, line) for w in row.split()]))
        if rows[-1].min() < 0:
            raise InputError(f"a distance is negative: {rows[-1].min():g}", source, line)
    numbers = np.concatenate(rows)
    upper, diagonal = TRIANGLES.get(layout, (False, False))
    expected = size * (size + (1 if diagonal else -1)) // 2 if layout in TRIANGLES else size * size
    if len(numbers) != expected:
        cause = f"{layout} of {size} cities has {expected} numbers, but there are {len(numbers)}"
        raise InputError(cause, source, section.rows[-1][0] if section.rows else section.line)
    if layout == "FULL_MATRIX":
        return numbers.reshape(size, size)
    cells = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    table = np.zeros((size, size))
    table[cells.T if upper else cells] = numbers
    return table + table.T
