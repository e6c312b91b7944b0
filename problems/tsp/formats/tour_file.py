"""Reads a TSPLIB tour."""

from ....files.errors import InputError
from ....files.numbers import parse_integer
from ....files.sizes import HEADROOM, refuse_above, word_count
from ....files.text import FilePath, read_text
from ...specification import Solution
from ..instance import MAX_CITIES
from .tsplib import required_entry, tsplib_entries


def read_tour(path: FilePath) -> Solution:
    limit = word_count, MAX_CITIES + HEADROOM, f"a tour has at most {MAX_CITIES:,} cities"
    text = read_text(path, check_size=lambda _, blocks: refuse_above(blocks, path, limit))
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
