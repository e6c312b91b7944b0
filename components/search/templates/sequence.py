"""One search after another."""

import math

from ...core.clock import used
from ...core.component import Component, parameter
from ...core.operators import pick, report
from ...core.status import NESTED, UNLIMITED, Status, offer_working, open_search, running
from ...native.jit import kernel
from ...native.structs import method
from ..start import restart
from .search import Search


class Stage(Component, kind="stage", name="stage"):
    """A search and its part of the budget."""

    search: Search = parameter(None, "the search")
    share: float = parameter(1, "share of the budget that is left", 1e-6, 1)
    patience: float = parameter(0, "end sooner, after this many sweeps without a new best", 0, 1e9)

    def searches(self) -> list[Search]:
        options = self.search.parts() if self.search.adaptive else [self.search]
        return [option for option in options if isinstance(option, Search)]

    def prepare(self) -> None:
        for search in self.searches() if self.patience else []:
            search.status.patience = min(
                search.status.patience, search.iterations_in(self.patience)
            )


class SearchSequence(Search, name="sequence"):
    """Each stage goes on from the best solution so far; a population also inherits the best members
    of the one before. Iterations are those of the stages."""

    stages: list[Stage] = parameter(None, "the stages, in order")
    repeat: bool = parameter("false", "go round again while there is budget, unless nested")

    def prepare(self) -> None:
        super().prepare()
        for stage in self.stages:
            for search in stage.searches():
                search.inherited_population = self.status.population
            if not stage.search.adaptive:
                self.status.population = stage.search.status.population or self.status.population

    @method
    def search(self, end: float, iterations: int) -> None:
        status, model = self.status, self.model
        if iterations == NESTED:
            end = min(end, used(self.clock) + status.nested_share)
        open_search(status, end, UNLIMITED if iterations == NESTED else iterations)
        status.nested = iterations == NESTED
        if self.start and math.isinf(model.cost):
            restart(self.start, status)
        while True:
            for stage in self.stages:
                if running(status) or math.isinf(model.cost):
                    run_stage(stage, status, iterations == NESTED)
            if not self.repeat or iterations == NESTED or not running(status):
                break


@kernel
def run_stage(stage: Stage, status: Status, nested: bool) -> None:
    now, model, search = used(status.clock), status.model, pick(stage.search)
    before, iterations = model.cost, NESTED if nested else UNLIMITED
    if status.limit < UNLIMITED:
        iterations = math.ceil(stage.share * (status.limit - status.iteration))
    search.search(status.end - (1 - stage.share) * (status.end - now), iterations)
    status.iteration += max(1, search.status.iteration)
    offer_working(status)
    report(stage.search, status, model.genes, before, model.cost)
