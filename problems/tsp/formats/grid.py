"""What a table of distances has beyond other grids: it may be a triangle, have gaps on its
diagonal, lack its corner or begin with its size."""

import itertools

from ....files.errors import short_list
from ....files.tabular.cells import TableRow, check_cell, is_numeral, trimmed_row
from ....files.tabular.grid import Grid, first_repeat
from ....files.tabular.header import (
    Heading,
    counting,
    filled_count,
    find_header,
    is_counting,
    is_hashed,
)
from ....files.tabular.roles import ColumnRole
from ....files.tabular.sheet import Sheet
from ....files.tabular.table import Table, padded, title_notes, without_index

DASHES = frozenset(("", "-", "--", "\u2013", "\u2014"))
# What people write where there is no distance.
GAPS = DASHES | {"x", "*", "na", "n/a", "nan", "null", "none", "inf", "infinity", "\u221e"}
SAMPLED_CELLS = 200
SAMPLED_ROWS = 30
MOST_RISING_BY_CHANCE = 5
MOST_COUNTING_BY_CHANCE = 3
NO_NAMES = "give --columns name= if all are distances"


def is_word(cell: str) -> bool:
    return not is_numeral(cell) and cell.lower() not in GAPS


def may_be_comment(row: TableRow) -> bool:
    """`#2` is a name."""
    return is_hashed(row) and not row.cells[0][1:2].isdigit()


def holds_distances(row: TableRow) -> bool:
    """Whether it is mostly numbers, behind what may be a name."""
    first, *others = filter(None, row.cells[-SAMPLED_CELLS:])
    return sum(map(is_numeral, [first, *others])) > sum(map(is_word, others))


def has_label(row: TableRow) -> bool:
    return is_word(next(filter(None, row.cells)))


def find_grid(sheet: Sheet) -> Grid:
    """Of the columns that hold no distances, such as name and address, one names the cities."""
    table = distance_table(sheet)
    count, titles = len(table.rows), set(table.header)
    sample = table.with_rows(table.rows[:SAMPLED_ROWS])
    words = [sum(map(is_word, sample.labels(column))) for column in range(table.width)]
    texts = {column for column, found in enumerate(words) if 2 * found > len(sample.rows)}
    label = table.column(ColumnRole("name", []))
    if label is None and texts:
        label = max(sorted(texts), key=lambda c: len(titles.intersection(table.labels(c))))
    elif label is None and count:
        first = table.labels(0)
        is_cornered = table.header[:1] == [""] and all(first)
        are_names = is_cornered or is_counting(first) or titles.issuperset(first)
        numbered = table.width > count and are_names
        label = 0 if numbered or 2 * words[0] == len(sample.rows) else None
    names = set() if label is None else set(table.labels(label))
    unread = {*texts, *range(label if label and label < count else 0)}
    if table.header:
        others = {c for c, title in enumerate(table.header) if not title or title not in names}
        unread = others if sheet.columns and names and names <= titles else unread & others
    if label is not None and (skipped := sorted(unread - {label})):
        listing = short_list(list(map(table.title, skipped)))
        table.notes.append(f"column {label + 1} names the cities; not read: column {listing}")
    return Grid(table, label, unread.__contains__)


def distance_table(sheet: Sheet) -> Table:
    rows = sheet.rows
    # What pandas took for a header may be distances, and what it did not may be the header.
    if len(rows) > 2 and rows[0].cells[0].partition(":")[0] in ("", "Unnamed"):
        first, rows = without_index(rows[0], rows[1:])
        rows = [trimmed_row(*row) for row in (first, *rows) if row and any(row.cells)]
    above, header, rows = distance_heading(sheet, rows)
    notes = title_notes(above)
    if not header and len(rows) > 1 and is_size_line(rows):
        rows = rows[1:]
    if not header and len(rows) > 2 and numbers_cities(Table(sheet, None, rows, notes)):
        header, *rows = rows
    for line, cells in [*filter(None, [header]), *((n, cells[:1]) for n, cells in rows)]:
        for cell in cells:
            check_cell(cell, "a cell", sheet.source, line or None)
    header = header and aligned(header, rows)
    table = Table(sheet, header, padded(rows, header, sheet.source), notes)
    table.name_columns(range(table.width))
    return table


