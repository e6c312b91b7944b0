"""Cuts a file into blocks of numbers, one for each instance, and finds the header of each."""

import functools
import re
from collections.abc import Iterator

from ....files.errors import InputError
from ....files.numbers import NumberRow, integer_rows
from ....files.tabular.cells import is_numeral
from ....files.tabular.sheet import Sheet
from ....files.text import content_lines
from ...dates import Dates
from ..instance import MAX_MACHINES, MAX_OPERATIONS

NumberLine = tuple[int, str]
NUMBERS_ONLY = re.compile(r"[-+0-9][-+0-9.,\s]*+")
HEADER_START = re.compile(r"-?\d++(\.0++)?\s++-?\d++\b")
INSTANCE_MARK = re.compile(r"(?i)instance[\s:]++(\S++)")
MATRIX_LABEL = re.compile(
    r"(?i)((?P<times>(processing[ _]?)?times|durations)|machines|machine[ _]?(order|sequence)s?"
    r"|rout(e|ing)s?)\s*+:?"
)
DATES_LINE = re.compile(r"(?i)(release|due)\b(?:[ _]dates?)?[\s:]*+(.*)")
# As in "jobs: 3", "number of machines = 4" and "3 jobs, 4 machines".
COUNT_LABEL = r"(?:(?:number|nb|no|n)[._ ]*+(?:of )?)?(jobs|machines)[\s:=]*+(\d++)"
LABELLED_COUNT = re.compile(rf"(?i)(?:{COUNT_LABEL}|(\d++) (jobs|machines))[\s,;x]*+(?:and )?")
EMPTY_CELL = "(empty)"


class NumberBlock:
    """An instance's lines of numbers. Those of its `readings` begin with the header."""

    def __init__(self, source: object, name: str = "") -> None:
        self.source, self.name = source, name
        self.lines: list[NumberLine] = []
        # By line, whether a label announces times or machines.
        self.labels: dict[int, str] = {}
        self.date_lines: list[NumberLine] = []
        self.counts: dict[str, NumberLine] = {}
        # Lines of more than one number.
        self.long_lines = 0

    @property
    def line(self) -> int:
        return self.lines[0][0]

    @functools.cached_property
    def header(self) -> list[int]:
        """Without a flexible job shop's fractional average, which means nothing to us."""
        text = re.sub(r"^(\S+\s+\S+)\s+\d+[.,]\d*[1-9]\d*$", r"\1", self.lines[0][1][:1000])
        return integer_rows([(self.line, text.replace(",0", ".0"))], self.source)[0][1]

    @property
    def body(self) -> list[NumberLine]:
        return self.lines[1:]

    @functools.cached_property
    def rows(self) -> list[NumberRow]:
        return integer_rows(self.body, self.source)

    def shape(self) -> tuple[int, int]:
        """The header's jobs and machines."""
        return checked_counts(self.header, self.source, self.line)

    def dates(self) -> Dates:
        dates: Dates = {}
        for line, text in self.date_lines:
            label, values = DATES_LINE.findall(text)[0]
            if (key := label.lower()) in dates or not values:
                cause = f"give the {key} dates once, on the line of their label"
                raise InputError(cause, self.source, line)
            dates[key] = integer_rows([(line, values)], self.source)[0][1]
        return dates

    def readings(self) -> list["NumberBlock"]:
        """The block from its header on, the likelier way first. The counts may have a line each,
        or labels; but lone numbers above a header may also be part of its title."""
        lines = self.lines
        lone = next((i for i, (_, text) in enumerate(lines) if not text.isdigit()), len(lines))
        plain = lines[lone:]
        if len(self.counts) == 2:
            jobs, machines, below = self.counts["jobs"], self.counts["machines"], lines
        elif lone >= 2:
            jobs, machines, below = lines[0], lines[1], lines[2:]
        else:
            return [self.with_lines(plain)] if plain else []
        spread = [(jobs[0], f"{jobs[1]} {machines[1]}"), *below]
        first = plain[0][1].split(None, 3) if plain else []
        if first[:2] == [jobs[1], machines[1]]:
            ways = [plain, spread]
        else:
            is_header = first and (len(first) <= 3 or any(at > plain[0][0] for at in self.labels))
            ways = [spread, plain] if is_header else [spread] * bool(below)
        return list(map(self.with_lines, ways))

    def with_lines(self, lines: list[NumberLine]) -> "NumberBlock":
        block = NumberBlock(self.source, self.name)
        block.lines, block.labels, block.date_lines = lines, self.labels, self.date_lines
        return block


