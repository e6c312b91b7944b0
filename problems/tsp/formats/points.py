"""Reads a table with a row for each city and columns for its coordinates."""

import re

from ....files.tabular.cells import bare_heading, check_cell, is_numeral
from ....files.tabular.durations import title_unit
from ....files.tabular.frame import FRAME_SOURCE
from ....files.tabular.header import counting, is_counting, is_hashed, role_count
from ....files.tabular.roles import ColumnRole
from ....files.tabular.sheet import Sheet
from ....files.tabular.table import Table, find_table
from ...layouts import Misfit
from ..instance import TspInstance, plain_metric
from .degrees import globe_points
from .rounding import rounding_notes

PLACE = "(coord|coords|coordinates?|koordinate|pos|position|loc|location|point|utm|value|axis)?"
PLANAR = f"({PLACE}{{}}{PLACE}|{{}})(m|km|mm|cm)?"
DEGREES = "(gps|geo|stop|decimal)?({})(d|deg|degrees|dd|dms|wgs84|rad|radians)?"
AXES = (
    ColumnRole("x", ["x(coord|coordinate)?", PLANAR.format("x", "east|easting|rechtswert")], True),
    ColumnRole("y", ["y(coord|coordinate)?", PLANAR.format("y", "north|northing|hochwert")], True),
    ColumnRole("z", ["z(coord|coordinate)?", PLANAR.format("z", "z")], True),
    ColumnRole("lat", ["lat|latitude", DEGREES.format("lat|.*latitude?|breite(ngrad)?")], True),
    ColumnRole(
        "lon",
        ["lon|lng|long|longitude", DEGREES.format("lon|lng|long|.*longitude?|länge(ngrad)?")],
        True,
    ),
)
CITY_NAME = ColumnRole(
    "name", [".*name|label|title|city|town|stop|place|site|location|customer|address|point|node"]
)
CITY_ID = ColumnRole("id", ["|.*id|no|nr|num|number|index|code"])
LENGTHS = {"mm", "cm", "m", "km", "in", "ft", "mi"}
AXIS_REMEDY = "--columns x=A,y=B or lat=A,lon=B"


def parse_points(sheet: Sheet, exact: bool = False) -> TspInstance:
    table = find_table(sheet, AXES)
    axes = titled_axes(table)
    if not table.rows:
        raise Misfit("a row for each city, but there are no cities in this file", sheet.source)
    if table.counts_columns and len(table.rows) > 1 and table.width in (2, 3):
        table = with_first_row_settled(table)
    axes = axes or {axis: [c] for axis, c in zip("xyz", untitled_axes(table), strict=False)}
    if "lat" in axes:
        points, axes["hemispheres"] = globe_points(table, list(axes.values()))
    else:
        points = table.numbers([column for (column,) in axes.values()], "a coordinate")
        if len({title_unit(table.title(column)) for (column,) in axes.values()} & LENGTHS) > 1:
            raise table.error("the coordinates are in different units; give them all in one")
    metric = "SPHERE" if "lat" in axes else plain_metric(points, exact)
    named = name_columns(table, {column for columns in axes.values() for column in columns})
    parts = zip(*(table.names(column, "name", needed=False) for column in named), strict=True)
    names = [" ".join(filter(None, part)) for part in parts]
    instance = TspInstance(sheet.name, metric, points, sheet.source, names)
    instance.reading = table.roles_reading({"names": named, **axes})
    instance.notes = (*table.notes, *rounding_notes(instance))
    return instance


def titled_axes(table: Table) -> dict[str, list[int]]:
    """The plain titles come first, so that `x,y,gps_lat,gps_lon` is on a plane."""
    given = {role.name for role in AXES if table.named.get(role.name)}
    wanted = given | ({"lat", "lon"} if given & {"lat", "lon"} else {"x", "y"})
    roles = [role for role in AXES if not given or role.name in wanted]
    for tried in ([role._replace(patterns=role.patterns[:1]) for role in roles], roles):
        found = {role.name: columns for role in tried if (columns := table.columns(role))}
        if list(found) == ["lat", "lon"]:
            parts = {axis: with_minutes(table, columns) for axis, columns in found.items()}
            # Minutes behind one axis alone are more likely a stop's length.
            return parts if len(parts["lat"]) == len(parts["lon"]) else found
        if list(found) in (["x", "y"], ["x", "y", "z"]):
            return {r.name: [c] for r in tried if (c := table.column(r)) is not None}
        if len(found) > 1 or (given and tried is roles):
            raise table.error(f"the header has {', '.join(found)}; give {AXIS_REMEDY}")
    return {}


