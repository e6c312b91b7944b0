"""What a user's solutions are worth, in plain Python: the validator, fronts, and noise."""

import json
import math
import statistics
from typing import Any, NamedTuple

import numpy as np

from ...components.judging.hypervolume import hypervolume, undominated
from ...problems.solutions import plain_values
from ...problems.specification import InfeasibleError, Solution, Violation
from ..compiling.assembly import Assembly
from ..compiling.survey import as_grade, violations_in
from ..declaring.declaration import Declaration, fault_in
from ..declaring.instances import CustomInstance, decisions_of
from .naming import NAMED, with_names, with_numbers
from .solutions import checked_whole

NORMAL_QUANTILE = 1.959964


class Worth(NamedTuple):
    """Of a noisy problem, these are means over the seeds from 0 up."""

    solution: Solution
    objectives: list[float]
    # For each objective, its 95% interval.
    intervals: list[list[float]] | None
    violation: Violation | None


def details_of(assembly: Assembly, instance: CustomInstance, solution: Solution) -> Solution:
    problem = assembly.problem
    if "details" not in problem.functions:
        return {}
    details = assembly.plain(instance).call("details", checked_whole(problem, instance, solution))
    try:
        details = json.loads(json.dumps(plain_values(details), allow_nan=False))
    except (TypeError, ValueError):
        details = None
    taken = [key for key, _, _ in decisions_of(problem, instance)]
    taken += [NAMED] * (NAMED in solution) + ["front", "objectives"] * bool(problem.objectives)
    if not isinstance(details, dict) or details.keys() & taken:
        cause = (
            f"this must return a dict of what JSON can hold, without {', '.join(map(repr, taken))}"
        )
        raise fault_in(problem.functions["details"], cause)
    return details


def worth_of(assembly: Assembly, instance: CustomInstance, solution: Solution) -> Worth:
    """Raises InfeasibleError unless the solution is well formed."""
    problem, count = assembly.problem, len(assembly.problem.signs)
    solution = with_numbers(problem, instance, solution)
    values = checked_whole(problem, instance, solution)
    seeds: list[Any] = [(seed,) for seed in range(problem.replications)] or [()]
    results = [assembly.validated(instance, values, *seed) for seed in seeds]
    grades = [violations_in(as_grade(problem, "objective", result), count) for result in results]
    means = np.mean(grades, axis=0).tolist()
    costs, violations = means[:count], means[count:]
    for cost in costs:
        if not math.isfinite(cost) or math.isnan(sum(violations)):
            raise InfeasibleError(f"the objective of this solution is {cost + 0 * sum(violations)}")
    for key, true in details_of(assembly, instance, solution).items():
        if solution.get(key, true) != true:
            sources = " and ".join(repr(key) for key, _, _ in decisions_of(problem, instance))
            raise InfeasibleError(f"{key!r} is not what follows from {sources}")
    intervals = None
    if problem.replications:
        intervals = [mean_interval(column) for column in list(zip(*grades, strict=True))[:count]]
    else:
        # A float would round a whole number above 2^53.
        exact = results[0] if problem.constrained or count > 1 else results
        costs = [int(own) if c.is_integer() else c for c, own in zip(costs, exact, strict=False)]
    named = zip(problem.constraints, violations, strict=False)
    violation = Violation(costs[0], sum(violations), {name: own for name, own in named if own})
    return Worth(solution, costs, intervals, violation if violation.amount > 0 else None)


def mean_interval(samples: tuple[float, ...]) -> list[float]:
    """Student's quantile is from its series in the normal one (Abramowitz and Stegun 26.7.5)."""
    z, freedom = NORMAL_QUANTILE, len(samples) - 1
    quantile = z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    margin = quantile * statistics.stdev(samples) / math.sqrt(len(samples))
    return [statistics.fmean(samples) + side * margin for side in (-1, 1)]


def front_members(problem: Declaration, solution: Solution) -> list[dict[str, Any]]:
    """The members of its front, and the solution itself."""
    front = solution.get("front", []) if problem.traded else []
    if not isinstance(front, list) or not all(
        isinstance(member, dict) and isinstance(member.get("solution"), dict) for member in front
    ):
        raise InfeasibleError("'front' must be a list of objects, each with a 'solution'")
    own = {key: value for key, value in solution.items() if key not in ("front", "objectives")}
    listed = [member["solution"] for member in front]
    if front and (not own or own in listed) and "objectives" not in solution:
        return front
    return [*front, {"solution": own, "objectives": solution.get("objectives")}]


def appraisal(
    assembly: Assembly, instance: CustomInstance, solution: Solution, strict: bool = False
) -> dict[str, Any]:
    """The fields of a result. If `strict`, a violation is an error; otherwise a front loses its
    infeasible members."""
    problem, worths = assembly.problem, []
    several = problem.objectives
    members = front_members(problem, solution) if several else [{"solution": solution}]
    for number, member in enumerate(members, 1):
        where = f"solution {number} of the front: " * (number <= len(solution.get("front", ())))
        try:
            worths.append(worth_of(assembly, instance, member["solution"]))
            check_stated(member.get("objectives"), worths[-1].objectives)
        except InfeasibleError as error:
            raise InfeasibleError(f"{where * problem.traded}{error}") from None
        if strict and (violation := worths[-1].violation):
            raise violation
    feasible = [worth for worth in worths if not worth.violation]
    shown = feasible[0] if feasible else worths[0]
    fields: dict[str, Any] = {"objective": shown.objectives[0]}
    if problem.traded:
        shown, fields = front_fields(assembly, instance, feasible) if feasible else (shown, {})
        fields = {"objective": 0.0, "front": []} | fields
    if several:
        fields |= {"objectives": shown.objectives, "objective_names": list(several)}
    if shown.intervals:
        fields["interval"] = shown.intervals if several else shown.intervals[0]
    violation = shown.violation
    return fields | {
        "solution": with_names(problem, instance, shown.solution),
        "feasible": not violation,
        "violation": violation and violation.amount,
        "broken": violation and violation.broken,
    }


def check_stated(stated: Any, true: list[float]) -> None:
    try:
        agrees = stated is None or (len(stated) == len(true) and np.allclose(stated, true, 1e-9, 0))
    except (TypeError, ValueError):
        agrees = False
    if not agrees:
        raise InfeasibleError(f"the objectives are {true}, not {str(stated)[:100]}")


def front_fields(
    assembly: Assembly, instance: CustomInstance, worths: list[Worth]
) -> tuple[Worth, dict[str, Any]]:
    """Also gives the member that stands for the front: that which dominates most by itself."""
    signs, reference = np.array(assembly.problem.signs), assembly.survey(instance).reference
    points = signs * np.array([worth.objectives for worth in worths], float)
    kept = undominated(points)
    front = [
        {"objectives": worth.objectives, "solution": worth.solution}
        | ({"interval": worth.intervals} if worth.intervals else {})
        for worth in map(worths.__getitem__, kept)
    ]
    alone = np.prod(np.maximum(reference - points[kept], 0), axis=1)
    fields = {"objective": hypervolume(points, reference), "front": front}
    return worths[kept[alone.argmax()]], fields | {"reference": (signs * reference).tolist()}
