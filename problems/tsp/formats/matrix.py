"""Reads a table of the distances from the city of each row to the city of each column."""

import contextlib
import math
import warnings
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ....files.errors import InputError, counted, quoted, short_list
from ....files.tabular.cells import TableRow, trimmed_row
from ....files.tabular.grid import Grid, first_repeat
from ....files.tabular.header import MOST_TITLE_ROWS, counting, is_counting, role_count
from ....files.tabular.sheet import Sheet
from ...layouts import Misfit
from ..instance import MAX_DISTANCE, MAX_EXPLICIT_CITIES, NOT_A_TABLE, TspInstance
from .grid import GAPS, NO_NAMES, doubt_triangle, find_grid
from .points import AXES
from .rounding import rounding_notes

SQUARE_TABLE = "a square table of distances"
# A table this narrow may as well hold coordinates.
MOST_AXES = 3
LARGE_TEXT = 1 << 20
# Between two cities, only these tell a diagonal from coordinates or distances.
ALL_NINES = frozenset(10**digits - 1 for digits in range(3, 10))
Matrix = NDArray[np.float64]


def parse_matrix(sheet: Sheet, chosen: bool = False) -> TspInstance:
    """Unless this layout is `chosen`, a table needs matching names or a plain diagonal to fit."""
    # Comments aside, far more rows than columns rule it out before all its cells are looked at.
    count = sum(not row.cells[0].startswith("#") for row in sheet.rows)
    if count > max((len(row.cells) for row in sheet.rows), default=0) + 2 * MOST_TITLE_ROWS:
        raise Misfit(SQUARE_TABLE, sheet.source)
    grid = find_grid(sheet)
    labels, titles = ({name.casefold() for name in edge} for edge in (grid.labels, grid.titles))
    matched = bool(labels & titles - {""})
    if len(grid.table.rows) < 2 or (role_count(grid.titles, AXES) > 1 and not (matched or chosen)):
        raise Misfit(SQUARE_TABLE, sheet.source)
    matrix, names, lines = (placed_by_name if matched else placed_in_order)(grid, chosen)
    instance = matrix_instance(sheet.name, matrix, names, sheet.source, lines)
    instance.notes = (*grid.table.notes, *instance.notes)
    return instance


def bare_matrix(sheet: Sheet) -> TspInstance | None:
    """A large square of plain numbers need not be split into cells, which takes far longer."""
    text = sheet.content
    if not isinstance(text, str) or len(text) < LARGE_TEXT or sheet.columns:
        return None
    # Elsewhere a point may mark thousands.
    if sheet.separator == "," or "." not in text:
        with contextlib.suppress(ValueError), warnings.catch_warnings(action="ignore"):
            separator = None if sheet.separator == " " else sheet.separator
            matrix = np.loadtxt(text.splitlines(), delimiter=separator, comments=None, ndmin=2)
            is_square = MOST_AXES < len(matrix) == matrix.shape[1]
            # A first row that counts may number the cities.
            if is_square and looks_like_distances(matrix) and (np.diff(matrix[0, 1:]) != 1).any():
                return matrix_instance(sheet.name, matrix, (), sheet.source)
    return None


def distance_rows(grid: Grid) -> list[TableRow]:
    """Each ends with its last distance."""
    return [trimmed_row(line, [cells[c] for c in grid.columns]) for line, cells in grid.table.rows]


def distance_cells(grid: Grid, rows: list[TableRow], width: int, in_order: bool = True) -> Matrix:
    """Gaps are NaN. An upper triangle whose rows begin at the left is moved to the right."""
    table, lengths = grid.table, [len(row.cells) for row in rows]
    if max(width, len(rows)) > MAX_EXPLICIT_CITIES:
        raise InputError(NOT_A_TABLE, table.source)
    falls = lengths == list(range(lengths[0], lengths[0] - len(lengths), -1))
    shifted, filled = falls and in_order and lengths[-1] <= 1 and all(rows[0].cells), []
    for index, (line, cells) in enumerate(rows):
        if len(cells) > width:
            cause = f"expected {counted(width, 'distance')}, but found {len(cells)}"
            raise table.error(cause, index)
        cells = ["" if cell.lower() in GAPS else cell for cell in cells]
        padding = [""] * (width - len(cells))
        filled.append(TableRow(line, padding + cells if shifted else cells + padding))
    return table.with_rows(filled).numbers(range(width), "a distance", math.nan)


