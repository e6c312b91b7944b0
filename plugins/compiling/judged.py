"""Models whose objective is reached through a judge. Only the judge is compiled for a plugin."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ...components.core.clock import Clock
from ...components.core.rng import Rng
from ...components.encodings.amounts.scale import new_scale
from ...components.encodings.decisions.model import DecisionsModel
from ...components.encodings.keys.model import KeyModel
from ...components.encodings.lists.model import ListModel
from ...components.judging.archive import new_archive
from ...components.judging.judge import Judge, measure_by_judge, measure_lists_by_judge
from ...components.judging.meter import new_meter
from ...components.judging.python import PythonJudge
from ...components.judging.rounds import FIRST_SEARCH_SEED, MOST_SEEDS
from ...components.judging.views import AmountView, ListView, View
from ...components.native.hooks import Hooks
from ...components.native.jit import glue
from ...components.native.records import Opaque, conformed, viewer
from ...components.native.structs import hooked, hooked_addresses
from ...components.pricing.model import CostModel, given_data, given_objective
from ..checking.faults import objective_fault
from ..declaring.decisions import Decision
from ..declaring.declaration import Declaration
from ..declaring.instances import CustomInstance, decisions_of
from .assembly import Assembly
from .survey import Survey, as_grade

# To the search, each of several ranked objectives is worth this much of the one before.
RANK_RATIO = 1e-3
# Temperatures tell a penalty from a step by the size of the cost, which must not be near 0.
TRADED_OFFSET = 10.0


@glue
def objective_results(judge: Any, seed: int) -> Any:
    """A hook: what the objective returns for the judge's views, as a tuple of floats."""
    raise NotImplementedError


class CompiledJudge(Judge):
    data: Opaque

    @hooked
    def work_out(self, seed: int) -> bool:
        for index, result in enumerate(objective_results(self, seed)):
            self.results[index] = result
        return True


@glue
def shown_lists_of(view: View) -> Any:
    items, bounds = view.items, view.bounds
    return [items[bounds[index] : bounds[index + 1]] for index in range(view.count)]


