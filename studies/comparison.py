"""Designs against each other, on the same instances and seeds."""

import contextlib
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..evaluators.executor import Job, new_executor
from ..evaluators.runtime import Interrupted, checked_budget, checked_seed
from ..files.errors import InputError
from ..files.text import FilePath
from ..problems.problem import find_problem
from .conductor import Progress
from .inputs import design_labels, load_design, load_instances
from .settings import checked_number
from .significance import friedman, percent_above, t_tests, wilcoxon_tests

DEFAULT_WORK = 1.0
# Below this, no Wilcoxon test over instances could reach 5%, so runs are paired instead.
ENOUGH_INSTANCES = 6


@dataclass(frozen=True)
class Comparison:
    """Gaps are in percent above the best known value or, if there is none, the best found here."""

    results: pd.DataFrame
    by_instance: pd.DataFrame
    summary: pd.DataFrame
    # Whether ranks and rank tests pair "instances" or "runs".
    unit: str
    friedman_p: float | None
    wilcoxon: pd.DataFrame
    t_tests: pd.DataFrame

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"format": 1} | {
            name: value.astype(object).where(value.notna(), None).to_dict("records")
            if isinstance(value, pd.DataFrame)
            else value
            for name, value in vars(self).items()
        }


def compare(
    problem: str,
    instances: Any,
    designs: Sequence[FilePath],
    *,
    seeds: int = 10,
    seed: int = 0,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run each design on each instance with `seeds` seeds, counted up from `seed`."""
    found, loaded = find_problem(problem), load_instances(find_problem(problem), instances)
    unset = time is None and work is None and iterations is None
    budget = checked_budget(time, DEFAULT_WORK if unset else work, iterations)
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
    outcomes = {}
    with (
        contextlib.suppress(KeyboardInterrupt),
        contextlib.closing(new_executor(found, loaded, budget, workers, scheduler)) as executor,
    ):
        for job, outcome in executor.run(jobs):
            if outcome.failure:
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
        raise Interrupted(analysed(rows)) if rows else KeyboardInterrupt
    return analysed(rows)


def analysed(rows: list[tuple[Any, ...]]) -> Comparison:
    columns = ["design", "instance", "seed", "objective", "work", "seconds", "best_known"]
    results = pd.DataFrame(rows, columns=columns).astype({"best_known": float})
    reference = np.fmin(results.best_known, results.groupby("instance").objective.transform("min"))
    results["gap"] = percent_above(results.objective, reference)
    by_instance = results.groupby(["instance", "design"], sort=False, as_index=False).agg(
        mean_objective=("objective", "mean"), mean_gap=("gap", "mean"), best_gap=("gap", "min")
    )
    unit = "instances" if results.instance.nunique() >= ENOUGH_INSTANCES else "runs"
    index = ["instance"] if unit == "instances" else ["instance", "seed"]
    gaps = results.pivot_table(index=index, columns="design", values="gap", sort=False).round(12)
    summary = by_instance.groupby("design", sort=False)[["mean_gap", "best_gap"]].mean()
    summary["mean_rank"] = gaps.rank(axis=1).mean()
    summary = summary.sort_values(["mean_rank", "mean_gap"]).reset_index()
    return Comparison(
        results, by_instance, summary, unit, friedman(gaps), wilcoxon_tests(gaps), t_tests(results)
    )
