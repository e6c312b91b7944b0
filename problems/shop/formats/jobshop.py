"""Reads job shops: OR-Library's pairs, Taillard's two matrices, tables and arrays."""

import re
from collections.abc import Mapping
from typing import Any

from ....files.errors import InputError, counted
from ....files.foreign import is_flexible_job
from ....files.json_text import is_iterable, json_field, whole_numbers
from ....files.numbers import NumberRow, integer_rows
from ....files.sizes import cell_count, length_of
from ...layouts import Misfit
from ...specification import FileLayout
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, ShopInstance, chained_instance
from .blocks import NumberBlock
from .reading import ShopPage, ShopReader
from .routings import operation_rows

# Each job's machines and times, in the order of its operations.
Routes = list[list[tuple[int, int]]]
PAIRS_LAYOUT = "pairs", "a line of machine and time pairs for each job"
PAIRS_READING = "pairs of machine and time"
MATRICES_LAYOUT = "taillard", "Taillard's matrices of times and machines"
OPERATIONS_LAYOUT = "operations", "a table with a row for each operation"


def jobshop_from_arrays(source: Any) -> ShopInstance:
    if isinstance(source, ShopInstance) and not source.presses:
        return source
    return routes_instance("unnamed", array_routes(source))


def routes_instance(name: str, routes: Routes, source: object = None) -> ShopInstance:
    return chained_instance(name, [[{m: time} for m, time in route] for route in routes], source)


def array_routes(source: Any) -> Routes:
    if not isinstance(source, Mapping):
        raise InputError("expected a path, a DataFrame, or a dict of 'machines' and 'times'")
    machines, times = (
        array_rows(dict(source), key, MAX_OPERATIONS, OPERATIONS_LIMIT)
        for key in ("machines", "times")
    )
    if list(map(len, machines)) != list(map(len, times)):
        raise InputError("'machines' and 'times' must have the same shape, with a row for each job")
    return [list(zip(*job, strict=True)) for job in zip(machines, times, strict=True)]


def array_rows(fields: dict[str, Any], key: str, most: int, too_large: str) -> list[list[int]]:
    if not is_iterable(table := json_field(fields, key, "the instance", None)):
        raise InputError(f"{key!r} must be a table with a row for each job")
    if length_of(table) > most or cell_count(table) > most:
        raise InputError(too_large)
    return [whole_numbers(row, f"a job's {key}", None) for row in getattr(table, "iloc", table)]


def routed_shop(page: ShopPage, routes: Routes, reading: str) -> ShopInstance:
    if cell_count(routes) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT, page.source)
    shop = routes_instance(page.name, routes, page.source)
    shop.reading = reading
    return shop


def undated(page: ShopPage) -> ShopPage:
    for line, text in page.block.date_lines:
        # "Release 2" may be part of a title.
        if line > page.block.line or len(text.split()) > 2:
            raise InputError("only flow shops and blocking job shops have dates", page.source, line)
    return page


def pairs_shop(page: ShopPage) -> ShopInstance:
    shop = routed_shop(page, routes := pair_routes(page), PAIRS_READING)
    *others, last = map(len, routes)
    if others[1:] and set(others) == {page.block.header[1]} and last < others[0]:
        shop.notes = ("the last job is shorter than all others; is the file cut short?",)
    return shop


def pair_routes(page: ShopPage) -> Routes:
    block = page.block
    jobs, machines = block.shape()
    if len(block.body) != jobs:
        raise Misfit(f"{counted(jobs, 'line')} of pairs", page.source)
    rows = unmarked_rows(block)
    # A flow shop's line for each job holds one number for each machine.
    doubt = "; is it a flow shop?" * all(len(row) == machines for _, row in rows)
    first = int(all(machine > 0 for _, row in rows for machine in row[::2]))
    for number, (line, row) in enumerate(rows, 1):
        if len(row) % 2:
            cause = f"job {number} has an odd count of numbers, not pairs{doubt}"
            raise InputError(cause, page.source, line)
        if max(row[::2]) >= machines + first:
            cause = f"job {number} uses machine {max(row[::2])}, but there are only {machines}"
            raise InputError(cause + doubt, page.source, line)
    if not page.chosen:
        check_plainly_pairs(block, rows)
    return [list(zip(row[::2], row[1::2], strict=True)) for _, row in rows]


