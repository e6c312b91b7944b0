"""The call that starts or resumes a study."""

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..evaluators.executor import new_executor
from ..evaluators.presenting import print_notes
from ..evaluators.runtime import Interrupted
from ..files.errors import InputError
from ..files.text import FilePath
from ..problems.custom.plugins import load_plugin, plugin_files
from ..problems.problem import find_problem
from .conductor import Conductor, Progress
from .plan import Plan, check_resumable, make_plan
from .record import REPORT_NAME, Study
from .report.page import write_report
from .settings import (
    SETTINGS,
    anchored,
    checked_setting,
    merged,
    read_settings,
    sets_from_memory,
    with_defaults,
)
from .space import load_kernels
from .store import Store, locked, read_meta


def design(
    problem: str | None = None,
    *,
    train: Any = None,
    validation: Any = None,
    test: Any = None,
    size: int | Sequence[int] | None = None,
    grammar: FilePath | None = None,
    preset: str | None = None,
    method: str | None = None,
    initial: Sequence[FilePath] | None = None,
    baselines: Sequence[FilePath] | None = None,
    work: float | None = None,
    iterations: int | None = None,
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
) -> Study:
    """Evolve a design from a grammar, and write it, its solver, record and report to `out`.

    The arguments are those of `heursmith design`. Instances may also be arrays or `Instance`s, and
    `scheduler` a Dask client. `progress` is called with the share done and a short note.
    """
    arguments = {
        name: value for name, value in locals().items() if name in SETTINGS and value is not None
    }
    client = None if isinstance(scheduler, str) else arguments.pop("scheduler", None)
    given = anchored(
        {name: checked_setting(name, value) for name, value in arguments.items()}, Path()
    )
    given = merged(merged({}, read_settings(config) if config else {}), given)
    folder = Path(out or given.get("out", "run"))
    stored = earlier_run(folder, resume).get("settings", {})
    for role in sets_from_memory(stored):
        if role not in given:
            raise InputError(f"the {role} instances came from memory; pass them again", folder)
    settings = merged(stored, given)
    if "problem" not in settings:
        raise InputError("name a problem, such as tsp")
    for path in settings.get("plugins", []):
        # On resuming, a program may have loaded its plugins by itself.
        if path not in plugin_files():
            load_plugin(path)
    home = find_problem(settings["problem"]).home
    run_study(
        make_plan(with_defaults(settings | {"plugins": plugin_files()}, home)),
        folder,
        resume,
        client,
        progress,
    )
    return Study(folder)


def earlier_run(folder: Path, resume: bool) -> dict[str, Any]:
    meta = read_meta(folder)
    if meta and not resume:
        raise InputError("this folder holds another run; resume it, or choose a new folder", folder)
    for name in () if meta else ("best.design", "solver.py", REPORT_NAME):
        if (folder / name).exists():
            raise InputError("this would be overwritten; choose a new folder", folder / name)
    return meta


def run_study(
    plan: Plan, folder: Path, resume: bool, client: Any, progress: Progress | None
) -> None:
    scheduler = client or plan.settings.get("scheduler")
    with contextlib.ExitStack() as stack:
        executor = new_executor(
            plan.problem, plan.instances, plan.budget, plan.settings.get("workers"), scheduler
        )
        stack.callback(executor.close)
        stack.enter_context(locked(folder))
        # Read again, now that no other process can write.
        meta = earlier_run(folder, resume)
        if meta:
            check_resumable(plan, meta, folder)
        for instance in plan.instances:
            print_notes(instance)
        if scheduler is None:
            smallest = min(plan.sets["train"], key=lambda instance: instance.size)
            load_kernels(plan.problem, [*plan.samples, *plan.baselines.values()], smallest)
        store = stack.enter_context(contextlib.closing(Store(folder)))
        try:
            Conductor(plan, folder, store, executor, meta.get("seconds", 0.0), progress).conduct()
        except KeyboardInterrupt:
            with contextlib.suppress(KeyboardInterrupt):
                write_report(Study(folder), read_meta(folder)["findings"] or {})
            raise Interrupted(Study(folder)) from None
        write_report(Study(folder), read_meta(folder)["findings"])
