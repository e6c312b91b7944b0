"""Reads a table with a row for each operation, or for each machine that can do one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....files.errors import InputError, quoted
from ....files.tabular.header import Heading
from ....files.tabular.table import Table, short_list
from ...dates import Dates
from ...layouts import Misfit
from ...terms import Terms
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, Operation, ShopInstance
from .columns import (
    ANY_DURATION,
    DATE_HEADINGS,
    DURATION_HEADINGS,
    JOB_HEADINGS,
    MACHINE_HEADINGS,
    OPERATION_HEADINGS,
    STEP_HEADINGS,
    first_column,
    machine_columns,
)
from .durations import common_unit, in_ticks, table_times, tick_scale
from .names import job_labels, machine_labels, natural_key, plain_numbers
from .reading import ShopPage
from .steps import RoutingStep, StepOrder

OPERATION_COLUMNS = "a header with the columns job, machine and duration"
MACHINE_COLUMNS = "a header with the columns job and step, and one for each machine"


class Routings(NamedTuple):
    """Jobs and machines are sorted by name, so that the order of the rows does not matter."""

    table: Table
    jobs: list[list[RoutingStep]]
    dates: Dates
    terms: Terms
    reading: str

    def shop(self, name: str) -> ShopInstance:
        numbers = {str(machine): number for number, machine in enumerate(self.terms.machines)}
        steps = [step for job in self.jobs for step in job]
        if len(steps) > MAX_OPERATIONS:
            raise InputError(OPERATIONS_LIMIT, self.table.source)
        operations = [
            Operation(
                step.name,
                dict(sorted((numbers[m], self.ticks(time)) for m, time in step.times.items())),
            )
            for step in steps
        ]
        owners = [step.labels["job"] for step in steps]
        arcs = [(i - 1, i) for i in range(1, len(steps)) if owners[i - 1] == owners[i]]
        shop = ShopInstance(name, operations, arcs, source=self.table.source, terms=self.terms)
        shop.reading, shop.notes = self.reading, tuple(self.table.notes)
        return shop

    def ticks(self, time: float) -> int:
        return in_ticks(time, self.terms.scale)

    def line(self, step: RoutingStep) -> int:
        return self.table.rows[step.row].line


def operation_rows(
    page: ShopPage,
    flexible: bool = False,
    dates: tuple[str, ...] = (),
    machines: Sequence[Heading] = MACHINE_HEADINGS,
) -> Routings:
    """`dates` are the kinds to read, if the table has them."""
    if not page.is_titled:
        raise Misfit(OPERATION_COLUMNS + found_columns(page.top[0]), page.source)
    table = page.table
    job, machine = first_column(table, JOB_HEADINGS), first_column(table, machines)
    duration = None if machine is None else first_column(table, DURATION_HEADINGS)
    if job is None or machine is None or duration is None:
        missing = "job" if job is None else "machine" if machine is None else "duration"
        cause = f"{OPERATION_COLUMNS}{found_columns(table.header)}, of which none is the {missing}"
        raise Misfit(cause, page.source, table.header_line)
    check_filled(table)
    times = table_times(table, [duration], "a duration")[:, 0].tolist()
    options = [{m: time} for m, time in zip(machine_labels(table, machine), times, strict=True)]
    return routings(table, job, [machine, duration], [duration], options, flexible, dates)


def machine_column_rows(page: ShopPage) -> Routings:
    """A cell is empty where a machine cannot do the operation."""
    if not page.is_titled:
        raise Misfit(MACHINE_COLUMNS, page.source)
    table = page.table
    job = first_column(table, JOB_HEADINGS)
    steps = [c for kind in STEP_HEADINGS + OPERATION_HEADINGS for c in table.columns(kind)]
    if job is None or not steps or any(map(table.columns, MACHINE_HEADINGS)):
        raise Misfit(MACHINE_COLUMNS, page.source, table.header_line)
    check_filled(table)
    columns = machine_columns(table, [job, *steps])
    if table.columns(DURATION_HEADINGS[0]) or set(columns) <= set(table.columns(ANY_DURATION)):
        raise Misfit(MACHINE_COLUMNS, page.source, table.header_line)
    options = [
        {
            table.header[c]: time
            for c, time in zip(columns, row, strict=True)
            if not math.isnan(time)
        }
        for row in table_times(table, columns, "a duration", math.nan).tolist()
    ]
    if {} in options:
        line = table.rows[options.index({})].line
        raise InputError("this operation has no time on any machine", table.source, line)
    if any(len(row) > 1 and 0 in row.values() for row in options):
        table.notes.append("0 is read as a time; leave a cell empty where a machine cannot work")
    return routings(table, job, columns, columns, options, True, ())


def found_columns(header: list[str]) -> str:
    return f" (it has {short_list(list(filter(None, header)))})" if header else ""


def check_filled(table: Table) -> None:
    if not table.rows:
        raise InputError("there are no rows below the header", table.source, table.header_line)


def routings(
    table: Table,
    job: int,
    used: list[int],
    timed: list[int],
    options: list[dict[str, float]],
    flexible: bool,
    date_kinds: tuple[str, ...],
) -> Routings:
    """`options` are each row's times by machine, from the columns `used`."""
    labels = job_labels(table, job)
    rows_of: dict[str, list[int]] = {name: [] for name in sorted(set(labels), key=natural_key)}
    for row, label in enumerate(labels):
        rows_of[label].append(row)
    order = StepOrder(table, job, list(rows_of.values()))
    jobs = [order.steps(name, rows, options, flexible) for name, rows in rows_of.items()]
    steps = [step for job in jobs for step in job]
    columns = {
        kind: column
        for kind in date_kinds
        if (column := table.column(DATE_HEADINGS[kind])) is not None
    }
    dates = {kind: job_dates(table, column, kind, rows_of) for kind, column in columns.items()}
    every_date = [date for values in dates.values() for date in values]
    horizon = sum(max(step.times.values()) for step in steps) + max(every_date, default=0)
    times = np.array([*(time for row in options for time in row.values()), *every_date])
    terms = Terms(
        scale=(scale := tick_scale(table, times, horizon)),
        unit=common_unit(table, [*timed, *columns.values()]),
        jobs=list(rows_of),
        machines=plain_numbers(sorted({m for row in options for m in row}, key=natural_key)),
        operations=[step.labels for step in steps],
        listed=sorted(range(len(steps)), key=lambda index: steps[index].row),
    )
    reading = table.reading([*dict.fromkeys([job, *order.columns, *used, *columns.values()])])
    ticks = {kind: [in_ticks(date, scale) for date in values] for kind, values in dates.items()}
    in_order = ", steps in the order of the rows" * (order.ranks is None)
    return Routings(table, jobs, ticks, terms, reading + in_order)


def job_dates(table: Table, column: int, kind: str, rows_of: dict[str, list[int]]) -> list[float]:
    """A job's date stands in any of its rows, or in all."""
    values = table_times(table, [column], f"a {kind} date", math.nan)[:, 0].tolist()
    dates = []
    for name, rows in rows_of.items():
        given = {values[row] for row in rows if not math.isnan(values[row])}
        if len(given) > 1 or not (given or kind == "release"):
            cause = f"job {quoted(name)} needs one {kind} date, but has {len(given)}"
            raise InputError(cause, table.source, table.rows[rows[-1]].line)
        dates.append(max(given, default=0.0))
    return dates
