"""A table's times, and the whole ticks in which the search counts them."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ....files.errors import InputError, quoted
from ....files.tabular.cells import TableRow, is_numeral
from ....files.tabular.durations import (
    UNIT_WORDS,
    CellDuration,
    cell_duration,
    converted_time,
    known_unit,
    title_unit,
)
from ....files.tabular.table import Table
from ...dates import Dates
from ..instance import MAX_HORIZON, TOO_LONG

# A spreadsheet saves a third as 0.333333333.
SAVED_ROUNDING = 5e-9
FINEST_FRACTION = 10**6


class TableTimes:
    """Reads the times in some columns, all in one `unit`: that of the titles, or else the smallest
    that a cell has. `titled` are the columns whose titles may give a unit, and `units` is a column
    with one for each row."""

    def __init__(
        self, table: Table, columns: Sequence[int], titled: Sequence[int], units: int | None = None
    ) -> None:
        self.table, self.unit = table, common_unit(table, titled)
        self.row_units = [] if units is None else list(map(known_unit, table.labels(units)))
        if not self.unit and len(set(self.row_units)) == 1 and self.row_units[0]:
            self.unit, self.row_units = self.row_units[0], []
        self.stated = known_unit(self.unit)
        cells = {row.cells[column] for row in table.rows for column in columns}
        self.durations = {c: d for c in cells if not is_numeral(c) and (d := cell_duration(c))}
        own = {duration.unit for duration in self.durations.values()}.union(self.row_units)
        smallest = next((unit for unit in UNIT_WORDS if unit in own), "")
        if smallest and not self.stated:
            self.unit = smallest

    @property
    def remark(self) -> str:
        return f"times in {known_unit(self.unit) or self.unit}" * bool(self.unit)

    def read(
        self,
        columns: Sequence[int],
        what: str,
        empty: float | None = None,
        rows: Sequence[TableRow] = (),
    ) -> NDArray[np.float64]:
        """The `rows`, by default all, by columns. None is negative."""
        table = self.table.with_rows(list(rows or self.table.rows))
        if self.durations:
            self.check_forms(table, columns)
            table.rows = [
                TableRow(n, list(map(self.plain_number, cells))) for n, cells in table.rows
            ]
        times = table.numbers(columns, what, empty)
        for row, column in np.argwhere(times < 0)[:1]:
            cell = table.rows[row].cells[columns[column]]
            raise table.error(f"{what} is negative: {quoted(cell)}", row)
        # Sums of such would overflow before the horizon is checked.
        if (times >= 1e100).any():
            raise InputError(TOO_LONG, table.source)
        return times

    def plain_number(self, cell: str) -> str:
        amount, unit = self.durations.get(cell) or CellDuration(math.nan, "")
        amount = converted_time(amount, unit, known_unit(self.unit)) if unit else amount
        return cell if math.isnan(amount) else f"{amount:.12f}"

    def check_forms(self, table: Table, columns: Sequence[int]) -> None:
        """1:30 is 1.5, of hours or of minutes; beside other forms it matters which."""
        forms: dict[str, tuple[int, str]] = {}
        for row, (_, cells) in enumerate(table.rows):
            for cell in (cells[column] for column in columns):
                if duration := self.durations.get(cell):
                    forms.setdefault("whole" if duration.unit else "short", (row, cell))
                elif is_numeral(cell) and cell.strip("0.,"):
                    forms.setdefault("plain", (row, cell))
        if len(forms) > 1 and ("plain" in forms or not self.stated):
            (_, first), *_, (row, last) = forms.values()
            cause = f"the times mix two forms, {quoted(first)} and {quoted(last)}"
            raise table.error(f"{cause}, whose units may differ; write all in one form", row)
        if "short" in forms and self.stated not in ("", "hours", "minutes"):
            row, cell = forms["short"]
            cause = f"{quoted(cell)} may be hours and minutes, or minutes and seconds"
            raise table.error(f"{cause}; write it as h:mm:ss, or in {self.stated}", row)
        for _, cell in (forms[form] for form in ("short", "whole") if form in forms):
            number = f"{float(self.plain_number(cell)):g} {known_unit(self.unit)}".strip()
            self.table.notes.append(f"a time such as {cell} is read as {number}")

    def summed(self, columns: Sequence[int]) -> list[float]:
        """Each row's duration. Of several that add up, such as setup and run, some may be empty."""
        times = self.read(columns, "a duration", math.nan if columns[1:] else None)
        for row in np.flatnonzero(np.isnan(times).all(axis=1))[:1]:
            raise self.table.error("this row has no duration", row)
        sums: list[float] = np.nansum(times, axis=1).tolist()
        for row, unit in enumerate(self.row_units):
            if sums[row] and (not unit or self.durations):
                raise self.table.error("this row needs a plain number and a unit of time", row)
            sums[row] = sums[row] and converted_time(sums[row], unit, known_unit(self.unit))
        return sums

    def scaled(
        self, times: NDArray[np.float64], total: float, dates: Mapping[str, list[float]]
    ) -> tuple[int, Dates]:
        """The ticks in a unit, for jobs that take at most the `total`; and the dates in ticks."""
        every = [date for values in dates.values() for date in values]
        scale = tick_scale(self.table, np.append(times, every), total + max(every, default=0))
        return scale, {k: [in_ticks(date, scale) for date in values] for k, values in dates.items()}


def grid_times(table: Table, machines: list[int], dates: list[int]) -> TableTimes:
    """Of a table with a column for each machine, after whose name brackets may hold anything."""
    units = {column: title_unit(table.title(column)) for column in machines}
    # Line H is no more in hours than machine M is in minutes.
    titled = [
        c for c, u in units.items() if known_unit(u) and (u[3:] or table.title(c)[-1] in ")]")
    ]
    return TableTimes(table, machines + dates, titled + dates)


def common_unit(table: Table, columns: Sequence[int]) -> str:
    """The unit in the titles of these columns, which must agree."""
    units: dict[str, tuple[str, str]] = {}
    for column in columns if table.header else ():
        if unit := title_unit(table.header[column]):
            units.setdefault(known_unit(unit) or unit.lower(), (unit, table.header[column]))
    if len(units) > 1:
        titles = " and ".join(quoted(title) for _, title in list(units.values())[:2])
        raise table.error(f"the columns {titles} have different units; give all times in one")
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
