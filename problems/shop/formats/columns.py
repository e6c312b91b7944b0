"""The columns of a shop's table, by the titles that people give them."""

from collections.abc import Sequence

import numpy as np

from ....files.errors import quoted
from ....files.tabular.cells import CellKind, cell_kind, is_summary
from ....files.tabular.grid import Grid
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
# The first title of a grid, above the names of its rows.
JOBS, STAGES = "(job|order|task|product|part)s?", "(machine|stage|station|operation|op|step)s?"
JOB_CORNER = ColumnRole("job", [f"{JOBS}({STAGES})?|id|name|no|nr|index|"])
MACHINE_CORNER = ColumnRole("machine", [f"(machine|stage|station)s?|{STAGES}{JOBS}"])
# Titles of what is no shop: the header of a file of numbers, and a list of results.
FOREIGN_TITLE = ColumnRole("", [r"\w*machines"])
RESULTS_CORNER = ColumnRole("", ["n|instances?|problem|file|design"])


def machine_grid(table: Table, label: int | None, taken: Sequence[int] = ()) -> Grid:
    """Of a table with a column for each machine: all that are not something else."""

    def is_other(column: int) -> bool:
        if not (title := table.header[column]):
            return column == 0
        cells = (row.cells[column] for row in table.rows)
        is_text = all(cell_kind(c) is CellKind.TEXT and c[0] not in "0123456789.,-+" for c in cells)
        is_known = any(role.matches(title) for role in (BESIDE_TIMES, DESCRIPTION_ROLE, JOB_ROLE))
        return column in taken or is_text or is_known or is_summary(title, within=True)

    grid = Grid(table, label, lambda c: bool(table.header) and is_other(c), MACHINES_ROLE.name)
    grid.check_titles()
    return grid


def check_machine_grid(grid: Grid, times: np.ndarray) -> None:
    remedy = "list the columns of times with --columns machines=A+B"
    grid.check_totals(times, remedy)
    if not grid.is_told and (odd := unnumbered(grid.titles)):
        doubt = f"the column {quoted(odd)} may be no machine"
        grid.table.doubt(doubt, remedy, taken="is read as times")


def unnumbered(names: list[str]) -> str:
    """The one name that has no number, among such as M1 and M2."""
    odd = [name for name in names if not name[-1:].isdigit()]
    return odd[0] if len(odd) == 1 < len(names) - 1 else ""
