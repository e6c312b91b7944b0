"""The call that starts or resumes a study."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..authoring.space import is_of_rules
from ..evaluators.running.jobs import Progress
from ..evaluators.running.notices import compile_notice, tell
from ..evaluators.running.results import Interrupted
from ..evaluators.targets.function import function_place
from ..files.errors import InputError
from ..files.text import FilePath, read_text
from ..plugins.declaring.definition import CustomProblem
from ..plugins.loading import load_plugin, plugin_files
from ..plugins.table import ProblemName, find_problem
from ..reports.findings import describe, watch
from ..reports.page import write_report
from ..studies.plan import Plan, make_plan, text_digest
from ..studies.record import Study
from ..studies.resuming import check_plugins
from ..studies.runner import Observer
from ..studies.settings import (
    SETTINGS,
    TARGET_SETTINGS,
    anchored,
    checked_setting,
    merged,
    read_settings,
    sets_from_memory,
    with_defaults,
)
from ..studies.store import read_meta
from ..studies.study import earlier_run, run_study
from ..studies.target_plan import OWN_SETTINGS, make_target_plan


def design(
    problem: ProblemName | Callable[[Any, Any, int], float] | None = None,
    *,
    train: Any = None,
    validation: Any = None,
    test: Any = None,
    layout: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | list[str] | None = None,
    size: int | Sequence[int] | None = None,
    grammar: FilePath | None = None,
    preset: str | None = None,
    method: str | None = None,
    initial: Sequence[FilePath] | None = None,
    baselines: Sequence[FilePath] | None = None,
    work: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    runs: int | None = None,
    time: float | None = None,
    seed: int | None = None,
    search: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    out: FilePath | None = None,
    config: FilePath | None = None,
    resume: bool = False,
    progress: Progress | None = None,
    toolbox: Any = None,
    function: Callable[[Any, Any, int], float] | str | None = None,
    command: Sequence[FilePath] | str | None = None,
    irace: FilePath | None = None,
    cost: str | None = None,
    statuses: Sequence[int] | None = None,
    timeout: float | None = None,
    capping: bool | None = None,
    penalty: float | None = None,
    maximise: bool | None = None,
    deterministic: bool | None = None,
) -> Study:
    """Evolve a design from a grammar, and write it, its solver, record and report to `out`.

    The arguments are the flags of `heursmith design`, which the guide to studies explains.

    Args:
        problem: A name, or the function under `@problem`. It may also come from `config`.
            Any other function is taken for `function`.
        train: The instances to design for: files, folders, patterns, arrays or `Instance`s. By
            default they are generated.
        validation: Those of the final race. By default, a third of the training instances.
        test: Those of the verdict.
        layout: The files' layout, if they fit more than one.
        columns: What their columns are for, as in `read`.
        parameters: Those of the instances that are given, as in `read`.
        size: The size, or the sizes, of generated instances.
        grammar: A shipped grammar or a file. By default, the problem's own.
        preset: "paper" for the settings of GE-AdEA.
        method: "niches", "bayesian", "racing", "classic", "random" or "formulas".
        initial: Designs to begin from. By default, the shipped winners.
        baselines: Designs that the winner is tested against.
        work: The budget of one solver run.
        iterations: That budget in iterations instead.
        evaluations: That budget in calls of a plugin's objective instead.
        runs: The solver runs of the whole study.
        time: Its seconds instead.
        seed: Seeds the study.
        search: Settings of the method, such as `{"brood": 64}`.
        workers: Threads, or processes for plain Python. By default, one for each core.
        scheduler: The address of a Dask scheduler, or a client.
        out: The study's folder. The default is `run`.
        config: A TOML file of these settings. Arguments take precedence.
        resume: Go on with the study in the folder.
        progress: Is called with the share done and a short note.
        toolbox: A DEAP toolbox, whose operators take the place of the method's own.
        function: In place of a problem, your own algorithm: `run(design, instance, seed)`, which
            returns a cost; or "FILE:NAME". Its instances are any objects.
        command: Your own program instead, with the places `{design...}`, `{design}` or
            `{design_file}`, and `{instance}`, `{seed}` and `{bound}`.
        irace: The file of an irace scenario instead.
        cost: A regular expression whose group is the cost in a command's output, or "time" for the
            running time. By default, the last line of the output.
        statuses: The exit statuses of a command that are no failure. By default, 0.
        timeout: The seconds that a run of your algorithm may take; for a command, an hour.
        capping: Whether a run is cut once it is slower than the elites. It is, if `cost` is "time".
        penalty: A running time that reaches `timeout` counts so many times. By default, once.
        maximise: Whether more of your algorithm's cost is better.
        deterministic: Whether its seed makes no difference, as of a command that takes none.
    """
    if callable(problem) and not isinstance(problem, CustomProblem):
        problem, function = None, problem
    own_function = function if callable(function) else None
    function = function_place(function) if own_function else function
    arguments = {
        name: value for name, value in locals().items() if name in SETTINGS and value is not None
    }
    if isinstance(problem, CustomProblem):
        arguments["problem"] = find_problem(problem).name
    client = None if isinstance(scheduler, str) else arguments.pop("scheduler", None)
    checked = {name: checked_setting(name, value) for name, value in arguments.items()}
    configured = merged({}, read_settings(config) if config else {})
    earlier = read_meta(study_folder(out, configured)).get("settings", {}) if resume else {}
    of_target = bool((checked | configured | earlier).keys() & set(TARGET_SETTINGS))
    given = merged(configured, anchored(checked, Path(), of_target))
    folder = study_folder(out, given)
    meta = earlier_run(folder, resume)
    stored = meta.get("settings", {})
    for role in sets_from_memory(stored):
        if role not in given:
            raise InputError(f"the {role} instances came from memory; pass them again", folder)
    settings = merged(stored, given)
    for name in set() if of_target else settings.keys() & set(OWN_SETTINGS):
        raise InputError(f"{name} goes with your own function or command, and not with a problem")
    if not of_target:
        settings = problem_settings(settings, meta, folder)
    tell("Reading the instances, and checking the grammar.")
    try:
        with compile_notice():
            if of_target:
                plan: Plan = make_target_plan(settings, own_function, toolbox)
            else:
                plan = make_plan(settings, toolbox)
            for note in getattr(plan.problem, "notes", ()):
                tell(f"note: {note}")
            run_study(plan, folder, resume, client, progress, Observer(describe, watch))
    except Interrupted as stop:
        with contextlib.suppress(KeyboardInterrupt):
            write_report(stop.result, read_meta(folder)["findings"] or {})
        raise
    try:
        write_report(Study(folder), read_meta(folder)["findings"])
    except KeyboardInterrupt:
        raise Interrupted(Study(folder)) from None
    return Study(folder)


def problem_settings(
    settings: dict[str, Any], meta: dict[str, Any], folder: Path
) -> dict[str, Any]:
    """With their defaults, once their plugins are loaded."""
    if "problem" not in settings:
        raise InputError("name a problem, such as tsp; or give --function, --command or --irace")
    stored = meta.get("settings", {})
    # On resuming, a program may have loaded its plugins by itself, and from another place.
    loaded = {text_digest(read_text(path)) for path in plugin_files()}
    digests = dict(
        zip(stored.get("plugins", []), meta and meta["identity"]["plugins"], strict=True)
    )
    files = [
        path
        for path in settings.get("plugins", [])
        if path not in plugin_files() and digests.get(path) not in loaded
    ]
    check_plugins(files, meta, folder)
    for path in files:
        load_plugin(path)
    found = find_problem(settings["problem"])
    # A study that was begun as any other is resumed so.
    of_rules = not meta and is_of_rules(found, settings.get("grammar"))
    return with_defaults(settings | {"plugins": plugin_files()}, found, of_rules)


def study_folder(out: FilePath | None, settings: Mapping[str, Any]) -> Path:
    return Path(out or settings.get("out", "run"))


def check_resumed_plugins(
    files: Sequence[FilePath], out: FilePath | None, config: FilePath | None
) -> None:
    """For callers that load plugins themselves: refuses, unrun, any that the study did not have."""
    folder = study_folder(out, read_settings(config) if config else {})
    check_plugins(files, read_meta(folder), folder)
