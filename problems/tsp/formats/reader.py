"""Makes a TSP instance of a file, a DataFrame or arrays."""

import functools
from typing import Any

from ....files.errors import InputError
from ....files.foreign import with_hint
from ....files.tabular.frame import is_frame
from ....files.tabular.sheet import Sheet, has_sheets
from ...layouts import each_sheet, only_fit
from ...specification import FileLayout
from ..instance import TspInstance
from .arrays import tsp_from_arrays
from .matrix import MOST_AXES, parse_matrix
from .points import parse_points
from .sizes import check_tsp_size
from .tsplib import TSPLIB_SIGN, parse_tsplib

# A matrix comes first because it is the more cautious: its faults are those of a matrix.
USUAL_LAYOUTS = (
    FileLayout("matrix", "a table of distances", parse_matrix),
    FileLayout("points", "a row of coordinates for each city", parse_points),
)
TSP_LAYOUTS = (
    USUAL_LAYOUTS[0]._replace(parse=functools.partial(parse_matrix, chosen=True)),
    USUAL_LAYOUTS[1],
    FileLayout("exact-points", "points, not rounded", functools.partial(parse_points, exact=True)),
)


def read_tsp(source: Any, layout: str | None = None) -> TspInstance | list[TspInstance]:
    if isinstance(source, TspInstance):
        return source
    if is_frame(source) and layout in (None, "matrix") and is_plain_matrix(source):
        numbered = list(source.index) == list(range(len(source)))
        source = {"distances": source, "names": () if numbered else source.index}
    if not has_sheets(source):
        return tsp_from_arrays(source, layout)
    check_size = functools.partial(check_tsp_size, source=source)
    return each_sheet(source, lambda sheet: [tsp_of_sheet(sheet, layout)], check_size)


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
            return parse_tsplib(text, sheet.name, sheet.source)
        return only_fit(TSP_LAYOUTS if layout else USUAL_LAYOUTS, sheet, layout)
    except InputError as error:
        raise with_hint(error, text, "a tsp instance") from None
