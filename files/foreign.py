"""Recognises a file that was given to the wrong reader, for the error message."""

import itertools
import math
import re

from .errors import InputError
from .text import content_lines


def looks_like(text: str) -> str | None:
    """What the text seems to be, if it is clearly one of the formats that we know."""
    head = text[:200_000]
    rows = [line.split() for _, line in itertools.islice(content_lines(head), 200)]
    if not rows:
        return None
    if rows[0][0].startswith("{"):
        if '"resources"' in head:
            return "a print-shop instance"
        return "a common-server instance" if '"setup"' in head else "a JSON file"
    for pattern, kind in (
        (r"::=", "a grammar"),
        (r"(?im)^[^\S\n]*+machine_periods[^\S\n]*+$", "a tmdsp instance"),
        (r"(?im)^[^\S\n]*+TOUR_SECTION", "a tour"),
        (r"(?im)^[^\S\n]*+(NODE_COORD|EDGE_WEIGHT)_SECTION", "a tsp instance"),
        (r"(?im)^[^\S\n]*+(release|due)[ \t:]++[0-9]", "a blocking job shop or flow shop"),
    ):
        if re.search(pattern, head):
            return kind
    if all(re.search(rf"(?im)^[^\S\n]*+{word}[^\S\n]*+$", head) for word in ("Times", "Machines")):
        return "a job shop"
    return shop_kind(rows[0], rows[1:])


def shop_kind(header: list[str], rows: list[list[str]]) -> str | None:
    """Of lines of numbers, by their shape."""
    if len(header) not in (2, 3) or not rows or not all(map(is_count, header[:2])):
        return None
    marked = all(row[-2:] == ["-1", "-1"] for row in rows)
    if not all(is_count(word) for row in rows for word in row[: -2 if marked else None]):
        return None
    if all(len(row) == len(header) for row in rows):
        return None
    first, second = map(int, header[:2])
    if marked:
        return "a job shop"
    if len(header) == 2 and all(len(row) == 2 * second for row in rows):
        return "a job shop or flow shop"
    jobs = sum(len(row) > 3 and is_flexible_job(list(map(int, row)), math.inf) for row in rows)
    arcs = len(header) == 3 and second > 0 and {len(row) for row in rows[:second]} in ({2}, {3})
    choices = [row for row in rows[second:] if len(row) == 1 + 2 * int(row[0])]
    # Only the first lines are seen, which may all be arcs.
    arcs = arcs and (second > len(rows) >= 100 or 0 < len(choices) == len(rows[second:]) <= first)
    if arcs or 2 * jobs > len(rows):
        return "a flexible job shop"
    is_matrix = len(rows) == second != first and all(len(row) == first for row in rows)
    return "a flow shop" if is_matrix and len(header) == 2 else None


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19


def is_flexible_job(numbers: list[int], machines: float) -> bool:
    """Whether it is a count of operations, each a count of machines and as many pairs."""
    at = 1
    for _ in range(numbers[0]):
        count = numbers[at] if at < len(numbers) else 0
        listed = numbers[at + 1 : at + 1 + 2 * count : 2]
        if not count or len(set(listed)) < count or max(listed) > machines:
            return False
        at += 1 + 2 * count
    return at == len(numbers)


def with_hint(error: InputError, text: str, expected: str) -> InputError:
    """The error, or a better one if the text is plainly of another problem."""
    kind = looks_like(text)
    if not kind or error.cause.startswith(("this looks like", "this fits")):
        return error
    kinds = re.split(r"^a | or ", kind)
    # A blocking job shop need have no dates.
    if {expected.removeprefix("a "), expected.removeprefix("a blocking ")} & set(kinds):
        return error
    cause = f"this looks like {kind}, not {expected} ({error.cause})"
    return InputError(cause, error.source, error.line)
