"""What the readers of job shops, flexible job shops and flow shops share: from a file to the
blocks of numbers or the table in it, and from those to the layout that fits."""

import contextlib
import enum
import functools
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ....files.errors import InputError, counted
from ....files.foreign import with_hint
from ....files.numbers import integer_rows
from ....files.sizes import HEADROOM, refuse_above, row_count, word_count
from ....files.tabular.cells import MAX_SHEET_CELLS, is_numeral
from ....files.tabular.header import (
    Heading,
    filled_count,
    find_header,
    has_numeral,
    is_hashed,
    role_count,
)
from ....files.tabular.roles import ColumnNames
from ....files.tabular.sheet import Sheet, has_sheets
from ....files.tabular.table import Table, find_table
from ...layouts import Misfit, each_sheet, only_fit
from ...specification import FileLayout
from .blocks import (
    HEADER_START,
    NumberBlock,
    checked_counts,
    number_blocks,
    spaced_lines,
    usual_lengths,
)
from .columns import FOREIGN_TITLE, JOB_CORNER, MACHINE_ROLE, RESULTS_CORNER, SHOP_ROLES

GLANCE_CHARACTERS = 200_000
# A release date, a due date and two marks of its end.
EXTRAS_PER_JOB = 4


class PageKind(enum.Enum):
    TITLED = "a table with titles that we know, or that the user names"
    GRID = "perhaps a table of times"
    NUMBERS = "no table"


class ShopPage:
    """What a layout parses: a block of numbers, or the table of its sheet."""

    def __init__(self, sheet: Sheet, chosen: str | None) -> None:
        self.sheet, self.source, self.name, self.chosen = sheet, sheet.source, sheet.name, chosen
        self.numbers: NumberBlock | None = None

    def of_block(self, block: NumberBlock) -> "ShopPage":
        page = ShopPage(self.sheet, self.chosen)
        page.numbers = block
        return page

    @property
    def block(self) -> NumberBlock:
        if not self.numbers:
            raise Misfit("a line with the numbers of jobs and machines", self.source)
        return self.numbers

    @functools.cached_property
    def table(self) -> Table:
        return find_table(self.sheet, SHOP_ROLES, MACHINE_ROLE)

    @functools.cached_property
    def top(self) -> Heading:
        """The header and the first rows, if it were a table, without splitting a large file."""
        content = self.sheet.content
        if isinstance(content, str) and len(content) > GLANCE_CHARACTERS:
            content = content[: content.rfind("\n", 0, GLANCE_CHARACTERS) + 1]
        try:
            rows = Sheet(self.name, self.source, content).rows[:1000]
        except InputError:
            # A description may hold a lone quote. The lines above it still tell.
            rows = Sheet(self.name, self.source, str(content).replace('"', "")).rows[:1000]
        above, header, rows = find_header(rows, SHOP_ROLES, self.sheet.columns)
        if any(len(cells) > 1 and all(map(is_numeral, cells)) for _, cells in above):
            return Heading([], None, [])
        return Heading(above, header, [row for row in rows if not is_hashed(row)] or rows)

    def is_headed(self, count: int = 3) -> bool:
        """Whether the first rows are as wide as a header, which the lines of counts and of
        numbers below a description are not."""
        return {len(row.cells) for row in self.top.rows[:count]} == {len(self.top.titles)}

    @functools.cached_property
    def kind(self) -> PageKind:
        """A file of numbers must not pass for a table, though it be cut short or described in the
        words of a header. Its first line is short."""
        titles, rows, spaced = self.top.titles, self.top.rows, self.sheet.separator == " "
        first = rows[0].cells if rows else titles
        is_short = len(first) <= 2 and all(map(is_numeral, first))
        is_described = is_short or (spaced and len(first) != len(titles))
        if self.sheet.columns or (role_count(titles, SHOP_ROLES) > 1 and not is_described):
            return PageKind.TITLED
        named = not any(is_numeral(next(filter(None, row.cells))) for row in rows)
        if self.chosen or not rows:
            is_grid = bool(rows)
        elif titles:
            corner, *others = filter(None, titles)
            is_grid = (
                not (any(map(FOREIGN_TITLE.matches, others)) or RESULTS_CORNER.matches(corner))
                and (named or not spaced or JOB_CORNER.matches(corner))
                and (self.is_headed(2) or (named and bool(others)))
            )
        else:
            is_csv = self.sheet.separator not in (" ", "\t") or ".tsv" in str(self.source).lower()
            is_even = len(set(map(filled_count, rows))) == 1 and is_numeral(first[-1])
            is_grid = is_even and (named or is_csv)
        return PageKind.GRID if is_grid else PageKind.NUMBERS


