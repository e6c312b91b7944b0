"""Refuses a TSP file that is too large, while it streams by."""

import functools
import itertools
import re
from collections.abc import Iterator

from ....files.sizes import HEADROOM, filled_cell_count, refuse_above, row_count, word_count
from ....files.tabular.cells import MAX_SHEET_CELLS, TOO_MANY_CELLS
from ....files.tabular.delimited import separator_of
from ....files.tabular.header import MOST_TITLE_ROWS
from ....files.text import content_lines
from ..instance import MAX_CITIES, MAX_EXPLICIT_CITIES, TOO_MANY_CITIES
from .tsplib import TSPLIB_SIGN, Entry, checked_dimension

SIZE_KEYWORD = re.compile(r"(?i)(DIMENSION|EDGE_WEIGHT_TYPE)\b[\s:]*(.*)")
# A number and three coordinates, and as many to display.
WORDS_PER_CITY = 8


def check_tsp_size(head: str, blocks: Iterator[str], source: object) -> None:
    if not TSPLIB_SIGN.search(head):
        top = itertools.islice(content_lines(head), MOST_TITLE_ROWS)
        titles = sum(any(map(str.isalpha, line)) for _, line in top)
        cells = functools.partial(filled_cell_count, separator=separator_of(head))
        refuse_above(
            blocks,
            source,
            (row_count, MAX_CITIES + titles, TOO_MANY_CITIES),
            (cells, MAX_SHEET_CELLS, f"{TOO_MANY_CELLS}; give coordinates, or an array in Python"),
        )
        return
    entries = {
        match[1].upper(): Entry(number, match[2], [])
        for number, line in itertools.islice(content_lines(head), HEADROOM)
        if (match := SIZE_KEYWORD.match(line))
    }
    kind = entries.get("EDGE_WEIGHT_TYPE")
    explicit = kind is not None and kind.value.upper() == "EXPLICIT"
    size, cause = MAX_EXPLICIT_CITIES if explicit else MAX_CITIES, TOO_MANY_CITIES
    if "DIMENSION" in entries:
        size = checked_dimension(entries["DIMENSION"], explicit, source)
        cause = f"DIMENSION is {size}, but the file holds far more; correct it, or split the file"
    table = min(size, MAX_EXPLICIT_CITIES) ** 2 if explicit or kind is None else 0
    refuse_above(blocks, source, (word_count, table + WORDS_PER_CITY * size + HEADROOM, cause))
