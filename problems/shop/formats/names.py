"""The names of a table's jobs and machines."""

import re
import unicodedata
from collections.abc import Iterable

from ....files.errors import InputError, quoted
from ....files.tabular.table import Table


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


def filled_labels(table: Table, column: int, what: str) -> list[str]:
    labels = table.labels(column)
    if "" in labels:
        raise InputError(f"this row has no {what}", table.source, table.rows[labels.index("")].line)
    return labels


def job_labels(table: Table, column: int) -> list[str]:
    """A job may be named in its first row only, as merged cells and pivot tables leave it."""
    labels = table.labels(column)
    named = list(filter(None, labels))
    if labels[0] and len(set(named)) == len(named) < len(labels):
        table.notes.append("rows with no job belong to the job above them")
        for row in range(1, len(labels)):
            labels[row] = labels[row] or labels[row - 1]
    else:
        labels = filled_labels(table, column, "job")
    if pair := near_names(labels):
        table.notes.append(f"{quoted(pair[0])} and {quoted(pair[1])} are read as two jobs")
    return labels


def machine_labels(table: Table, column: int) -> list[str]:
    labels = filled_labels(table, column, "machine")
    names = dict.fromkeys(labels)
    if pair := near_names(names):
        cause = f"the machines {quoted(pair[0])} and {quoted(pair[1])} may be one; spell them alike"
        line = table.rows[labels.index(pair[1])].line
        raise InputError(f"{cause}, or more differently", table.source, line)
    for name in names:
        parts = [part.strip() for part in re.split(r"[,;|/]| or ", name)]
        if len(parts) > 1 and all(part in names for part in parts):
            cause = f"{quoted(name)} lists several machines; a flexible job shop has a row for each"
            raise InputError(cause, table.source, table.rows[labels.index(name)].line)
    return labels


def near_names(names: Iterable[str]) -> tuple[str, str] | None:
    """Two that differ only as slips of typing do."""
    seen: dict[str, str] = {}
    for name in dict.fromkeys(names):
        key = unicodedata.normalize("NFKC", name).casefold().replace(" ", "")
        if (first := seen.setdefault(key.removesuffix(".0").rstrip("."), name)) != name:
            return first, name
    return None
