"""What a few fixed, random solutions show of an instance: prices, scales and the state's shape."""

import contextlib
import copy
import functools
import itertools
import math
import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...components.pricing.state import state_arrays
from ...files.errors import InputError
from ..checking.arithmetic import Faithful
from ..checking.faults import running_plainly, with_solution
from ..checking.solutions import (
    STANDARD_MOVES,
    extreme_solutions,
    given_numbers,
    numbers_of,
    random_moves,
    random_solution,
    whole_arrays,
)
from ..declaring.decisions import Decision
from ..declaring.declaration import Declaration, fault_in
from ..declaring.instances import CustomInstance, given_of, plain_data
from .counting import StepCounter

SCALE_SAMPLES = 7
PRICED_MOVES = 8
# If a random solution leads to a whole number this large, another may lead past 64 bits.
LARGE_WHOLE_NUMBER = 2**48
# In nanoseconds: calling a method, and loading and storing one member of a summary.
CALL, SUMMARY_MEMBER = 3.0, 0.25


def as_grade(problem: Declaration, role: str, result: Any) -> tuple[float, ...]:
    """What a function returned: the objectives, and an excess or one for each named constraint."""
    try:
        numbers = tuple(map(float, result)) if problem.width > 1 else (float(result),)
    except (TypeError, ValueError):
        numbers = ()
    if len(numbers) != problem.width:
        raise fault_in(problem.functions[role], f"this must return {wanted_result(problem)}")
    return numbers if problem.constrained else (*numbers, 0.0)


def violations_in(grade: Sequence[float], objectives: int = 1) -> tuple[float, ...]:
    """The grade, without any room to spare."""
    return *grade[:objectives], *(0.0 if excess <= 0 else excess for excess in grade[objectives:])


def wanted_result(problem: Declaration) -> str:
    cost = " and ".join(problem.objectives) or "a cost"
    if problem.constraints:
        return f"{cost} and a violation for each constraint: {', '.join(problem.constraints)}"
    if problem.constrained:
        return f"{cost} and an excess, since the problem is constrained"
    if problem.objectives:
        return f"a number for each objective: {', '.join(problem.objectives)}"
    return "one number; for a cost and an excess, declare the problem with constrained=True"


class PlainProblem:
    """A problem's functions on one instance, in Python. Solutions are plain lists."""

    def __init__(self, problem: Declaration, instance: CustomInstance, copier: Faithful) -> None:
        self.arithmetic = copier
        self.problem, self.instance, self.data = problem, instance, plain_data(problem, instance)
        copies = {role: copier(function) for role, function in problem.compiled_functions.items()}
        self.functions = problem.functions | copies

    def call(self, role: str, *arguments: Any) -> Any:
        with running_plainly(self.functions[role]):
            return self.functions[role](self.data, *arguments)

    def grade(self, role: str, *arguments: Any) -> tuple[float, ...]:
        return as_grade(self.problem, role, self.call(role, *arguments))

    def arrays(self, values: list[Any]) -> Any:
        return whole_arrays(self.problem, self.instance, values)

    def objective(self, values: list[Any]) -> tuple[float, ...]:
        """If it is noisy, on one seed."""
        problem = self.problem
        try:
            grade = self.grade("objective", self.arrays(values), *self.any_seed)
        except InputError as error:
            raise with_solution(error, values) if problem.python else error from None
        return violations_in(grade, len(problem.signs)) if problem.constraints else grade

    @property
    def any_seed(self) -> tuple[int, ...]:
        return (0,) * bool(self.problem.replications)

    def line_grades(self, values: list[int]) -> Iterator[tuple[float, ...]]:
        """Of each row, column and count of a grid, as far as their costs are given."""
        grid, roles = self.arrays(values), self.functions
        for row, cells in enumerate(grid if "row_cost" in roles else ()):
            yield self.grade("row_cost", row, cells)
        for column, cells in enumerate(grid.T.copy()):
            if "column_cost" in roles:
                yield self.grade("column_cost", column, cells)
            counts = np.bincount(cells, minlength=self.instance.count).tolist()
            for choice, count in enumerate(counts if "count_cost" in roles else ()):
                yield self.grade("count_cost", column, choice, count)

    def state(self, values: list[int]) -> tuple[Any, ...]:
        """Nothing, or the state: what a delta takes after the solution."""
        if "state" not in self.functions:
            return ()
        state = self.call("state", self.arrays(values))
        arrays = state_arrays(state)
        if not arrays or not all(
            isinstance(a, np.ndarray) and a.dtype.kind in "biuf" and a.ndim for a in arrays
        ):
            raise fault_in(
                self.functions["state"], "a state is an array of numbers, or a tuple of those"
            )
        copies = [np.array(array, order="C") for array in arrays]
        if not isinstance(state, tuple):
            return (copies[0],)
        return (state._make(copies) if hasattr(state, "_make") else tuple(copies),)

    def in_list(self, role: str, index: int) -> tuple[int, ...]:
        return (index,) if self.problem.takes_list(role) else ()

    def summary(self, role: str, index: int, *arguments: Any) -> Any:
        kind, result = (
            self.problem.segment_type,
            self.call(role, *self.in_list(role, index), *arguments),
        )
        try:
            return kind(*(cast(v) for cast, v in zip(segment_members(kind), result, strict=True)))
        except (TypeError, ValueError, OverflowError):
            raise fault_in(self.functions[role], f"this must return a {kind.__name__}") from None

    def folded(self, index: int, items: list[int]) -> Any:
        singles = (self.summary("segment", index, element) for element in items)
        return functools.reduce(lambda a, b: self.summary("join", index, a, b), singles)

    def list_grade(self, index: int, items: list[int]) -> tuple[float, ...]:
        if items and "segment" in self.functions:
            return self.grade("segment_cost", index, self.folded(index, items))
        if "list_cost" in self.functions and (items or not self.problem.free):
            return self.grade("list_cost", index, np.array(items, np.int64))
        return (0.0,) * (1 + max(1, len(self.problem.constraints)))


