"""Makes a TSP instance of a file, a DataFrame or arrays."""

import functools
from typing import Any

from ....files.errors import InputError
from ....files.foreign import with_hint
from ....files.tabular.frame import FRAME_SOURCE, is_frame
from ....files.tabular.roles import ColumnNames
from ....files.tabular.sheet import Sheet, has_sheets
from ...layouts import each_sheet, only_fit
from ...specification import FileLayout
from ..instance import TspInstance
from .arrays import tsp_from_arrays
from .degrees import HEMISPHERES
from .matrix import MOST_AXES, bare_matrix, parse_matrix
from .pairs import PAIR_ROLES, parse_pairs
from .points import AXES, parse_points
from .sizes import check_tsp_size
from .tsplib import TSPLIB_SIGN, parse_tsplib

# The more cautious come first, because their faults are surely those of their layout.
USUAL_LAYOUTS = (
    FileLayout("matrix", "a table of distances", parse_matrix),
    FileLayout("pairs", "a row for each pair of cities", parse_pairs),
    FileLayout("points", "a row of coordinates for each city", parse_points),
)
TSP_LAYOUTS = (
    USUAL_LAYOUTS[0]._replace(parse=functools.partial(parse_matrix, chosen=True)),
    USUAL_LAYOUTS[1]._replace(parse=functools.partial(parse_pairs, chosen=True)),
    USUAL_LAYOUTS[2],
    FileLayout("exact-points", "points, not rounded", functools.partial(parse_points, exact=True)),
)
LAYOUT_OF_ROLE = {role.name: "points" for role in (*AXES, *HEMISPHERES)} | {
    role.name: "pairs" for role in PAIR_ROLES
}
TSP_ROLES = ("name", *LAYOUT_OF_ROLE)


def read_tsp(
    source: Any, layout: str | None = None, columns: ColumnNames | None = None
) -> TspInstance | list[TspInstance]:
    if isinstance(source, TspInstance):
        return source
    implied = {LAYOUT_OF_ROLE[role] for role in columns or () if role != "name"}
    if implied and len(implied | {layout.removeprefix("exact-")} if layout else implied) > 1:
        raise InputError("--columns and --layout must describe one of points, pairs and a matrix")
    layout = layout or min(implied, default=None)
    if (columns or layout == "pairs") and not has_sheets(source):
        raise InputError("arrays have no titles; give a file or a DataFrame")
    if is_frame(source) and layout in (None, "matrix") and not columns and is_plain_matrix(source):
        numbered = list(source.index) == list(range(len(source)))
        source = {"distances": source, "names": () if numbered else source.index}
    if not has_sheets(source):
        return tsp_from_arrays(source, layout)
    check_size = functools.partial(check_tsp_size, source=source)
    try:
        return each_sheet(source, lambda sheet: [tsp_of_sheet(sheet, layout)], check_size, columns)
    except MemoryError:
        cause = (
            "this table needs more memory than there is; give coordinates, or an array in Python"
        )
        raise InputError(cause, FRAME_SOURCE if is_frame(source) else source) from None


def is_plain_matrix(frame: Any) -> bool:
    """Such a DataFrame need not be turned into text, which takes long at millions of cells."""
    return (
        len(frame) > MOST_AXES
        and list(frame.index) == list(frame.columns)
        and all(dtype.kind in "iuf" for dtype in frame.dtypes)
    )


def tsp_of_sheet(sheet: Sheet, layout: str | None) -> TspInstance:
    text = sheet.content if isinstance(sheet.content, str) else ""
    try:
        if TSPLIB_SIGN.search(text):
            if sheet.columns:
                raise InputError("a TSPLIB file takes no --columns", sheet.source)
            return parse_tsplib(text, sheet.name, sheet.source)
        if layout in (None, "matrix") and (instance := bare_matrix(sheet)):
            return instance
        return only_fit(TSP_LAYOUTS if layout else USUAL_LAYOUTS, sheet, layout)
    except InputError as error:
        raise with_hint(error, text, "a tsp instance") from None
