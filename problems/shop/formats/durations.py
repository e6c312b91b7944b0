"""A table's times, and the whole ticks in which the search counts them."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ....files.errors import InputError, quoted
from ....files.tabular.cells import TableRow
from ....files.tabular.table import Table
from ..instance import MAX_HORIZON, TOO_LONG
from .columns import unit_of

CLOCK_TIME = re.compile(r"(?:([0-9]{1,4}) days?,? )?([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")
# A spreadsheet saves a third as 0.333333333.
SAVED_ROUNDING = 5e-9
FINEST_FRACTION = 10**6


def table_times(
    table: Table, columns: Sequence[int], what: str, empty: float | None = None
) -> NDArray[np.float64]:
    """None is negative. 1:30 is 1.5, whether of hours or of minutes."""
    cells = (row.cells[column] for row in table.rows for column in columns)
    if all(CLOCK_TIME.fullmatch(cell) for cell in cells if cell):
        rows = [
            TableRow(line, [clock_number(cells[column]) for column in columns])
            for line, cells in table.rows
        ]
        if any(any(row.cells) for row in rows):
            table.notes.append(f"{what} such as 1:30 is read as 1.5")
        times = Table(table.sheet, None, rows, []).numbers(range(len(columns)), what, empty)
    else:
        times = table.numbers(columns, what, empty)
    for row, column in np.argwhere(times < 0)[:1]:
        line, words = table.rows[row]
        raise InputError(
            f"{what} is negative: {quoted(words[columns[column]])}", table.source, line
        )
    return times


def clock_number(cell: str) -> str:
    if not (clock := CLOCK_TIME.fullmatch(cell)):
        return cell
    days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
    return f"{24 * days + hours + minutes / 60 + seconds / 3600:.12f}"


def common_unit(table: Table, columns: Sequence[int]) -> str:
    """The unit in the titles of these columns, which must agree."""
    units: dict[str, tuple[str, str]] = {}
    for column in columns if table.header else ():
        if unit := unit_of(table.header[column]):
            units.setdefault(unit.lower()[0], (unit, table.header[column]))
    if len(units) > 1:
        titles = " and ".join(quoted(title) for _, title in list(units.values())[:2])
        cause = f"the columns {titles} have different units; give all times in one"
        raise InputError(cause, table.source, table.header_line)
    return next(iter(units.values()))[0] if units else ""


def tick_scale(table: Table, times: NDArray[np.float64], horizon: float) -> int:
    """The fewest ticks in a unit that make all times whole. If the horizon would then be too long,
    a power of ten, with a note: rounding up keeps a schedule feasible for the true times."""
    if not horizon < MAX_HORIZON:
        raise InputError(TOO_LONG, table.source)
    most, scale = MAX_HORIZON / max(horizon, 1e-3), 1
    for time in np.unique(times[times % 1 > 0]).tolist():
        if not is_whole(time, scale):
            scale = math.lcm(scale, Fraction(time).limit_denominator(FINEST_FRACTION).denominator)
            if scale >= most or not is_whole(time, scale):
                # Half of the horizon is left for the rounding.
                digits = max(0, math.floor(math.log10(most / 2)))
                table.notes.append(f"times are rounded up to {digits} decimals")
                return int(10**digits)
    return scale


def is_whole(time: float, scale: int) -> bool:
    return abs(time - round(time * scale) / scale) <= min(SAVED_ROUNDING, 1e-7 * time)


def in_ticks(time: float, scale: int) -> int:
    return round(time * scale) if is_whole(time, scale) else math.ceil(time * scale)