def distance_heading(sheet: Sheet, rows: list[TableRow]) -> Heading:
    """Without comments and an empty margin."""
    data = list(filter(holds_distances, rows))
    if not (plain := [row for row in data if not may_be_comment(row)] or data):
        return Heading([], None, [])
    # A lone number may be the size.
    body = plain if plain[0].cells[1:] else plain[1:]
    labelled = 2 * sum(map(has_label, body)) > len(body)
    width = min(len(plain) + 1, max(map(filled_count, plain))) - labelled

    def is_data(row: TableRow) -> bool:
        """Not "Week 12" above rows that have no names, a lone number or pandas' header."""
        if row is rows[0] and row.cells == counting(len(row.cells)) and data[1:2] != rows[1:2]:
            return False
        is_like = filled_count(row) > 1 if labelled else row.cells[1:] and not has_label(row)
        return holds_distances(row) and bool(is_like or sum(map(is_numeral, row.cells)) > 1)

    def fits(row: TableRow, hashed: bool) -> bool:
        if holds_distances(row):
            return is_data(row) and (filled_count(row) > 1 + labelled or body == [row])
        titles = [cell for cell in row.cells if cell not in DASHES and cell != "#"]
        is_named = any(title.lower() not in GAPS for title in titles[1:])
        return is_named and width <= len(titles) <= width + (1 if hashed else 3)

    def is_city(row: TableRow) -> bool:
        is_known = row.cells[0] in header.cells if header else holds_distances(row)
        return labelled and row.cells[0] != "#" and is_known

    above, header, rows = find_header(rows, (), sheet.columns, is_data, fits)
    rows = [row for row in rows if not may_be_comment(row) or is_city(row)]
    if header:
        header, *rows = without_margin([header, *rows])
        return Heading(above, header, without_margin(rows) if labelled else rows)
    if above and is_tip(above[-1], plain, labelled):
        above, rows = above[:-1], [above[-1], *rows]
    return Heading(above, None, without_margin(rows))


def without_margin(rows: list[TableRow]) -> list[TableRow]:
    margin = min((next(i for i, c in enumerate(row.cells) if c) for row in rows), default=0)
    return [TableRow(line, cells[margin:]) for line, cells in rows] if margin else rows


def aligned(header: TableRow, rows: list[TableRow]) -> TableRow:
    """With the corner that R leaves out, as do tables whose cells are set apart by spaces."""
    titles, names = header.cells, {row.cells[0] for row in rows} - {""}
    # The cities' titles begin behind the columns of words, and end with the distances.
    words = max((len([*itertools.takewhile(is_word, row.cells)]) for row in rows[-2:]), default=0)
    cities = (i for i, name in enumerate(titles) if name in names and name not in titles[i + 1 :])
    ends = [len([*itertools.dropwhile(is_word, row.cells[::-1])]) for row in rows if titles[0]]
    titles = [""] * max(words - next(cities, words), max(ends, default=0) - len(titles)) + titles
    width = max((len(row.cells) for row in rows), default=0)
    return TableRow(header.line, titles + [""] * (width - len(titles)))


def is_tip(row: TableRow, below: list[TableRow], labelled: bool) -> bool:
    """Whether it may be the first row of a lower triangle, which need not hold a number."""
    cells = list(filter(None, row.cells))[labelled:]
    if cells:
        return len(cells) == 1 and not is_word(cells[0])
    ends = {other.cells[-1] for other in below}
    return sum(map(is_numeral, below[0].cells)) == 1 and len(ends) > 1


