"""Reads job shops: OR-Library's pairs, Taillard's two matrices, and arrays."""

import os
import re
from collections.abc import Mapping
from typing import Any

from ....files.errors import InputError
from ....files.foreign import looks_like
from ....files.json_text import json_field, whole_numbers
from ....files.numbers import NumberRow, integer_rows
from ....files.text import FilePath, content_lines, plain_name, read_text
from ..instance import MAX_MACHINES, MAX_OPERATIONS, ShopInstance, chained_instance

# Each job's machines and times, in the order of its operations.
Routes = list[list[tuple[int, int]]]
MATRIX_LABEL = re.compile(r"(processing )?times\s*:?|machines\s*:?", re.IGNORECASE)


def load_jobshop(source: Any) -> ShopInstance:
    if isinstance(source, ShopInstance) and not source.presses:
        return source
    if isinstance(source, str | os.PathLike):
        return routes_instance(
            plain_name(source).stem, read_routes(read_text(source), source, "a job shop"), source
        )
    return routes_instance("unnamed", array_routes(source))


def routes_instance(name: str, routes: Routes, source: object = None) -> ShopInstance:
    return chained_instance(name, [[{m: time} for m, time in route] for route in routes], source)


def array_routes(source: Any) -> Routes:
    if not isinstance(source, Mapping):
        raise InputError("expected a path, or a dict of the arrays 'machines' and 'times'")
    machines, times = (
        [
            whole_numbers(row, f"a job's {key}", None)
            for row in json_field(dict(source), key, "the instance", None)
        ]
        for key in ("machines", "times")
    )
    if list(map(len, machines)) != list(map(len, times)):
        raise InputError("'machines' and 'times' must have the same shape, with a row for each job")
    return [list(zip(*job, strict=True)) for job in zip(machines, times, strict=True)]


def shop_rows(text: str, path: FilePath) -> tuple[NumberRow, list[NumberRow]]:
    """The header of jobs and machines, and the rows below it. A description may stand above it."""
    lines = [line for line in content_lines(text) if not MATRIX_LABEL.fullmatch(line[1])]
    first = next(
        (i for i, (_, line) in enumerate(lines) if re.match(r"-?\d+\s+-?\d+\b", line)), None
    )
    if first is None:
        raise InputError("expected a line with the numbers of jobs and machines", path)
    (line, header), *rows = integer_rows(lines[first:], path)
    if not (1 <= header[0] <= MAX_OPERATIONS and 1 <= header[1] <= MAX_MACHINES):
        limits = f"1 to {MAX_OPERATIONS:,} jobs and 1 to {MAX_MACHINES:,} machines"
        raise InputError(f"the header must give {limits}", path, line)
    return (line, header), rows


def with_hint(error: InputError, text: str, expected: str) -> InputError:
    """The error, or a better one if the text is plainly of another problem."""
    kind = looks_like(text)
    if kind == "a job shop or flow shop" and expected == "a blocking job shop":
        return error
    if kind and expected.removeprefix("a ") not in re.split(r"^a | or ", kind):
        return InputError(
            f"this looks like {kind}, not {expected} ({error.cause})", error.source, error.line
        )
    return error


def read_routes(text: str, path: FilePath, expected: str) -> Routes:
    try:
        return parse_routes(*shop_rows(text, path), path)
    except InputError as error:
        raise with_hint(error, text, expected) from None


def parse_routes(header: NumberRow, rows: list[NumberRow], path: FilePath) -> Routes:
    """The two layouts hold as many numbers: the shape of the lines tells them apart."""
    jobs, machines = header[1][:2]
    if len(rows) == 2 * jobs and all(len(row) == machines for _, row in rows):
        return taillard_routes(rows[:jobs], rows[jobs:], path)
    if len(rows) != jobs:
        cause = f"{jobs} jobs take {jobs} lines of pairs, or {2 * jobs} lines of {machines} numbers"
        raise InputError(
            f"{cause}, but there are {len(rows)} lines", path, (rows or [header])[-1][0]
        )
    lengths = {len(row) for _, row in rows[:-1]}
    if lengths == {2 * machines} and len(rows[-1][1]) < 2 * machines and jobs > 2:
        raise InputError(
            "the last job is shorter than all others; is the file cut short?", path, rows[-1][0]
        )
    first = int(all(machine > 0 for _, row in rows for machine in row[::2]))
    for number, (line, row) in enumerate(rows, 1):
        if len(row) % 2:
            raise InputError(f"job {number} has an odd count of numbers, not pairs", path, line)
        if max(row[::2]) >= machines + first:
            cause = f"job {number} uses machine {max(row[::2])}, but there are only {machines}"
            raise InputError(cause, path, line)
    return [list(zip(row[::2], row[1::2], strict=True)) for _, row in rows]


def taillard_routes(times: list[NumberRow], orders: list[NumberRow], path: FilePath) -> Routes:
    for line, order in orders:
        if sorted(order) != list(range(1, len(order) + 1)):
            cause = (
                "in Taillard's layout, this line must name each machine from 1"
                f" to {len(order)} once"
            )
            raise InputError(cause, path, line)
    return [
        list(zip(order, row, strict=True))
        for (_, order), (_, row) in zip(orders, times, strict=True)
    ]