def placed_by_name(grid: Grid, chosen: bool) -> tuple[Matrix, list[str], list[int | None]]:
    """A triangle may lack the row of its first or last city, and the column of the other."""
    table, titles = grid.table, trimmed_row(0, list(grid.titles)).cells
    rows, columns = ([name.casefold() for name in names] for names in (grid.labels, titles))
    if len(set(rows)) < len(set(grid.labels)) or len(set(columns)) < len(set(titles)):
        rows, columns = grid.labels, titles
    if "" in rows:
        raise table.error("a row has no name", rows.index(""))
    if second := first_repeat(rows):
        count = rows.count(rows[second])
        raise table.error(f"{count} rows are called {quoted(grid.labels[second])}", second)
    in_order = rows == columns or set(rows) != set(columns)
    cells = distance_cells(grid, distance_rows(grid), len(columns), in_order)
    grid.check_titles()
    grid.check_totals(cells, "remove or rename it")
    lines: dict[str, int | None] = {row: r.line for row, r in zip(rows, table.rows, strict=True)}
    spelt = dict(zip([*columns, *rows], [*titles, *grid.labels], strict=True))
    cities = list(dict.fromkeys([*columns[: columns[0] not in lines], *rows, *columns]))
    places = {city: place for place, city in enumerate(cities)}
    lone = sorted(set(rows) ^ set(columns), key=lambda city: (city not in lines, places[city]))
    # A triangle that lacks a row and a column has no diagonal.
    has_diagonal = len(rows) == len(columns) and has_plain_diagonal(cells)
    if lone and has_diagonal and is_counting(titles):
        return placed_in_order(grid, chosen)
    matrix = np.full((len(cities),) * 2 if len(lone) <= 2 else (0, 0), math.nan)
    if len(matrix):
        matrix[np.ix_([places[row] for row in rows], [places[c] for c in columns])] = cells
    if lone and (has_diagonal or not (len(matrix) and is_triangle(matrix))):
        has = "a row but no column" if lone[0] in lines else "a column but no row"
        cause = f"{quoted(spelt[lone[0]])} has {has}; give each city both, under one name"
        raise InputError(cause, table.source, lines.get(lone[0], table.header_line))
    corner = table.header[grid.label or 0]
    if corner and is_uneven(matrix) and is_triangle(matrix) and "name" not in table.named:
        doubt = f"{quoted(corner)} may be a city, or the title of the names beside a triangle"
        remedy = f"put an empty cell before it if it is a city, or give --columns name={corner}"
        table.doubt(doubt, remedy)
    return matrix, [spelt[city] for city in cities], [lines.get(city) for city in cities]


def placed_in_order(grid: Grid, chosen: bool) -> tuple[Matrix, list[str], list[int | None]]:
    rows, source, titles = distance_rows(grid), grid.table.source, list(filter(None, grid.titles))
    count = len(rows)
    if not grid.labels and len(titles) == count + 1 and not any(grid.table.labels(0)):
        rows = [TableRow(line, cells[1:]) for line, cells in rows]
    lengths = Counter(len(row.cells) for row in rows)
    width = max(lengths)
    if (
        width != count
        and lengths[count] * 2 <= count
        and (width != count - 1 or lengths[width] > 1)
    ):
        shape = f"{counted(count, 'row')} of {counted(lengths.most_common(1)[0][0], 'number')}"
        raise Misfit(f"{SQUARE_TABLE}, not {shape}", source, rows[0].line)
    try:
        matrix = distance_cells(grid, rows, count)
    except InputError as error:
        raise error if chosen or count > MOST_AXES else Misfit(SQUARE_TABLE, source) from None
    lines: list[int | None] = [row.line for row in rows]
    if is_triangle(matrix) and not has_plain_diagonal(matrix):
        lower = int(np.isnan(matrix[0, -1]))
        matrix = np.pad(matrix, ((lower, 1 - lower), (1 - lower, lower)), constant_values=math.nan)
        lines.insert(0 if lower else count, None)
    if not chosen and not looks_like_distances(matrix):
        raise Misfit(f"{SQUARE_TABLE}, with zeros on its diagonal", source, lines[0])
    names = grid.labels or (titles if titles != counting(count) else [])
    if names and len(names) != len(matrix):
        raise grid.table.error(f"there are {counted(len(names), 'name')} for {len(matrix)} cities")
    if not grid.labels and "name" not in grid.table.named:
        if len(matrix) > count:
            doubt_triangle(grid.table)
        elif is_uneven(matrix) and not names:
            doubt = "the first row or column may number the cities, since the diagonal is uneven"
            grid.table.doubt(doubt, NO_NAMES, 0, "is read as distances")
    if grid.labels and titles:
        note = "the columns have other names than the rows, and are read in their order"
        grid.table.notes.append(note)
    return matrix, names, lines