def is_size_line(rows: list[TableRow]) -> bool:
    """Whether the first line says how many cities there are, and is not a triangle's tip."""
    widens = all(len(row.cells) == place for place, row in enumerate(rows, 1))
    ends, labelled = {row.cells[-1] for row in rows[1:]}, has_label(rows[-1])
    is_even = len(ends) == 1 and len(rows) > 3 and rows[0].cells[0] not in ends
    may_be_tip = widens and not (labelled or is_even or ends <= {"0", *GAPS})
    # Beside names, the next line may number the cities.
    sizes = range(len(rows) - 1 - labelled, len(rows) + 1)
    return rows[0].cells in ([str(size)] for size in sizes) and not may_be_tip


def numbers_cities(table: Table) -> bool:
    """Whether a first row of numbers is a header, which only the table's being square shows."""
    first, *below = (row.cells for row in table.rows)
    labels, (corner, *titles) = [cells[0] for cells in below], first
    if len(first) == len(below):
        lacks_corner = sorted(first) == sorted(labels) and len(below[0]) > len(below)
        return lacks_corner or is_counting(first)
    if (is_numeral(corner) and corner != "0") or len(titles) != len(below):
        return False
    if sorted(titles) != sorted(labels):
        return is_counting(titles) and all(map(is_word, labels))
    is_diagonal, counts = below[0][1:2] == [corner], is_counting(titles)
    if is_word(corner) or not (is_diagonal or corner == "0"):
        return True
    is_told = table.sheet.columns.get("name") == ""
    if is_told or not all(map(str.isdigit, titles)) or first_repeat(titles):
        return False
    # With a corner like the diagonal, the numbers of the cities look just like the first city's
    # distances in a symmetric matrix. Their order and that symmetry are the only signs.
    rising = all((len(a), a) < (len(b), b) for a, b in itertools.pairwise(titles))
    pairs = itertools.combinations(range(1, len(first)), 2)
    symmetric = all(below[a - 1][b : b + 1] == below[b - 1][a : a + 1] for a, b in pairs)
    is_short = len(titles) <= (MOST_COUNTING_BY_CHANCE if counts else MOST_RISING_BY_CHANCE)
    if corner == "0":
        if is_diagonal and symmetric and not counts:
            return False
        # Cities that are 1 and 2 from the first, as on a line, are at most 3 apart.
        is_likely = is_short or not counts or below[0][2:3] in (["1"], ["2"], ["3"])
    elif (counts and (titles[0] == "0" or not is_short)) or (rising and not symmetric):
        return True
    else:
        is_likely = (symmetric and not rising) or (is_short and not counts) or titles[0] == "0"
    doubt = "this line may number the cities, or hold the first one's distances"
    remedy = f"write 'from' in its first cell if it numbers them, or {NO_NAMES}"
    table.doubt(doubt, remedy, 0, "is read as distances" * is_likely)
    return False


def doubt_triangle(table: Table) -> None:
    """With the cities' numbers along one edge, a triangle that has no diagonal looks just like
    that of one more city."""
    count, top, column = len(table.rows), table.rows[0], table.labels(0)
    is_sized = [str(count)] in (row.cells for row in table.sheet.rows if row.line < top.line)
    may_be_size = column[0] in (str(count - 1), str(count)) and filled_count(top) == 1
    edges = ([] if table.header else top.cells, column, column[1:] * may_be_size)
    counts = any(len(edge) >= MOST_COUNTING_BY_CHANCE and is_counting(edge) for edge in edges)
    doubt = "the first row or column may number the cities, or hold distances"
    flag = "" if table.header else " (for a column, --columns name=1 will do)"
    remedy = f"remove it if it numbers them{flag}, or {NO_NAMES}"
    taken = f"is read as distances of {count + 1} cities" * (not (counts or is_sized))
    table.doubt(doubt, remedy, 0, taken)
