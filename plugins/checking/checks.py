"""Compares a user's deltas, states, list costs and segments with the objective, in plain Python.

Small instances and short moves come first, so that what is shown can be followed by hand.
"""

import itertools
import math
import random
import textwrap
from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...components.pricing.state import state_arrays
from ...files.errors import InputError
from ...problems.solutions import plain_values
from ...problems.specification import InfeasibleError
from ..compiling.survey import PlainProblem, as_grade, violations_in
from ..declaring.declaration import LINE_ROLES, fault_in
from ..declaring.definition import CustomProblem
from ..declaring.instances import CustomInstance
from ..declaring.operators import CustomOperator
from .arithmetic import Faithful
from .faults import running_plainly
from .rehearsal import editable, readable, stand_ins
from .solutions import (
    STANDARD_MOVES,
    after_move,
    checked_solution,
    given_numbers,
    moves_at,
    random_moves,
    random_solution,
    sound_moves,
)

SMALL_SIZES = (2, 3, 4, 5, 6, 8, 13)
SOLUTIONS = 4
# What the full evaluations for one kind of move on one solution may cost compiled, in nanoseconds.
EFFORT = 20_000
LEAST_MOVES, MOST_MOVES = 5, 60


def first_disagreement(declarations: Sequence[Any], instances: Sequence[Any]) -> InputError | None:
    """`declarations` are a problem's own."""
    if not declarations or not isinstance(declarations[0], CustomProblem):
        return None
    problem, *operators = declarations
    if problem.encoding == "simulation":
        return None
    moves = [operator for operator in operators if "delta" in operator.functions]
    try:
        # An objective in plain Python may be slow, and has no deltas to be compared with.
        small = () if problem.python else small_instances(problem)
        for instance in sorted([*small, *instances], key=lambda i: i.size):
            plain, rng = problem.assembly.plain(instance), random.Random(0)
            effort = EFFORT / problem.assembly.survey(instance).prices["objective"]
            for _ in range(SOLUTIONS):
                values = random_solution(problem, instance, rng)
                trial = Trial(plain, values, rng, int(max(LEAST_MOVES, min(effort, MOST_MOVES))))
                trial.check(moves)
    except InputError as error:
        return error
    return None


def small_instances(problem: CustomProblem) -> Iterator[CustomInstance]:
    for size in SMALL_SIZES if problem.generate else ():
        # A generator need not go as low.
        try:
            yield problem.load(problem.generate(size, size), f"random{size}-{size}")  # type: ignore[misc]
        except Exception:
            continue


