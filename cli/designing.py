"""The commands that run a study and report on it."""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from ..files.errors import InputError, quoted
from ..files.numbers import NUMBER
from .flags import Parameters
from .output import print_json, print_table, progress_bar, say

Several = Annotated[list[str] | None, Parameter(consume_multiple=True)]


def design(
    problem: str | None = None,
    /,
    *,
    train: Several = None,
    validation: Several = None,
    test: Several = None,
    layout: str | None = None,
    columns: str | None = None,
    parameters: Parameters = None,
    size: Annotated[list[int] | None, Parameter(consume_multiple=True)] = None,
    grammar: str | None = None,
    preset: str | None = None,
    method: str | None = None,
    initial: Several = None,
    baselines: Several = None,
    work: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    runs: int | None = None,
    time: float | None = None,
    seed: int | None = None,
    search: Several = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Path | None = None,
    config: Path | None = None,
    resume: bool = False,
    function: str | None = None,
    command: str | None = None,
    irace: Path | None = None,
    cost: str | None = None,
    statuses: Annotated[list[int] | None, Parameter(consume_multiple=True)] = None,
    timeout: float | None = None,
    capping: Annotated[bool | None, Parameter(negative="--no-capping")] = None,
    penalty: float | None = None,
    maximise: bool | None = None,
    deterministic: Annotated[bool | None, Parameter(negative="--no-deterministic")] = None,
    json: bool = False,
) -> int:
    """Evolve a solver from a grammar.

    Args:
        problem: The problem, such as tsp.
        train: Instance files, folders or patterns. Without them, all instances are generated.
        validation: Instances for the final race.
        test: Instances on which the winner meets the baselines, once.
        layout: The layout of files that fit more than one.
        columns: What tables' columns are for, such as job=Order,machine=Resource,time=Minutes.
        parameters: A parameter of a plugin's instance, such as colours=28. It may be repeated.
        size: Sizes of generated instances. By default, half, once and twice the usual size.
        grammar: A shipped grammar, a file, or rules. By default, the problem's own.
        preset: paper: the grammar and settings of GE-AdEA.
        method: niches, bayesian, racing, classic, random or formulas; by default, what suits.
        initial: Designs to begin with, or none. By default, the problem's best shipped ones.
        baselines: Designs to test the winner against.
        work: The budget of one solver run; a unit is about a second. The default is 0.05.
        iterations: The budget of one solver run, in iterations instead.
        evaluations: A budget of calls of a plugin's objective, for each run.
        runs: Solver runs in the whole study. The default is 2000, or 100,000 for rules.
        time: Seconds for the whole study instead, not counting compilation.
        seed: Seeds the study.
        search: Settings of the method, such as brood=64.
        workers: Threads. By default, one for each core.
        scheduler: The address of a Dask scheduler to run on.
        out: The study's folder. The default is run.
        config: A TOML file of these settings. Flags take precedence.
        resume: Go on with the study in the folder, perhaps with a larger budget.
        function: In place of a problem, FILE:NAME of your own run(design, instance, seed).
        command: Your own program instead, such as "./solver {design...} -i {instance} -s {seed}".
        irace: An irace scenario instead.
        cost: time, or a regular expression whose group is the cost. By default, the last line.
        statuses: The command's exit statuses that are no failure. The default is 0.
        timeout: The seconds that one run of your algorithm may take. For a command, an hour.
        capping: Cut a run once it is slower than the elites. It is the default with --cost time.
        penalty: A running time that reaches the timeout counts so many times.
        maximise: More of your algorithm's cost is better.
        deterministic: Its seed makes no difference. So it is for a command without {seed}.
        json: Print the outcome as one JSON object.
    """
    settings = {name: value for name, value in locals().items() if name != "json"}
    settings["search"] = search and dict(map(search_setting, search))

    from ..calls import designing
    from ..evaluators.running.results import Interrupted

    status = 0
    try:
        with progress_bar() as progress:
            study = designing.design(**settings, progress=progress)
    except Interrupted as stop:
        study, status = stop.result, 130
    if json:
        print_json({"design": None, "runs": 0} | study.as_dict())
    elif study.design:
        print_study(study)
    return status


def report(folder: Path, /, *, runs: int | None = None, workers: int | None = None) -> None:
    """Write report.html for a study that is finished, stopped or still running.

    Args:
        folder: The study's folder.
        runs: Measure the winner's choices anew, with this many solver runs.
        workers: Threads. By default, one for each core.
    """
    from ..calls import reporting
    from ..evaluators.running.notices import compile_notice

    with compile_notice(), progress_bar() as progress:
        page = reporting.report(folder, runs=runs, workers=workers, progress=progress)
    say(f"Wrote {page}")


def search_setting(text: str) -> tuple[str, Any]:
    name, sign, value = text.partition("=")
    if not sign:
        raise InputError(f"write a search setting as name=value, not {quoted(text)}")
    if not NUMBER.fullmatch(value):
        return name, value
    return name, int(float(value)) if float(value).is_integer() else float(value)


def print_study(study: Any) -> None:
    from ..studies.record import pairs_text

    summary = study.as_dict()
    runs = "solver runs" if "problem" in study.settings else "runs"
    say(f"The best design after {study.runs:,} {runs}:\n")
    say(study._shown)
    if summary.get("command"):
        say(f"{summary['command']}\n")
    if laws := summary.get("laws"):
        say("".join(f"{name} = {law}\n" for name, law in laws.items()))
    rows = [
        (
            row["baseline"],
            *("" if row[key] is None else f"{row[key]:.2f}" for key in ("gain", "low", "high")),
            pairs_text(row),
        )
        for row in summary["verdict"]
    ]
    if rows:
        print_table(("baseline", "winner's gain, %", "95% from", "to", "paired runs"), rows)
        say("")
    for cause, count in summary["failures"].items():
        say(f"{count} runs failed: {cause}")
    solver = f"\nThe solver is {study.solver}" * ("solver" in summary)
    say(f"{study.conclusion}{solver}\nThe report is {summary['report']}")
