"""The checks that every problem must pass."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

from ..components.core.clock import Alarm, endless_clock
from ..components.core.rng import seeded_rng
from ..evaluators.export.solver import solver_source
from ..evaluators.language.checker import check_design
from ..evaluators.language.design import Design
from ..evaluators.language.sources import design_names, load_design
from ..evaluators.running.results import Result
from ..evaluators.running.runtime import Budget, Run
from ..files.errors import InputError
from ..files.text import FilePath
from ..generator.sampling import grow_tree
from ..grammars.loader import load_grammar
from ..plugins.checking.checks import first_disagreement
from ..plugins.table import ProblemName, find_problem
from ..problems.problem import Problem
from ..problems.sources import load_instances
from ..problems.specification import Instance

SIZES = (1, 2, 3, 4, 5, 6, 8, 13, 30)


def check_problem(
    problem: ProblemName,
    instances: Any = None,
    *,
    grammar: FilePath | None = None,
    samples: int = 100,
    parameters: Mapping[str, Any] | list[str] | None = None,
) -> list[str]:
    """What is wrong with a problem and its components; nothing, if all is well.

    A plugin's deltas, states and segments are compared with its objective first. Then its named
    designs and `samples` of its grammar run on small instances, generated unless given.
    Each must give a valid solution whose cost the search knew, keep its budget, repeat exactly, and
    export. `parameters` are those of given instances, as in `read`.
    """
    found, rng = find_problem(problem), random.Random(0)
    rules = load_grammar(found.grammar(grammar))
    cases = (
        [found.generate(kind, size, size, None) for size in SIZES for kind in found.kinds]
        if instances is None
        else load_instances(found, instances, parameters=parameters)
    )
    try:
        check_declarations(found, *cases)
    except InputError as error:
        return [str(error)]
    named = [load_design(found, name) for name in design_names(found)]
    sampled = [check_design(grow_tree(rules.start, 12, rng).text, found) for _ in range(samples)]
    pairs = [(design, case) for design in named for case in cases]
    pairs += [(design, cases[index % len(cases)]) for index, design in enumerate(sampled)]
    failures = []
    for seed, (design, case) in enumerate(pairs):
        try:
            causes = list(broken_promises(found, design, case, seed))
            if seed % len(cases) == 0:
                compile(solver_source(found, design, "a check"), "solver.py", "exec")
        except Exception as error:
            causes = [f"{type(error).__name__}: {error}"]
        failures += [
            f"{cause}, on {case.name} with seed {seed} and {design.text}" for cause in causes
        ]
    return failures


def check_declarations(
    problem: Problem, *instances: Instance, budget: Budget | None = None
) -> None:
    """Raises the first fault of a user's functions: one that differs from the objective, or that
    cannot be compiled."""
    if fault := first_disagreement(problem.declarations, instances):
        raise fault
    if problem.shipped_as and instances:
        problem.declarations[0].compile_objective()
        clock = endless_clock(Alarm())
        clock.counts_evaluations = bool(budget and budget.evaluations)
        model = problem.specification.model(instances[0], seeded_rng(0, ""), clock)
        for operator in problem.declarations[1:]:
            operator.compiled(model.hooks if operator.problem else None)  # type: ignore[attr-defined]


def broken_promises(
    problem: Problem, design: Design, instance: Instance, seed: int
) -> Iterator[str]:
    def solved(work: float) -> Result:
        budget = Budget(work=work)
        search = design.search(budget, instance.size)
        run = Run(problem.specification, search, instance, seed, budget, Alarm())
        run.go()
        return run.result(design.text, 0)

    # One start is always completed, so a budget can only be kept if it is well above that.
    work = (0.05 if problem.specification.python else 0.001) + 4 * solved(1e-12).work
    result = solved(work)
    if result.work > 1.5 * work and not design.one_pass:
        yield f"it spent {result.work:.3g} of a budget of {work:.3g}"
    if solved(work) != result:
        yield "a second run gave another result"
    if check_design(design.text, problem).text != design.text:
        yield "its canonical text does not read back"