class ShopReader(NamedTuple):
    # For messages: "a job shop".
    problem: str
    table_layouts: Sequence[FileLayout]
    number_layouts: Sequence[FileLayout]
    most_numbers: int
    too_large: str
    roles: Sequence[str]
    # For what is neither a path nor a DataFrame: arrays, or an instance.
    from_values: Callable[[Any], Any]

    @property
    def layouts(self) -> tuple[FileLayout, ...]:
        return (*self.table_layouts, *self.number_layouts)

    def read(
        self, source: Any, chosen: str | None = None, columns: ColumnNames | None = None
    ) -> Any:
        if not has_sheets(source):
            return self.from_values(source)
        return each_sheet(
            source,
            lambda sheet: self.sheet_instances(ShopPage(sheet, chosen)),
            lambda head, blocks: self.check_size(head, blocks, source),
            columns,
        )

    def sheet_instances(self, page: ShopPage) -> list[Any]:
        if page.chosen in [layout.name for layout in self.table_layouts]:
            return [only_fit(self.table_layouts, page, page.chosen)]
        if page.kind is PageKind.TITLED and not page.chosen:
            try:
                return [only_fit(self.table_layouts, page, None)]
            except InputError:
                if not (page.is_headed() and has_numeral(page.top.rows[0])):
                    with contextlib.suppress(InputError):
                        found = self.numbered_instances(page, self.number_layouts)
                        for instance in found if page.sheet.columns else ():
                            instance.notes += ("this is no table, so --columns plays no part",)
                        return found
                raise
        try:
            return self.numbered_instances(page, self.layouts)
        except InputError as error:
            if page.is_headed() and page.sheet.separator != " " and not page.chosen:
                # A table with other titles is no faulty file of numbers. This raises what it lacks.
                only_fit(self.table_layouts, page, None)
            raise with_hint(error, page.sheet.text, self.problem) from None

    def numbered_instances(self, page: ShopPage, layouts: Sequence[FileLayout]) -> list[Any]:
        """One block of numbers, or none, may be a table too."""
        blocks, found = number_blocks(page.sheet), []
        if not blocks:
            return [only_fit(layouts, page, page.chosen)]
        layouts = layouts if len(blocks) == 1 else self.number_layouts
        for block in blocks:
            errors = []
            for reading in block.readings():
                try:
                    instances = self.block_instances(page.of_block(reading), layouts)
                    found += [(block.name, instance) for instance in instances]
                    break
                except InputError as error:
                    errors.append(error)
            else:
                raise errors[0]
        for number, (name, instance) in enumerate(found if len(found) > 1 else (), 1):
            instance.name = name or f"{page.name}-{number}"
        return [instance for _, instance in found]

    def block_instances(self, page: ShopPage, layouts: Sequence[FileLayout]) -> list[Any]:
        try:
            return [only_fit(layouts, page, page.chosen)]
        except Misfit:
            if several := self.adjoining_instances(page):
                return several
        try:
            return [only_fit(self.number_layouts, page, page.chosen)]
        except Misfit as error:
            lines = page.block.lines
            cause = f"after the header on line {page.block.line}, {error.cause}"
            cause += f"; but found {counted(len(lines) - 1, 'line')}"
            if len({len(text.split()) for _, text in lines}) == 1 < len(lines):
                cause += ". If this is a table, add a header that names its columns"
            raise Misfit(cause, page.source, lines[-1][0]) from None

    def adjoining_instances(self, page: ShopPage) -> list[Any]:
        """Instances with no text between them, if the block falls into such without a rest."""
        block, begin, found = page.block, 0, []
        width = len(block.lines[0][1].split())
        while begin < len(block.lines) and not (block.labels or block.date_lines):
            for length in usual_lengths(block.lines[begin][1]):
                end = begin + 1 + length
                if end == len(block.lines) or (
                    end < len(block.lines) and len(block.lines[end][1].split()) == width
                ):
                    part = page.of_block(block.with_lines(block.lines[begin:end]))
                    try:
                        found.append(only_fit(self.number_layouts, part, page.chosen))
                        break
                    except InputError:
                        continue
            else:
                return []
            begin = end
        return found

    def check_size(self, head: str, blocks: Iterator[str], source: object) -> None:
        page = ShopPage(Sheet("", source, head), None)
        lines = itertools.islice(spaced_lines(page.sheet), HEADROOM)
        top = [line for line in lines if HEADER_START.match(line[1])][:2]
        widths = [len(text.split()) for _, text in top]
        if not top or page.kind is PageKind.TITLED or widths[1:] == widths[:1]:
            rows, words = self.most_numbers // 2, max(self.most_numbers, MAX_SHEET_CELLS)
        else:
            line, counts = top[0][0], " ".join(re.findall(r"-?\d+", top[0][1][:1000])[:2])
            header = integer_rows([(line, counts)], source)[0][1]
            # The second number of Birgin's header counts arcs.
            jobs, _ = checked_counts([header[0], 1], source, line)
            rows = words = self.most_numbers + EXTRAS_PER_JOB * jobs
        refuse_above(
            blocks,
            source,
            (row_count, rows + HEADROOM, self.too_large),
            (lambda block: word_count(block.replace(",", " ")), words + HEADROOM, self.too_large),
        )
