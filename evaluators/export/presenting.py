"""Results as text, and as files in the format that their suffix asks for."""

import json
import sys
from pathlib import Path

from ...files.atomic import write_text
from ...files.errors import InputError, printable
from ...files.text import FilePath
from ...problems.specification import Instance, Specification, violation_text
from ..running.results import Result


def check_output(specification: Specification, path: FilePath) -> None:
    """Fail before a search, rather than after it."""
    if Path(path).suffix.lower() not in (".json", *specification.formats):
        endings = " or ".join((".json", *specification.formats))
        raise InputError(f"the name of a {specification.name} solution ends in {endings}", path)


def write_result(
    specification: Specification, instance: Instance, result: Result, path: FilePath
) -> None:
    as_text = specification.formats.get(Path(path).suffix.lower())
    write_text(
        path, as_text(instance, result.solution) if as_text else json.dumps(result.as_dict()) + "\n"
    )


def print_reading(instance: Instance, as_json: bool) -> None:
    """Before the search, so that a misreading shows at once."""
    line = printable(f"{instance.name}: read {instance.summary}")
    print(line, file=sys.stderr if as_json else sys.stdout, flush=True)
    print_notes(instance)


def print_notes(instance: Instance) -> None:
    for note in instance.notes:
        print(printable(f"note: {instance.name}: {note}"), file=sys.stderr)


def figures_text(result: Result) -> str:
    """The objective, and whatever other figures the solution has."""
    figures = {
        key: value for key, value in result.solution.items() if isinstance(value, int | float)
    }
    if not result.feasible:
        cause = f"the least violation is {result.violation:g}, at objective {result.objective}"
        if result.broken:
            cause += f". It violates {violation_text(0, result.broken)}"
        return f"NO FEASIBLE SOLUTION was found; {cause}"
    return ", ".join(
        f"{key.replace('_', ' ')} {value}"
        for key, value in {"objective": result.objective, **figures}.items()
    )
