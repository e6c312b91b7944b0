"""The columns of a shop's table, by the titles that people give them."""

from collections.abc import Sequence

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
        r"(grand|row)?total\w*|priority|weight|quantity|qty|price|cost|notes?|comments?|description"
        r"|customer|id|index|no|nr|name",
        *(pattern for role in DATE_ROLES.values() for pattern in role.patterns),
    ],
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
        if (
            not title
            or BESIDE_TIMES.matches(title)
            or JOB_ROLE.matches(title)
            or is_summary(title, within=True)
        ):
            continue
        if any(cell_kind(c) is not CellKind.TEXT or c[0] in "0123456789.,-+" for c in cells):
            check_cell(title, "a title", table.source, table.header_line)
            if found.setdefault(title, column) != column:
                raise table.error(f"two columns are called {quoted(title)}")
    return list(found.values())
