"""Opens a study's folder, and runs its plan there."""

import contextlib
from pathlib import Path
from typing import Any

from ..authoring.contract import check_declarations
from ..evaluators.export.presenting import print_notes
from ..evaluators.running.executor import new_executor
from ..evaluators.running.jobs import Progress, load_kernels
from ..evaluators.running.notices import tell
from ..evaluators.running.results import Interrupted
from ..files.atomic import write_text
from ..files.errors import InputError
from .epochs import (
    first_epoch,
    is_settled,
    last_epoch,
    next_epoch,
    other_code_notice,
    upgrade_notice,
)
from .plan import Plan
from .record import REPORT_NAME, Study
from .resuming import check_resumable, made_by_other_code
from .runner import Observer, Runner, winner_files
from .store import Store, locked, read_meta


def earlier_run(folder: Path, resume: bool) -> dict[str, Any]:
    meta = read_meta(folder)
    if meta and not resume:
        raise InputError("this folder holds another run; resume it, or choose a new folder", folder)
    for name in () if meta else ("best.design", "solver.py", "rule.py", REPORT_NAME):
        if (folder / name).exists():
            raise InputError("this would be overwritten; choose a new folder", folder / name)
    return meta


def leave_finished(plan: Plan, folder: Path) -> None:
    """Only files that are missing are written."""
    notice = (
        "It is finished, and is kept as it is; with a larger budget it goes on from its elites."
    )
    change = other_code_notice(last_epoch(folder), first_epoch(plan))
    tell(f"{change} {notice}")
    study = Study(folder)
    origin = f"the winner of a study of {study.runs} solver runs, which other code made."
    for name, text in winner_files(plan, str(study.design), origin).items():
        if not (folder / name).exists():
            write_text(folder / name, text)


def run_study(
    plan: Plan,
    folder: Path,
    resume: bool,
    client: Any,
    progress: Progress | None,
    observer: Observer,
) -> None:
    smallest = min(plan.sets["train"], key=lambda instance: instance.size)
    if plan.problem.declarations:
        tell(f"Checking the plugin's functions against each other, on {smallest.name}.")
        check_declarations(plan.problem, smallest, budget=plan.budget)
    scheduler = client or plan.settings.get("scheduler")
    with contextlib.ExitStack() as stack:
        executor = new_executor(
            plan.problem, plan.instances, plan.budget, plan.settings.get("workers"), scheduler
        )
        stack.callback(executor.close)
        stack.enter_context(locked(folder))
        # Read again, now that no other process can write.
        meta = earlier_run(folder, resume)
        epoch, seconds = last_epoch(folder) if meta else first_epoch(plan), meta.get("seconds", 0.0)
        if meta:
            check_resumable(plan, meta, folder)
        if meta and made_by_other_code(plan, meta):
            if is_settled(plan, meta, folder):
                leave_finished(plan, folder)
                return
            last, (epoch, seconds) = epoch, next_epoch(plan, meta, folder)
            tell(upgrade_notice(last, epoch))
        for instance in plan.instances:
            print_notes(instance)
        if scheduler is None and plan.samples:
            tell("Loading the kernels of all that the grammar can use.")
            load_kernels(
                plan.problem, [*plan.samples, *plan.baselines.values()], smallest, plan.budget
            )
        for name, text in plan.first_files().items():
            # On resuming, the user may have begun to edit it.
            if not (folder / name).exists():
                write_text(folder / name, text)
        store = stack.enter_context(contextlib.closing(Store(folder, epoch)))
        store.enter_epoch(meta)
        try:
            Runner(plan, folder, store, executor, seconds, progress, observer).run()
        except KeyboardInterrupt:
            raise Interrupted(Study(folder)) from None
