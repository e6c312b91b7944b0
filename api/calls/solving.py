"""The calls that work on one instance or one design."""

import math
from pathlib import Path
from typing import Any

from ..evaluators.export.functions import functions_source
from ..evaluators.export.solver import solver_source
from ..evaluators.language.sources import load_design
from ..evaluators.running.exact import solve_exactly
from ..evaluators.running.runtime import Result, checked_budget, checked_seed, solve_instance
from ..files.atomic import write_text
from ..files.errors import InputError, quoted, suggestion
from ..files.json_text import parse_json
from ..files.text import FilePath, read_text
from ..plugins.table import ProblemName, find_problem
from ..problems.problem import Problem
from ..problems.specification import InfeasibleError, Instance


def read(
    problem: ProblemName, source: Any, *, pick: int | str | None = None, layout: str | None = None
) -> Instance:
    """An instance from a file, a DataFrame or arrays, to be solved any number of times.

    `pick` chooses from a file of several instances, by name or by number from 1. `layout` names
    the layout of a file that fits more than one.
    """
    return find_problem(problem).specification.load(source, pick, layout)


def generate(
    problem: ProblemName,
    *,
    size: int | None = None,
    machines: int | None = None,
    kind: str | None = None,
    base: FilePath | None = None,
    seed: int = 0,
) -> Instance:
    """A random instance or, given a file as its `base`, that instance with random dates."""
    found = find_problem(problem)
    if base is not None:
        if not found.add_dates or (size, machines, kind) != (None, None, None):
            raise InputError(
                "a base takes no size, machines or kind, and needs a problem with due dates"
            )
        return found.add_dates(base, checked_seed(seed))
    kind = kind.lower() if kind else found.kinds[0]
    if kind not in found.kinds:
        raise InputError(f"unknown kind {quoted(kind)}; {suggestion(kind, found.kinds)}")
    return found.generate(
        kind, found.usual_size if size is None else size, checked_seed(seed), machines
    )


def solve(
    problem: ProblemName,
    instance: Any,
    design: FilePath | None = None,
    *,
    seed: int = 0,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
    exact: bool = False,
    pick: int | str | None = None,
    layout: str | None = None,
) -> Result:
    """Solve an instance on one core, with a design given by name, as a file or as text.

    Give at most one budget. `time` is in seconds. A unit of `work` is about a second, and repeats
    exactly for a seed. With `exact`, CP-SAT goes on from the design's solution on all cores, and
    the result has a `bound` and says whether it is `optimal`. `pick` and `layout` are as in `read`.
    """
    found, budget = find_problem(problem), checked_budget(time, work, iterations)
    checked = load_design(found, design)
    if exact and (work is not None or iterations is not None):
        raise InputError("an exact solution takes a budget of time only")
    loaded = found.specification.load(instance, pick, layout)
    if exact:
        return solve_exactly(found, checked, loaded, seed, time)
    return solve_instance(found.specification, checked.search, checked.text, loaded, seed, budget)


def export(
    problem: ProblemName,
    design: FilePath | None = None,
    out: FilePath = "solver.py",
    *,
    plain: bool = False,
) -> Path:
    """Write a design as one Python module that needs only numpy and numba.

    With `plain`, write only its formulas, as functions that need nothing but math.
    """
    found = find_problem(problem)
    checked = load_design(found, design)
    origin = f"heursmith export {found.name} --design {design or 'default'}"
    text = functions_source(found.name, checked) if plain else solver_source(found, checked, origin)
    write_text(out, text)
    return Path(out)


def check(
    problem: ProblemName,
    instance: Any,
    result: Result | dict[str, Any] | FilePath,
    *,
    pick: int | str | None = None,
    layout: str | None = None,
) -> float:
    """The objective of a result or a solution file. Raises InfeasibleError if it is wrong."""
    found = find_problem(problem)
    loaded = found.specification.load(instance, pick, layout)
    if isinstance(result, Result):
        result = result.as_dict()
    fields = result if isinstance(result, dict) else read_result(found, result)
    solution = fields.get("solution", fields)
    if not isinstance(solution, dict):
        raise InfeasibleError("'solution' must be a JSON object")
    objective = found.specification.validate(loaded, solution)
    stated = fields.get("objective", objective)
    if not isinstance(stated, int | float) or not (
        stated == objective or (isinstance(objective, float) and math.isclose(stated, objective))
    ):
        raise InfeasibleError(f"the objective is {objective}, not {quoted(str(stated))}")
    return objective


def read_result(problem: Problem, path: FilePath) -> dict[str, Any]:
    text = read_text(path)
    if (
        problem.read_solution
        and not text.lstrip().startswith(("{", "["))
        and Path(path).suffix.lower() != ".json"
    ):
        return {"solution": problem.read_solution(path)}
    fields = parse_json(text, path)
    if not isinstance(fields, dict):
        raise InputError("expected a JSON object, as `solve --json` prints it", path)
    return fields


def known_gap(problem: Problem, instance: Instance, objective: float) -> float | None:
    """Percent above the best known value. A result below it shows that the data was changed."""
    best = problem.best_known(instance)
    return 100 * (objective - best) / best if best and objective >= best else None
