"""Reads a flow shop's table: a row for each job, for each machine or for each operation."""

import itertools
import re

import numpy as np

from ...files.errors import InputError, counted, quoted
from ...files.tabular.cells import is_numeral, is_summary
from ...files.tabular.durations import known_unit, title_unit
from ...files.tabular.frame import FRAME_SOURCE
from ...files.tabular.header import counts_up, filled_count
from ...files.tabular.roles import ColumnRole
from ...files.tabular.table import Table, lines_phrase
from ..layouts import Misfit
from ..shop.formats.columns import (
    BESIDE_TIMES,
    DATE_ROLES,
    JOB_ROLE,
    MACHINE_ROLE,
    MACHINES_ROLE,
    STEP_ROLE,
    TIME_ROLE,
    check_machine_columns,
    machine_columns,
    sums_up,
    unnumbered,
)
from ..shop.formats.durations import TableTimes, grid_times, in_ticks, tick_scale
from ..shop.formats.reading import ShopPage
from ..shop.formats.routings import check_filled, operation_rows
from ..terms import Terms
from .instance import FLOW_LIMIT, MAX_FLOW_OPERATIONS, TARDINESS, FlowInstance

# The first title, above the names of the rows.
JOBS, STAGES = "(job|order|task|product|part)s?", "(machine|stage|station|operation|op|step)s?"
JOB_CORNER = ColumnRole("job", [f"{JOBS}({STAGES})?|id|name|no|nr|index|"])
MACHINE_CORNER = ColumnRole("machine", [f"(machine|stage|station)s?|{STAGES}{JOBS}"])
# Titles of what is no shop: the header of a file of numbers, and a list of results.
FOREIGN_TITLE = ColumnRole("", [r"\w*machines"])
RESULTS_CORNER = ColumnRole("", ["n|instances?|problem|file|design"])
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
    if not may_be_grid(page):
        raise misfit
    table = page.table.without_first_row() if page.table.counts_columns else page.table
    check_filled(table)
    label, kind = row_names(table)
    if kind == "operation" or (kind not in (row, "either") and not page.chosen):
        raise misfit
    columns = machine_columns(table, [label])
    if not columns:
        raise misfit
    if len(columns) * len(table.rows) > MAX_FLOW_OPERATIONS:
        raise InputError(FLOW_LIMIT, page.source)
    dated = {k: c for k in date_kinds(goal) if (c := table.column(DATE_ROLES[k])) is not None}
    reader = grid_times(table, columns, list(dated.values()))
    dates = {k: reader.read([c], f"a {k} date")[:, 0] for k, c in dated.items()}
    if row == "machine" and label is not None:
        table, dates = without_date_rows(reader, label, columns, goal)
    down = [] if label is None else distinct_labels(table, label, row)
    across = [table.header[column] for column in columns] if table.header else []
    times = reader.read(columns, "a duration", rows=table.rows)
    check_row_names(table, down, times)
    check_machine_columns(table, columns, times)
    every = np.concatenate([times.ravel(), *dates.values()])
    horizon = float(times.sum()) + max((float(d.max()) for d in dates.values()), default=0)
    scale = tick_scale(table, every, horizon)
    jobs, machines, times = (down, across, times) if row == "job" else (across, down, times.T)
    flow = FlowInstance(
        page.name,
        [[in_ticks(time, scale) for time in job] for job in times.tolist()],
        {k: [in_ticks(date, scale) for date in d.tolist()] for k, d in dates.items()},
        goal,
        page.source,
        Terms(scale, reader.unit, jobs, machines),
    )
    roles = {counted(len(down), row): [] if label is None else [label], "times": columns}
    roles |= {f"{kind} dates": [column] for kind, column in dated.items()}
    flow.reading = f"a row for each {row}, {table.roles_reading(roles, reader.remark)}"
    flow.notes = tuple(table.notes)
    return flow


def without_date_rows(
    reader: TableTimes, label: int, columns: list[int], goal: int
) -> tuple[Table, dict[str, np.ndarray]]:
    """Where each job has a column, its dates and its weight have rows among the machines'."""
    table, dates = reader.table, {}
    beside = [row for row in table.rows if BESIDE_TIMES.matches(row.cells[label])]
    for row, kind in itertools.product(beside, date_kinds(goal)):
        if DATE_ROLES[kind].matches(name := row.cells[label]):
            if kind in dates or len({known_unit(title_unit(name)), reader.stated} - {""}) > 1:
                cause = f"give the {kind} dates once, in the unit of the times"
                raise InputError(cause, table.source, row.line)
            dates[kind] = reader.read(columns, f"a {kind} date", rows=[row])[0]
    if beside:
        table.notes.append(f"read as no machine: {lines_phrase(beside)}")
    lines = {row.line for row in beside}
    check_filled(table := table.with_rows([row for row in table.rows if row.line not in lines]))
    return table, dates


def check_row_names(table: Table, down: list[str], times: np.ndarray) -> None:
    """Refuses a row that is neither a job nor a machine."""
    for index, name in enumerate(down):
        if BESIDE_TIMES.matches(name):
            cause = f"the row {quoted(name)} is no job; give --layout machine-rows if the jobs"
            raise table.error(f"{cause} are the columns, or else remove it", index)
        if is_summary(name, within=True) or (name == down[-1] and sums_up(name, times)):
            cause = f"{quoted(name)} looks like a row of totals; remove or rename it"
            raise table.error(cause, index)
    odd = down[0] if down and not table.header and counts_up(table.rows[0].cells[1:]) else ""
    if odd := odd or unnumbered(down):
        table.notes.append(f"the row {quoted(odd)} is read as times, like the others")


def may_be_grid(page: ShopPage) -> bool:
    """Lines of numbers that are cut short must not pass for a table."""
    header, rows = page.top
    if page.is_titled or (page.chosen and rows):
        return True
    if not rows:
        return False
    named = not any(is_numeral(next(filter(None, row.cells))) for row in rows)
    if header:
        corner, *titles = filter(None, header)
        if any(map(FOREIGN_TITLE.matches, titles)) or RESULTS_CORNER.matches(corner):
            return False
        if page.sheet.separator == " " and not (named or JOB_CORNER.matches(corner)):
            return False
        return all(len(row.cells) == len(header) for row in rows[:2]) or (named and bool(titles))
    if len(set(map(filled_count, rows))) > 1 or not is_numeral(rows[0].cells[-1]):
        return False
    is_tsv = ".tsv" in str(page.source).lower()
    return named or page.sheet.separator not in (" ", "\t") or is_tsv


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
    label = 0 if table.is_labelled or (corner and is_corner(table)) else None
    # A DataFrame's index may stand before its names.
    if corner == "" and table.width > 1 and not any(is_numeral(r.cells[1]) for r in table.rows):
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
        if len(cells) > 2 or unnumbered(table.header) or "/" in corner:
            raise table.error(f"{doubt}; {remedy}")
        table.notes.append(f"{doubt}, and is read as times; {remedy}")
    return False


def distinct_labels(table: Table, column: int, what: str) -> list[str]:
    labels = table.names(column, what)
    lines: dict[str, int] = {}
    for label, (line, _) in zip(labels, table.rows, strict=True):
        if label in lines:
            cause = f"{what} {quoted(label)} was already given on line {lines[label]}"
            raise InputError(cause, table.source, line)
        lines[label] = line
    return labels
