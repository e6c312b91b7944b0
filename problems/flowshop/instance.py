"""A flow shop, and its reader."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...files.errors import InputError
from ...files.json_text import json_field, whole_numbers
from ...files.numbers import integer_rows
from ...files.sizes import cell_count, length_of
from ...files.text import FilePath, plain_name
from ..dates import Dates, array_dates, check_dates, split_dates
from ..shop.formats.jobshop import parse_routes, with_hint
from ..shop.formats.rows import read_shop_text, shop_lines
from ..shop.instance import MAX_HORIZON
from ..specification import Instance, fingerprint_of

MAKESPAN, COMPLETION, TARDINESS = range(3)
MAX_FLOW_OPERATIONS = 10_000_000
FLOW_LIMIT = f"a flow shop has at most {MAX_FLOW_OPERATIONS:,} operations"


class FlowInstance(Instance):
    """`times` has a row for each job."""

    def __init__(
        self, name: str, times: Any, dates: Dates, goal: int = MAKESPAN, source: object = None
    ) -> None:
        self.name, self.dates, self.goal, self.source = name, dates, goal, source
        if len({len(row) for row in times}) != 1 or not len(times[0]):
            raise InputError(
                "there must be at least one job, each with a time on every machine", source
            )
        if sum(sum(map(int, row)) for row in times) >= MAX_HORIZON:
            raise InputError(
                f"the times add up to {MAX_HORIZON:,} or more; use a coarser unit", source
            )
        self.times, self.size = np.array(times, np.int32, order="C"), len(times)
        check_dates(dates, self.size, source)
        if "release" in dates:
            raise InputError("a flow shop has no release dates", source)
        if goal == TARDINESS and not dates:
            raise InputError(
                "tardiness needs a line 'due: ...'; `generate --base` adds one", source
            )
        self.fingerprint = fingerprint_of(
            self.times, self.size, goal, dates if goal == TARDINESS else None
        )

    def __repr__(self) -> str:
        return f"<flow shop {self.name!r}: {self.size} jobs, {self.times.shape[1]} machines>"


def load_flow(source: Any, goal: int = MAKESPAN) -> FlowInstance:
    if isinstance(source, FlowInstance):
        return (
            source
            if source.goal == goal
            else FlowInstance(source.name, source.times, source.dates, goal, source.source)
        )
    if isinstance(source, str | os.PathLike):
        text = read_shop_text(source, 2 * MAX_FLOW_OPERATIONS, FLOW_LIMIT, per_job=1)
        body, dates = split_dates(text, source)
        try:
            return FlowInstance(
                plain_name(source).stem, parse_times(body, source), dates, goal, source
            )
        except InputError as error:
            raise with_hint(error, text, "a flow shop") from None
    fields = dict(source) if isinstance(source, Mapping) else {"times": source}
    rows = json_field(fields, "times", "the instance", None)
    if length_of(rows) > MAX_FLOW_OPERATIONS or cell_count(rows) > MAX_FLOW_OPERATIONS:
        raise InputError(FLOW_LIMIT)
    times = [
        whole_numbers(row, "a job's times", None)
        for row in (rows if hasattr(rows, "__iter__") else [])
    ]
    return FlowInstance("unnamed", times, array_dates(fields), goal)


def parse_times(text: str, path: FilePath) -> list[list[int]]:
    """Taillard's matrix has a line for each machine, and the pair layout one for each job."""
    header, lines = shop_lines(text, path)
    jobs, machines = header[1][:2]
    if jobs * machines > MAX_FLOW_OPERATIONS:
        raise InputError(FLOW_LIMIT, path, header[0])
    rows = integer_rows(lines, path)
    if len(rows) == machines and all(len(row) == jobs for _, row in rows):
        return [list(column) for column in zip(*(row for _, row in rows), strict=True)]
    if len(rows) != jobs:
        cause = (
            f"expected {machines} lines of {jobs} times, or {jobs} lines of pairs, but"
            f" there are {len(rows)} lines"
        )
        raise InputError(cause, path, (rows or [header])[-1][0])
    routes = parse_routes(header, rows, path)
    for (line, _), route in zip(rows, routes, strict=True):
        if [machine - route[0][0] for machine, _ in route] != list(range(machines)):
            raise InputError(
                "this job does not take the machines in their order; is it a job shop?", path, line
            )
    return [[time for _, time in route] for route in routes]
