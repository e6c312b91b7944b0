"""The cells of a table. All are held as text, so that every source gives the same table, and
`cell_kind` gives the type of each."""

import datetime
import enum
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from ..errors import InputError, quoted
from ..numbers import NUMBER
from .durations import cell_duration

MAX_SHEET_CELLS = 50_000_000
TOO_MANY_CELLS = f"a table has at most {MAX_SHEET_CELLS:,} cells"
# Word processors and web pages have signs of their own for minus.
NUMERAL = re.compile(r"[-+\u2212\u2013]?[.,]?[0-9][0-9.,]*+([eE][-+]?[0-9]++)?")
THOUSANDS = {mark: re.compile(rf"\D?[1-9][0-9]{{0,2}}([{mark}][0-9]{{3}})++") for mark in ",."}
PLAIN_SIGNS = str.maketrans(",\u2212\u2013", ".--")
# What spreadsheets show for a failed formula, in their languages, and for too narrow a column.
ERROR_CELL = re.compile(
    r"#[¡¿]?[^\W\da-z][^\sa-z]{1,20}[!?]|#[^\W\d]/[^\W\d]|#{4,}|(Err|Fehler):5[0-9]{2}"
    r"|#(NV|NA|YOK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA|ERROR|Error)"
)
SUMMARY_WORDS = (
    r"(grand |sub-?)?total(s|e|es|t)?|totaal|sum(me|ma|a)?|somme|gesamt(summe|ergebnis)?|average"
    r"|avg|std?\.? ?dev|mean|median|mittelwert|durchschnitt|moyenne|promedio|razem|итого?|всего"
    r"|среднее|合[计計]|总计|平均|[Σ∑]"
)


class CellKind(enum.Enum):
    EMPTY = "an empty cell"
    NUMBER = "a plain number"
    DURATION = "a duration"
    TEXT = "text"
    ERROR = "a spreadsheet's error"
    FORMULA = "a formula that was never worked out"


class UnworkedFormula(str):
    """The text of a workbook's formula that has no saved value. A name may begin with = too."""


class TableRow(NamedTuple):
    """`line` is the line of a file, or the row of a sheet. No cell has outer white space."""

    line: int
    cells: list[str]


def is_numeral(cell: str) -> bool:
    """Whether it is meant as a number, with whatever marks for decimals and thousands."""
    return NUMERAL.fullmatch(cell) is not None


def cell_kind(cell: str) -> CellKind:
    if isinstance(cell, UnworkedFormula):
        return CellKind.FORMULA
    if not cell or is_numeral(cell):
        return CellKind.NUMBER if cell else CellKind.EMPTY
    if ERROR_CELL.fullmatch(cell):
        return CellKind.ERROR
    return CellKind.DURATION if cell_duration(cell) else CellKind.TEXT


def check_cell(cell: str, what: str, source: object, line: int | None) -> None:
    """Refuses a cell that only stands for a value."""
    if isinstance(cell, UnworkedFormula) or ERROR_CELL.fullmatch(cell):
        kind = cell_kind(cell)
        remedy = "correct it" if kind is CellKind.ERROR else "open and save the workbook"
        raise InputError(f"{what} is {kind.value}, {quoted(cell)}; {remedy}", source, line)


def is_summary(cell: str, within: bool = False) -> bool:
    """Whether it is "Total" or "Average", or has such a word `within`, at one of its ends."""
    pattern = rf"({SUMMARY_WORDS})\b.*|.*\b({SUMMARY_WORDS})" if within else SUMMARY_WORDS
    return re.fullmatch(pattern, cell[:100].rstrip(":. "), re.IGNORECASE) is not None


def cell_text(value: object) -> str:
    """Of a workbook's or a DataFrame's value."""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
        return "-" * (value.days < 0) + clock
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return "" if value is None else str(value).strip()
    if isinstance(value, numbers.Integral):
        return str(value)
    # A float has 15 digits; the rest is what a formula such as 0.1 + 0.2 left over.
    short = f"{value:.15g}"
    return "" if math.isnan(value) else short if len(short) < 10 else str(value)


def trimmed_row(line: int, cells: list[str]) -> TableRow:
    while cells and not cells[-1]:
        cells.pop()
    return TableRow(line, cells)


def plain_label(cell: str) -> str:
    """A name, with one spelling for its accents and its spaces."""
    return " ".join(unicodedata.normalize("NFC", cell).split())


def bare_heading(title: str) -> str:
    """In lower case, without punctuation and spaces, and without a unit in brackets."""
    text = unicodedata.normalize("NFKC", title[:200]).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", text))


def check_marks(words: Iterable[tuple[int, str]], separator: str, source: object) -> str | None:
    """Refuses numbers whose marks may stand for thousands. Gives a note if a doubt remains."""
    marked: dict[str, list[tuple[int, str]]] = {",": [], ".": []}
    unmarked = False
    for line, word in words:
        for mark in marked:
            if mark in word and is_numeral(word):
                marked[mark].append((line, word))
        unmarked = unmarked or word.lstrip("+-").isdigit()

    def in_threes(mark: str) -> bool:
        return bool(marked[mark]) and all(THOUSANDS[mark].fullmatch(w) for _, w in marked[mark])

    if marked[","] and (marked["."] or in_threes(",")):
        line, word = marked[","][0]
        cause = f"the comma in {quoted(word)} may mark thousands; write plain numbers"
        raise InputError(cause, source, line)
    # Where commas separate the cells, or the cells are typed, a point is a decimal point.
    if separator in ("", ",") or not in_threes("."):
        return None
    line, word = marked["."][0]
    # What writes 3 for 3.000 does not write 1.200 for 1.2.
    if unmarked and (separator == ";" or any(w.endswith("0") for _, w in marked["."])):
        cause = f"the point in {quoted(word)} may mark thousands; write plain numbers"
        raise InputError(f"{cause}, such as {word.replace('.', '')} or {word}0", source, line)
    return f"the point in {quoted(word)} is read as a decimal point, not as a mark of thousands"


def cell_number(word: str, what: str, source: object, line: int) -> float:
    plain = word.replace(",", ".") if word.isascii() else word.translate(PLAIN_SIGNS)
    if not NUMBER.fullmatch(plain) or not math.isfinite(number := float(plain)):
        check_cell(word, what, source, line)
        found = f"not {quoted(word)}" if word else "but its cell is empty"
        raise InputError(f"{what} must be a finite number, {found}", source, line)
    return number
