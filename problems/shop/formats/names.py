"""The names of a table's jobs and machines."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from ....files.errors import quoted
from ....files.tabular.cells import bare_heading
from ....files.tabular.table import Table
from .columns import JOB_ROLE, OPERATION_ROLE, SHOP_ROLES, STEP_ROLE

NO_NAME = re.compile(r"(?i)n/a|nan|null|none|tbd|-+|\?+")
# Spaces, and what a name brings along from a terminal, a web page or Markdown.
UNSEEN_MARKS = re.compile(r"\x1b\[[0-9;]*+m|</?[a-z]{1,6} ?/?>|&nbsp;|\*\*|[` \xad\u200b-\u200f]")


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """J2 comes before J10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    digits = [part.lstrip("0") for part in parts]
    return [
        (len(digits[i]), digits[i]) if i % 2 else (0, part) for i, part in enumerate(parts)
    ], name


def plain_numbers(names: list[str]) -> list[str | int]:
    """Machines that are only numbered keep their numbers. 007 is a name."""
    if all(re.fullmatch(r"0|[1-9][0-9]{0,14}", name) for name in names):
        return list(map(int, names))
    return list(names)


def joined_names(table: Table, columns: list[int], what: str) -> list[str]:
    """A name may have a part in each of several columns, such as an order and its line."""
    return list(map(" / ".join, zip(*(table.names(c, what) for c in columns), strict=True)))


def job_labels(table: Table, columns: list[int]) -> list[str]:
    """A job may be named in its first row only, as pivot tables leave it."""
    labels = table.names(columns[0], "job", needed=False)
    named = list(filter(None, labels))
    if labels[0] and len(set(named)) == len(named) < len(labels) and not columns[1:]:
        table.notes.append("rows with no job belong to the job above them")
        for row in range(1, len(labels)):
            labels[row] = labels[row] or labels[row - 1]
    else:
        labels = joined_names(table, columns, "job")
    if pair := near_names(labels):
        table.notes.append(f"{quoted(pair[0])} and {quoted(pair[1])} are read as two jobs")
    if JOB_ROLE.name not in table.named and JOB_ROLE.rank(table.title(columns[0])):
        check_job_column(table, columns[0], labels)
    return labels


def check_job_column(table: Table, column: int, labels: list[str]) -> None:
    """An order may hold several products, each a job; and "Order" may be that of the steps."""
    title, rivals = table.header[column], table.candidates(JOB_ROLE)
    steps = [table.labels(step) for step in table.candidates(STEP_ROLE)[:1]]
    for cells in map(table.labels, table.candidates(OPERATION_ROLE)):
        # Numbers that come back count steps, and are no serial numbers.
        if not steps and all(map(str.isdigit, cells)) and len(set(cells)) < len(cells):
            steps = [cells]
    may_count = bare_heading(title) == "order" and not steps and all(map(str.isdigit, labels))
    for other, name in enumerate(table.header):
        is_free = may_count and name and not any(role.matches(name) for role in SHOP_ROLES)
        if other == column or not (other in rivals or is_free):
            continue
        cells, groups = table.labels(other), dict[str, list[str]]()
        for cell, label in zip(cells, labels, strict=True):
            groups.setdefault(cell, []).append(label)
        pairs = set(zip(labels, cells, strict=True))
        if "" in groups or len(groups) == len(labels):
            continue
        firsts = {min(group, key=natural_key).lstrip("0") for group in groups.values()}
        counts = may_count and firsts in ({""}, {"1"}, {"10"}) and len(pairs) == len(labels)
        # Unless the steps go on through an order's products, or these are the numbers of its rows.
        places = [*zip(labels, *steps, strict=True)]
        splits = len(set(places)) < len(set(zip(places, cells, strict=True)))
        splits = splits and (len(pairs) < len(labels) or not all(map(str.isdigit, groups)))
        if not ((counts or splits) if other in rivals else counts and len(groups) > 1):
            continue
        way = f"job={name},step={title}" if may_count else f"job={title}+{name}"
        cause = f"the jobs may be those of the column {quoted(title)} or of {quoted(name)}"
        # Where an order's rows stand together, what recurs in each is more likely a remark.
        is_grouped = other not in rivals and len([*itertools.groupby(labels)]) == len(set(labels))
        taken = f"those of {quoted(title)} are taken" * is_grouped
        table.doubt(cause, f"give --columns job={title} or --columns {way}", taken=taken)


def machine_labels(table: Table, columns: list[int]) -> list[str]:
    labels = joined_names(table, columns, "machine")
    names = dict.fromkeys(labels)
    if pair := near_names(names):
        cause = f"the machines {quoted(pair[0])} and {quoted(pair[1])} may be one; spell them alike"
        raise table.error(f"{cause}, or more differently", labels.index(pair[1]))
    for name in names:
        if NO_NAME.fullmatch(name):
            raise table.error(f"this row has no machine, but {quoted(name)}", labels.index(name))
        parts = [part.strip() for part in re.split(r"[,;|/]| or ", name)]
        if len(parts) > 1 and all(part in names for part in parts):
            cause = f"{quoted(name)} lists several machines; a flexible job shop has a row for each"
            raise table.error(cause, labels.index(name))
    return labels


def near_names(names: Iterable[str]) -> tuple[str, str] | None:
    """Two that differ only as slips of typing and copying do."""
    seen: dict[str, str] = {}
    for name in dict.fromkeys(names):
        key = UNSEEN_MARKS.sub("", unicodedata.normalize("NFKC", name).casefold())
        if (first := seen.setdefault(key.removesuffix(".0").rstrip("."), name)) != name:
            return first, name
    return None
