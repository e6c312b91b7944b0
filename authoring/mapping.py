"""Mapping between genomes and texts, for a grammar's author."""

import re

from ..files.errors import InputError, quoted
from ..generator.mapper import Mapper
from ..generator.reverse import find_derivation
from ..grammars import grammar as model
from ..grammars.loader import MAX_DEPTH

USUAL_DEPTH = 17


def checked_mapper(grammar: model.Grammar, wraps: int | None, max_depth: int) -> Mapper:
    if not (0 <= (wraps or 0) <= 100 and 1 <= max_depth <= MAX_DEPTH):
        raise InputError(f"wraps must be from 0 to 100, and the depth from 1 to {MAX_DEPTH}")
    return Mapper(grammar, wraps, max_depth)


def derivation_of_text(grammar: model.Grammar, wanted: str) -> model.Derivation:
    def fits(text: str, finished: bool) -> bool:
        return text == wanted if finished else wanted.startswith(text)

    # Any stretch of a number may have come from a range.
    runs = set(re.findall(r"-?[0-9][0-9.]{0,20}", wanted))
    parts = {run[a:b] for run in runs for b in range(len(run) + 1) for a in range(b)}
    numbers = [part for part in parts if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", part)]
    numbers += re.findall(r"-?[0-9]+(?:\.[0-9]+)?", wanted)
    for depth in (5, 10, 20, MAX_DEPTH):
        if tree := find_derivation(grammar, fits, numbers, depth):
            return tree
    raise InputError(f"no derivation of {quoted(wanted)} was found; white space counts")
