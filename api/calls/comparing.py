"""The call that compares designs."""

import contextlib
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..evaluators.export.presenting import print_notes
from ..evaluators.language.sources import design_labels, load_design
from ..evaluators.running.executor import new_executor
from ..evaluators.running.jobs import INFEASIBLE, Job, Outcome, Progress
from ..evaluators.running.results import Interrupted
from ..evaluators.running.runtime import Budget, checked_budget, checked_seed
from ..files.arguments import checked_number
from ..files.errors import InputError
from ..files.text import FilePath
from ..plugins.table import ProblemName, find_problem
from ..problems.sources import load_instances
from ..reports.comparison import Comparison, analysed

DEFAULT_WORK = 1.0
# However short the runs, a cluster's workers get this long to join.
LEAST_WAIT_SECONDS = 10


def compare(
    problem: ProblemName,
    instances: Any,
    designs: Sequence[FilePath],
    *,
    layout: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | list[str] | None = None,
    seeds: int = 10,
    seed: int = 0,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run each design on each instance with `seeds` seeds, counted up from `seed`.

    Each run gets `time`, `work`, `iterations` or `evaluations`; by default, 1 work. The other
    arguments are as in `design`. Returns a `Comparison`.
    """
    found = find_problem(problem)
    loaded = load_instances(found, instances, layout, columns, parameters)
    for instance in loaded:
        print_notes(instance)
    given = Budget(time, work, iterations, evaluations)
    budget = checked_budget(found.specification, given, DEFAULT_WORK)
    numbers = range(checked_seed(seed), seed + checked_number("seeds", seeds, int, 1, 100_000))
    named = design_labels([designs] if isinstance(designs, str) else designs)
    texts = {label: load_design(found, name).text for label, name in named.items()}
    if not texts or not loaded:
        raise InputError("give at least one design and one instance")
    names = [instance.name for instance in loaded]
    names = [
        name if names.count(name) == 1 else f"{name} ({i + 1})" for i, name in enumerate(names)
    ]
    blocks = list(itertools.product(numbers, range(len(loaded))))
    jobs = [
        Job(text, index, number)
        for number, index in blocks
        for text in dict.fromkeys(texts.values())
    ]
    outcomes: dict[Job, Outcome] = {}

    def give_up(deserted: float) -> bool:
        """Under a budget of time, wait no longer than one worker would take for what is left."""
        left = (budget.time or math.inf) * (len(jobs) - len(outcomes))
        return deserted >= max(LEAST_WAIT_SECONDS, left)

    with (
        contextlib.suppress(KeyboardInterrupt),
        contextlib.closing(new_executor(found, loaded, budget, workers, scheduler)) as executor,
    ):
        for job, outcome in executor.run(jobs, give_up):
            if outcome.failure not in (None, INFEASIBLE):
                label = next(label for label, text in texts.items() if text == job.design)
                raise InputError(f"{label} failed on {names[job.instance]}: {outcome.failure}")
            outcomes[job] = outcome
            if progress:
                progress(len(outcomes) / len(jobs), f"{len(outcomes):,} solver runs")
    rows = [
        (
            label,
            names[index],
            number,
            *outcomes[Job(text, index, number)][:3],
            found.best_known(loaded[index]),
        )
        for number, index in blocks
        if all(Job(text, index, number) in outcomes for text in texts.values())
        for label, text in texts.items()
    ]
    if len(outcomes) < len(jobs):
        raise Interrupted(analysed(rows, found.specification.sign)) if rows else KeyboardInterrupt
    return analysed(rows, found.specification.sign)
