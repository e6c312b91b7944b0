"""Reads the cells of a pandas DataFrame, without importing pandas."""

from typing import Any

from ..errors import InputError
from .cells import MAX_TABLE_CELLS, TOO_MANY_CELLS, TableRow, cell_text, trimmed_row

FRAME_SOURCE = "DataFrame"


def is_frame(source: object) -> bool:
    return all(hasattr(source, name) for name in ("columns", "index", "iloc"))


def frame_rows(frame: Any) -> list[TableRow]:
    """What `to_csv` would write, index and header too. The rows of data count from 1."""
    if len(frame) * (len(frame.columns) + 1) > MAX_TABLE_CELLS:
        raise InputError(TOO_MANY_CELLS, FRAME_SOURCE)
    series = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    series += [frame.iloc[:, column] for column in range(len(frame.columns))]
    titles = [*frame.index.names, *frame.columns.get_level_values(-1)]
    if len(titles) > 2 and all(str(title).startswith("Unnamed: ") for title in titles[2:]):
        # pandas took a sheet's title for its header, so the index counts the header too.
        series, titles = series[1:], [t for t in titles[1:2] if not str(t).startswith("Unnamed: ")]
    # NumPy's own types keep a float32 short; pandas' write a duration as a clock does.
    columns = [
        [
            "" if missing else cell_text(value)
            for value, missing in zip(
                values if values.dtype.kind == "m" else values.to_numpy(),
                values.isna(),
                strict=True,
            )
        ]
        for values in series
    ]
    table = [list(map(cell_text, titles)), *map(list, zip(*columns, strict=True))]
    rows = (trimmed_row(line, cells) for line, cells in enumerate(table))
    return [row for row in rows if row.cells]
