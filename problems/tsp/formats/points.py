"""Reads a table with a row for each city and columns for its coordinates."""

import numpy as np

from ....files.errors import InputError
from ....files.tabular.cells import is_numeral
from ....files.tabular.frame import FRAME_SOURCE
from ....files.tabular.header import counting, is_hashed
from ....files.tabular.roles import ColumnRole
from ....files.tabular.sheet import Sheet
from ....files.tabular.table import Table, find_table
from ...layouts import Misfit
from ..instance import TspInstance, plain_metric
from .grid import is_counting
from .rounding import rounding_notes

PLAIN_AXES = (
    *(ColumnRole(axis, [f"{axis}(coord|coordinate)?"], numeric=True) for axis in "xyz"),
    ColumnRole("latitude", ["lat|latitude"], numeric=True),
    ColumnRole("longitude", ["lon|lng|long|longitude"], numeric=True),
)
PLACE = "(coord|coords|coordinates?|koordinate|pos|position|loc|location|point|utm|value|axis)?"
DEGREES = "(gps|geo|stop|decimal)?({})(deg|degrees|dd|wgs84)?"
# These count only where the plain titles are lacking, so `x,y,easting` has no two columns for x.
AXES = (
    ColumnRole("x", [f"({PLACE}x{PLACE}|east|easting|rechtswert)(m|km|mm|cm)?"], numeric=True),
    ColumnRole("y", [f"({PLACE}y{PLACE}|north|northing|hochwert)(m|km|mm|cm)?"], numeric=True),
    ColumnRole("z", [f"{PLACE}z{PLACE}(m|km|mm|cm)?"], numeric=True),
    ColumnRole("latitude", [DEGREES.format("lat|.*latitude?|breite|breitengrad")], numeric=True),
    ColumnRole("longitude", [DEGREES.format("lon|lng|long|.*longitude?|länge|längengrad")], True),
)
CITY_NAME = ColumnRole(
    "name", [".*name|label|title|city|town|stop|place|site|location|customer|address|point|node"]
)
CITY_ID = ColumnRole("id", ["|.*id|no|nr|num|number|index|code"])


def parse_points(sheet: Sheet, exact: bool = False) -> TspInstance:
    table = find_table(sheet, AXES)
    axes = titled_axes(table, PLAIN_AXES) or titled_axes(table, AXES)
    if not table.rows:
        raise Misfit("a row for each city, but there are no cities in this file", sheet.source)
    if table.counts_columns and len(table.rows) > 1 and table.width in (2, 3):
        table = with_first_row_settled(table)
    columns = list(axes.values()) or untitled_axes(table)
    points = table.numbers(columns, "a coordinate")
    metric = "SPHERE" if "latitude" in axes else plain_metric(points, exact)
    if metric == "SPHERE" and (outside := (np.abs(points) > (90, 360)).any(axis=1)).any():
        cause = "this city is not on the globe: give latitude and longitude in degrees"
        raise InputError(cause, sheet.source, table.rows[outside.argmax()].line)
    named = name_column(table, columns)
    names = () if named is None else table.labels(named)
    instance = TspInstance(sheet.name, metric, points, sheet.source, names)
    instance.reading = table.reading(columns if named is None else [named, *columns])
    instance.notes = (*table.notes, *rounding_notes(instance))
    return instance


def titled_axes(table: Table, headings: tuple[ColumnRole, ...]) -> dict[str, int]:
    found = {h.name: column for h in headings if (column := table.column(h)) is not None}
    if list(found) in (["x", "y"], ["x", "y", "z"], ["latitude", "longitude"]):
        return found
    if len(found) > 1:
        cause = f"the header has {', '.join(found)}; keep x and y (and z), or lat and lon"
        raise InputError(cause, table.source, table.header_line)
    return {}


def with_first_row_settled(table: Table) -> Table:
    """A first row of 0, 1 is a city, or the header that pandas gives to columns without names."""
    first, *others = table.rows
    columns = list(zip(*(row.cells for row in others), strict=True))
    fractional = any(all("." in cell or "," in cell for cell in column) for column in columns)
    counted_again = table.width == 3 and list(columns[0]) == counting(len(others))
    if fractional or counted_again or not any(map(is_numeral, columns[0])):
        return table.without_first_row()
    doubt = "may be a city, or the header that pandas gives to columns without names"
    remedy = "write x and y above it if it is a city, or else in its place"
    if table.width == 2 and not any({"0", "1"} & set(column) for column in columns):
        raise InputError(f"this line {doubt}; {remedy}", table.source, first.line)
    table.notes.append(f"line {first.line} {doubt}, and is read as a city; {remedy}")
    return table


def untitled_axes(table: Table) -> list[int]:
    """Two columns of numbers, perhaps behind one of names or of the numbers of the rows."""
    columns = list(range(table.header[:1] == [""], table.width))
    titles = [table.header[column] for column in columns] if table.header else []
    # Words behind `#` that name no axis are as likely a comment as a header.
    hashed = any(row.line == table.header_line and is_hashed(row) for row in table.sheet.rows)
    titles = [] if hashed or titles == counting(len(titles)) else titles
    line = table.header_line or table.rows[0].line
    misfit = Misfit("TSPLIB keywords, or a header with x and y or lat and lon", table.source, line)
    if len(columns) not in (2, 3) or not any(is_numeral(row.cells[-1]) for row in table.rows):
        raise misfit
    first, in_frame = table.labels(columns[0]), table.source == FRAME_SOURCE
    are_labels = is_counting(first) or not any(map(is_numeral, first))
    if titles:
        # Only what can hardly be anything else, such as a list of jobs or of best values.
        known = any(h.matches(title) for h in (*AXES, CITY_NAME, CITY_ID) for title in titles)
        fractions = any("." in cell for cell in first)
        if known or are_labels or not (len(columns) == 2 or (in_frame and fractions)):
            raise misfit
        table.notes.append("no column is called x, y, lat or lon; all are read as on a plane")
        return columns
    if len(columns) == 2 and not any(map(is_numeral, first)):
        raise misfit
    if len(columns) == 3 and are_labels:
        return columns[1:]
    # A DataFrame without titles is as good as an array, whose third column is z.
    if len(columns) == 2 or in_frame:
        return columns
    raise Misfit(
        "a header with x and y, since one cannot tell which of 3 columns are coordinates",
        table.source,
        line,
    )


def name_column(table: Table, axes: list[int]) -> int | None:
    """Of those that may name the cities: words before numbers, and then the most distinct."""
    ranks = {}
    for column in set(range(table.width)) - set(axes):
        title = table.header[column] if table.header else ""
        labels = set(table.labels(column)) - {""}
        worded = not all(map(is_numeral, labels))
        named, distinct = CITY_NAME.matches(title), len(labels) == len(table.rows)
        if labels and (named or CITY_ID.matches(title) or (worded and distinct)):
            ranks[column] = (worded and 2 * len(labels) > len(table.rows), distinct, named, -column)
    return max(ranks, key=ranks.__getitem__, default=None)
