"""Reads a tour: in TSPLIB's format, or as a table with a row for each stop."""

import re
from pathlib import Path

from ....files.errors import InputError
from ....files.numbers import parse_integer
from ....files.sizes import HEADROOM, refuse_above, word_count
from ....files.text import FilePath, read_text
from ...solutions import in_order_of, solution_rows
from ...specification import Solution
from ..instance import MAX_CITIES, TspInstance
from .tsplib import required_entry, tsplib_entries

TOUR_SIGN = re.compile(r"(?im)^[ \t]*+(TOUR_SECTION|(TYPE|DIMENSION)[ \t]*+:)")


def read_tour(instance: TspInstance, path: FilePath) -> Solution:
    if Path(path).suffix.lower() in (".csv", ".xlsx"):
        return tour_of_table(instance, path)
    limit = word_count, MAX_CITIES + HEADROOM, f"a tour has at most {MAX_CITIES:,} cities"
    text = read_text(path, check_size=lambda _, blocks: refuse_above(blocks, path, limit))
    if not TOUR_SIGN.search(text) and Path(path).suffix.lower() != ".tour":
        return tour_of_table(instance, path)
    section = required_entry(tsplib_entries(text, path), "TOUR_SECTION", path)
    tour: list[int] = []
    ended = False
    for line, row in section.rows:
        for word in row.split():
            city = parse_integer(word, "a city's number", path, line)
            if city == -1:
                ended = True
            elif ended:
                raise InputError("a second tour begins here; keep one in a file", path, line)
            else:
                tour.append(city)
    return {"tour": tour}


def tour_of_table(instance: TspInstance, path: FilePath) -> Solution:
    optional = ["stop", "name", *["city"] * bool(instance.names)]
    rows = solution_rows(path, ["stop", "city"], ["name"], optional)
    if rows and "stop" in rows[0]:
        rows = in_order_of("stop", rows, 1)
    keys = {"tour": "city", "names": "name"}
    return {key: [row[c] for row in rows] for key, c in keys.items() if rows and c in rows[0]}
