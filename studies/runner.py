"""Runs a study: the search, the final race, the ablation and the test."""

import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..evaluators.export.functions import functions_source
from ..evaluators.export.solver import solver_source
from ..evaluators.language.checker import check_design
from ..evaluators.language.laws import law_text
from ..evaluators.language.places import formulas_in
from ..evaluators.running.executor import Executor
from ..evaluators.running.jobs import Progress
from ..evaluators.targets.target import Target
from ..files.atomic import write_text
from ..files.errors import InputError
from ..generator.evaluator import paired_costs
from ..generator.race import ranked
from ..grammars.grammar import Derivation
from .ablation import measure_choices, measure_sizes
from .budget import StudyBudget
from .ladder import prediction_note
from .plan import ABLATION_SHARE, Plan
from .record import Findings
from .search import WinnerSearch
from .settings import INSTANCE_SETS
from .starts import StartingDesign, measure_start, start_note, starting_designs
from .store import Store
from .time_factor import factor_note, measure_time_factor
from .verdict import best_baseline, conclusion, gain_row

PHASE_TITLES = {
    "search": "searching",
    "final": "final race",
    "ablation": "ablation",
    "test": "testing",
    "factor": "time factor",
}


class Observer(NamedTuple):
    """Gathers what a report will say of the winner, for the study to store."""

    # Given the winner and the elites.
    describe: Callable[[Plan, str, Sequence[Derivation]], Findings]
    # Given the winner, the trials of its test, the study's work, and whether there is time left.
    watch: Callable[[Plan, str, int, float, Callable[[], bool]], Findings]


def winner_files(plan: Plan, winner: str, origin: str) -> dict[str, str]:
    if isinstance(plan.problem, Target):
        return {"best.design": f"{winner}\n"}
    design = check_design(winner, plan.problem)
    files = {"best.design": design.file_text()}
    if design.one_pass and formulas_in(design):
        files["rule.py"] = functions_source(plan.problem.name, design)
    try:
        files["solver.py"] = solver_source(plan.problem, design, origin)
    except InputError as error:
        print(f"warning: solver.py is not written: {error}", file=sys.stderr)
    return files


