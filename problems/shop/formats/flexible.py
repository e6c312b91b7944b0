"""Reads flexible job shops: Brandimarte's layout, Birgin's with precedence graphs, tables and
arrays."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ....files.errors import InputError, counted
from ....files.json_text import is_iterable, json_field, whole_number, whole_numbers
from ....files.numbers import NumberRow, integer_rows
from ....files.sizes import length_of
from ...layouts import Misfit
from ...specification import FileLayout
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, Operation, ShopInstance, chained_instance
from .jobshop import JOBSHOP_READER, OPERATIONS_LAYOUT, undated
from .reading import ShopPage, ShopReader
from .routings import machine_column_rows, operation_rows

MAX_FLEXIBLE_NUMBERS = 50_000_000


def choices_table(page: ShopPage) -> ShopInstance:
    shop = operation_rows(page, flexible=True).shop(page.name)
    if all(len(operation.times) == 1 for operation in shop.operations):
        shop.notes += ("no operation has a choice of machines; rows of one job and step give it",)
    return shop


def brandimarte_shop(page: ShopPage) -> ShopInstance:
    block = undated(page).block
    header, lines = block.header, block.body
    has_arcs = len(header) == 3 and (not header[1] or (lines and len(lines[0][1].split()) == 2))
    if len(lines) != header[0] or has_arcs:
        raise Misfit(f"{counted(header[0], 'line')}, one for each job", page.source)
    _, machines = block.shape()
    counts = integer_rows([(line, text.split(None, 1)[0]) for line, text in lines], page.source)
    if sum(count for _, (count,) in counts) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT, page.source)
    jobs = []
    for number, (line, row) in enumerate(block.rows, 1):
        names = (f"operation {step + 1} of job {number}" for step in range(row[0]))
        jobs.append(take_operations((line, row[1:]), names, machines, page.source))
    shop = numbered_once(chained_instance(page.name, jobs, page.source), machines)
    shop.reading = "Brandimarte's layout"
    return shop


def birgin_shop(page: ShopPage) -> ShopInstance:
    block = undated(page).block
    if len(block.header) != 3:
        raise Misfit("a header of operations, arcs and machines", page.source)
    size, count, machines = block.header
    if len(block.body) != size + count:
        raise Misfit(f"{count:,} arcs and {size:,} operations, a line each", page.source)
    if size > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT, page.source)
    arcs = birgin_arcs(block.rows[:count], size, page.source)
    names = [f"operation {index}" for index in range(size)]
    operations = [
        Operation(name, take_operations(row, [name], machines, page.source)[0])
        for name, row in zip(names, block.rows[count:], strict=True)
    ]
    shop = numbered_once(ShopInstance(page.name, operations, arcs, source=page.source), machines)
    shop.reading = f"Birgin's layout, {counted(count, 'arc')}"
    return shop


def birgin_arcs(rows: list[NumberRow], size: int, source: object) -> list[tuple[int, int]]:
    """Each is two operations. Its job may follow them or, if that cannot be, stand before them."""
    if not rows or len(rows[0][1]) != 3:
        return checked_arcs([(line, [*arc, 0]) for line, arc in rows], size, source)
    try:
        return checked_arcs(rows, size, source)
    except InputError as error:
        try:
            return checked_arcs([(line, arc[1:] + arc[:1]) for line, arc in rows], size, source)
        except InputError:
            raise error from None


def checked_arcs(rows: list[NumberRow], size: int, source: object) -> list[tuple[int, int]]:
    jobs: dict[int, int] = {}
    for line, arc in rows:
        if len(arc) != 3 or max(arc[:2]) >= size or arc[0] == arc[1]:
            cause = f"an arc is two operations from 0 to {size - 1}, and in all arcs or none a job"
            raise InputError(cause, source, line)
        for operation in arc[:2]:
            if jobs.setdefault(operation, arc[2]) != arc[2]:
                cause = f"operation {operation} is in job {jobs[operation]} and in job {arc[2]}"
                raise InputError(cause, source, line)
    return [(arc[0], arc[1]) for _, arc in rows]


def take_operations(
    row: NumberRow, names: Any, machines: int, path: object
) -> list[dict[int, int]]:
    """Each is a count of machines, then as many pairs of machine and time."""
    (line, numbers), at, operations = row, 0, []
    for name in names:
        end = at + 1 + 2 * (numbers[at] if at < len(numbers) else 1)
        if end > len(numbers):
            raise InputError(f"the line ends in the middle of {name}", path, line)
        times = dict(zip(numbers[at + 1 : end : 2], numbers[at + 2 : end : 2], strict=True))
        if not times:
            raise InputError(f"{name} has no machine", path, line)
        if len(times) < numbers[at] or max(times) > machines:
            cause = f"lists a machine twice, or one beyond the {machines} that there are"
            raise InputError(f"{name} {cause}", path, line)
        operations.append(times)
        at = end
    if at < len(numbers):
        raise InputError(
            f"{len(numbers) - at} numbers are left over after the last operation", path, line
        )
    return operations


def numbered_once(instance: ShopInstance, machines: int) -> ShopInstance:
    if instance.machines[0] == 0 and instance.machines[-1] == machines:
        cause = f"machines 0 and {machines} are both used, but there are only {machines}"
        raise InputError(cause, instance.source)
    return instance


def flexible_from_arrays(source: Any) -> ShopInstance:
    """`times` has a row for each operation, with NaN or infinity where a machine cannot do it."""
    if isinstance(source, ShopInstance) and not source.presses:
        return source
    if not isinstance(source, Mapping):
        raise InputError("expected a path, a DataFrame, or a dict of 'times' and 'arcs'")
    fields = dict(source)
    table, arcs = (json_field(fields, key, "the instance", None) for key in ("times", "arcs"))
    if length_of(table) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT)
    try:
        rows = np.array(table, np.float64, ndmin=2).tolist()
        times = [
            {m: t for m, t in enumerate(row) if not math.isnan(t) and t != math.inf} for row in rows
        ]
    except (TypeError, ValueError, OverflowError):
        raise InputError("'times' must be a table of numbers: operations by machines") from None
    operations = [
        Operation(
            f"operation {i}",
            {m: whole_number(t, f"a time of operation {i}", None) for m, t in row.items()},
        )
        for i, row in enumerate(times)
    ]
    if not is_iterable(arcs):
        raise InputError("'arcs' must be a list of pairs")
    pairs = [whole_numbers(arc, "an arc", None) for arc in arcs]
    if any(len(pair) != 2 or max(pair) >= len(operations) for pair in pairs):
        raise InputError(f"an arc is two operations from 0 to {len(operations) - 1}")
    return ShopInstance("unnamed", operations, [(a, b) for a, b in pairs])


FLEXIBLE_READER = ShopReader(
    "a flexible job shop",
    [
        FileLayout(*OPERATIONS_LAYOUT, choices_table),
        FileLayout(
            "machine-columns",
            "a table with a column for each machine",
            lambda page: machine_column_rows(page).shop(page.name),
        ),
    ],
    [
        FileLayout("brandimarte", "a line for each job", brandimarte_shop),
        FileLayout("birgin", "a line for each arc and each operation", birgin_shop),
    ],
    MAX_FLEXIBLE_NUMBERS,
    f"a flexible job shop has at most {MAX_FLEXIBLE_NUMBERS:,} numbers",
    (*JOBSHOP_READER.roles, "machines"),
    flexible_from_arrays,
)
