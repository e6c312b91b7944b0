"""The command that compares designs."""

import sys
from typing import Any

from ..files.errors import InputError
from ..files.tables import csv_text
from .designing import Several
from .flags import Parameters
from .output import print_json, print_table, progress_bar, say

TABLES = ("summary", "by_instance", "wilcoxon", "t_tests", "results")


def compare(
    problem: str,
    /,
    *files: str,
    design: Several = None,
    layout: str | None = None,
    columns: str | None = None,
    parameters: Parameters = None,
    seeds: int = 10,
    seed: int = 0,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    table: str | None = None,
    csv: bool = False,
    json: bool = False,
) -> int:
    """Run designs on the same instances and seeds, and test whether they differ.

    Args:
        problem: The problem, such as tsp.
        files: Instance files, folders or patterns.
        design: A named design, a file or design text. Give several.
        layout: The layout of files that fit more than one.
        columns: What tables' columns are for, such as job=Order,machine=Resource,time=Minutes.
        parameters: A parameter of a plugin's instance, such as colours=28. It may be repeated.
        seeds: Runs of each design on each instance.
        seed: The first seed.
        time: Seconds for each run.
        work: Work for each run; a unit is about a second. The default budget is 1.
        iterations: Iterations for each run.
        evaluations: A budget of calls of a plugin's objective, for each run.
        workers: Threads. By default, one for each core.
        scheduler: The address of a Dask scheduler to run on.
        table: Print only this table: summary, by_instance, wilcoxon, t_tests or results.
        csv: Print one table as CSV; by default, by_instance.
        json: Print all tables as one JSON object.
    """
    from ..calls import comparing
    from ..evaluators.running.notices import compile_notice
    from ..evaluators.running.results import Interrupted

    if table not in (None, *TABLES) or (csv and json):
        raise InputError(f"choose --csv or --json, and a table from {', '.join(TABLES)}")
    status = 0
    try:
        with compile_notice(), progress_bar() as progress:
            outcome = comparing.compare(
                problem,
                list(files),
                design or [],
                layout=layout,
                columns=columns,
                parameters=parameters,
                seeds=seeds,
                seed=seed,
                time=time,
                work=work,
                iterations=iterations,
                evaluations=evaluations,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
    except Interrupted as stop:
        outcome, status = stop.result, 130
    if json:
        print_json(outcome.as_dict())
    elif csv:
        frame = shown_table(outcome, table or "by_instance")
        sys.stdout.write(csv_text(list(frame.columns), frame.itertuples(index=False)))
    else:
        print_comparison(outcome, table)
    return status


def shown_table(outcome: Any, name: str) -> Any:
    """Infeasible runs get a column only if there are any."""
    frame, needed = getattr(outcome, name), outcome.results.infeasible.any()
    return frame if needed else frame.drop(columns="infeasible", errors="ignore")


def print_comparison(outcome: Any, only: str | None) -> None:
    titles = {
        "by_instance": "Gaps in percent above the best known value, or else the best found here:",
        "summary": f"Means over the instances, with ranks over {outcome.unit}:",
        "wilcoxon": f"Wilcoxon tests over {outcome.unit}, with Holm's correction:",
        "t_tests": "Pairwise t-tests on each instance:",
    }
    for name in [only] if only else titles:
        frame = shown_table(outcome, name)
        if len(frame):
            say(titles.get(name, "All runs:"))
            rows = ([figure(cell) for cell in row] for row in frame.itertuples(index=False))
            print_table([column.replace("_", " ") for column in frame.columns], rows)
            say("")
    if count := outcome.results.infeasible.sum():
        say(f"{count} runs found no feasible solution. They rank last, and are in no mean gap.")
    if outcome.friedman_p is not None and not only:
        say(f"Friedman test over {outcome.unit}: p = {outcome.friedman_p:.3g}")


def figure(cell: Any) -> Any:
    if not isinstance(cell, float):
        return cell
    return f"{cell:.1f}" if abs(cell) >= 1000 else f"{cell:.4g}".replace("nan", "")