def with_minutes(table: Table, columns: list[int]) -> list[int]:
    """Whole degrees may be followed by columns for their minutes and seconds."""
    if len(columns) == 1 and not any(re.search("[.,°]", cell) for cell in table.labels(*columns)):
        for part, title in zip(
            ("m|min|minutes?", "s|sec|seconds?"), table.header[columns[0] + 1 :], strict=False
        ):
            if not re.fullmatch(
                f"(lat|latitude|lon|lng|long|longitude)?({part})", bare_heading(title)
            ):
                break
            columns = [*columns, columns[-1] + 1]
    return columns


def with_first_row_settled(table: Table) -> Table:
    """A first row of 0, 1 is a city, or the header that pandas gives to columns without names."""
    others = table.rows[1:]
    columns = list(zip(*(row.cells for row in others), strict=True))
    fractional = any(all("." in cell or "," in cell for cell in column) for column in columns)
    counted_again = table.width == 3 and list(columns[0]) == counting(len(others))
    if fractional or counted_again or not any(map(is_numeral, columns[0])):
        return table.without_first_row()
    doubt = "this line may be a city, or the header that pandas gives to columns without names"
    remedy = "write x and y above it if it is a city, or else in its place"
    is_likely = table.width > 2 or any({"0", "1"} & set(column) for column in columns)
    table.doubt(doubt, remedy, 0, "is read as a city" * is_likely)
    return table


def untitled_axes(table: Table) -> list[int]:
    """Two columns of numbers, perhaps behind one of names or of the numbers of the rows."""
    columns = list(range(table.header[:1] == [""], table.width))
    titles = [table.header[column] for column in columns] if table.header else []
    # Words behind `#` that name no axis are as likely a comment as a header.
    hashed = any(row.line == table.header_line and is_hashed(row) for row in table.sheet.rows)
    titles = [] if hashed or titles == counting(len(titles)) else titles
    line = table.header_line or table.rows[0].line
    wanted = f"TSPLIB keywords, or a header with x and y or lat and lon, or {AXIS_REMEDY}"
    misfit = Misfit(wanted, table.source, line)
    for title in table.header:
        check_cell(title, "a cell", table.source, line)
    if len(columns) not in (2, 3) or not any(is_numeral(row.cells[-1]) for row in table.rows):
        raise misfit
    first, in_frame = table.labels(columns[0]), table.source == FRAME_SOURCE
    are_labels = is_counting(first) or not any(map(is_numeral, first))
    if titles:
        # Only what can hardly be anything else, such as a list of jobs or of best values.
        known = role_count(titles, (*AXES, CITY_NAME, CITY_ID))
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
    wanted = "a header with x and y, since one cannot tell which of 3 columns are coordinates"
    raise Misfit(f"{wanted}, or --columns such as x=2,y=3", table.source, line)


def name_columns(table: Table, axes: set[int]) -> list[int]:
    """Of those that may name the cities: words before numbers, and then the most distinct."""
    if "name" in table.named:
        return table.named["name"]
    ranks = {}
    for column in set(range(table.width)) - axes:
        title = table.header[column] if table.header else ""
        labels = set(table.labels(column)) - {""}
        worded = not all(map(is_numeral, labels))
        named, distinct = CITY_NAME.matches(title), len(labels) == len(table.rows)
        if labels and (named or CITY_ID.matches(title) or (worded and distinct)):
            ranks[column] = (worded and 2 * len(labels) > len(table.rows), distinct, named, -column)
    return sorted(ranks, key=ranks.__getitem__)[-1:]
