"""What a run gives, and how that is read back."""

import html
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...files.errors import InputError
from ...files.json_text import parse_json
from ...files.text import read_text
from ...problems.solutions import plain_values
from ...problems.specification import InfeasibleError, Instance, Solution, Specification

RESULT_FORMAT = 1
JSON_START = re.compile(r"(\s*+(#|//).*+)*+\s*+[{\[]")


class Result(NamedTuple):
    """A validated solution, and what it took to find it.

    Attributes:
        problem: The problem's name.
        instance: The instance's name.
        objective: As the validator works it out.
        solution: In the form that the problem's page describes.
        design: Its canonical text.
        seed: The run's seed.
        iterations: Of the outer search.
        work: What the run spent; with several workers, the one that found the solution.
        seconds: Of search, without reading and compiling.
        bound: From an exact solver only.
        optimal: From an exact solver only.
        feasible: If false, no feasible solution was found, and this one violates least.
        violation: By how much it does.
        workers: How many searches ran, if more than one.
        broken: Of those named constraints that it violates, each one's violation.
        profile: If it was asked for: shares of the work by `functions` and `moves`, and `advice`.
        evaluations: The calls of the objective that the search used, where those are counted.
        interval: Of a noisy objective, the 95% interval of its mean; of several, one for each.
        objective_names: Of several objectives.
        objectives: Their values for `solution`. The `objective` is the first of ranked ones, and
            otherwise the front's hypervolume.
        front: Of objectives that are traded off: the solutions that no other beats in all of them,
            each as `{"objectives": [...], "solution": ...}`.
        reference: The point up to which the hypervolume is measured.
    """

    problem: str
    instance: str
    objective: float
    solution: Solution
    design: str
    seed: int
    iterations: int
    work: float
    seconds: float
    bound: float | None = None
    optimal: bool | None = None
    feasible: bool = True
    violation: float | None = None
    workers: int | None = None
    broken: dict[str, float] | None = None
    profile: dict[str, Any] | None = None
    evaluations: int | None = None
    interval: list[Any] | None = None
    objective_names: list[str] | None = None
    objectives: list[float] | None = None
    front: list[dict[str, Any]] | None = None
    reference: list[float] | None = None

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": RESULT_FORMAT,
            **{k: v for k, v in self._asdict().items() if v is not None},
        }

    def _repr_html_(self) -> str:
        rounded = self._replace(work=round(self.work, 4), seconds=round(self.seconds, 3))
        texts = {key: str(value) for key, value in rounded.as_dict().items() if key != "format"}
        rows = (
            f"<tr><th>{key}</th><td style='text-align: left'>{html.escape(text[:200])}"
            f"{' ...' * (len(text) > 200)}</td></tr>"
            for key, text in texts.items()
        )
        return f"<table>{''.join(rows)}</table>"


def solution_with_front(result: Result) -> Solution:
    return result.solution | {"front": result.front} if result.front else result.solution


def standing_of(specification: Specification, instance: Instance, result: Result) -> float:
    """The objective or, of ranked ones, a number in which each breaks the ties of those before."""
    score = specification.score
    return score(instance, result.objectives) if score else result.objective


class BestSoFar(NamedTuple):
    """What a callback hears when a run has found a better feasible solution.

    Attributes:
        objective: By the search's own account. The solution is validated when the run ends.
        seconds: Since the search began.
    """

    objective: float
    seconds: float


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the work. `result` holds the best that was found until then."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


class ObjectiveError(InputError):
    """A user's function raised an error during a search. `result` holds the best that was found
    until then, or None; `solution` is the one that caused it, if that is known."""

    result: Result | None = None
    solution: Any = None


def result_fields(specification: Specification, instance: Instance, source: Any) -> dict[str, Any]:
    """Of a result, its dict, a bare solution, or a file of either. `solution` is among them."""
    if hasattr(source, "as_dict"):
        source = source.as_dict()
    if isinstance(source, Mapping):
        fields = plain_values(source)
    elif isinstance(source, str | os.PathLike):
        fields = read_result(specification, instance, source)
    else:
        raise InputError(f"expected a result, a solution's dict or its file, not {source!r:.60}")
    if not isinstance(solution := fields.get("solution", fields), dict):
        raise InfeasibleError("'solution' must be a JSON object")
    if specification.objectives:
        solution = solution | {key: fields[key] for key in ("front", "objectives") if key in fields}
    return {**fields, "solution": instance.renumbered(solution)}


def read_result(specification: Specification, instance: Instance, path: Any) -> dict[str, Any]:
    suffix = Path(path).suffix.lower()
    text = "" if suffix == ".xlsx" else read_text(path)
    if specification.read_solution and suffix != ".json" and not JSON_START.match(text):
        return specification.read_solution(instance, path)
    fields = parse_json(text, path)
    if not isinstance(fields, dict):
        raise InputError("expected a JSON object, as `solve --json` prints it", path)
    return fields
