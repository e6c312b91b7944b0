"""The lines of numbers that job shops, flexible job shops and flow shops are made of."""

import itertools
import re
from collections.abc import Iterator

from ....files.errors import InputError
from ....files.numbers import NumberRow, integer_rows
from ....files.sizes import HEADROOM, refuse_above, word_count
from ....files.text import FilePath, content_lines, read_text
from ..instance import MAX_MACHINES, MAX_OPERATIONS

MATRIX_LABEL = re.compile(r"(processing )?times\s*:?|machines\s*:?", re.IGNORECASE)
HEADER_START = re.compile(r"-?\d++\s++-?\d++\b")
Lines = list[tuple[int, str]]


def read_shop_text(path: FilePath, most_numbers: int, cause: str, per_job: int = 0) -> str:
    """Refuses more than `most_numbers`, not counting `per_job` dates for each job."""

    def check_size(head: str, blocks: Iterator[str]) -> None:
        first = next((line for line in content_lines(head) if HEADER_START.match(line[1])), None)
        jobs = MAX_OPERATIONS
        if first:
            jobs = checked_header((first[0], " ".join(re.findall(r"-?\d+", first[1])[:2])), path)[0]
        refuse_above(blocks, path, (word_count, most_numbers + per_job * jobs + HEADROOM, cause))

    return read_text(path, check_size=check_size)


def checked_header(line: tuple[int, str], path: FilePath) -> list[int]:
    ((_, header),) = integer_rows([line], path)
    if not (1 <= header[0] <= MAX_OPERATIONS and 1 <= header[1] <= MAX_MACHINES):
        limits = f"1 to {MAX_OPERATIONS:,} jobs and 1 to {MAX_MACHINES:,} machines"
        raise InputError(f"the header must give {limits}", path, line[0])
    return header


def shop_lines(text: str, path: FilePath) -> tuple[NumberRow, Lines]:
    """The header of jobs and machines, and the lines below it. A description may stand above."""
    lines = (line for line in content_lines(text) if not MATRIX_LABEL.fullmatch(line[1]))
    first = next((line for line in lines if HEADER_START.match(line[1])), None)
    if first is None:
        raise InputError("expected a line with the numbers of jobs and machines", path)
    header = checked_header(first, path)
    most = 2 * header[0] + header[1] + HEADROOM
    below = list(itertools.islice(lines, most + 1))
    if len(below) > most:
        cause = f"the header says {header[0]} jobs, but over {most:,} lines follow"
        raise InputError(cause, path, first[0])
    return (first[0], header), below


def shop_rows(text: str, path: FilePath) -> tuple[NumberRow, list[NumberRow]]:
    header, lines = shop_lines(text, path)
    return header, integer_rows(lines, path)