def view_kernel(decision: Decision) -> Any:
    """Gives a view's decision, as a compiled objective takes it."""
    if decision.encoding == "lists":
        return shown_lists_of
    if decision.encoding in ("keys", "amounts"):
        is_whole = decision.whole is True
        return glue(lambda view: view.wholes) if is_whole else glue(lambda view: view.reals)
    if decision.grid:
        return glue(
            lambda view: view.genes.reshape((len(view.genes) // view.columns, view.columns))
        )
    return glue(lambda view: view.genes)


def views_kernel(decisions: list[Decision]) -> Any:
    """Gives a tuple of all of a judge's decisions."""
    if not decisions:
        return glue(lambda judge: ())
    earlier, last, index = (
        views_kernel(decisions[:-1]),
        view_kernel(decisions[-1]),
        len(decisions) - 1,
    )
    return glue(lambda judge: earlier(judge) + (last(judge.views[index]),))  # noqa: RUF005


def objective_hooks(problem: Declaration, checks_overflow: bool) -> Hooks:
    views, record = views_kernel(list(problem.decisions.values()) or [problem]), problem.record
    floats, is_noisy = (0.0,) * problem.width, bool(problem.replications)
    seeds = glue(lambda seed: (seed,)) if is_noisy else glue(lambda seed: ())
    listed = glue(lambda result: result) if len(floats) > 1 else glue(lambda result: (result,))

    def of_one(judge: Any, seed: int) -> Any:
        result = given_objective(given_data(judge.data), views(judge)[0], *seeds(seed))
        return conformed(listed(result), floats)

    def of_several(judge: Any, seed: int) -> Any:
        result = given_objective(given_data(judge.data), record(*views(judge)), *seeds(seed))
        return conformed(listed(result), floats)

    hooks = {given_objective: problem.function, given_data: viewer(problem.struct)}
    hooks[objective_results] = glue(of_several if problem.decisions else of_one)
    return Hooks(hooks, checks_overflow=checks_overflow)


def measuring_hooks(decision: Decision) -> dict[Any, Any]:
    if decision.encoding == "lists":
        return {ListModel._methods["measure_trial"].compiled: measure_lists_by_judge}
    owner = KeyModel if decision.encoding in ("keys", "amounts") else CostModel
    return {owner._methods["measure"].compiled: measure_by_judge}


def new_view(decision: Decision, instance: CustomInstance, genes: Any) -> Any:
    size = instance.size
    if decision.encoding == "lists":
        view = ListView(genes=genes, free=decision.free, optional=decision.optional)
        view.items, view.bounds = np.empty(size, np.int32), np.zeros(instance.count + 1, np.int32)
        return view
    if decision.encoding not in ("keys", "amounts"):
        return View(genes=genes, columns=instance.columns)
    keys = np.zeros(size), np.ones(size), np.zeros(size, bool), 0.0
    wholes = np.empty(size * (decision.whole is True), np.int64)
    scale = new_scale(*instance.ranges or keys)
    return AmountView(genes=genes, scale=scale, reals=np.empty(size), wholes=wholes)


class Judging:
    """Made from a problem's `Assembly`, whose plain Python and survey it shares."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self.problem = assembly, assembly.problem
        shared = {
            field.name: getattr(self.problem, field.name)
            for field in dataclasses.fields(Declaration)
        }
        alone: dict[str, Any] = shared | {"functions": {}, "decisions": {}}
        parts = [Declaration(**alone | vars(own)) for own in self.problem.decisions.values()]
        self.parts = [Assembly(part, measuring_hooks(part)) for part in parts or [self.problem]]
        self.whole_hooks = Hooks(measuring_hooks(Decision(encoding="decisions")))
        self.hooks = functools.cache(lambda checks: objective_hooks(self.problem, checks))

    def compile_objective(self, checks_overflow: bool = False) -> None:
        with self.assembly.compiling():
            if not self.problem.python:
                hooked_addresses(CompiledJudge, self.hooks(checks_overflow))

    def model(self, instance: CustomInstance, rng: Rng, clock: Clock) -> CostModel:
        problem, survey = self.problem, self.assembly.survey(instance)
        decisions = decisions_of(problem, instance)
        models: list[Any] = [
            assembly.model(part, rng, clock, survey.of_decision(decision, part))
            for assembly, (_, decision, part) in zip(self.parts, decisions, strict=True)
        ]
        ends = np.cumsum([0, *(len(model.genes) for model in models)]).tolist()
        whole = models[0]
        if problem.decisions:
            profile = whole.profile._replace(fields={"decisions": models, "entered_at": -1})
            whole = DecisionsModel(instance, rng, clock, profile, self.whole_hooks, ends[-1])
            whole.by_name = dict(zip(problem.decisions, models, strict=True))
            whole.genes[:] = np.concatenate([model.genes for model in models])
        judge, views = self.new_judge(whole, survey), []
        for model, (_, decision, part), first in zip(models, decisions, ends, strict=False):
            views.append(new_view(decision, part, judge.trial[first : first + len(model.genes)]))
            model.first_gene = first
            if decision.encoding == "lists":
                model.trial_genes = model.genes.copy()
            elif decision.encoding == "amounts":
                model.scale = views[-1].scale
        for model in (whole, *models):
            model.judge, model.emphasis, model.violations = judge, judge.emphasis, judge.violations
        judge.views = views
        if problem.python:
            judge.connect(self.asking(instance))
        return whole

    def new_judge(self, model: CostModel, survey: Survey) -> Any:
        problem, clock, count = self.problem, model.clock, len(self.problem.signs)
        if problem.python:
            judge: Any = PythonJudge()
        else:
            self.compile_objective(survey.may_overflow)
            judge = CompiledJudge(data=model.data)
            judge.bind(self.hooks(survey.may_overflow))
        if problem.python or clock.counts_evaluations:
            judge.meter = new_meter(clock, problem.width)
        else:
            judge.price = survey.prices["objective"]
        judge.model, judge.clock, judge.samples = model, clock, 1
        judge.trial, judge.context = model.genes.copy(), model.genes.copy()
        judge.results, judge.means = np.zeros((2, problem.width))
        judge.emphasis, judge.violations = model.emphasis, model.violations
        judge.usual_emphasis, judge.noisy = survey.emphasis, bool(problem.replications)
        judge.seeds = np.full(MOST_SEEDS if judge.noisy else 1, FIRST_SEARCH_SEED)
        judge.signs, judge.scales = np.array(problem.signs, float), survey.objective_scales
        judge.archive, judge.ideal = new_archive(model, count, problem.traded), np.zeros(count)
        judge.weights = survey.rank_weights(RANK_RATIO)
        if problem.traded:
            judge.weights, judge.offset = 1 / (count * judge.scales), TRADED_OFFSET
            judge.reference = survey.reference
        return judge

    def asking(self, instance: CustomInstance) -> Callable[[list[Any], int], Any]:
        """Calls the objective in plain Python, on the decisions as views show them."""
        problem, data = self.problem, self.assembly.plain(instance).data
        function, width, is_noisy = problem.function, problem.width, bool(problem.replications)
        whole = problem.record._make if problem.decisions else lambda parts: parts[0]

        def ask(parts: list[Any], seed: int) -> Any:
            try:
                solution = whole(parts)
                result = function(data, solution, seed) if is_noisy else function(data, solution)
            except Exception as error:
                raise objective_fault(error, function) from None
            return as_grade(problem, "objective", result)[:width]

        return ask
