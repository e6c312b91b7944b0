"""One solver run of many: what it is, and what came of it."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...components.core.clock import NANOSECONDS_PER_WORK, Alarm
from ...files.errors import InputError
from ...problems.problem import Problem
from ...problems.specification import Instance
from ..language.checker import check_design
from ..language.design import Design
from ..targets.target import Target
from .faults import design_failure
from .objectives import RELATIVE_ROUNDING
from .results import standing_of
from .runtime import Budget, Run, located_errors
from .solving import solve_instance

INFEASIBLE = "no feasible solution was found"
# What a study designs for.
Subject = Problem | Target


class Job(NamedTuple):
    """A design's canonical text, the index of an instance, a seed, and a share of the work."""

    design: str
    instance: int
    seed: int
    share: float = 1.0


class Outcome(NamedTuple):
    """A validated objective, or infinity and the cause of the failure."""

    objective: float
    work: float = 0.0
    seconds: float = 0.0
    failure: str | None = None


class NoWorkers(InputError):
    """There was nobody to make the runs, for as long as the caller would wait."""


# Given the seconds for which there have been no workers, whether to stop waiting for one.
GiveUp = Callable[[float], bool]

# The designs that were checked last, by text and problem.
CHECKED: dict[tuple[str, Problem], Design] = {}
MOST_CHECKED = 4096


def cached_design(text: str, problem: Problem) -> Design:
    return CHECKED.get((text, problem)) or remembered(text, problem, check_design(text, problem))


def remembered(text: str, problem: Problem, design: Design) -> Design:
    if len(CHECKED) >= MOST_CHECKED:
        CHECKED.clear()
    CHECKED[text, problem] = design
    return design


def is_one_pass(problem: Subject, text: str) -> bool:
    try:
        return isinstance(problem, Problem) and cached_design(text, problem).one_pass
    except InputError:
        return False


def perform_together(
    problem: Subject,
    jobs: Sequence[Job],
    instances: Sequence[Instance],
    budget: Budget,
    alarm: Alarm,
) -> list[Outcome]:
    """Jobs of one design. A simulation is set up once for them all, and validated by compiled
    code: setting up a whole run would take as long as making it."""
    text = jobs[0].design
    if isinstance(problem, Target) or not (
        is_one_pass(problem, text) and hasattr(cached_design(text, problem).component, "scorer")
    ):
        return [perform(problem, job, instances[job.instance], budget, alarm) for job in jobs]
    score, outcomes = cached_design(text, problem).lower().scorer(), []
    for job in jobs:
        began = time.perf_counter()
        try:
            with located_errors():
                cost, validated, work = score(instances[job.instance], job.seed)
        except Exception as error:
            outcomes.append(Outcome(math.inf, failure=design_failure(error)))
            continue
        if math.isclose(cost, validated, rel_tol=RELATIVE_ROUNDING):
            outcomes.append(Outcome(validated, work, time.perf_counter() - began))
        else:
            # A whole run explains the difference.
            outcomes.append(perform(problem, job, instances[job.instance], budget, alarm))
    return outcomes


def perform(problem: Subject, job: Job, instance: Any, budget: Budget, alarm: Alarm) -> Outcome:
    """Raises what is not the design's fault."""
    if isinstance(problem, Target):
        limit = problem.timeout and problem.timeout * job.share
        reply = problem.cost_of(problem.call(job.design, instance, job.seed, limit, alarm), limit)
        cost = math.inf if reply.failure else reply.cost
        return Outcome(cost, reply.seconds, reply.seconds, reply.failure)
    budget = budget.scaled(job.share)
    try:
        design = cached_design(job.design, problem)
        lower = design.search
        if budget.time:
            result = solve_instance(
                problem.specification, lower, job.design, instance, job.seed, budget, stop=alarm
            )
        else:
            run = Run(
                problem.specification,
                lower(budget, instance.size),
                instance,
                job.seed,
                budget,
                alarm,
            )
            began = time.perf_counter()
            run.go()
            seconds, model = time.perf_counter() - began, run.search.model
            if design.one_pass and problem.audit:
                objective = model.objective() / instance.scale
                if problem.audit(model) == objective:
                    return Outcome(objective, model.clock.spent / NANOSECONDS_PER_WORK, seconds)
            result = run.result(job.design, seconds)
    except Exception as error:
        # One broken design must not end a study of thousands.
        return Outcome(math.inf, failure=design_failure(error))
    if not result.feasible:
        return Outcome(math.inf, result.work, result.seconds, INFEASIBLE)
    return Outcome(
        standing_of(problem.specification, instance, result), result.work, result.seconds
    )


def load_kernels(
    problem: Problem, designs: list[Design], instance: Instance, budget: Budget
) -> None:
    """Compile what these designs use, so that it does not count against a study's time."""
    loaded: set[type] = set()
    least = Budget(evaluations=1) if budget.evaluations else Budget(work=1e-9)
    for design in (branch for whole in designs for branch in whole.branches()):
        used = {part.component for part in design.parts()}
        if not used <= loaded:
            loaded |= used
            perform(problem, Job(design.text, 0, 0), instance, least, Alarm())


Progress = Callable[[float, str], None]