def unmarked_rows(block: NumberBlock) -> list[NumberRow]:
    """Without the -1 that ends a job, or fills its line."""
    lines, marked = [], []
    for line, text in block.body:
        words = text.split()
        while len(words) > 1 and re.fullmatch(r"-1(\.0+)?", words[-1]):
            words.pop()
        lines.append((line, " ".join(words)))
        marked.append(len(words) < len(text.split()))
    filled = len({len(text.split()) for _, text in block.body}) == 1
    if marked[:-1] and all(marked[:-1]) and not marked[-1] and not filled:
        cause = "all jobs but the last end with -1; is the file cut short?"
        raise InputError(cause, block.source, lines[-1][0])
    return integer_rows(lines, block.source)


def check_plainly_pairs(block: NumberBlock, rows: list[NumberRow]) -> None:
    """Other files may happen to be lines of pairs too."""
    header, (_, machines) = block.header, block.shape()
    routes = [row[::2] for _, row in rows]
    if all(is_flexible_job(row, machines) for _, row in rows) and any(
        len(set(route)) < (machines if len(header) == 3 else 0) or len(set(route)) < len(route)
        for route in routes
    ):
        cause = "this looks like a flexible job shop; solve it as flexible-jobshop, or give"
        raise InputError(f"{cause} --layout pairs if it is pairs of machine and time", block.source)
    used, as_route = {machine for route in routes for machine in route}, header[::2]
    if (
        len(header) > 3
        and len(header) % 2 == 0
        and max(as_route) <= max(used) + 1
        and (len(used) != machines or len(set(as_route)) == len(as_route) == machines)
    ):
        cause = "this may be a job or the header; begin with the numbers of jobs and machines alone"
        raise InputError(
            f"{cause}, or give --layout pairs if it is the header", block.source, block.line
        )


def matrices_shop(page: ShopPage) -> ShopInstance:
    """Labels say which matrix is which. Without them, the machines are the one that can be, or
    else the second."""
    block = page.block
    jobs, machines = block.shape()
    if len(block.body) != 2 * jobs or len(block.body[0][1].split()) != machines:
        raise Misfit(f"{2 * jobs:,} lines of {counted(machines, 'number')}", page.source)
    check_lengths(block, machines)
    upper, lower = block.rows[:jobs], block.rows[jobs:]
    above = [kind for line, kind in block.labels.items() if block.line < line < upper[0][0]]
    between = [kind for line, kind in block.labels.items() if upper[-1][0] < line < lower[0][0]]
    is_plain = not (above or between) and odd_order(lower) and not odd_order(upper)
    swapped = above[-1:] == ["machines"] or between == ["times"] or is_plain
    times, orders = (lower, upper) if swapped else (upper, lower)
    if line := odd_order(orders):
        cause = f"in Taillard's layout, this line must name each machine from 1 to {machines} once"
        raise InputError(cause, page.source, line)
    routes = [list(zip(m, t, strict=True)) for (_, m), (_, t) in zip(orders, times, strict=True)]
    first = "machines" if swapped else "times"
    return routed_shop(page, routes, f"Taillard's matrices, {first} first")


def check_lengths(block: NumberBlock, length: int) -> None:
    for line, row in block.rows:
        if len(row) != length:
            cause = f"expected {counted(length, 'number')}, but found {len(row)}"
            raise InputError(cause, block.source, line)


def odd_order(rows: list[NumberRow]) -> int | None:
    """The first line that does not name each machine once. Machines count from 0 or 1."""
    first = min(1, *rows[0][1])
    machines = list(range(first, first + len(rows[0][1])))
    return next((line for line, row in rows if sorted(row) != machines), None)


JOBSHOP_READER = ShopReader(
    "a job shop",
    [FileLayout(*OPERATIONS_LAYOUT, lambda page: operation_rows(page).shop(page.name))],
    [
        FileLayout(*PAIRS_LAYOUT, lambda page: pairs_shop(undated(page))),
        FileLayout(*MATRICES_LAYOUT, lambda page: matrices_shop(undated(page))),
    ],
    2 * MAX_OPERATIONS,
    OPERATIONS_LIMIT,
    ("job", "machine", "time", "step", "operation", "unit"),
    jobshop_from_arrays,
)
