"""Results as text, and as files in the format that their suffix asks for."""

import json
import sys
from pathlib import Path
from typing import Any

from ...files.atomic import write_text
from ...files.errors import InputError, counted, printable
from ...files.text import FilePath
from ...problems.specification import Instance, Specification, violation_text
from ..running.results import ObjectiveError, Result, solution_with_front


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
        path,
        as_text(instance, solution_with_front(result))
        if as_text
        else json.dumps(result.as_dict()) + "\n",
    )


def print_reading(instance: Instance, as_json: bool) -> None:
    """Before the search, so that a misreading shows at once."""
    line = printable(f"{instance.name}: read {instance.summary}")
    print(line, file=sys.stderr if as_json else sys.stdout, flush=True)
    print_notes(instance)


def print_notes(instance: Instance) -> None:
    for note in instance.notes:
        print(printable(f"note: {instance.name}: {note}"), file=sys.stderr)


def kept_result(error: ObjectiveError) -> Result:
    """Tells of the error, and gives the best result before it. Raises it if there is none."""
    if not error.result:
        raise error
    print(f"error: {error}\nThe best that was found until then is kept.", file=sys.stderr)
    return error.result


def effort_text(result: Result) -> str:
    if result.evaluations is None:
        return f"{result.iterations:,} iterations, {result.work:.3g} work"
    return f"{result.evaluations:,} evaluations"


def value_text(value: float, interval: list[float] | None) -> str:
    if not interval:
        return str(value)
    return f"{value:.6g} (95% interval {interval[0]:.6g} to {interval[1]:.6g})"


def front_lines(result: Result) -> list[str]:
    """The front as a table."""
    rows = [[f"{value:.8g}" for value in member["objectives"]] for member in result.front or ()]
    table = [result.objective_names or [], *rows] if rows else []
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in table]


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
    if result.front:
        solutions = counted(len(result.front), "solution")
        return f"a front of {solutions}, hypervolume {result.objective:.8g}"
    values, names = result.objectives or [result.objective], result.objective_names or ["objective"]
    intervals: Any = (result.objectives and result.interval) or [result.interval] * len(values)
    goals = dict(zip(names, map(value_text, values, intervals), strict=True))
    return ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in (goals | figures).items())