def is_triangle(matrix: Matrix) -> bool:
    """Whether no distance is given both ways, and few are given neither way."""
    given = ~np.isnan(matrix)
    np.fill_diagonal(given, False)
    return not (given & given.T).any() and 2 * given.sum() == len(matrix) * (len(matrix) - 1)


def is_uneven(matrix: Matrix) -> bool:
    """Whether the cells of its diagonal differ."""
    return bool(np.ptp(np.nan_to_num(matrix.diagonal())))


def has_plain_diagonal(matrix: Matrix) -> bool:
    """Zeros, gaps, or one number above all distances."""
    diagonal = np.nan_to_num(matrix.diagonal())
    is_above = np.ptp(diagonal) == 0 and (matrix >= diagonal[0]).sum() == len(matrix)
    return not diagonal.any() or (is_above and (len(matrix) > 2 or diagonal[0] in ALL_NINES))


def looks_like_distances(matrix: Matrix) -> bool:
    size, symmetric = len(matrix), np.array_equal(matrix, matrix.T, equal_nan=True)
    if size > MOST_AXES:
        return symmetric or not is_uneven(matrix)
    apart = np.where(np.isnan(matrix), matrix.T, matrix)[~np.eye(size, dtype=bool)]
    return has_plain_diagonal(matrix) and (symmetric or bool((apart > 0).all()))


def matrix_instance(
    name: str,
    matrix: Matrix,
    names: Sequence[str] = (),
    source: object = None,
    lines: Sequence[int | None] = (),
) -> TspInstance:
    """Of a square matrix, which it changes. `lines` are those of its rows."""
    np.fill_diagonal(matrix, 0)
    reading, notes = "a matrix, from each row to each column", []
    for half in (np.tril, np.triu) if len(matrix) > 2 else ():
        if not half(matrix).any() and np.count_nonzero(matrix) == math.comb(len(matrix), 2):
            matrix[matrix == 0] = math.nan
            np.fill_diagonal(matrix, 0)
            notes.append("half of the matrix is zeros, so the other half is read for both ways")
    if is_triangle(matrix) and len(matrix) > 1:
        matrix, reading = np.where(np.isnan(matrix), matrix.T, matrix), "a triangle of a matrix"
    for wrong, cause in (
        (np.isnan(matrix) | np.isposinf(matrix), "is missing; if there is no way, give a long one"),
        (matrix < 0, "is negative"),
        (matrix > MAX_DISTANCE, f"is above the limit of {MAX_DISTANCE:,}"),
    ):
        if wrong.any():
            a, b = divmod(int(wrong.argmax()), len(matrix))
            start, end = (quoted(names[i]) if names else f"city {i + 1}" for i in (a, b))
            line = lines[a] if lines else None
            raise InputError(f"the distance from {start} to {end} {cause}", source, line)
    instance = TspInstance(name, "EXPLICIT", matrix, source, names)
    instance.reading = reading + f", of {short_list(names, 3)}" * bool(names)
    instance.notes = (*notes, *rounding_notes(instance))
    return instance
