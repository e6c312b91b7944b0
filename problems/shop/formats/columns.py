"""The columns of a shop's table, by the titles that people give them."""

import re
from collections.abc import Sequence

from ....files.errors import InputError, quoted
from ....files.tabular.cells import bare_heading
from ....files.tabular.header import Heading
from ....files.tabular.table import Table

OF_A_NAME = "(id|name|no|nr|num|number|code|index|idx)?"
TIME_UNITS = "s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|weeks?|ms"
IN_A_UNIT = f"((in)?({TIME_UNITS}))?"


def name_headings(what: str, *patterns: str) -> tuple[Heading, ...]:
    return tuple(Heading(what, f"({pattern}){OF_A_NAME}") for pattern in patterns)


# Of each kind, a later heading counts only if no column has an earlier one.
JOB_HEADINGS = name_headings(
    "job",
    "job",
    "(work|production|prod|shop|manufacturing|customer|sales|job)?order|wo|mo|auftrag",
    "lot|batch",
    "part|product|item|project|workpiece|article|sku",
)
MACHINE_HEADINGS = name_headings(
    "machine",
    "(eligible|alternative)?machines?|mach|mc|maschine",
    "workcent(er|re)|wc|(work)?station|resource|equipment|processor",
)
STEP_HEADINGS = name_headings(
    "step",
    "(op|operation|process|routing|job|task)?(step|seq|sequence|position|pos)"
    "|(op|operation|step|sequence|task|process)order|schritt",
    "stage|phase|rank",
)
OPERATION_HEADINGS = (
    Heading("operation", "(operation|oper|opn?|task)(id|no|nr|num|number|index|idx)"),
    *name_headings("operation", "operation|oper|opn?", "task|activity|process"),
)
DURATION_HEADINGS = tuple(
    Heading("duration", pattern, numeric=True)
    for pattern in (
        f"((op|operation|task)?(duration|dur)|(processing|process|proc)(time|duration)s?|dauer)"
        f"{IN_A_UNIT}",
        f"(run|op|operation|machine|machining|task|cycle|work|std|standard|processing)"
        f"(time{IN_A_UNIT}|seconds|secs|minutes|mins|hours|hrs|days)|processing|ptime|pt",
        f"(times?|durations|length){IN_A_UNIT}|{TIME_UNITS}|p|pij",
    )
)
DATE_HEADINGS = {
    "release": Heading("release date", f"(release|ready|arrival)(date|time)?{IN_A_UNIT}", True),
    "due": Heading("due date", f"(due(date|time)?|deadline){IN_A_UNIT}", True),
}
# One of each kind, to find the header by.
SHOP_HEADINGS = [
    Heading(kind[0].what, "|".join(heading.pattern for heading in kind), kind[0].numeric)
    for kind in (
        JOB_HEADINGS,
        MACHINE_HEADINGS,
        STEP_HEADINGS + OPERATION_HEADINGS,
        DURATION_HEADINGS,
    )
]
ANY_DURATION = SHOP_HEADINGS[-1]
# What may stand beside a column for each machine.
NO_MACHINE = Heading(
    "",
    r"(grand|row)?total\w*|sum|priority|weight|quantity|qty|notes?|comments?|description|customer"
    r"|id|index|no|nr|name|"
    + "|".join(h.pattern for h in (*JOB_HEADINGS, *DATE_HEADINGS.values())),
)


def first_column(table: Table, headings: Sequence[Heading]) -> int | None:
    for heading in headings:
        found = table.columns(heading)
        # Beside "Job ID", "Job name" is a description.
        keys = [c for c in found if not bare_heading(table.header[c]).endswith("name")]
        if found:
            return keys[0] if len(keys) == 1 else table.column(heading)
    return None


def unit_of(title: str) -> str:
    """As in "Duration (min)", "duration_min" and "Minutes"."""
    if bracketed := re.search(r"[(\[]([^()\[\]]{1,20})[)\]]$", title):
        return bracketed[1].strip()
    last = re.search(rf"(?:^|[\W_])({TIME_UNITS})\.?$", title[-40:], re.IGNORECASE)
    return last[1].lower() if last else ""


def machine_columns(table: Table, taken: Sequence[int | None]) -> list[int]:
    """Of a table with a column for each machine: all that are not something else."""
    columns = [column for column in range(table.width) if column not in taken]
    if not table.header:
        return columns
    for column in columns:
        if not table.header[column] and column > 0:
            cause = f"column {column + 1} has no title; name its machine, or remove it"
            raise InputError(cause, table.source, table.header_line)
    columns = [
        column
        for column in columns
        if table.header[column]
        and not NO_MACHINE.matches(table.header[column])
        and any(row.cells[column][:1] in "0123456789.,-+" for row in table.rows)
    ]
    seen: set[str] = set()
    for column in columns:
        if table.header[column] in seen:
            cause = f"two columns are called {quoted(table.header[column])}"
            raise InputError(cause, table.source, table.header_line)
        seen.add(table.header[column])
    return columns
