"""Runs a design on an instance. Exported solvers carry this very code."""

import contextlib
import functools
import math
import numbers
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...components.core.arrays import Ints
from ...components.core.clock import (
    EVALUATION_NANOSECONDS,
    NANOSECONDS_PER_WORK,
    Alarm,
    endless_clock,
    work_clock,
)
from ...components.core.component import Component
from ...components.core.model import Model, known_cost, load
from ...components.core.rng import seeded_rng
from ...components.core.status import UNLIMITED
from ...components.native.jit import kernel
from ...components.native.structs import entry_point
from ...components.search.start import Start
from ...components.search.templates.search import Search
from ...files.errors import InputError
from ...problems.specification import Instance, Solution, Specification, Violation
from .objectives import RELATIVE_ROUNDING, check_objective
from .results import Result

DEFAULT_WORK = 5.0
EVALUATION_WORK = EVALUATION_NANOSECONDS / NANOSECONDS_PER_WORK


class Budget(NamedTuple):
    """When a run ends. Exactly one of these is set."""

    time: float | None = None
    work: float | None = None
    iterations: int | None = None
    evaluations: int | None = None

    @property
    def as_work(self) -> float | None:
        return self.evaluations * EVALUATION_WORK if self.evaluations else self.work

    @property
    def length(self) -> float:
        """In seconds or work, which are about the same."""
        return self.time or self.as_work or math.inf

    def scaled(self, share: float) -> "Budget":
        evaluations = self.evaluations and max(1, round(self.evaluations * share))
        return self._replace(work=self.work and self.work * share, evaluations=evaluations)


def checked_budget(
    specification: Specification, given: Budget, usual_work: float = DEFAULT_WORK
) -> Budget:
    amounts = {name: amount for name, amount in given._asdict().items() if amount is not None}
    if len(amounts) > 1:
        raise InputError(f"give one budget, not {' and '.join(amounts)}")
    for name, amount in amounts.items():
        whole = name in ("iterations", "evaluations")
        kind = numbers.Integral if whole else numbers.Real
        if not isinstance(amount, kind) or not 1e-12 <= float(amount) < UNLIMITED:
            wanted = f"a {'whole ' * whole}number above 0 and finite"
            raise InputError(f"{name} must be {wanted}, not {amount!r}")
    if given.evaluations and not specification.appraise:
        cause = f"{specification.name} prices its moves without evaluating whole solutions"
        raise InputError(f"{cause}; give a budget of time or work")
    usual = specification.evaluations
    return given if amounts else Budget(evaluations=usual) if usual else Budget(work=usual_work)


def checked_seed(seed: Any) -> int:
    if not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**63:
        raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")
    return int(seed)


@contextlib.contextmanager
def located_errors() -> Iterator[None]:
    """What a user's compiled function raises holds its cause, file and line."""
    try:
        yield
    except Exception as error:
        if isinstance(error, InputError) or list(map(type, error.args)) != [str, str, int]:
            raise
        cause, file, line = error.args
        raise InputError(f"{type(error).__name__}: {cause}", file, line) from None


def judged_solution(
    specification: Specification, instance: Instance, solution: Solution
) -> dict[str, Any]:
    """The fields of a result that follow from its solution."""
    if specification.appraise:
        return specification.appraise(instance, solution)
    try:
        objective, violation, broken = specification.validate(instance, solution), None, None
    except Violation as error:
        objective, violation, broken = error.objective, error.amount, error.broken
    feasible = violation is None
    return {
        "solution": solution,
        "objective": objective,
        "feasible": feasible,
        "violation": violation,
        "broken": broken,
    }


# Python enters through these. Its own call of a method would compile that once more.
@kernel
def run_search(search: Search, iterations: int) -> None:
    search.search(1.0, iterations)


@kernel
def run_start(start: Start) -> None:
    start.build(start.model.genes)


@kernel
def adopt_genes(model: Model, genes: Ints, cost: float) -> None:
    load(model, genes, known_cost(model, genes, cost))


class Run:
    """One search on one instance, ready to go."""

    def __init__(
        self,
        specification: Specification,
        search: Search,
        instance: Instance,
        seed: int,
        budget: Budget,
        alarm: Alarm,
        worker: int = 0,
    ) -> None:
        self.specification, self.search, self.instance = specification, search, instance
        self.seed, self.alarm = seed, alarm
        clock = endless_clock(alarm) if budget.iterations else work_clock(budget.as_work, alarm)
        clock.counts_evaluations = bool(budget.evaluations)
        rng = seeded_rng(seed, instance.fingerprint + f" worker {worker}" * bool(worker))
        try:
            with located_errors():
                search.attach(specification.model(instance, rng, clock))
        except MemoryError as error:
            raise InputError(str(error) or "the design needs more memory than there is") from None
        iterations = int(budget.iterations or UNLIMITED)
        if hasattr(search.search, "is_method"):
            self.steps = [functools.partial(entry_point(run_search), search, iterations)]
        else:
            # A simulation's search is plain Python.
            self.steps = [functools.partial(search.search, 1.0, iterations)]

    @property
    def judge(self) -> Any:
        return getattr(self.search.model, "judge", None)

    def go_on_from(self, solutions: list[Solution]) -> None:
        """They must have passed the validator."""
        model = self.search.model
        for solution in solutions:
            genes = model.genes.copy()
            cost = self.specification.restore(model, solution, genes)
            self.steps.insert(0, functools.partial(entry_point(adopt_genes), model, genes, cost))
        for start in preparing_starts(self.search)[:1]:
            self.steps.insert(0, functools.partial(entry_point(run_start), start))

    def objective_of(self, cost: float) -> float:
        return cost * self.search.model.cost_unit() / self.instance.scale

    def aim_at(self, target: float) -> None:
        if self.specification.objectives:
            raise InputError("a target is for one objective, and this problem has several")
        goal = target / self.objective_of(1.0)
        self.search.model.goal = goal + min(1e-3, RELATIVE_ROUNDING * abs(goal))

    def go(self) -> None:
        try:
            with located_errors():
                for step in self.steps:
                    step()
            if self.judge and self.judge.failure:
                raise self.judge.failure
        except InputError as error:
            explain = self.specification.explain
            raise explain(self.search.model, error) if explain else error from None

    def result(self, design: str, seconds: float) -> Result:
        """The solution, once the validator has passed it and agrees on its objective."""
        model = self.search.model
        # Describing the solution may evaluate it anew, which would hide what the search believed.
        searched = model.objective() / self.instance.scale
        solution = self.specification.solution(model)
        result = Result(
            problem=self.specification.name,
            instance=self.instance.name,
            design=design,
            seed=self.seed,
            iterations=self.search.status.iteration,
            work=self.search.clock.spent / NANOSECONDS_PER_WORK,
            seconds=seconds,
            evaluations=self.judge.calls if self.judge else None,
            **judged_solution(self.specification, self.instance, solution),
        )
        run = f"on {result.instance} with seed {self.seed} and {design}"
        check_objective(model, searched, result.objective, run)
        return result


def preparing_starts(component: Component) -> list[Component]:
    inside = [start for part in component.parts() for start in preparing_starts(part)]
    return [component] * (isinstance(component, Start) and component.prepares_model()) + inside
