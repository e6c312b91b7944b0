"""The calls that work on one instance or one design."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

from ..evaluators.language.sources import load_design
from ..evaluators.running.exact import solve_exactly
from ..evaluators.running.results import BestSoFar, Result, result_fields
from ..evaluators.running.runtime import Budget, checked_budget, checked_seed
from ..evaluators.running.solving import Wishes, solve_instance
from ..files.errors import InputError, quoted, suggestion
from ..files.text import FilePath
from ..plugins.checking.profile import profile_of
from ..plugins.table import ProblemName, find_problem
from ..problems.problem import Problem
from ..problems.specification import InfeasibleError, Instance


def read(
    problem: ProblemName,
    source: Any,
    *,
    pick: int | str | None = None,
    layout: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | list[str] | None = None,
) -> Instance:
    """An instance from a file, a DataFrame or arrays, to be solved any number of times.

    `pick` chooses from a file of several instances, by name or by number from 1. `layout` names
    the layout of a file that fits more than one. `columns` says what a table's columns are for, as
    `{"job": "Order", "time": "Minutes"}` or as the text of `--columns`. `parameters` are those of a
    plugin's instance, as `{"colours": 28}` or as the texts of `--set`.
    """
    return find_problem(problem).specification.load(source, pick, layout, columns, parameters)


def generate(
    problem: ProblemName,
    *,
    size: int | None = None,
    machines: int | None = None,
    kind: str | None = None,
    base: FilePath | None = None,
    seed: int = 0,
) -> Instance:
    """A random instance or, given a file as its `base`, that instance with random dates.

    `size` counts cities, jobs or elements. Each problem's page lists its kinds.
    """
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
    evaluations: int | None = None,
    exact: bool = False,
    pick: int | str | None = None,
    layout: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | list[str] | None = None,
    start_from: Result | dict[str, Any] | FilePath | None = None,
    workers: int = 1,
    target: float | None = None,
    callback: Callable[[BestSoFar], object] | None = None,
    profile: bool = False,
) -> Result:
    """Solve an instance. Give at most one budget; by default, 5 work.

    Args:
        problem: A name, or the function under `@problem`.
        instance: A path, a DataFrame, arrays or an `Instance`.
        design: A name, a file or the text itself. By default, the best shipped one.
        seed: Seeds the run.
        time: Seconds to search for.
        work: A budget that repeats exactly for a seed. A unit is about a second.
        iterations: Of the outer search; generations, for an EA.
        evaluations: Calls of a plugin's objective. Repeats are cached, and do not count.
        exact: Go on with CP-SAT on all cores, for a `bound` and whether it is `optimal`.
        pick: As in `read`.
        layout: As in `read`.
        columns: As in `read`.
        parameters: As in `read`.
        start_from: An earlier result, a solution or its file. The new result is never worse.
        workers: Searches that run side by side, each with the whole budget. The best one counts.
            For an objective in plain Python, processes that evaluate for one search.
        target: Stop once the objective is this good.
        callback: Hears a `BestSoFar` as the run improves, and stops it by returning true.
        profile: For a plugin's problem, say where the time went, and what would make it faster.
    """
    found = find_problem(problem)
    budget = checked_budget(found.specification, Budget(time, work, iterations, evaluations))
    checked, wishes = load_design(found, design), Wishes(start_from, workers, target, callback)
    if exact and (work, iterations, evaluations) != (None, None, None):
        raise InputError("an exact solution takes a budget of time only")
    if exact and (target is not None or callback):
        raise InputError("an exact solution takes no target and no callback")
    if profile:
        declared = found.declarations[0] if found.shipped_as else None
        if not declared or declared.encoding == "simulation":
            raise InputError("a profile is of a problem that was declared with @problem")
        wishes = wishes._replace(profiler=functools.partial(profile_of, declared))
    loaded = found.specification.load(instance, pick, layout, columns, parameters)
    if exact:
        return solve_exactly(found, checked, loaded, seed, time, wishes)
    return solve_instance(
        found.specification, checked.search, checked.text, loaded, seed, budget, wishes
    )


def check(
    problem: ProblemName,
    instance: Any,
    result: Result | dict[str, Any] | FilePath,
    *,
    pick: int | str | None = None,
    layout: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | list[str] | None = None,
) -> float:
    """The objective of a result or a solution file. Raises InfeasibleError if it is wrong.

    Of a front, every solution is checked, and the objective is the hypervolume.
    """
    found = find_problem(problem)
    loaded = found.specification.load(instance, pick, layout, columns, parameters)
    fields = result_fields(found.specification, loaded, result)
    objective = found.specification.validate(loaded, fields["solution"])
    stated = fields.get("objective", objective)
    if not isinstance(stated, int | float) or not (
        stated == objective or (isinstance(objective, float) and math.isclose(stated, objective))
    ):
        raise InfeasibleError(f"the objective is {objective}, not {quoted(str(stated))}")
    return objective


def known_gap(problem: Problem, instance: Instance, objective: float) -> float | None:
    """Percent above the best known value. A result below it shows that the data was changed."""
    best = problem.best_known(instance)
    return 100 * (objective - best) / best if best and objective >= best else None