def checked_counts(header: list[int], source: object, line: int) -> tuple[int, int]:
    if len(header) < 2 or not (1 <= header[0] <= MAX_OPERATIONS and 1 <= header[1] <= MAX_MACHINES):
        limits = f"1 to {MAX_OPERATIONS:,} jobs and 1 to {MAX_MACHINES:,} machines"
        raise InputError(f"the header must give {limits}", source, line)
    return header[0], header[1]


def usual_lengths(header: str) -> list[int]:
    """How many lines may follow this header, in one layout or another."""
    counts = re.match(r"([0-9]{1,9})\s+([0-9]{1,9})\b", header)
    first, second = map(int, counts.groups()) if counts else (0, 0)
    return sorted({first, 2 * first, second, first + second} - {0})


def spaced_lines(sheet: Sheet) -> Iterator[NumberLine]:
    """The lines that hold something, with spaces for the separators of a spreadsheet."""
    if not isinstance(sheet.content, str):
        rows = ((line, spaced_cells(cells).partition("#")[0].strip()) for line, cells in sheet.rows)
        # A DataFrame's header is line 0.
        yield from (row for row in rows if row[0] and row[1])
        return
    for number, line in content_lines(sheet.content):
        if separator := next((s for s in ";|," if s in line), None):
            cells = [cell.strip().strip('"') for cell in line.split(separator)]
            # In "0 3,5 1 2,5" the commas are decimal.
            if not any(HEADER_START.match(cell) for cell in cells):
                line = spaced_cells(cells)
        if line:
            yield number, line


def spaced_cells(cells: list[str]) -> str:
    """A gap stays, or the numbers after it would move up."""
    filled = [index for index, cell in enumerate(cells) if cell] or [0]
    inner = cells[filled[0] : filled[-1] + 1]
    return " ".join(cell or EMPTY_CELL for cell in inner) if any(inner) else ""


def is_mostly_numbers(line: str) -> bool:
    """Such a line is data with a fault, and no description."""
    words = line.split(None, 100)[:100]
    return 2 * sum(is_numeral(word) or word == EMPTY_CELL for word in words) >= len(words)


def labelled_counts(line: str) -> dict[str, str]:
    found = list(LABELLED_COUNT.finditer(line)) if len(line) < 80 else []
    if sum(len(match[0]) for match in found) < len(line):
        return {}
    return {(match[1] or match[4]).lower(): match[2] or match[3] for match in found}


def number_blocks(sheet: Sheet) -> list[NumberBlock]:
    """Text after an instance's numbers ends it. OR-Library's "instance NAME" names the next."""
    blocks = [NumberBlock(sheet.source)]
    for number, line in spaced_lines(sheet):
        block = blocks[-1]
        begun = block.long_lines > (len(block.counts) < 2)
        if NUMBERS_ONLY.fullmatch(line) and line.strip("-+ "):
            if block.long_lines or HEADER_START.match(line) or line.isdigit():
                block.lines.append((number, line))
                block.long_lines += bool(block.long_lines) or not line.isdigit()
        elif label := MATRIX_LABEL.fullmatch(line):
            block.labels[number] = "times" if label["times"] else "machines"
        elif (dates := DATES_LINE.match(line)) and (begun or not dates[2][:1].isalpha()):
            block.date_lines.append((number, line))
        elif mark := INSTANCE_MARK.fullmatch(line):
            blocks.append(NumberBlock(sheet.source, mark[1]))
        elif counts := labelled_counts(line):
            if begun:
                blocks.append(block := NumberBlock(sheet.source))
            if not block.long_lines:
                block.counts |= {key: (number, count) for key, count in counts.items()}
        elif is_mostly_numbers(line) and (block.long_lines or HEADER_START.match(line)):
            # Words may follow the header's numbers, as in "3 4 (jobs, machines)".
            explained = not block.long_lines and "job" in line.lower()
            numbers = NUMBERS_ONLY.match(line) if explained else None
            block.lines.append((number, numbers[0].strip() if numbers else line))
            block.long_lines += 1
        elif begun:
            blocks.append(NumberBlock(sheet.source))
    return finished_blocks(blocks)


def finished_blocks(blocks: list[NumberBlock]) -> list[NumberBlock]:
    kept: list[NumberBlock] = []
    for block in blocks:
        if block.readings():
            kept.append(block)
        elif block.name and kept:
            raise InputError(f"the instance {block.name} has no numbers", block.source)
        elif kept:
            kept[-1].date_lines += block.date_lines
    return kept
