"""Reads a flow shop's table: a row for each job, for each machine or for each operation."""

import itertools
import re

import numpy as np

from ...files.errors import InputError, counted, quoted
from ...files.tabular.cells import is_summary
from ...files.tabular.durations import known_unit, title_unit
from ...files.tabular.frame import FRAME_SOURCE
from ...files.tabular.grid import first_repeat
from ...files.tabular.header import counts_up
from ...files.tabular.table import Table, lines_phrase
from ..layouts import Misfit
from ..shop.formats.columns import (
    BESIDE_TIMES,
    DATE_ROLES,
    JOB_CORNER,
    JOB_ROLE,
    MACHINE_CORNER,
    MACHINE_ROLE,
    MACHINES_ROLE,
    STEP_ROLE,
    TIME_ROLE,
    check_machine_grid,
    machine_grid,
    unnumbered,
)
from ..shop.formats.durations import TableTimes, grid_times, in_ticks
from ..shop.formats.reading import PageKind, ShopPage
from ..shop.formats.routings import operation_rows
from ..terms import Terms
from .instance import FLOW_LIMIT, MAX_FLOW_OPERATIONS, TARDINESS, FlowInstance

NUMBERED_JOB = re.compile(r"(?i)(j|job|order)[ _]?[0-9]+")
NUMBERED_MACHINE = re.compile(r"(?i)(m|machine|stage)[ _]?[0-9]+")


def date_kinds(goal: int) -> tuple[str, ...]:
    """Release dates are read only to be refused."""
    return ("release", "due") if goal == TARDINESS else ("release",)


def flow_of_operations(page: ShopPage, goal: int) -> FlowInstance:
    """Each stage is a machine, so a column of stages or steps may stand for the machines."""
    routings = operation_rows(page, dates=date_kinds(goal), staged=True)
    routes = [[machine for step in job for machine in step.times] for job in routings.jobs]
    for job, route in zip(routings.jobs, routes, strict=True):
        if route != routes[0] or len(set(route)) < len(route):
            name, first = (quoted(steps[0].labels["job"]) for steps in (job, routings.jobs[0]))
            cause = "comes back to a machine" if route == routes[0] else f"differs from {first}"
            cause = f"the route of job {name} {cause}; is it a job shop?"
            raise routings.table.error(cause, job[0].row)
    times = [
        [routings.ticks(time) for step in job for time in step.times.values()]
        for job in routings.jobs
    ]
    first_rows = [min(step.row for step in job) for job in routings.jobs]
    listed = sorted(range(len(times)), key=first_rows.__getitem__)
    terms = routings.terms._replace(machines=routes[0], operations=(), listed=listed)
    flow = FlowInstance(page.name, times, routings.dates, goal, page.source, terms)
    flow.reading, flow.notes = routings.reading, tuple(routings.table.notes)
    return flow


def flow_of_grid(page: ShopPage, goal: int, row: str) -> FlowInstance:
    """Each `row` is a "job", with a column for each machine, or a "machine"."""
    misfit = Misfit(f"a table with a row for each {row}", page.source)
    if page.kind is PageKind.NUMBERS:
        raise misfit
    table = page.table.without_first_row() if page.table.counts_columns else page.table
    table.check_filled()
    label, kind = row_names(table)
    if kind == "operation" or (kind not in (row, "either") and not page.chosen):
        raise misfit
    grid = machine_grid(table, label)
    if not (columns := grid.columns):
        raise misfit
    if len(columns) * len(table.rows) > MAX_FLOW_OPERATIONS:
        raise InputError(FLOW_LIMIT, page.source)
    dated = {k: c for k in date_kinds(goal) if (c := table.column(DATE_ROLES[k])) is not None}
    reader = grid_times(table, columns, list(dated.values()))
    dates = {k: reader.read([c], f"a {k} date")[:, 0].tolist() for k, c in dated.items()}
    if row == "machine" and label is not None:
        grid.table, dates = without_date_rows(reader, label, columns, goal)
    down = grid.labels = [] if label is None else row_labels(grid.table, label, row)
    times = reader.read(columns, "a duration", rows=grid.table.rows)
    check_machine_grid(grid, times)
    scale, ticks = reader.scaled(times, float(times.sum()), dates)
    jobs, machines = (down, grid.titles) if row == "job" else (grid.titles, down)
    by_job = (times if row == "job" else times.T).tolist()
    whole = [[in_ticks(time, scale) for time in job] for job in by_job]
    terms = Terms(scale, reader.unit, jobs, machines)
    flow = FlowInstance(page.name, whole, ticks, goal, page.source, terms)
    roles = {counted(len(down), row): [] if label is None else [label], "times": columns}
    roles |= {f"{kind} dates": [column] for kind, column in dated.items()}
    flow.reading = f"a row for each {row}, {table.roles_reading(roles, reader.remark)}"
    flow.notes = tuple(table.notes)
    return flow


