"""Numbers in users' files."""

import math
import re

from .errors import InputError, quoted

NUMBER = re.compile(r"[-+]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][-+]?[0-9]++)?")


def parse_number(word: str, what: str, source: object, line: int) -> float:
    if not NUMBER.fullmatch(word) or not math.isfinite(float(word)):
        raise InputError(f"{what} must be a finite number, not {quoted(word)}", source, line)
    return float(word)


def parse_integer(word: str, what: str, source: object, line: int) -> int:
    if not NUMBER.fullmatch(word) or not float(word).is_integer():
        raise InputError(f"{what} must be a whole number, not {quoted(word)}", source, line)
    return int(float(word))


# A line's number in its file, and the whole numbers on it.
NumberRow = tuple[int, list[int]]


def integer_rows(lines: list[tuple[int, str]], source: object) -> list[NumberRow]:
    """Lines of whole numbers, none negative."""
    rows = []
    for line, text in lines:
        words = text.split()
        plain = text.isascii() and "".join(words).isdigit() and max(map(len, words)) < 19
        numbers = [int(w) if plain else parse_integer(w, "each value", source, line) for w in words]
        if min(numbers) < 0:
            raise InputError(f"{min(numbers)} is negative", source, line)
        rows.append((line, numbers))
    return rows
