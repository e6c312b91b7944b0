"""Numbers in users' files."""

import math
import re

from .errors import InputError, quoted

NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def parse_number(word: str, what: str, source: object, line: int) -> float:
    if not NUMBER.fullmatch(word) or not math.isfinite(float(word)):
        raise InputError(f"{what} must be a finite number, not {quoted(word)}", source, line)
    return float(word)


def parse_integer(word: str, what: str, source: object, line: int) -> int:
    if not NUMBER.fullmatch(word) or not float(word).is_integer():
        raise InputError(f"{what} must be a whole number, not {quoted(word)}", source, line)
    return int(float(word))