def without_date_rows(
    reader: TableTimes, label: int, columns: list[int], goal: int
) -> tuple[Table, dict[str, list[float]]]:
    """Where each job has a column, its dates and its weight have rows among the machines'."""
    table, dates = reader.table, {}
    beside = [row for row in table.rows if BESIDE_TIMES.matches(row.cells[label])]
    for row, kind in itertools.product(beside, date_kinds(goal)):
        if DATE_ROLES[kind].matches(name := row.cells[label]):
            if kind in dates or len({known_unit(title_unit(name)), reader.stated} - {""}) > 1:
                cause = f"give the {kind} dates once, in the unit of the times"
                raise InputError(cause, table.source, row.line)
            dates[kind] = reader.read(columns, f"a {kind} date", rows=[row])[0].tolist()
    if beside:
        table.notes.append(f"read as no machine: {lines_phrase(beside)}")
    lines = {row.line for row in beside}
    table = table.with_rows([row for row in table.rows if row.line not in lines])
    table.check_filled()
    return table, dates


def row_labels(table: Table, column: int, what: str) -> list[str]:
    """Refuses a row that is neither a job nor a machine, or that was given before."""
    labels = table.names(column, what)
    if second := first_repeat(labels):
        line = table.rows[labels.index(name := labels[second])].line
        raise table.error(f"{what} {quoted(name)} was already given on line {line}", second)
    for index, name in enumerate(labels):
        if BESIDE_TIMES.matches(name):
            cause = f"the row {quoted(name)} is no job; give --layout machine-rows if the jobs"
            raise table.error(f"{cause} are the columns, or else remove it", index)
        if is_summary(name, within=True):
            cause = f"{quoted(name)} looks like a row of totals; remove or rename it"
            raise table.error(cause, index)
    odd = labels[0] if not table.header and counts_up(table.rows[0].cells[1:]) else ""
    if odd := odd or unnumbered(labels):
        table.notes.append(f"the row {quoted(odd)} is read as times, like the others")
    return labels


def row_names(table: Table) -> tuple[int | None, str]:
    """The column that names the rows, and whether a row is a job, a machine, either of them or an
    operation."""
    job, machine = table.column(JOB_ROLE), table.column(MACHINE_ROLE)
    if MACHINES_ROLE.name in table.named and job is not None:
        return job, "job"
    # A machine may be called Processing, so such a title alone says nothing.
    timed = bool(table.candidates(TIME_ROLE))
    if job is not None:
        stepped = table.candidates(STEP_ROLE) or TIME_ROLE.name in table.named
        return job, "operation" if machine is not None or (timed and stepped) else "job"
    if machine is not None and timed:
        return machine, "operation"
    if JOB_ROLE.name in table.named and machine is None:
        return None, "job"
    corner = table.header[0] if table.header else None
    if machine is not None or (corner and MACHINE_CORNER.matches(corner)):
        return machine or 0, "machine"
    label = 0 if corner == "" or table.holds_names(0) or (corner and is_corner(table)) else None
    # A DataFrame's index may stand before its names.
    if corner == "" and table.width > 1 and table.holds_names(1):
        label = 1
    titles = table.header[0 if label is None else label + 1 :]
    labels = [] if label is None else table.labels(label)
    for names, pattern in ((titles, NUMBERED_JOB), (labels, NUMBERED_MACHINE)):
        if names and all(map(pattern.fullmatch, names)):
            return label, "machine"
    return label, "job" if titles or labels or table.source == FRAME_SOURCE else "either"


def is_corner(table: Table) -> bool:
    """Whether the first title stands above the numbers of the rows, and not above times."""
    corner, *titles = table.header
    if JOB_CORNER.matches(corner) or "\\" in corner or (titles[1:] and counts_up(titles)):
        return True
    first, *stems = (re.sub(r"[0-9]+", "0", title) for title in table.header)
    if first in stems or 0 in table.named.get(MACHINES_ROLE.name, ()):
        return False
    cells = table.labels(0)
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    counts = len(numbers) == len(cells) and set(np.diff(numbers)) == {1}
    if counts and (len(cells) > 2 or numbers[0] == 1):
        doubt = f"the column {quoted(corner)} may number the jobs, or hold times"
        remedy = f"give --columns job={corner}, or --columns job= if it holds times"
        # A few times may rise by chance, while jobs are numbered from 0, 1 or a hundred.
        by_chance = len(cells) == 2 or (1 < numbers[0] < 100 and len(cells) <= 5)
        is_like = not unnumbered(table.header) and "/" not in corner
        table.doubt(doubt, remedy, taken="is read as times" * (by_chance and is_like))
    return False
