"""Reads a table with a row for each operation, or for each machine that can do one."""

import math
from typing import NamedTuple

import numpy as np

from ....files.errors import InputError, counted, quoted, short_list
from ....files.tabular.durations import known_unit
from ....files.tabular.table import Table
from ...dates import Dates
from ...layouts import Misfit
from ...terms import Terms
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, Operation, ShopInstance
from .columns import (
    DATE_ROLES,
    JOB_ROLE,
    MACHINE_ROLE,
    MACHINES_ROLE,
    OPERATION_ROLE,
    STEP_ROLE,
    TIME_ROLE,
    UNIT_ROLE,
    check_machine_grid,
    machine_grid,
)
from .durations import TableTimes, common_unit, grid_times, in_ticks
from .names import job_labels, machine_labels, natural_key, plain_numbers
from .reading import PageKind, ShopPage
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


def operation_rows(
    page: ShopPage, flexible: bool = False, dates: tuple[str, ...] = (), staged: bool = False
) -> Routings:
    """`dates` are the kinds to read, if the table has them. If it is `staged`, a column of steps
    may stand for the machines."""
    if page.kind is not PageKind.TITLED:
        raise Misfit(OPERATION_COLUMNS + found_columns(page.top.titles), page.source)
    table = page.table
    job = table.columns(JOB_ROLE)
    machine = table.columns(MACHINE_ROLE) or (table.columns(STEP_ROLE) if staged else [])
    timed = machine and table.columns(TIME_ROLE)
    if not (job and timed) or MACHINES_ROLE.name in table.named:
        missing = "job" if not job else "time" if machine else "machine"
        cause = OPERATION_COLUMNS + found_columns(table.header, f", of which none is the {missing}")
        raise Misfit(cause, page.source, table.header_line)
    table.check_filled()
    dated = {kind: c for kind in dates if (c := table.column(DATE_ROLES[kind])) is not None}
    units = unit_columns(table, timed)
    columns = [*timed, *dated.values()]
    times = TableTimes(table, columns, columns, *units[:1])
    labels = machine_labels(table, machine)
    options = [{m: time} for m, time in zip(labels, times.summed(timed), strict=True)]
    roles = {"machines": machine, "times": timed, "units": units}
    return routings(times, job, roles, options, flexible, dated)


def unit_columns(table: Table, timed: list[int]) -> list[int]:
    """A unit may also be that of a quantity, where m is a metre."""
    is_stated = bool(common_unit(table, timed))
    found = [
        column
        for column in table.candidates(UNIT_ROLE)
        if any(map(known_unit, {label.lower() for label in table.labels(column)} - {"m"}))
        and not (is_stated and UNIT_ROLE.rank(table.title(column)))
    ]
    return table.columns(UNIT_ROLE) if found[1:] or UNIT_ROLE.name in table.named else found


def machine_column_rows(page: ShopPage) -> Routings:
    """A cell is empty where a machine cannot do the operation."""
    if page.kind is not PageKind.TITLED:
        raise Misfit(MACHINE_COLUMNS, page.source)
    table = page.table
    misfit = Misfit(MACHINE_COLUMNS, page.source, table.header_line)
    job, told = table.columns(JOB_ROLE), MACHINES_ROLE.name in table.named
    steps = table.candidates(STEP_ROLE) + table.candidates(OPERATION_ROLE)
    if not job or not (told or (steps and not table.candidates(MACHINE_ROLE))):
        raise misfit
    table.check_filled()
    grid = machine_grid(table, None, [*job, *steps])
    columns = grid.columns
    ranks = {TIME_ROLE.rank(table.title(column)) for column in columns}
    if not told and (0 in ranks or None not in ranks or TIME_ROLE.name in table.named):
        raise misfit
    times = grid_times(table, columns, [])
    cells = times.read(columns, "a duration", math.nan)
    check_machine_grid(grid, cells)
    options = [
        {table.title(c): time for c, time in zip(columns, row, strict=True) if not math.isnan(time)}
        for row in cells.tolist()
    ]
    if {} in options:
        raise table.error("this operation has no time on any machine", options.index({}))
    if any(len(row) > 1 and 0 in row.values() for row in options):
        table.notes.append("0 is read as a time; leave a cell empty where a machine cannot work")
    return routings(times, job, {"machines": columns}, options, True, {})


def found_columns(header: list[str], lack: str = "") -> str:
    titles = f" (it has {short_list(list(filter(None, header)))}){lack}"
    return f"{titles}, or --columns job=TITLE,machine=TITLE,time=TITLE to name them" * bool(header)


def routings(
    times: TableTimes,
    job: list[int],
    roles: dict[str, list[int]],
    options: list[dict[str, float]],
    flexible: bool,
    dated: dict[str, int],
) -> Routings:
    """`options` are each row's times by machine, from the columns of `roles`."""
    table = times.table
    labels = job_labels(table, job)
    rows_of: dict[str, list[int]] = {name: [] for name in sorted(set(labels), key=natural_key)}
    for row, label in enumerate(labels):
        rows_of[label].append(row)
    order = StepOrder(table, job, rows_of)
    jobs = [order.steps(name, rows, options, flexible) for name, rows in rows_of.items()]
    steps = [step for job in jobs for step in job]
    dates = {kind: job_dates(times, column, kind, rows_of) for kind, column in dated.items()}
    every = np.array([time for row in options for time in row.values()])
    scale, ticks = times.scaled(every, sum(max(step.times.values()) for step in steps), dates)
    terms = Terms(
        scale=scale,
        unit=times.unit,
        jobs=list(rows_of),
        machines=plain_numbers(sorted({m for row in options for m in row}, key=natural_key)),
        operations=[step.labels for step in steps],
        listed=sorted(range(len(steps)), key=lambda index: steps[index].row),
    )
    roles = {counted(len(jobs), "job"): job, "steps": order.columns} | roles
    roles |= {f"{kind} dates": [column] for kind, column in dated.items()}
    in_order = "steps in the order of the rows" * (order.ranks is None)
    return Routings(table, jobs, ticks, terms, table.roles_reading(roles, times.remark, in_order))


def job_dates(
    times: TableTimes, column: int, kind: str, rows_of: dict[str, list[int]]
) -> list[float]:
    """A job's date stands in any of its rows, or in all."""
    values = times.read([column], f"a {kind} date", math.nan)[:, 0].tolist()
    dates = []
    for name, rows in rows_of.items():
        given = {values[row] for row in rows if not math.isnan(values[row])}
        if len(given) > 1 or not (given or kind == "release"):
            cause = f"job {quoted(name)} needs one {kind} date, but has {len(given)}"
            raise times.table.error(cause, rows[-1])
        dates.append(max(given, default=0.0))
    return dates
