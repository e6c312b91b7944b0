"""Reads a table with a row for each pair of cities: from, to and distance."""

import numpy as np

from ....files.errors import quoted
from ....files.tabular.header import find_header, role_count
from ....files.tabular.roles import ColumnRole
from ....files.tabular.sheet import Sheet
from ....files.tabular.table import find_table
from ...layouts import Misfit
from ..instance import MAX_EXPLICIT_CITIES, NOT_A_TABLE, TspInstance
from .matrix import matrix_instance

PLACE_KIND = "(city|stop|node|place|site|location|point)?(id|name|code)?"
PAIR_ROLES = (
    ColumnRole("from", [f"(from|origin|orig|source|src|start|von|input){PLACE_KIND}"]),
    ColumnRole("to", [f"(to|destination|dest|dst|target|end|nach|ziel){PLACE_KIND}"]),
    ColumnRole(
        "distance",
        [".*(distance|entfernung|time|duration|cost).*|dist|length|weight|k?m|miles?|min(ute)?s?"],
        numeric=True,
    ),
)


def parse_pairs(sheet: Sheet, chosen: bool = False) -> TspInstance:
    """Cities come in the order in which they are first named, or in that of their numbers."""
    titles = find_header(sheet.rows, PAIR_ROLES, sheet.columns).titles
    if not chosen and role_count(titles, PAIR_ROLES[:2]) < 2:
        raise Misfit("the columns from, to and distance", sheet.source)
    table = find_table(sheet, PAIR_ROLES)
    found = [table.column(role) for role in PAIR_ROLES]
    others = [column for column in range(table.width) if column not in found]
    if len(others) != found.count(None) and None in found:
        cause = "one cannot tell which columns to read; give --columns from=A,to=B,distance=C"
        raise table.error(cause)
    start, end, length = (others.pop(0) if column is None else column for column in found)
    pairs = list(zip(table.names(start, "origin"), table.names(end, "destination"), strict=True))
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    if not 1 <= len(names) <= MAX_EXPLICIT_CITIES:
        raise table.error(NOT_A_TABLE if names else "there are no cities in this file")
    if all(map(str.isdecimal, names)):
        names.sort(key=lambda name: (len(name), name))
    places, matrix = {name: i for i, name in enumerate(names)}, np.full((len(names),) * 2, np.nan)
    distances = table.numbers([length], "a distance", np.nan)[:, 0].tolist()
    for row, ((a, b), distance) in enumerate(zip(pairs, distances, strict=True)):
        if distance < 0 or abs(matrix[places[a], places[b]] - distance) > 0:
            fault = "is negative" if distance < 0 else "was given before, and differs"
            raise table.error(f"the distance from {quoted(a)} to {quoted(b)} {fault}", row)
        matrix[places[a], places[b]] = np.fmax(matrix[places[a], places[b]], distance)
    np.fill_diagonal(matrix, np.nan)
    if once := bool(np.isnan(matrix + matrix.T).all()):
        matrix = np.fmax(matrix, matrix.T)
    instance = matrix_instance(sheet.name, matrix, names, sheet.source)
    used = {"origins": [start], "destinations": [end], "distances": [length]}
    instance.reading = table.roles_reading(used, "each counts both ways" * once)
    instance.notes = (*table.notes, *instance.notes)
    return instance
