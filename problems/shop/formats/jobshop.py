"""Reads job shops: OR-Library's pairs, Taillard's two matrices, and arrays."""

import os
import re
from collections.abc import Mapping
from typing import Any

from ....files.errors import InputError
from ....files.foreign import looks_like
from ....files.json_text import json_field, whole_numbers
from ....files.numbers import NumberRow
from ....files.sizes import cell_count, length_of
from ....files.text import FilePath, plain_name
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, ShopInstance, chained_instance
from .rows import read_shop_text, shop_rows

# Each job's machines and times, in the order of its operations.
Routes = list[list[tuple[int, int]]]


def load_jobshop(source: Any) -> ShopInstance:
    if isinstance(source, ShopInstance) and not source.presses:
        return source
    if isinstance(source, str | os.PathLike):
        text = read_shop_text(source, 2 * MAX_OPERATIONS, OPERATIONS_LIMIT)
        return routes_instance(
            plain_name(source).stem, read_routes(text, source, "a job shop"), source
        )
    return routes_instance("unnamed", array_routes(source))


def routes_instance(name: str, routes: Routes, source: object = None) -> ShopInstance:
    return chained_instance(name, [[{m: time} for m, time in route] for route in routes], source)


def array_routes(source: Any) -> Routes:
    if not isinstance(source, Mapping):
        raise InputError("expected a path, or a dict of the arrays 'machines' and 'times'")
    tables = {
        key: json_field(dict(source), key, "the instance", None) for key in ("machines", "times")
    }
    if any(
        length_of(t) > MAX_OPERATIONS or cell_count(t) > MAX_OPERATIONS for t in tables.values()
    ):
        raise InputError(OPERATIONS_LIMIT)
    machines, times = (
        [whole_numbers(row, f"a job's {key}", None) for row in table]
        for key, table in tables.items()
    )
    if list(map(len, machines)) != list(map(len, times)):
        raise InputError("'machines' and 'times' must have the same shape, with a row for each job")
    return [list(zip(*job, strict=True)) for job in zip(machines, times, strict=True)]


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
        header, rows = shop_rows(text, path)
        if cell_count([row for _, row in rows]) > 2 * MAX_OPERATIONS:
            raise InputError(OPERATIONS_LIMIT, path)
        return parse_routes(header, rows, path)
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