def segment_members(kind: Any) -> list[Callable[[Any], Any]]:
    hints = (kind.__annotations__[key] for key in kind._fields)
    return [float if "float" in str(hint) else int for hint in hints]


class Survey:
    def __init__(self, plain: PlainProblem) -> None:
        self.plain, self.problem, self.instance = plain, plain.problem, plain.instance
        self.rng, self.counter = random.Random(0), StepCounter()
        problem, count = self.problem, len(self.problem.signs)
        needs_scales = problem.constrained or count > 1
        samples = [self.sample() for _ in range(SCALE_SAMPLES if needs_scales else 1)]
        plain.arithmetic.largest = 0
        # An objective in plain Python may be too dear to call for nothing.
        grades = list(map(plain.objective, samples)) if needs_scales or not problem.python else []
        found = self.scales(samples[0], grades) if grades else [1.0, 1.0]
        self.objective_scales, scales = np.array(found[:count]), found[count:]
        self.emphasis = 1 / np.array(scales if problem.constraints else [])
        self.excess_scale = 1.0 if problem.constraints else scales[0]
        self.unit_weight = (1.0 if problem.traded else found[0]) / self.excess_scale
        self.reference = self.reference_point(grades) if problem.traded else None
        self.state = plain.state(samples[0])
        self.may_overflow = plain.arithmetic.largest >= LARGE_WHOLE_NUMBER
        self.prices = {"objective": CALL + self.objective_price(samples[0])}
        self.fields = encoding_fields(problem, self.instance)
        if "distance" in plain.functions:
            self.prices["distance"] = CALL + self.price("distance", 0, self.instance.size - 1)
        if problem.encoding == "lists" and not problem.python:
            self.survey_lists(samples[0], grades[0][0])
        elif STANDARD_MOVES[problem.encoding]:
            self.survey_moves(samples[0])

    def of_decision(self, decision: Decision, instance: CustomInstance) -> "Survey":
        if decision is self.problem:
            return self
        survey, moves = copy.copy(self), STANDARD_MOVES[decision.encoding]
        unpriced = {f"{step} {move}": 0.0 for move in moves for step in ("probing", "making")}
        survey.prices, survey.fields = self.prices | unpriced, encoding_fields(decision, instance)
        return survey

    def reference_point(self, grades: list[tuple[float, ...]]) -> Any:
        """With less being better. Unless it is given, it lies beyond the worst random solution."""
        problem, signs = self.problem, np.array(self.problem.signs)
        if problem.reference is None:
            points = signs * np.array(grades)[:, : len(signs)]
            worst = np.where(np.abs(points) < 1e30, points, -np.inf).max(axis=0)
            return np.where(worst > -np.inf, worst, 0) + self.objective_scales
        with running_plainly(problem.reference):
            point = np.array(given_of(problem.reference, self.plain.data), float)
        if point.shape != signs.shape or not np.isfinite(point).all():
            cause = f"reference= must give a finite number for each of {len(signs)} objectives"
            raise fault_in(problem.function, cause)
        return signs * point

    def rank_weights(self, ratio: float) -> Any:
        """They make one number, in the first objective's unit, of ranked objectives."""
        scales = self.objective_scales
        return scales[0] / scales * ratio ** np.arange(len(scales))

    def sample(self) -> list[Any]:
        return random_solution(self.problem, self.instance, self.rng)

    def scales(self, sample: list[Any], grades: list[tuple[float, ...]]) -> list[float]:
        """How much the objective and each excess differ between random solutions. If one does not,
        as when all of them are feasible, extreme solutions show its unit."""
        scales = [typical_change(row) for row in zip(*grades, strict=True)]
        extremes = extreme_solutions(self.problem, self.instance, sample)
        for values in extremes if self.problem.constrained else ():
            if all(scales):
                break
            # A user's objective need not expect them.
            with contextlib.suppress(InputError):
                pairs = zip(grades[0], self.plain.objective(values), strict=True)
                found = [typical_change(pair) / math.sqrt(self.instance.size) for pair in pairs]
                scales = [scale or other for scale, other in zip(scales, found, strict=True)]
        sizes = (abs(number) if abs(number) < 1e30 else 0.0 for number in grades[0])
        return [scale or size or 1.0 for scale, size in zip(scales, sizes, strict=True)]

    def price(self, role: str, *arguments: Any) -> float:
        with running_plainly():
            return self.counter.price(self.problem.functions[role], self.plain.data, *arguments)

    def objective_price(self, values: list[Any]) -> float:
        """Of a solution with every element."""
        if self.problem.python:
            return 0.0
        if self.problem.work:
            with running_plainly(self.problem.work):
                return 7 + float(self.problem.work(self.plain.data))
        price = self.price("objective", self.plain.arrays(values), *self.plain.any_seed)
        placed = sum(map(len, values)) if self.problem.optional else self.instance.size
        return price / (0.2 + 0.8 * placed / self.instance.size)

    def survey_moves(self, values: list[int]) -> None:
        functions, prices, solution = self.plain.functions, self.prices, self.plain.arrays(values)
        instance = self.instance
        if "repair" in functions:
            prices["repair"] = self.price("repair", solution.copy())
        if "conflict" in functions:
            numbers = numbers_of(instance, 0)
            prices["conflict"] = self.price("conflict", solution, *self.state, *numbers)
        if self.state:
            cells = sum(array.size for array in state_arrays(self.state[0]))
            prices["state"] = CALL + self.price("state", solution) + 0.3 * cells
        for move in STANDARD_MOVES[self.problem.encoding]:
            sampled = random_moves(move, values, instance, self.rng, PRICED_MOVES)
            for role, key in ((f"delta {move}", "probing"), (f"update {move}", "making")):
                # Updates spoil the state, of which only the shape is kept.
                calls = [
                    self.price(role, solution, *self.state, *given_numbers(instance, move, numbers))
                    for numbers in sampled
                    if role in functions
                ]
                prices[f"{key} {move}"] = statistics.fmean(calls or [0.0])
        step = STANDARD_MOVES[self.problem.encoding][0]
        if has_steps(self.problem):
            self.fields["step_price"] = CALL + prices[f"probing {step}"] + prices[f"making {step}"]
        if self.problem.by_lines:
            self.survey_lines(solution)

    def survey_lines(self, grid: Any) -> None:
        rows, columns = grid.shape
        calls: dict[str, list[tuple[Any, ...]]] = {
            "row": [(row, grid[row]) for row in {0, rows // 2, rows - 1}],
            "column": [(column, grid[:, column].copy()) for column in {0, columns - 1}],
            "count": [(0, int(grid[0, 0]), 1)],
        }
        for part, arguments in calls.items():
            if f"{part}_cost" in self.plain.functions:
                price = statistics.fmean(self.price(f"{part}_cost", *own) for own in arguments)
                self.fields[f"{part}_price"] = price + CALL * (part != "count")

    def survey_lists(self, lists: list[list[int]], objective: float) -> None:
        problem, plain, fields = self.problem, self.plain, self.fields
        rotated = plain.objective(lists[1:] + lists[:1])
        fields["alike"] = problem.free or np.allclose(rotated, plain.objective(lists), rtol=1e-9)
        if not {"segment", "list_cost"} & plain.functions.keys():
            return
        empties = [plain.list_grade(index, []) for index in range(self.instance.count)]
        emphasis = self.emphasis if problem.constraints else np.ones(1)
        fields["empty_values"] = problem.sign * np.array(empties)[:, 0]
        excesses = np.array(empties)[:, 1:] * emphasis
        violations = excesses.clip(0).sum(axis=1)
        fields["empty_excesses"] = np.where(violations > 0, violations, excesses.sum(axis=1))
        offset = objective - sum(plain.list_grade(*entry)[0] for entry in enumerate(lists))
        fields["offset"] = problem.sign * offset * (abs(offset) > 1e-9 * abs(objective))
        fields["worst"] = problem.total != "sum"
        index, items = max(enumerate(lists), key=lambda entry: len(entry[1]))
        if "segment" in plain.functions:
            self.survey_segments(index, items[0], items[-1])
            return
        short, long = (
            self.price("list_cost", index, np.array(part)) for part in (items[:1], items)
        )
        fields["element_price"] = max(0.0, long - short) / max(1, len(items) - 1)
        fields["list_price"] = CALL + short

    def survey_segments(self, index: int, element: int, other: int) -> None:
        plain, words = self.plain, len(self.problem.segment_type._fields)
        first, second = (plain.summary("segment", index, item) for item in (element, other))
        single = self.price("segment", *plain.in_list("segment", index), element)
        join = self.price("join", *plain.in_list("join", index), first, second)
        join += SUMMARY_MEMBER * words
        close = self.price("segment_cost", index, first)
        self.prices["insertion"] = 2 * join + close + 4
        portable = not plain.in_list("segment", 0) + plain.in_list("join", 0)
        self.fields |= {"words": words, "portable": portable, "needs_totals": self.fields["worst"]}
        self.fields |= {"join_price": join + single - 1, "list_price": close}


def encoding_fields(decision: Decision, instance: CustomInstance) -> dict[str, Any]:
    """Those of a model that follow from the encoding alone."""
    fields: dict[str, Any] = {}
    if decision.encoding == "lists":
        fields |= {"free": decision.free, "alike": decision.free, "optional": decision.optional}
        fields["needs_totals"] = True
    if decision.encoding in ("bits", "choices"):
        fields |= {"choices": instance.count, "columns": instance.columns}
    if instance.allowed is not None:
        fields["allowed"] = instance.allowed.ravel().astype(np.uint8)
    return fields | (relatives_fields(instance.predecessors) if instance.predecessors else {})


def has_steps(problem: Declaration) -> bool:
    """Whether the encoding's simplest move can be priced and made without starting over."""
    given, move = problem.functions, STANDARD_MOVES[problem.encoding][0]
    priced = f"delta {move}" in given and ("state" not in given or f"update {move}" in given)
    # On the way from one order to another, steps would break the precedence.
    return priced and not problem.precedence


def relatives_fields(predecessors: list[list[int]]) -> dict[str, Any]:
    """As a `PrecedenceModel` holds them."""
    groups = [group for earlier in predecessors for group in (earlier, [])]
    for element, earlier in enumerate(predecessors):
        for other in earlier:
            groups[2 * other + 1].append(element)
    return {
        "bounds": np.cumsum([0, *map(len, groups)]).astype(np.int32),
        "relatives": np.array(list(itertools.chain(*groups)), np.int32),
    }


def typical_change(numbers: tuple[float, ...]) -> float:
    changes = [abs(a - b) for a, b in itertools.pairwise(numbers) if 0 < abs(a - b) < 1e30]
    return statistics.median(changes or [0.0])
