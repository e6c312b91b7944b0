"""The columns of a shop's table, by the titles that people give them."""

import re
from collections.abc import Sequence

import numpy as np

from ....files.errors import quoted
from ....files.tabular.cells import CellKind, cell_kind, check_cell, is_summary
from ....files.tabular.roles import ColumnRole
from ....files.tabular.table import Table

OF_A_NAME = "(id|name|no|nr|num|number|code|index|idx)?"
TIME_UNITS = "s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|weeks?|ms"
IN_A_UNIT = f"((in)?({TIME_UNITS}))?"


def name_role(name: str, *patterns: str) -> ColumnRole:
    return ColumnRole(name, [f"({pattern}){OF_A_NAME}" for pattern in patterns])


JOB_ROLE = name_role(
    "job",
    "job",
    "(work|production|prod|shop|manufacturing|customer|sales|job)?order|wo|mo|auftrag",
    "lot|batch",
    "part|product|item|project|workpiece|article|sku",
)
MACHINE_ROLE = name_role(
    "machine",
    "(eligible|alternative)?machines?|mach|mc|maschine",
    "workcent(er|re)|wc|(work)?station|resource|equipment|processor",
)
STEP_ROLE = name_role(
    "step",
    "(op|operation|process|routing|job|task)?(step|seq|sequence|position|pos)"
    "|(op|operation|step|sequence|task|process)order|schritt",
    "stage|phase|rank",
)
OPERATION_ROLE = ColumnRole(
    "operation",
    [
        "(operation|oper|opn?|task)(id|no|nr|num|number|index|idx)",
        *name_role("", "operation|oper|opn?", "task|activity|process").patterns,
    ],
)
TIME_ROLE = ColumnRole(
    "time",
    [
        f"((op|operation|task)?(duration|dur)|(processing|process|proc)(time|duration)s?|dauer)"
        f"{IN_A_UNIT}",
        f"(run|op|operation|machine|machining|task|cycle|work|std|standard|processing)"
        f"(time{IN_A_UNIT}|seconds|secs|minutes|mins|hours|hrs|days)|processing|ptime|pt",
        f"(times?|durations|length){IN_A_UNIT}|{TIME_UNITS}|p|pij",
    ],
    numeric=True,
)
UNIT_ROLE = ColumnRole("unit", ["(time|duration)(units?|uom)", "units?|uom|einheit"])
MACHINES_ROLE = ColumnRole("machines", [])
DATE_ROLES = {
    "release": ColumnRole("release", [f"(release|ready|arrival)(dates?|times?)?{IN_A_UNIT}"], True),
    "due": ColumnRole("due", [f"(due(dates?|times?)?|deadlines?){IN_A_UNIT}"], True),
}
# To find the header by.
SHOP_ROLES = [
    JOB_ROLE,
    MACHINE_ROLE,
    ColumnRole("step", [*STEP_ROLE.patterns, *OPERATION_ROLE.patterns]),
    TIME_ROLE,
]
# What may stand beside the machines, where each has a column or a row.
BESIDE_TIMES = ColumnRole(
    "",
    [
        "priorit(y|ies)|weights?|quantit(y|ies)|qty|prices?|costs?|capacity",
        *(pattern for role in DATE_ROLES.values() for pattern in role.patterns),
    ],
)
DESCRIPTION_ROLE = ColumnRole(
    "", [r"(grand|row)?total\w*|notes?|comments?|description|customer|id|index|no|nr|name"]
)


def machine_columns(table: Table, taken: Sequence[int | None]) -> list[int]:
    """Of a table with a column for each machine: all that are not something else."""
    if MACHINES_ROLE.name in table.named:
        return table.named[MACHINES_ROLE.name]
    taken = [*taken, *(column for named in table.named.values() for column in named)]
    columns = [column for column in range(table.width) if column not in taken]
    if not table.header:
        return columns
    found: dict[str, int] = {}
    for column in columns:
        title, cells = table.header[column], (row.cells[column] for row in table.rows)
        if not title and column > 0:
            raise table.error(f"column {column + 1} has no title; name its machine, or remove it")
        is_other = any(role.matches(title) for role in (BESIDE_TIMES, DESCRIPTION_ROLE, JOB_ROLE))
        if not title or is_other or is_summary(title, within=True):
            continue
        if any(cell_kind(c) is not CellKind.TEXT or c[0] in "0123456789.,-+" for c in cells):
            check_cell(title, "a title", table.source, table.header_line)
            if found.setdefault(title, column) != column:
                raise table.error(f"two columns are called {quoted(title)}")
    return list(found.values())


def check_machine_columns(table: Table, columns: list[int], times: np.ndarray) -> None:
    if table.header and MACHINES_ROLE.name not in table.named:
        titles = list(map(table.title, columns))
        remedy = "list the columns of times with --columns machines=A+B"
        if sums_up(titles[-1], times.T):
            raise table.error(
                f"the column {quoted(titles[-1])} may hold times, or totals; {remedy}"
            )
        if odd := unnumbered(titles):
            table.notes.append(f"the column {quoted(odd)} is read as times; if it is not, {remedy}")


def unnumbered(names: list[str]) -> str:
    """The one name that has no number, among such as M1 and M2."""
    odd = [name for name in names if not name[-1:].isdigit()]
    return odd[0] if len(odd) == 1 < len(names) - 1 else ""


def sums_up(name: str, times: np.ndarray) -> bool:
    """Whether the last row, under a name in any language, is made of the others."""
    others, last = times[:-1], times[-1]
    if len(others) > 1 and re.fullmatch(r"(?i)m(in|ax)(imum)?\W*", name):
        return any(np.allclose(last, extreme.reduce(others)) for extreme in (np.fmin, np.fmax))
    # Few or equal numbers may add up by chance.
    if others.size < 6 or len(last) < 2 or (others == last).all():
        return False
    totals = (np.nansum(others, axis=0) / count for count in (1, len(others)))
    return bool(re.fullmatch(r"\D{3,}", name)) and any(
        np.allclose(last, t, 0, 0.005) for t in totals
    )
