"""Tries a problem's layouts on a file, and accepts exactly one fit.

A reader is a list of layouts. Each has a strict parser, which ends in one of three ways:

- it returns an instance, with its `reading` and `notes` set;
- it raises `Misfit`: the sheet is not in this layout;
- it raises any other `InputError`: the sheet is in this layout, and has this fault.

    LAYOUTS = (FileLayout("points", "a row for each city", parse_points), ...)

    def read_tsp(source, layout=None):
        return each_sheet(source, lambda sheet: [only_fit(LAYOUTS, sheet, layout)], check_size)

    Specification("tsp", read_tsp, ..., layouts=LAYOUTS)
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..files.errors import InputError, quoted
from ..files.tabular.roles import ColumnNames
from ..files.tabular.sheet import Sheet, read_sheets
from ..files.text import SizeCheck, plain_name
from .specification import FileLayout, Instance

AnyInstance = TypeVar("AnyInstance", bound=Instance)


class Misfit(InputError):
    """The sheet is not in this layout. The cause says what the layout wants, to follow
    "expected": "a header with x and y"."""


def only_fit(layouts: Sequence[FileLayout], sheet: Any, chosen: str | None) -> Any:
    """The instance of the one layout that fits, or of the `chosen` one. Layouts that give the
    same instance count as one. If none fits, the first fault is raised, or else all the misfits.

    `sheet` goes to the parsers: a `Sheet`, or anything else that has a `source`.
    """
    fits: dict[str, tuple[FileLayout, Instance]] = {}
    errors: list[InputError] = []
    for layout in layouts:
        if chosen in (None, layout.name):
            try:
                instance = layout.parse(sheet)
                fits.setdefault(instance.fingerprint, (layout, instance))
            except InputError as error:
                errors.append(error)
    if len(fits) > 1:
        ways = " or ".join(
            f"--layout {layout.name} for {layout.description} ({instance.contents()})"
            for layout, instance in fits.values()
        )
        raise InputError(f"this fits {len(fits)} layouts; give {ways}", sheet.source)
    if fits:
        return next(iter(fits.values()))[1]
    for fault in errors:
        if not isinstance(fault, Misfit):
            raise fault
    wanted = "; or ".join(dict.fromkeys(error.cause for error in errors))
    raise Misfit(f"expected {wanted}", sheet.source, errors[0].line if errors else None)


def each_sheet(
    source: Any,
    parse: Callable[[Sheet], list[AnyInstance]],
    check_size: SizeCheck | None = None,
    columns: ColumnNames | None = None,
) -> list[AnyInstance]:
    """The instances in a file or a DataFrame. A workbook's sheets that hold none, such as notes,
    are skipped with a note; the others are named for their sheets if they are several."""
    found: list[tuple[Sheet, AnyInstance]] = []
    skipped: list[tuple[Sheet, InputError]] = []
    sheets = read_sheets(source, check_size, columns)
    for sheet in sheets:
        try:
            found += [(sheet, instance) for instance in parse(sheet)]
        except InputError as error:
            skipped.append((sheet, error))
    if not found:
        # The largest sheet is most likely the one that was meant.
        raise max(skipped, key=lambda pair: len(pair[0].content))[1]
    notes = [f"skipped the sheet {quoted(sheet.name)}: {error}" for sheet, error in skipped]
    for sheet, instance in found:
        instance.notes = (*sheet.notes, *instance.notes, *notes)
        if len(sheets) > 1:
            instance.reading = f"sheet {quoted(sheet.name)}, {instance.reading}"
            instance.name = plain_name(source).stem if len(found) == 1 else instance.name
    return [instance for _, instance in found]
