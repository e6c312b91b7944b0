"""Reads flexible job shops: Brandimarte's layout, Birgin's with precedence graphs, and arrays."""

import math
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ....files.errors import InputError
from ....files.json_text import json_field, whole_number, whole_numbers
from ....files.numbers import NumberRow, integer_rows
from ....files.sizes import length_of
from ....files.text import FilePath, plain_name
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, Operation, ShopInstance, chained_instance
from .jobshop import with_hint
from .rows import read_shop_text, shop_lines

MAX_FLEXIBLE_NUMBERS = 50_000_000
# The header's third number may be a fractional average, which means nothing to us.
AVERAGE = re.compile(r"\A((?:\s+|#.*\n)*+\d+[ \t]+\d+)[ \t]+\d+[.,]\d+")


def load_flexible(source: Any) -> ShopInstance:
    if isinstance(source, ShopInstance) and not source.presses:
        return source
    if not isinstance(source, str | os.PathLike):
        return flexible_from_arrays(source)
    cause = f"a flexible job shop has at most {MAX_FLEXIBLE_NUMBERS:,} numbers"
    text = read_shop_text(source, MAX_FLEXIBLE_NUMBERS, cause)
    try:
        return parse_flexible(AVERAGE.sub(r"\1", text), source)
    except InputError as error:
        raise with_hint(error, text, "a flexible job shop") from None


def parse_flexible(text: str, path: FilePath) -> ShopInstance:
    # With no arcs, Birgin's header has a 0 where the other has its machines.
    no_arcs = re.match(r"(?:\s+|#.*\n)*+\d+[ \t]+(0)[ \t]+\d", text)
    if no_arcs:
        text = f"{text[: no_arcs.start(1)]}1{text[no_arcs.end(1) :]}"
    (line, header), lines = shop_lines(text, path)
    name, last = plain_name(path).stem, (lines[-1][0] if lines else line)
    has_arcs = len(header) == 3 and (no_arcs or (lines and len(lines[0][1].split(None, 2)) == 2))
    counts = integer_rows([(number, row.split(None, 1)[0]) for number, row in lines], path)
    if not has_arcs and sum(count for _, (count,) in counts) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT, path)
    rows = integer_rows(lines, path)
    if has_arcs:
        size, arcs, machines = header[0], 0 if no_arcs else header[1], header[2]
        if len(rows) != size + arcs:
            cause = f"{arcs} arcs and {size} operations take {size + arcs} lines, not {len(rows)}"
            raise InputError(cause, path, last)
        return birgin_instance(name, rows[:arcs], rows[arcs:], machines, path)
    if len(rows) != header[0]:
        raise InputError(
            f"the header says {header[0]} jobs, but {len(rows)} lines follow", path, last
        )
    jobs = []
    for number, (line, row) in enumerate(rows, 1):
        names = (f"operation {step + 1} of job {number}" for step in range(row[0]))
        jobs.append(take_operations((line, row[1:]), names, header[1], path))
    return numbered_once(chained_instance(name, jobs, path), header[1])


def birgin_instance(
    name: str, arcs: list[NumberRow], rows: list[NumberRow], machines: int, path: FilePath
) -> ShopInstance:
    for line, arc in arcs:
        if len(arc) != 2 or max(arc) >= len(rows):
            raise InputError(f"an arc is two operations from 0 to {len(rows) - 1}", path, line)
    operations = [
        Operation(
            f"operation {index}", take_operations(row, [f"operation {index}"], machines, path)[0]
        )
        for index, row in enumerate(rows)
    ]
    return numbered_once(
        ShopInstance(name, operations, [(a, b) for _, (a, b) in arcs], source=path), machines
    )


def take_operations(
    row: NumberRow, names: Any, machines: int, path: FilePath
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
    if not isinstance(source, Mapping):
        raise InputError("expected a path, or a dict of the arrays 'times' and 'arcs'")
    fields = dict(source)
    table, arcs = (json_field(fields, key, "the instance", None) for key in ("times", "arcs"))
    if length_of(table) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT)
    try:
        rows = np.array(table, np.float64, ndmin=2).tolist()
        times = [
            {m: t for m, t in enumerate(row) if not math.isnan(t) and t != math.inf} for row in rows
        ]
    except (TypeError, ValueError):
        raise InputError("'times' must be a table of numbers: operations by machines") from None
    operations = [
        Operation(
            f"operation {i}",
            {m: whole_number(t, f"a time of operation {i}", None) for m, t in row.items()},
        )
        for i, row in enumerate(times)
    ]
    pairs = [whole_numbers(arc, "an arc", None) for arc in arcs]
    if any(len(pair) != 2 or max(pair) >= len(operations) for pair in pairs):
        raise InputError(f"an arc is two operations from 0 to {len(operations) - 1}")
    return ShopInstance("unnamed", operations, [(a, b) for a, b in pairs])
