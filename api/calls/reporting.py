"""The call that writes a study's report."""

import contextlib
import tempfile
from pathlib import Path

from ..evaluators.running.executor import new_executor
from ..evaluators.running.jobs import Progress
from ..files.errors import InputError
from ..files.text import FilePath
from ..reports.findings import describe, watch
from ..reports.page import write_report
from ..studies.ablation import measure_choices
from ..studies.budget import StudyBudget
from ..studies.epochs import derivation_in, first_epoch
from ..studies.plan import ABLATION_SHARE, Plan, make_plan
from ..studies.record import Findings, Study
from ..studies.resuming import changed_settings, made_by_other_code
from ..studies.settings import checked_setting, sets_from_memory
from ..studies.store import Store, read_meta
from ..studies.target_plan import make_target_plan

# The most that a report spends on an ablation unasked.
USUAL_ABLATION_RUNS = 200


def report(
    folder: FilePath,
    *,
    runs: int | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Path:
    """Write `report.html` and `tables/` for a study that is finished, stopped or still running.

    What the study has not stored is measured now, if its instances and grammar are still there.
    `runs` is the budget of a new ablation. The study's record is only read.
    """
    study, meta = Study(folder), read_meta(Path(folder))
    runs = runs if runs is None else checked_setting("runs", runs)
    elites = study.elites.join(study.designs.fillna({"choices": ""}), on="design")
    elites = elites[elites.epoch == elites.epoch.max()]
    elites = elites[elites.runs == elites.runs.max()]
    winner = study.design or next(iter(elites.text), None)
    findings: Findings = meta.get("findings") or {"design": winner}
    if winner is None or (runs is None and {"ablation", "picture"} <= findings.keys()):
        return write_report(study, findings)
    try:
        plan = stored_plan(meta, bool(runs))
    except InputError as error:
        return write_report(study, findings, f"Nothing new could be measured: {error}")
    trees = [derivation_in(plan, row.text, row.choices) for row in elites.itertuples()]
    fresh = describe(plan, winner, [tree for tree in trees if tree])
    if "curves" in findings:
        # An earlier release watched a single run, and worded its pseudocode in other terms.
        findings = {
            k: v for k, v in findings.items() if k not in ("curves", "picture", "pseudocode")
        }
    findings = fresh | findings
    measured = []
    if runs or "ablation" not in findings:
        usual = min(USUAL_ABLATION_RUNS, int(ABLATION_SHARE * len(study.results)))
        findings |= new_ablation(plan, winner, runs or usual, workers, progress)
        measured.append("the ablation")
    if "picture" not in findings:
        runs_made = study.results.query("epoch == epoch.max()")
        tests = runs_made.query("phase == 'test'").design.value_counts()
        tested = int(tests.min()) if study.finished and len(tests) else 0
        findings |= watch(plan, winner, tested, runs_made.work.sum(), lambda: True)
        measured.append("the watched runs")
    note = f"Measured for this report, by other code than the study's: {' and '.join(measured)}."
    return write_report(study, findings, note if made_by_other_code(plan, meta) else "")


def stored_plan(meta: Findings, asked: bool) -> Plan:
    """Plugins are code: a folder from elsewhere does not get to name those that are loaded. So
    is a user's own algorithm, which is run only if runs were `asked` for."""
    settings = meta["settings"]
    if sets_from_memory(settings):
        raise InputError("the instances came from memory")
    if "problem" not in settings and not asked:
        raise InputError("that would run the study's own algorithm, which --runs allows")
    plan = make_plan(settings) if "problem" in settings else make_target_plan(settings, None, None)
    if changed := changed_settings(plan, meta):
        raise InputError(f"these changed since the study: {', '.join(changed)}")
    return plan


def new_ablation(
    plan: Plan, winner: str, runs: int, workers: int | None, progress: Progress | None
) -> Findings:
    def tell(phase: str) -> None:
        if progress:
            progress(budget.runs / runs, f"{phase}: {budget.runs:,} solver runs")

    executor = new_executor(plan.problem, plan.instances, plan.budget, workers, None)
    with (
        contextlib.closing(executor),
        tempfile.TemporaryDirectory() as scratch,
        contextlib.closing(Store(Path(scratch), first_epoch(plan))) as store,
    ):
        budget = StudyBudget(store, executor, 0.0, tell)
        store.add_design(winner, "winner", (), None)
        instances, seed = plan.indices("validation"), plan.settings["seed"]
        evaluator = plan.phase_class("ablation", budget, plan.problem, instances, seed)
        return measure_choices(plan, winner, evaluator, runs)
