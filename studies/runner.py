"""Runs a study: the search, the final race, the ablation and the test."""

import dataclasses
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..evaluators.export.functions import functions_source
from ..evaluators.export.solver import solver_source
from ..evaluators.language.checker import check_design
from ..evaluators.language.places import formulas_in
from ..evaluators.running.executor import Executor
from ..evaluators.running.jobs import Progress
from ..files.atomic import write_text
from ..files.errors import InputError
from ..generator.engine import Evolution
from ..generator.evaluator import paired_costs
from ..generator.final_race import affordable_finalists, final_race, pruned
from ..generator.methods import METHODS
from ..generator.race import Candidate
from ..grammars.grammar import Derivation
from .ablation import measure_choices, measure_sizes
from .budget import Phase, StudyBudget, design_key, trial_seed
from .epochs import derivation_in, no_derivation
from .ladder import prediction, prediction_note, promoted, rung_ends
from .plan import ABLATION_SHARE, USUAL_FINAL_RUNS, Plan
from .record import Findings
from .settings import INSTANCE_SETS
from .store import Store
from .time_factor import factor_note, measure_time_factor
from .verdict import best_baseline, conclusion, gain_row

PHASE_TITLES = {
    "search": "searching",
    "final": "final race",
    "ablation": "ablation",
    "test": "testing",
}


class Observer(NamedTuple):
    """Gathers what a report will say of the winner, for the study to store."""

    # Given the winner and the elites.
    describe: Callable[[Plan, str, Sequence[Derivation]], Findings]
    # Given the winner, and a test of whether there is time left.
    watch: Callable[[Plan, str, Callable[[], bool]], Findings]


