"""Opens a study's folder, and runs its plan there."""

import contextlib
from pathlib import Path
from typing import Any

from ..evaluators.export.presenting import print_notes
from ..evaluators.running.executor import new_executor
from ..evaluators.running.jobs import Progress, load_kernels
from ..evaluators.running.runtime import Interrupted
from ..files.errors import InputError
from .plan import Plan, check_resumable
from .record import REPORT_NAME, Study
from .runner import Observer, Runner
from .store import Store, locked, read_meta


def earlier_run(folder: Path, resume: bool) -> dict[str, Any]:
    meta = read_meta(folder)
    if meta and not resume:
        raise InputError("this folder holds another run; resume it, or choose a new folder", folder)
    for name in () if meta else ("best.design", "solver.py", REPORT_NAME):
        if (folder / name).exists():
            raise InputError("this would be overwritten; choose a new folder", folder / name)
    return meta


def run_study(
    plan: Plan,
    folder: Path,
    resume: bool,
    client: Any,
    progress: Progress | None,
    observer: Observer,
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
        seconds = meta.get("seconds", 0.0)
        try:
            Runner(plan, folder, store, executor, seconds, progress, observer).run()
        except KeyboardInterrupt:
            raise Interrupted(Study(folder)) from None