class Trial:
    """The checks on one solution."""

    def __init__(
        self, plain: PlainProblem, values: list[Any], rng: random.Random, moves: int
    ) -> None:
        self.plain, self.problem, self.values, self.rng, self.moves = (
            plain,
            plain.problem,
            values,
            rng,
            moves,
        )
        self.solution, self.grade = plain.arrays(values), plain.objective(values)

    def fail(self, function: Any, cause: str) -> InputError:
        shown = textwrap.shorten(str(self.values), 200, placeholder=" ...")
        return fault_in(
            function, f"{cause}, for the solution {shown} of {self.plain.instance.name}"
        )

    def agree(self, first: Sequence[float], second: Sequence[float]) -> bool:
        return all(
            math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9 * max(1e-3, abs(scale)))
            for a, b, scale in zip(first, second, self.grade, strict=True)
        )

    def text(self, grade: Sequence[float]) -> str:
        numbers = [f"{number:.10g}" for number in grade]
        width = self.problem.width
        return f"({', '.join(numbers[:width])})" if width > 1 else numbers[0]

    def check(self, own_moves: list[CustomOperator]) -> None:
        if self.problem.python:
            self.check_repeat()
        if self.problem.encoding == "lists":
            self.check_lists()
        if self.problem.by_lines:
            self.check_lines()
        for move in STANDARD_MOVES[self.problem.encoding]:
            if {f"delta {move}", f"update {move}"} & self.problem.functions.keys():
                for numbers in self.tried_moves(move):
                    self.check_move(move, numbers)
        for operator in own_moves:
            self.check_own_move(operator)

    def check_repeat(self) -> None:
        again = self.plain.objective(self.values)
        if not np.allclose(again, self.grade, 1e-9, 0, equal_nan=True):
            remedy = "draw all from its seed" if self.problem.replications else "declare noisy=True"
            cause = f"if this has random numbers, {remedy}: it gave {self.text(self.grade)}"
            raise self.fail(self.problem.function, f"{cause} and then {self.text(again)}")

    def tried_moves(self, move: str) -> list[tuple[int, ...]]:
        values, instance = self.values, self.plain.instance
        if len(values) > SMALL_SIZES[-1]:
            moves = random_moves(move, values, instance, self.rng, self.moves)
            # The ends are where deltas go wrong.
            for first in (0, len(values) - 2, len(values) - 1):
                options = moves_at(move, values, instance, first)
                moves += options[:1] + options[-1:]
        else:
            moves = [
                m for first in range(len(values)) for m in moves_at(move, values, instance, first)
            ]
            moves = self.rng.sample(moves, min(len(moves), MOST_MOVES))
        moves = sound_moves(move, values, instance, moves)
        return sorted(set(moves), key=lambda numbers: (abs(numbers[-1] - numbers[0]), numbers))

    def check_change(self, function: Any, name: str, stated: Sequence[float], after: Any) -> None:
        true = [new - old for new, old in zip(self.plain.objective(after), self.grade, strict=True)]
        if all(map(math.isfinite, true)) and not self.agree(stated, true):
            cause = f"the delta of {name} is {self.text(stated)}, but the objective changes by"
            raise self.fail(function, f"{cause} {self.text(true)}")

    def check_move(self, move: str, numbers: tuple[int, ...]) -> None:
        plain, given = self.plain, self.problem.functions
        state, after = plain.state(self.values), after_move(move, self.values, *numbers)
        numbers = given_numbers(plain.instance, move, numbers)
        name = f"{move}({', '.join(map(str, numbers))})"
        before = [array.copy() for sample in state for array in state_arrays(sample)]
        if function := given.get(f"delta {move}"):
            stated = plain.grade(f"delta {move}", self.solution, *state, *numbers)
            now = [array for sample in state for array in state_arrays(sample)]
            if self.solution.ravel().tolist() != self.values or not all(
                map(np.allclose, before, now)
            ):
                raise self.fail(function, f"the delta of {name} changes the solution or the state")
            self.check_change(function, name, stated, after)
        if function := given.get(f"update {move}"):
            plain.call(f"update {move}", self.solution, *state, *numbers)
            if self.solution.ravel().tolist() != self.values:
                raise self.fail(function, f"the update for {name} must leave the solution as it is")
            self.check_state(function, name, state[0], plain.state(after)[0])

    def check_state(self, function: Any, name: str, updated: Any, built: Any) -> None:
        arrays = zip(state_arrays(updated), state_arrays(built), strict=True)
        for index, (own, true) in enumerate(arrays):
            if own.shape != true.shape:
                raise self.fail(self.problem.functions["state"], "the state changes its shape")
            rounding = 1e-9 * np.abs(true[np.isfinite(true)].astype(float)).max(initial=1e-3)
            for place in np.argwhere(~np.isclose(own, true, rtol=1e-9, atol=rounding))[:1]:
                part = (
                    f".{updated._fields[index]}"
                    if hasattr(updated, "_fields")
                    else f"[{index}]" * isinstance(updated, tuple)
                )
                cause = f"the update for {name} leaves state{part}{place.tolist()} at {own[*place]}"
                raise self.fail(function, f"{cause}, but built anew it is {true[*place]}")

    def check_lines(self) -> None:
        """Their sum may differ from the objective by a constant."""
        plain, given = self.plain, self.problem.functions
        other = random_solution(self.problem, plain.instance, self.rng)
        own, others = (added_up(list(plain.line_grades(v))) for v in (self.values, other))
        total, true = (
            (own[0] + plain.objective(other)[0] - others[0], *own[1:]),
            violations_in(self.grade),
        )
        if not self.agree(total, true):
            cause = f"the rows, columns and counts add up to {self.text(own)}"
            function = next(given[role] for role in LINE_ROLES if role in given)
            raise self.fail(function, f"{cause}, but the objective is {self.text(true)}")

    def check_lists(self) -> None:
        plain, given = self.plain, self.problem.functions
        function = given.get("segment_cost") or given.get("list_cost")
        if not function:
            return
        grades = [plain.list_grade(*entry) for entry in enumerate(self.values)]
        for index, items in sorted(enumerate(self.values), key=lambda entry: len(entry[1])):
            if items and "segment" in given:
                self.check_segments(index, items, grades[index])
        offset = self.problem.sign * self.problem.assembly.survey(plain.instance).fields["offset"]  # type: ignore[attr-defined]
        costs = [grade[0] for grade in grades]
        total = {"sum": sum, "max": max, "min": min}[self.problem.total](costs)  # type: ignore[operator]
        violations, true = added_up(grades)[1:], violations_in(self.grade)
        # A constant is allowed only where leaving everything out has a cost.
        total += offset if self.problem.optional and self.problem.total == "sum" else 0.0
        if not self.agree((total, *violations), true):
            cause = f"the lists' {self.problem.total} is {self.text((total, *violations))}"
            raise self.fail(function, f"{cause}, but the objective is {self.text(true)}")

    def check_segments(self, index: int, items: list[int], grade: Sequence[float]) -> None:
        plain, given = self.plain, self.problem.functions
        if "list_cost" in given and not self.agree(
            grade, true := plain.grade("list_cost", index, np.array(items))
        ):
            cause = f"the segments of {items} cost {self.text(grade)}"
            raise self.fail(
                given["segment_cost"], f"{cause}, but that list costs {self.text(true)}"
            )
        for cut in itertools.islice(range(1, len(items) - 1), self.moves):
            parts = plain.folded(index, items[:cut]), plain.folded(index, items[cut:])
            other = plain.grade("segment_cost", index, plain.summary("join", index, *parts))
            if not self.agree(other, grade):
                cause = f"{items[:cut]} joined to {items[cut:]} costs {self.text(other)}"
                raise self.fail(given["join"], f"{cause}, but joined one by one {self.text(grade)}")

    def check_own_move(self, operator: CustomOperator) -> None:
        problem, plain = self.problem, self.plain
        copier = Faithful(stand_ins(self.rng, lambda solution: plain.objective(solution)[0]))
        own = {role: copier(function) for role, function in operator.functions.items()}
        parameters = operator.component.parameters
        me = SimpleNamespace(
            data=plain.data,
            **{k: p.default and p.hint(float(p.default)) for k, p in parameters.items()},
        )
        columns = plain.instance.columns
        shown = readable(problem, self.values, columns)

        def call(role: str, solution: Any, state: tuple[Any, ...], *number: int) -> Any:
            return own[role](me, solution, *state * operator.takes_state(role), *number)

        with running_plainly():
            numbers = range(call("count", shown, state := plain.state(self.values)))
            for number in sorted(self.rng.sample(numbers, min(len(numbers), self.moves))):
                name = f"{operator.name} number {number}"
                stated = as_grade(problem, "objective", call("delta", shown, state, number))
                call("move", changed := editable(problem, self.values, columns), state, number)
                after: Any = plain_values(changed)
                try:
                    checked_solution(problem, plain.instance, {problem.encoding: after})
                except InfeasibleError as error:
                    raise self.fail(operator.function, f"after {name}, {error}") from None
                after = changed.ravel().tolist() if columns else after
                self.check_change(operator.functions["delta"], name, stated, after)
                if "update" in own:
                    call("update", shown, updated := plain.state(self.values), number)
                    function = operator.functions["update"]
                    self.check_state(function, name, updated[0], plain.state(after)[0])


def added_up(grades: list[tuple[float, ...]]) -> tuple[float, ...]:
    """The costs, and the violations."""
    return tuple(map(sum, zip(*map(violations_in, grades), strict=True)))
