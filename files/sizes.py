"""Measures a large file as it streams by, so that a limit refuses it before it is held."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from .errors import InputError

# Room for the titles, headers and descriptions around a file's data.
HEADROOM = 10_000
FILLED_LINE = re.compile(r"\n[^\w\n]*+\w")


def word_count(block: str) -> int:
    return filled_cell_count(re.sub("#.*", "", block) if "#" in block else block, " ")


def row_count(block: str) -> int:
    """Lines that hold more than separators."""
    return len(FILLED_LINE.findall("\n" + block.strip()))


def filled_cell_count(block: str, separator: str) -> int:
    codes = np.frombuffer(f"\n{block}".encode(errors="replace"), np.uint8)
    filled = (codes != ord(separator)) & (codes >= ord(" "))
    return int(np.count_nonzero(filled[1:] > filled[:-1]))


def comma_count(block: str) -> int:
    return block.count(",")


def refuse_above(
    blocks: Iterable[str], source: object, *limits: tuple[Callable[[str], int], int, str]
) -> None:
    """Each limit is a way to count, the most that it may come to, and the cause to give."""
    totals = [0] * len(limits)
    for block in blocks:
        for index, (count, most, cause) in enumerate(limits):
            totals[index] += count(block)
            if totals[index] > most:
                raise InputError(cause, source)


def length_of(values: object) -> int:
    """Of a list or an array, without looking at its values. Anything else has 0."""
    try:
        return len(values)  # type: ignore[arg-type]
    except TypeError:
        return 0


def cell_count(table: object) -> int:
    return sum(map(length_of, table)) if length_of(table) else 0  # type: ignore[call-overload]
