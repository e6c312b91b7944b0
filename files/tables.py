"""Tables as CSV and LaTeX, in which no cell can be mistaken for a formula or a command."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from .errors import printable

FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    # After the end of a row, a bracket or a star would be read as its argument.
    | {"[": "{[}", "*": "{*}", "\n": " ", "\\": r"\textbackslash{}", "|": r"\textbar{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}"}
)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(map(inert_cell, row))
    return text.getvalue()


def inert_cell(cell: Any) -> Any:
    if isinstance(cell, str) and cell.startswith(FORMULA_SIGNS):
        return f"'{cell}"
    # A missing number is NaN, which differs from itself.
    return cell if cell == cell else ""


def restored_cell(cell: str) -> str:
    """The reverse of `inert_cell`."""
    return cell[1:] if cell[:1] == "'" and cell.startswith(FORMULA_SIGNS, 1) else cell


def latex_text(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """A tabular for the package booktabs."""
    columns = "".join(
        "r" if any(not isinstance(row[index], str) for row in rows) else "l"
        for index in range(len(header))
    )
    first, *others = (
        " & ".join(printable(str(cell)).translate(LATEX_ESCAPES) for cell in row) + r" \\"
        for row in (header, *rows)
    )
    lines = [r"\toprule", first, r"\midrule", *others, r"\bottomrule", r"\end{tabular}"]
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *lines, ""])
