"""Reads job shops: OR-Library's pairs, Taillard's two matrices, tables and arrays."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ....files.errors import InputError, counted
from ....files.foreign import is_flexible_job
from ....files.json_text import is_iterable, json_field, whole_numbers
from ....files.numbers import NumberRow, integer_rows
from ....files.sizes import cell_count, length_of
from ....files.tabular.roles import ColumnNames
from ....files.tabular.sheet import has_sheets
from ...layouts import Misfit
from ...specification import FileLayout
from ..instance import MAX_OPERATIONS, OPERATIONS_LIMIT, ShopInstance, chained_instance
from .blocks import NumberBlock
from .reading import ShopPage, ShopReader
from .routings import operation_rows

# Each job's machines and times, in the order of its operations.
Routes = list[list[tuple[int, int]]]
PAIRS_LAYOUT = "pairs", "a line of machine and time pairs for each job"
MATRICES_LAYOUT = "taillard", "Taillard's matrices of times and machines"
OPERATIONS_LAYOUT = "operations", "a table with a row for each operation"


class RouteReading(NamedTuple):
    routes: Routes
    reading: str
    notes: tuple[str, ...] = ()


def read_jobshop(
    source: Any, layout: str | None = None, columns: ColumnNames | None = None
) -> ShopInstance | list[ShopInstance]:
    if isinstance(source, ShopInstance) and not source.presses:
        return source
    if has_sheets(source):
        return JOBSHOP_READER.read(source, layout, columns)
    return jobshop_from_arrays(source)


def jobshop_from_arrays(source: Any) -> ShopInstance:
    return routes_instance("unnamed", array_routes(source))


def routes_instance(name: str, routes: Routes, source: object = None) -> ShopInstance:
    return chained_instance(name, [[{m: time} for m, time in route] for route in routes], source)


def array_routes(source: Any) -> Routes:
    if not isinstance(source, Mapping):
        raise InputError("expected a path, a DataFrame, or a dict of 'machines' and 'times'")
    tables = {
        key: json_field(dict(source), key, "the instance", None) for key in ("machines", "times")
    }
    for key, table in tables.items():
        if not is_iterable(table):
            raise InputError(f"{key!r} must be a table with a row for each job")
        if length_of(table) > MAX_OPERATIONS or cell_count(table) > MAX_OPERATIONS:
            raise InputError(OPERATIONS_LIMIT)
    machines, times = (
        [whole_numbers(row, f"a job's {key}", None) for row in getattr(table, "iloc", table)]
        for key, table in tables.items()
    )
    if list(map(len, machines)) != list(map(len, times)):
        raise InputError("'machines' and 'times' must have the same shape, with a row for each job")
    return [list(zip(*job, strict=True)) for job in zip(machines, times, strict=True)]


def routed_shop(page: ShopPage, parse: Callable[[ShopPage], RouteReading]) -> ShopInstance:
    routes, reading, notes = parse(page)
    if cell_count(routes) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT, page.source)
    shop = routes_instance(page.name, routes, page.source)
    shop.reading, shop.notes = reading, notes
    return shop


def undated(page: ShopPage) -> ShopPage:
    for line, text in page.block.date_lines:
        # "Release 2" may be part of a title.
        if line > page.block.line or len(text.split()) > 2:
            raise InputError("only flow shops and blocking job shops have dates", page.source, line)
    return page


def pair_routes(page: ShopPage) -> RouteReading:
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
    short = jobs > 2 and {len(row) for _, row in rows[:-1]} == {2 * machines}
    short = short and len(rows[-1][1]) < 2 * machines
    return RouteReading(
        [list(zip(row[::2], row[1::2], strict=True)) for _, row in rows],
        "pairs of machine and time",
        ("the last job is shorter than all others; is the file cut short?",) * short,
    )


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


def matrix_routes(page: ShopPage) -> RouteReading:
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
    if above[-1:] == ["machines"] or between == ["times"]:
        swapped = True
    else:
        unlabelled = not (above or between)
        swapped = unlabelled and bool(odd_order(lower)) and not odd_order(upper)
    times, orders = (lower, upper) if swapped else (upper, lower)
    if line := odd_order(orders):
        cause = f"in Taillard's layout, this line must name each machine from 1 to {machines} once"
        raise InputError(cause, page.source, line)
    return RouteReading(
        [
            list(zip(order, row, strict=True))
            for (_, order), (_, row) in zip(orders, times, strict=True)
        ],
        f"Taillard's matrices, {'machines' if swapped else 'times'} first",
    )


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
        FileLayout(*PAIRS_LAYOUT, lambda page: routed_shop(undated(page), pair_routes)),
        FileLayout(*MATRICES_LAYOUT, lambda page: routed_shop(undated(page), matrix_routes)),
    ],
    2 * MAX_OPERATIONS,
    OPERATIONS_LIMIT,
    ("job", "machine", "time", "step", "operation", "unit"),
)
