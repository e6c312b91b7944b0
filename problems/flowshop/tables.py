"""Reads a flow shop's table: a row for each job, for each machine or for each operation."""

import re

import numpy as np

from ...files.errors import InputError, quoted
from ...files.tabular.cells import is_numeral
from ...files.tabular.frame import FRAME_SOURCE
from ...files.tabular.header import Heading, counting, filled_count
from ...files.tabular.table import Table
from ..layouts import Misfit
from ..shop.formats.columns import (
    DATE_HEADINGS,
    DURATION_HEADINGS,
    JOB_HEADINGS,
    MACHINE_HEADINGS,
    STEP_HEADINGS,
    first_column,
    machine_columns,
)
from ..shop.formats.durations import common_unit, in_ticks, table_times, tick_scale
from ..shop.formats.names import filled_labels
from ..shop.formats.reading import ShopPage
from ..shop.formats.routings import check_filled, operation_rows
from ..terms import Terms
from .instance import FLOW_LIMIT, MAX_FLOW_OPERATIONS, TARDINESS, FlowInstance

# The first title, above the names of the rows.
JOB_CORNER = Heading("job", "(job|order|task|product|part)s?(machines?)?|id|name|no|nr|index|")
MACHINE_CORNER = Heading("machine", "(machine|stage|station)s?(jobs?)?")
# Titles of what is no shop: the header of a file of numbers, and a list of results.
FOREIGN_TITLE = Heading("", r"\w*machines")
RESULTS_CORNER = Heading("", "n|instances?|problem|file|design")
NUMBERED_JOB = re.compile(r"(?i)(j|job|order)[ _]?[0-9]+")
NUMBERED_MACHINE = re.compile(r"(?i)(m|machine|stage)[ _]?[0-9]+")


def date_kinds(goal: int) -> tuple[str, ...]:
    """Release dates are read only to be refused."""
    return ("release", "due") if goal == TARDINESS else ("release",)


def flow_of_operations(page: ShopPage, goal: int) -> FlowInstance:
    """Each stage is a machine, so a column of stages or steps may stand for the machines."""
    routings = operation_rows(
        page, dates=date_kinds(goal), machines=MACHINE_HEADINGS + STEP_HEADINGS
    )
    routes = [[machine for step in job for machine in step.times] for job in routings.jobs]
    for job, route in zip(routings.jobs, routes, strict=True):
        if route != routes[0] or len(set(route)) < len(route):
            name, first = (quoted(steps[0].labels["job"]) for steps in (job, routings.jobs[0]))
            cause = "comes back to a machine" if route == routes[0] else f"differs from {first}"
            raise InputError(
                f"the route of job {name} {cause}; is it a job shop?",
                page.source,
                routings.line(job[0]),
            )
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
    if label is None and table.header and table.labels(columns[0]) == counting(len(table.rows), 1):
        table.notes.append(
            f"{quoted(table.header[columns[0]])} counts the rows, but is read as times"
        )
    dated = {k: c for k in date_kinds(goal) if (c := table.column(DATE_HEADINGS[k])) is not None}
    times = table_times(table, columns, "a duration")
    dates = {k: table_times(table, [c], f"a {k} date")[:, 0] for k, c in dated.items()}
    every = np.concatenate([times.ravel(), *dates.values()])
    with np.errstate(over="ignore"):
        horizon = float(times.sum()) + max((float(d.max()) for d in dates.values()), default=0)
    scale = tick_scale(table, every, horizon)
    across = [table.header[column] for column in columns] if table.header else []
    down = [] if label is None else distinct_labels(table, label, row)
    jobs, machines = (down, across) if row == "job" else (across, down)
    rows = (times if row == "job" else times.T).tolist()
    unit = common_unit(table, [*(c for c in columns if has_unit(table, c)), *dated.values()])
    flow = FlowInstance(
        page.name,
        [[in_ticks(time, scale) for time in job] for job in rows],
        {k: [in_ticks(date, scale) for date in d.tolist()] for k, d in dates.items()},
        goal,
        page.source,
        Terms(scale, unit, jobs, machines),
    )
    used = [column for column in (label, *columns, *dated.values()) if column is not None]
    flow.reading = f"a row for each {row}, {table.reading(used)}"
    flow.notes = tuple(table.notes)
    return flow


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
    job, machine = (first_column(table, kind) for kind in (JOB_HEADINGS, MACHINE_HEADINGS))
    # A machine may be called Processing, so such a title alone says nothing.
    stepped = any(map(table.columns, STEP_HEADINGS))
    if job is not None:
        timed = stepped and any(map(table.columns, DURATION_HEADINGS))
        return job, "operation" if machine is not None or timed else "job"
    if machine is not None and any(map(table.columns, DURATION_HEADINGS)):
        return machine, "operation"
    corner = table.header[0] if table.header else None
    if machine is not None or (corner and MACHINE_CORNER.matches(corner)):
        return machine or 0, "machine"
    label = 0 if table.is_labelled or (corner and JOB_CORNER.matches(corner)) else None
    # A DataFrame's index may stand before its names.
    if corner == "" and table.width > 1 and not any(is_numeral(r.cells[1]) for r in table.rows):
        label = 1
    titles = table.header[0 if label is None else label + 1 :]
    labels = [] if label is None else table.labels(label)
    for names, pattern in ((titles, NUMBERED_JOB), (labels, NUMBERED_MACHINE)):
        if names and all(map(pattern.fullmatch, names)):
            return label, "machine"
    return label, "job" if titles or labels or table.source == FRAME_SOURCE else "either"


def has_unit(table: Table, column: int) -> bool:
    """Brackets after a machine's name may hold anything."""
    bracketed = re.search(r"[(\[](.{1,20})[)\]]$", table.header[column]) if table.header else None
    return bracketed is not None and DURATION_HEADINGS[-1].matches(bracketed[1])


def distinct_labels(table: Table, column: int, what: str) -> list[str]:
    labels = filled_labels(table, column, what)
    lines: dict[str, int] = {}
    for label, (line, _) in zip(labels, table.rows, strict=True):
        if label in lines:
            cause = f"{what} {quoted(label)} was already given on line {lines[label]}"
            raise InputError(cause, table.source, line)
        lines[label] = line
    return labels