def winner_files(plan: Plan, winner: str, origin: str) -> dict[str, str]:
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
        self.last_runs, self.deadlines = plan.last_runs(), plan.deadlines()
        self.inherited = [design_key(text, plan.problem) for text in store.epoch.elites]
        self.seeds = self.first_seeds()
        self.designer = self.first_designer()
        # The leaders of the rung below, and how well each rung predicted the next.
        self.below: list[Candidate] = []
        self.predictions: list[dict[str, Any]] = []
        self.recorded_elites: list[Candidate] = []

    def first_seeds(self) -> list[Derivation]:
        texts = [*self.store.epoch.elites, *self.store.epoch.retried]
        trees = [derivation_in(self.plan, text, self.store.find_choices(text)) for text in texts]
        return [tree for tree in trees if tree] + self.plan.seeds

    def first_designer(self) -> Evolution:
        plan, epoch = self.plan, self.store.epoch
        # The study's own seed would propose the designs of the first epoch again.
        seed = plan.settings["seed"]
        seed = trial_seed(seed, "epoch", epoch.id) if epoch.id > 1 else seed
        # The random designs of a first generation may have had their turn.
        goes_on = plan.settings["method"] == "racing" and len(self.seeds) > len(plan.seeds)
        goes_on = goes_on and epoch.earlier_runs >= plan.search.population
        return self.new_designer(self.rung(0), seed, self.seeds, goes_on)

    def new_designer(
        self, evaluator: Phase, seed: int, seeds: list[Derivation], seeds_alone: bool
    ) -> Evolution:
        plan, search = self.plan, self.plan.search
        if seeds_alone and seeds and plan.settings["method"] == "racing":
            search = dataclasses.replace(search, population=len(seeds))
        method = METHODS[plan.settings["method"]]
        return method.evolution(plan.grammar, evaluator, search, seed, seeds, plan.toolbox)

    def phase(self, name: str, role: str, share: float = 1.0, until: str = "") -> Phase:
        """It has the limits of the phase `until`, if those are not its own."""
        plan, limits = self.plan, (self.last_runs[until or name], self.deadlines[until or name])
        indices, seed = plan.indices(role), plan.settings["seed"]
        return Phase(name, self.budget, plan.problem, indices, seed, *limits, share)

    def rung(self, index: int, below: int = 0) -> Phase:
        """All rungs get the same work. Its runs may be those of a rung `below`."""
        shares = self.plan.rungs
        phase = self.phase("search", "train", shares[index - below])
        last_run = rung_ends(phase.limits[0], [1 / share for share in shares])[index]
        phase.limits = last_run, rung_ends(phase.limits[1], [1] * len(shares))[index]
        return phase

    def report(self, phase: str) -> None:
        self.record_elites(self.designer.elites)
        if self.progress:
            budget, generations = self.budget, self.plan.search.generations
            share = max(
                budget.runs / self.last_runs["factor"],
                budget.seconds / self.deadlines["factor"],
                self.designer.generation / (generations + 1) if generations else 0,
            )
            self.progress(min(share, 1), f"{PHASE_TITLES[phase]}: {budget.runs:,} solver runs")

    def record_elites(self, elites: list[Candidate]) -> None:
        if elites and elites != self.recorded_elites:
            self.store.add_elites(self.budget.runs, [elite.key for elite in elites])
            self.recorded_elites = list(elites)

    def run(self) -> None:
        """On Ctrl-C, the best design so far is saved before the interruption goes on."""
        self.begin()
        winner = None
        try:
            winner = self.choose()
            found = self.ablate(winner)
            verdict = self.test(winner)
            if self.budget.no_workers:
                note = "The study ran out of workers; this is its best design so far. Resume it."
                self.publish(winner, found, finished=False, verdict=[], conclusion=note)
                raise self.budget.no_workers
            found |= self.observer.watch(
                self.plan, winner, lambda: self.budget.seconds < self.deadlines["factor"]
            )
            self.publish(winner, found, finished=True, **verdict)
        except KeyboardInterrupt:
            leaders = [winner] if winner else [leader.key for leader in self.leaders()]
            if leaders:
                note = (
                    "The study was interrupted; this is its best design so far. Resume it to go on."
                )
                self.publish(leaders[0], {}, finished=False, verdict=[], conclusion=note)
            raise
        finally:
            self.budget.save()

    def leaders(self) -> list[Candidate]:
        """Inherited elites lead until they have been raced, and stay in for the final race even if
        the search had no budget left for them, or the grammar no longer produces them."""
        own = self.designer.leaders() if self.designer.elites or not self.below else self.below
        inherited = [Candidate(key, no_derivation(self.plan)) for key in self.inherited]
        return own + inherited if self.designer.elites else inherited + own

    def begin(self) -> None:
        plan = self.plan
        settings = {
            name: [item if isinstance(item, str) else None for item in value]
            if name in INSTANCE_SETS
            else value
            for name, value in plan.settings.items()
            if name not in ("out", "workers", "scheduler")
        }
        self.store.set_meta(settings=settings, identity=plan.identity(), grammar=plan.grammar.text)
        self.store.set_meta(own_grammar=plan.own_grammar, summary=None, findings=None)
        for key in self.inherited:
            self.store.add_design(key, "seed", (), None)
        roles = [role for role in INSTANCE_SETS for _ in plan.sets[role]]
        for index, instance in enumerate(plan.instances):
            self.store.add_instance(index, roles[index], instance)
        self.budget.save()

    def promoted(self) -> list[Candidate]:
        keys = (design_key(tree.text, self.plan.problem) for tree in self.seeds)
        return promoted(self.designer, [*map(Candidate, keys, self.seeds)])

    def climb(self) -> list[Candidate]:
        """The search, on each rung in turn. Returns the finalists."""
        plan, elites = self.plan, self.designer.run()
        for index in range(1, len(plan.rungs)):
            rising, short, long = self.promoted(), self.rung(index, below=1), self.rung(index)
            self.predictions.append(prediction(short, long, [c.key for c in rising]))
            self.below, seed = self.leaders(), trial_seed(plan.settings["seed"], "rung", index)
            self.designer = self.new_designer(long, seed, [c.tree for c in rising], True)
            self.designer.preview = short
            elites = self.designer.run()
        # The leaders of half a generation do not displace inherited elites.
        self.record_elites(self.designer.elites if self.inherited else elites)
        first = self.leaders()[:1] + self.promoted() if plan.has_ladder else []
        return list(
            {c.key: c for c in first + self.leaders() + self.designer.finalists(elites)}.values()
        )

    def runs_left(self, phase: str) -> int:
        """Under a limit of time, as many as the pace so far suggests."""
        budget, work = self.budget, self.plan.budget.work
        if "time" not in self.plan.settings:
            left = self.last_runs[phase] - budget.runs
            return USUAL_FINAL_RUNS if math.isinf(left) else int(left)
        if not (self.plan.has_ladder and work):
            return 10**9
        return int((self.deadlines[phase] - budget.seconds) * budget.work / budget.seconds / work)

    def choose(self) -> str:
        finalists, final = self.climb(), self.phase("final", "validation")
        runs = self.runs_left("final")
        if self.plan.has_ladder:
            finalists = finalists[: affordable_finalists(runs)]
            short = self.phase("final", "validation", self.plan.rungs[-1])
            self.predictions.append(prediction(short, final, [c.key for c in finalists]))
        winner = final_race(final, finalists, runs)
        if winner and self.plan.prunes and winner.tree != no_derivation(self.plan):
            evaluator = self.phase("final", "validation", until="pruning")
            # A search that ended early leaves budget, of which this takes no more than the race.
            last_run = min(evaluator.limits[0], self.budget.runs + min(runs, USUAL_FINAL_RUNS))
            evaluator.limits = last_run, evaluator.limits[1]
            winner = pruned(evaluator, winner)
        if winner:
            return winner.key
        if self.budget.no_workers:
            raise self.budget.no_workers
        if self.budget.failures:
            cause = self.budget.failures.most_common(1)[0][0]
            raise InputError(f"every design failed, most often like this: {cause}")
        raise InputError("no design was scored within the budget; raise it, or lower work")

    def ablate(self, winner: str) -> dict[str, Any]:
        """A search that ended early leaves budget, of which this still takes only its share."""
        share = self.budget.runs * ABLATION_SHARE / (1 - ABLATION_SHARE)
        runs = int(min(share, self.last_runs["ablation"] - self.budget.runs))
        evaluator = self.phase("ablation", "validation", self.plan.rungs[-1])
        small = self.designer.small_ones()
        sizes = measure_sizes(self.plan, winner, [c.key for c in small], evaluator, runs // 2)
        return sizes | measure_choices(self.plan, winner, evaluator, runs // (1 + bool(small)))

    def test(self, winner: str) -> dict[str, Any]:
        plan = self.plan
        baselines = {name: design.text for name, design in plan.baselines.items()}
        for text in baselines.values():
            self.store.add_design(text, "baseline", (), None)
        evaluator = self.phase("test", "test")
        costs = paired_costs(evaluator, [winner, *baselines.values()], plan.test_trials)
        count = len(plan.sets["test"])
        rows = [
            gain_row(name, costs[winner], costs[text], count) for name, text in baselines.items()
        ]
        failures = list(costs[winner].values()).count(math.inf)
        words, factor = conclusion(rows, failures), None
        if (best := best_baseline(rows)) and plan.factor_trials and not failures:
            text, trials = baselines[best["baseline"]], min(plan.factor_trials, best["pairs"])

            def costs_at(share: float) -> dict[int, float]:
                evaluator = self.phase("test", "test", share, until="factor")
                return paired_costs(evaluator, [text], trials)[text]

            factor = measure_time_factor(costs[winner], costs[text], costs_at, count)
            words += factor_note(best["baseline"], factor)
        words += prediction_note(self.predictions, plan.budget.work or 1)
        found = {"time_factor": factor, "predictions": self.predictions}
        return {"verdict": rows, "conclusion": words, **found}

    def publish(self, winner: str, found: dict[str, Any], **summary: Any) -> None:
        plan, budget = self.plan, self.budget
        names = [instance.name for instance in plan.sets["train"]]
        each = ", ".join(
            f"{key} {value:g}" for key, value in plan.budget._asdict().items() if value
        )
        origin = (
            f"evolved by {plan.settings['method']} search of the grammar"
            f" {Path(plan.settings['grammar']).name[:60]} with seed {plan.settings['seed']}, in"
            f" {budget.runs} solver runs ({each} each), trained on {', '.join(names[:5])}"
            f"{f' and {len(names) - 5} more' if len(names) > 5 else ''}. {summary['conclusion']}"
        )
        budget.save()
        for name, text in winner_files(plan, winner, origin).items():
            write_text(self.folder / name, text)
        failures = dict(budget.failures.most_common(5))
        self.store.set_meta(
            summary={"design": winner, "runs": budget.runs, "failures": failures, **summary},
            findings=self.observer.describe(plan, winner, [e.tree for e in self.designer.leaders()])
            | found,
        )
