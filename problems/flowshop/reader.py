"""Reads flow shops: Taillard's matrix either way round, OR-Library's pairs, tables and arrays."""

import functools
import statistics
from collections.abc import Mapping
from typing import Any

from ...files.errors import InputError, counted
from ..dates import array_dates
from ..layouts import Misfit
from ..shop.formats.jobshop import (
    JOBSHOP_READER,
    OPERATIONS_LAYOUT,
    PAIRS_LAYOUT,
    PAIRS_READING,
    array_rows,
    check_lengths,
    pair_routes,
)
from ..shop.formats.reading import ShopPage, ShopReader
from ..specification import FileLayout
from .instance import FLOW_LIMIT, MAX_FLOW_OPERATIONS, FlowInstance
from .tables import flow_of_grid, flow_of_operations


def flow_from_arrays(source: Any, goal: int) -> FlowInstance:
    if isinstance(source, FlowInstance):
        return source.with_goal(goal)
    fields = dict(source) if isinstance(source, Mapping) else {"times": source}
    times = array_rows(fields, "times", MAX_FLOW_OPERATIONS, FLOW_LIMIT)
    return FlowInstance("unnamed", times, array_dates(fields), goal)


def flow_reader(goal: int) -> ShopReader:
    def layout(name: str, description: str, parse: Any, **options: str) -> FileLayout:
        return FileLayout(name, description, functools.partial(parse, goal=goal, **options))

    return ShopReader(
        "a flow shop",
        [
            layout(*OPERATIONS_LAYOUT, flow_of_operations),
            layout("job-rows", "a table with a row for each job", flow_of_grid, row="job"),
            layout(
                "machine-rows", "a table with a row for each machine", flow_of_grid, row="machine"
            ),
        ],
        [
            layout("taillard", "the counts, then a line for each machine", flow_of_machine_lines),
            layout("transposed", "the counts, then a line for each job", flow_of_job_lines),
            layout(*PAIRS_LAYOUT, flow_of_pairs),
        ],
        2 * MAX_FLOW_OPERATIONS,
        FLOW_LIMIT,
        (*JOBSHOP_READER.roles, "machines", "release", "due"),
        functools.partial(flow_from_arrays, goal=goal),
    )


def flow_shape(page: ShopPage) -> tuple[int, int, tuple[int, int]]:
    """The header's jobs and machines; and how many lines follow, with how many numbers on most."""
    block = page.block
    jobs, machines = block.shape()
    widths = [len(text.split()) for _, text in block.body] or [0]
    if jobs * machines > MAX_FLOW_OPERATIONS:
        raise InputError(FLOW_LIMIT, page.source, block.line)
    return jobs, machines, (len(block.body), statistics.mode(widths))


def numbered_flow(page: ShopPage, times: Any, goal: int, reading: str) -> FlowInstance:
    flow = FlowInstance(page.name, times, page.block.dates(), goal, page.source)
    flow.reading = reading
    return flow


def flow_of_machine_lines(page: ShopPage, goal: int) -> FlowInstance:
    block, (jobs, machines, shape) = page.block, flow_shape(page)
    if shape != (machines, jobs):
        raise Misfit(f"{counted(machines, 'line')} of {counted(jobs, 'time')}", page.source)
    check_lengths(block, jobs)
    times = list(zip(*(row for _, row in block.rows), strict=True))
    flow = numbered_flow(page, times, goal, "a line for each machine")
    if jobs == machines > 1 and not (page.chosen or block.labels or block.header[2:]):
        flow.notes = (
            "with as many jobs as machines, each line is read as a machine, as Taillard has it;"
            " give --layout transposed if it is a job",
        )
    return flow


def flow_of_job_lines(page: ShopPage, goal: int) -> FlowInstance:
    jobs, machines, shape = flow_shape(page)
    # A square matrix has always been Taillard's: his instances of 20 by 20 are passed around so.
    if shape != (jobs, machines) or (jobs == machines and not page.chosen):
        raise Misfit(f"{counted(jobs, 'line')} of {counted(machines, 'time')}", page.source)
    check_lengths(page.block, machines)
    return numbered_flow(page, [row for _, row in page.block.rows], goal, "a line for each job")


def flow_of_pairs(page: ShopPage, goal: int) -> FlowInstance:
    jobs, machines, shape = flow_shape(page)
    if shape[0] != jobs or shape[1] <= machines:
        raise Misfit(f"{counted(jobs, 'line')} of {counted(machines, 'pair')}", page.source)
    routes = pair_routes(page)
    for (line, _), route in zip(page.block.body, routes, strict=True):
        if len(route) != machines:
            cause = f"this job has {counted(len(route), 'operation')}, not one on each machine"
            raise InputError(f"{cause}; is it a job shop, or cut short?", page.source, line)
        if [machine - route[0][0] for machine, _ in route] != list(range(machines)):
            cause = "this job does not take the machines in their order; is it a job shop?"
            raise InputError(cause, page.source, line)
    times = [[time for _, time in route] for route in routes]
    return numbered_flow(page, times, goal, PAIRS_READING)
