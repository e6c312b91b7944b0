"""Latitudes and longitudes: in degrees, minutes and seconds, with hemispheres, or in radians."""

import itertools
import math
import re

import numpy as np
from numpy.typing import NDArray

from ....files.errors import quoted
from ....files.tabular.cells import TableRow, check_cell, is_numeral
from ....files.tabular.roles import ColumnRole
from ....files.tabular.table import Table

HEMISPHERES = (
    ColumnRole("ns", ["ns|northsouth|lat(itude)?(ns|dir|direction|ref|hem.*)"]),
    ColumnRole("ew", ["ew|we|eastwest|(lon|lng|long|longitude)(ew|dir|direction|ref|hem.*)"]),
)
# O is Ost beside W, and ouest or oeste beside E.
SIDES = ("n|s|north|south|nord|süd|sud|sur", "e|w|o|east|west|ost|est|este|ouest|oeste")
PART = r"([0-9]++(?:[.,][0-9]++)?)\s*+"
ANGLE = re.compile(
    rf"([^\W\d]*+)\s*+([-+\u2212\u2013]?){PART}(?:[°º˚:d]|deg)?\s*+"
    rf"(?:{PART}['\u2032\u2019\u00b4:m]?\s*+(?:{PART}(?:[\"\u2033\u201d]|'')?)?)?"
    r"\s*+([^\W\d]*+)"
)


def globe_points(table: Table, axes: list[list[int]]) -> tuple[NDArray[np.float64], list[int]]:
    """In degrees; and the columns that gave hemispheres."""
    sides = hemisphere_columns(table, axes)
    points = np.column_stack([axis_degrees(table, i, axes[i], sides[i]) for i in (0, 1)])
    if (outside := (np.abs(points) > (90, 360)).any(axis=1)).any():
        cause = "this city is not on the globe: give latitude and longitude in degrees"
        raise table.error(cause, int(outside.argmax()))
    if (np.abs(points) <= (math.pi / 2, math.pi)).all():
        table.notes.append("these are read as degrees; if they are radians, title them 'lat (rad)'")
    return points, [column for column in sides if column is not None]


def hemisphere_columns(table: Table, axes: list[list[int]]) -> list[int | None]:
    """One whose title does not say so may as well hold sizes or regions, unless there are two."""
    sides, lettered = [table.column(role) for role in HEMISPHERES], []
    for words, columns in zip(SIDES, axes, strict=True):
        near = sorted(range(table.width), key=lambda column: abs(column - columns[-1] - 0.1))
        side = re.compile(f"{words}|", re.IGNORECASE).fullmatch
        fitting = (c for c in near if all(side(row.cells[c]) for row in table.rows))
        lettered.append(next((c for c in fitting if any(table.labels(c))), None))
    for axis, (role, column) in enumerate(zip(HEMISPHERES, lettered, strict=True)):
        if column is None or sides[axis] is not None or role.name in table.named:
            continue
        title, beside = table.title(column), column in (axes[axis][0] - 1, axes[axis][-1] + 1)
        if None not in lettered or "hemi" in title.lower():
            sides[axis] = column
        else:
            doubt = f"the column {quoted(title)} may give hemispheres"
            remedy = f"give --columns {role.name}={title}, or else {role.name}="
            is_likely = beside and len(set(table.labels(column))) > 1
            table.doubt(doubt, remedy, taken="" if is_likely else "is not read")
    return sides


def axis_degrees(
    table: Table, axis: int, columns: list[int], side: int | None
) -> NDArray[np.float64]:
    """The `columns` hold degrees, and perhaps minutes and seconds."""
    what, title = ("a latitude", "a longitude")[axis], table.title(columns[0]).lower()
    plain = all(is_numeral(row.cells[columns[0]]) for row in table.rows)
    if plain and len(columns) == 1 and re.search(r"\b(dms|d+\.?mm|gon\b)", title):
        raise table.error(f"{what} in {quoted(title)} cannot be read; write it as 52.5 or 52°30'")
    unit = math.degrees(1) if re.search(r"(?<!g)rad(s|ians?)?\W*$", title) else 1
    if plain and len(columns) == 1 and side is None:
        return table.numbers(columns, what)[:, 0] * unit
    rows, letters, negative = [], [], []
    for index, (line, cells) in enumerate(table.rows):
        text = " ".join(cells[c] for c in (*columns, side) if c is not None).strip()
        # After minutes marked m, an s is for seconds.
        match = ANGLE.fullmatch(re.sub(r"(m\s*+[0-9.,]++)s", r'\1"', text))
        is_split = len(columns) == 1 and re.fullmatch(r"\W?\d++\s++\d++", text)
        if not match or is_split or not all(cells[column] for column in columns):
            check_cell(cells[columns[0]], what, table.source, line)
            raise table.error(f"{what} must be like 52.5 or 52°30'N, not {quoted(text)}", index)
        before, sign, *parts, after = match.groups("")
        word, minus = (before + after).lower(), sign not in ("", "+")
        if (
            not re.fullmatch(f"{SIDES[axis]}|", word)
            or (minus and word[:1] in ("n", "e"))
            or any(float(part.replace(",", ".") or 0) > 60 for part in parts[1:])
            or any(b and not a.isdigit() for a, b in itertools.pairwise(parts))
        ):
            raise table.error(
                f"{quoted(text)} is not {what}: check its parts and its hemisphere", index
            )
        rows.append(TableRow(line, [part or "0" for part in parts]))
        letters.append(word[:1])
        negative.append(minus)
    western = "sw" + "o" * ("e" in letters)
    flipped = np.array(negative) | np.isin(letters, list(western))
    values = (table.with_rows(rows).numbers(range(3), what) / (1, 60, 3600)).sum(axis=1)
    return np.where(flipped, -values, values) * unit
