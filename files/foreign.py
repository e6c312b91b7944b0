"""Recognises a file that was given to the wrong reader, for the error message."""

import itertools
import re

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
        (r"(?im)^[^\S\n]*+(release|due)\b", "a blocking job shop or flow shop"),
        (r"(?im)^[^\S\n]*+Times[^\S\n]*+$", "a job shop"),
    ):
        if re.search(pattern, head):
            return kind
    if not all(re.fullmatch(r"[\d.]+", word) for row in rows for word in row):
        return None
    header, body = rows[0], rows[1:]
    if len(header) not in (2, 3) or not body or not re.fullmatch(r"\d{1,18}", header[1]):
        return None
    if all(len(row) == len(header) for row in body):
        return None
    if len(header) == 2 and all(len(row) == 2 * int(header[1]) for row in body):
        return "a job shop or flow shop"
    return "a flexible job shop" if max(map(len, body)) > 3 else None
