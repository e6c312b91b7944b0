"""A table of like numbers, such as times or distances, with names above them and beside them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import quoted
from .cells import check_cell
from .table import Table


class Grid:
    """`label` is the column that names the rows, if one does. The numbers are in the `columns`
    that the user gave the `role`, or else in all that have no role and are not set `aside`.
    `titles` name those and `labels` the rows; either may be empty."""

    def __init__(
        self, table: Table, label: int | None, aside: Callable[[int], bool], role: str = ""
    ) -> None:
        self.table, self.label, self.is_told = table, label, role in table.named
        taken = {label}.union(*table.named.values())
        free = (c for c in range(table.width) if c not in taken and not aside(c))
        self.columns = table.named[role] if self.is_told else list(free)
        self.titles = [table.header[column] for column in self.columns] if table.header else []
        self.labels = [] if label is None else table.labels(label)

    def check_titles(self) -> None:
        """For a reader that knows the columns by their names."""
        for column, title in zip(self.columns, () if self.is_told else self.titles, strict=False):
            check_cell(title, "a title", self.table.source, self.table.header_line)
            if not title:
                raise self.table.error(f"column {column + 1} has no title; name it, or remove it")
        if not self.is_told and (second := first_repeat(self.titles)):
            raise self.table.error(f"two columns are called {quoted(self.titles[second])}")

    def check_totals(self, values: np.ndarray, remedy: str) -> None:
        """Refuses a last row or column that is made of the others. The `remedy` is for a column."""
        if self.labels and sums_up(self.labels[-1], values):
            cause = f"{quoted(self.labels[-1])} looks like a row of totals; remove or rename it"
            raise self.table.error(cause, -1)
        if self.titles and not self.is_told and sums_up(self.titles[-1], values.T):
            # With one number before it in each row, it may as well be an alternative to that.
            adds = (np.count_nonzero(values[:, :-1] > 0, axis=1) > 1).any()
            doubt = f"the column {quoted(self.titles[-1])} may hold data, or totals"
            self.table.doubt(doubt, remedy, taken="" if adds else "is read as data")


def first_repeat(names: Sequence[str]) -> int:
    """The index of the first name that stood before, or else 0."""
    seen: dict[str, int] = {}
    return next((i for i, name in enumerate(names) if seen.setdefault(name, i) != i), 0)


def sums_up(name: str, values: np.ndarray) -> bool:
    """Whether the last row, under a name in any language, is made of the others."""
    others, last = values[:-1], values[-1]
    if len(others) > 1 and re.fullmatch(r"(?i)m(in|ax)(imum)?\W*", name):
        return any(np.allclose(last, extreme.reduce(others)) for extreme in (np.fmin, np.fmax))
    # Few or equal numbers may add up by chance.
    if others.size < 6 or len(last) < 2 or (others == last).all():
        return False
    totals = (np.nansum(others, axis=0) / count for count in (1, len(others)))
    is_word = re.fullmatch(r"\D{3,}", name) is not None
    return is_word and any(np.allclose(last, total, 0, 0.005) for total in totals)