class Runner:
    def __init__(
        self,
        plan: Plan,
        folder: Path,
        store: Store,
        executor: Executor,
        seconds: float,
        progress: Progress | None,
        observer: Observer,
    ) -> None:
        self.observer = observer
        self.plan, self.folder, self.store, self.progress = plan, folder, store, progress
        self.budget = StudyBudget(store, executor, seconds, self.report)
        self.budget.suit(plan.problem)
        self.search = WinnerSearch(plan, self.budget)

    def report(self, phase: str) -> None:
        self.search.record_elites(self.search.designer.elites)
        if self.progress:
            budget, generations = self.budget, self.plan.search.generations
            share = max(
                budget.runs / self.search.last_runs["factor"],
                budget.seconds / self.plan.settings.get("time", math.inf),
                self.search.designer.generation / (generations + 1) if generations else 0,
            )
            runs = "runs" if isinstance(self.plan.problem, Target) else "solver runs"
            self.progress(min(share, 1), f"{PHASE_TITLES[phase]}: {budget.runs:,} {runs}")

    def run(self) -> None:
        """On Ctrl-C, the best design so far is saved before the interruption goes on."""
        self.begin()
        winner = None
        try:
            first = self.search.designer
            winner = self.search.choose()
            starts = starting_designs(self.plan, first.first_elites + ranked(first.founders))
            found = self.ablate(winner, starts)
            trials, verdict = self.test(winner)
            verdict["conclusion"] = start_note(winner, starts) + verdict["conclusion"]
            if self.budget.no_workers:
                note = "The study ran out of workers; this is its best design so far. Resume it."
                self.publish(winner, found, finished=False, verdict=[], conclusion=note)
                raise self.budget.no_workers
            found |= self.observer.watch(self.plan, winner, trials, self.budget.work, self.in_time)
            self.publish(winner, found, finished=True, **verdict)
        except KeyboardInterrupt:
            leaders = [winner] if winner else [leader.key for leader in self.search.leaders()]
            if leaders:
                note = (
                    "The study was interrupted; this is its best design so far. Resume it to go on."
                )
                self.publish(leaders[0], {}, finished=False, verdict=[], conclusion=note)
            raise
        finally:
            self.budget.save()

    def in_time(self) -> bool:
        return self.budget.seconds < self.search.deadlines["factor"]

    def begin(self) -> None:
        plan = self.plan
        settings = {
            name: [item if isinstance(item, str | int | float) else None for item in value]
            if name in INSTANCE_SETS
            else value
            for name, value in plan.settings.items()
            if name not in ("out", "workers", "scheduler")
        }
        self.store.set_meta(name=plan.problem.name)
        self.store.set_meta(settings=settings, identity=plan.identity(), grammar=plan.grammar.text)
        self.store.set_meta(own_grammar=plan.own_grammar, summary=None, findings=None)
        for key in self.search.inherited:
            self.store.add_design(key, "seed", (), None)
        roles = [role for role in INSTANCE_SETS for _ in plan.sets[role]]
        for index, instance in enumerate(plan.instances):
            self.store.add_instance(index, roles[index], instance)
        self.budget.save()

    def ablate(self, winner: str, starts: list[StartingDesign]) -> dict[str, Any]:
        """A search that ended early leaves budget, of which this still takes only its share."""
        share = self.budget.runs * ABLATION_SHARE / (1 - ABLATION_SHARE)
        runs = int(min(share, self.search.last_runs["ablation"] - self.budget.runs))
        evaluator = self.search.phase("ablation", "validation", self.plan.rungs[-1])
        before = self.budget.runs
        found = measure_start(self.plan, winner, starts, evaluator, runs)
        # The winner's half of those runs serves the ablation too.
        runs -= (self.budget.runs - before) // 2
        small = self.search.designer.small_ones()
        found |= measure_sizes(self.plan, winner, [c.key for c in small], evaluator, runs // 2)
        return found | measure_choices(self.plan, winner, evaluator, runs // (1 + bool(small)))

    def test(self, winner: str) -> tuple[int, dict[str, Any]]:
        """The trials that were made, and the verdict."""
        plan = self.plan
        baselines = {name: design.text for name, design in plan.baselines.items()}
        for text in baselines.values():
            self.store.add_design(text, "baseline", (), None)
        evaluator = self.search.phase("test", "test")
        costs = paired_costs(evaluator, [winner, *baselines.values()], plan.test_trials)
        count = len(plan.sets["test"])
        rows = [
            gain_row(name, costs[winner], costs[text], count) for name, text in baselines.items()
        ]
        failures = list(costs[winner].values()).count(math.inf)
        seeds_only = isinstance(plan.problem, Target) and all(
            getattr(instance, "value", None) is None for instance in plan.instances
        )
        words, factor = conclusion(rows, failures, "seeds" if seeds_only else "instances"), None
        best = best_baseline(rows)
        if best and plan.factor_trials and not (failures or best["failed"]):
            text, trials = baselines[best["baseline"]], min(plan.factor_trials, best["pairs"])

            def costs_at(share: float) -> dict[int, float]:
                evaluator = self.search.phase("factor", "test", share)
                return paired_costs(evaluator, [text], trials)[text]

            factor = measure_time_factor(costs[winner], costs[text], costs_at, count)
            words += factor_note(best["baseline"], factor)
        words += prediction_note(self.search.predictions, plan.budget.work or 1)
        found = {"time_factor": factor, "predictions": self.search.predictions}
        return len(costs[winner]), {"verdict": rows, "conclusion": words, **found}

    def publish(self, winner: str, found: dict[str, Any], **summary: Any) -> None:
        plan, budget = self.plan, self.budget
        names = [instance.name for instance in plan.sets["train"]]
        each = ", ".join(
            f"{key} {value:g}" for key, value in plan.budget._asdict().items() if value
        )
        grammar = Path(plan.settings.get("grammar", "")).name[:60]
        origin = (
            f"evolved by {plan.settings['method']} search of the grammar"
            f" {grammar} with seed {plan.settings['seed']}, in"
            f" {budget.runs} solver runs ({each} each), trained on {', '.join(names[:5])}"
            f"{f' and {len(names) - 5} more' if len(names) > 5 else ''}. {summary['conclusion']}"
        )
        budget.save()
        for name, text in winner_files(plan, winner, origin).items():
            write_text(self.folder / name, text)
        failures = dict(budget.failures.most_common(5))
        if plan.of_rules:
            formulas = plan.probe.formulas(winner).items()
            summary["laws"] = {name: law_text(formula) for name, formula in formulas}
        if isinstance(plan.problem, Target):
            summary |= {"shown": plan.problem.shown(winner), **plan.problem.summary(winner)}
        self.store.set_meta(
            summary={"design": winner, "runs": budget.runs, "failures": failures, **summary},
            findings=self.observer.describe(
                plan, winner, [e.tree for e in self.search.designer.leaders()]
            )
            | found,
        )
