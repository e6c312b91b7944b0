"""`on(DECISION, OPERATOR)`: an operator of one decision's encoding, in a search of them all."""

import math
from typing import Any

from ...core.arrays import Ints
from ...core.component import DecisionName, parameter
from ...core.model import UNKNOWN, copy_genes
from ...core.operators import pick
from ...core.status import Status, open_search
from ...native.structs import method
from ...pricing.model import CostModel
from ...pricing.moves import CostMove
from ...search.start import restart
from ...search.templates.search import Search
from ...search.trajectory.kicks import Kick
from ...search.trajectory.moves import Move
from ...search.trajectory.tabu_list import TabuList
from ...search.variation import Crossover, Mutation
from .model import DecisionsModel, enter_decision, genes_of, leave_decision, set_context

WHICH_DECISION = "the decision's name"


def refuse_selector(values: dict[str, Any]) -> str | None:
    inner = list(values.values())[1].component
    return "put adaptive around on, not inside it" if inner.name == "adaptive" else None


def attach_to_decision(adapter: Any, model: Any) -> None:
    adapter.model, adapter.rng, adapter.clock = model, model.rng, model.clock
    part = adapter.part = model.by_name[adapter.decision]
    part.penalty_rule, part.balance_rule = model.penalty_rule, model.balance_rule
    for inner in adapter.parts():
        inner.attach(part)
    adapter.prepare()


class MoveOnDecision(CostMove, name="on"):
    """A move of one decision."""

    decision: DecisionName = parameter(None, WHICH_DECISION)
    move: Move = parameter(None, "a move of its encoding")
    model: DecisionsModel
    part: CostModel
    attach, validate = attach_to_decision, staticmethod(refuse_selector)

    @method
    def count(self) -> int:
        enter_decision(self.model, self.part)
        return self.move.count()

    @method
    def probe(self, index: int, bound: float) -> float:
        cost = self.move.probe(index, bound)
        self.model.surcharge = self.part.surcharge
        return cost

    @method
    def apply(self) -> None:
        self.move.apply()
        leave_decision(self.model, self.part)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return self.move.is_tabu(tabu)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        self.move.make_tabu(tabu)


class KickOnDecision(Kick, name="on"):
    """A kick of one decision."""

    decision: DecisionName = parameter(None, WHICH_DECISION)
    inner: Kick = parameter(None, "a kick of its encoding")
    model: DecisionsModel
    part: CostModel
    attach, validate = attach_to_decision, staticmethod(refuse_selector)

    @method
    def kick(self, status: Status) -> None:
        enter_decision(self.model, self.part)
        self.inner.kick(status)
        leave_decision(self.model, self.part)


class SearchOnDecision(Search, name="on"):
    """A search of one decision, while the others stay as they are."""

    decision: DecisionName = parameter(None, WHICH_DECISION)
    inner: Search = parameter(None, "a search of its encoding")
    model: DecisionsModel
    part: CostModel
    attach, validate = attach_to_decision, staticmethod(refuse_selector)

    @method
    def search(self, end: float, iterations: int) -> None:
        open_search(self.status, end, iterations)
        if math.isinf(self.model.cost):
            restart(self.start, self.status)
        enter_decision(self.model, self.part)
        self.inner.search(end, iterations)
        self.status.iteration = self.inner.status.iteration
        leave_decision(self.model, self.part)


# The limits are those of the inner search.
SearchOnDecision.parameters = {
    key: own for key, own in SearchOnDecision.parameters.items() if key not in Search.parameters
}


class MutationOnDecision(Mutation, name="on"):
    """A mutation of one decision."""

    decision: DecisionName = parameter(None, WHICH_DECISION)
    mutation: Mutation = parameter(None, "a mutation of its encoding")
    model: DecisionsModel
    part: CostModel
    attach, validate = attach_to_decision, staticmethod(refuse_selector)

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        set_context(self.model, self.part, genes)
        return self.mutation.mutate(status, genes_of(self.part, genes), cost)


class CrossoverOnDecision(Crossover, name="on"):
    """A crossover of one decision. The child has the mother's others."""

    decision: DecisionName = parameter(None, WHICH_DECISION)
    crossover: Crossover = parameter(None, "a crossover of its encoding")
    model: DecisionsModel
    part: CostModel
    attach, validate = attach_to_decision, staticmethod(refuse_selector)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        part = self.part
        copy_genes(self.model, child, mother)
        set_context(self.model, part, mother)
        first, second = genes_of(part, mother), genes_of(part, father)
        return self.crossover.cross(status, first, second, genes_of(part, child))


class EachCrossover(Crossover, name="each"):
    """Several crossovers, each of the child so far with the father."""

    crossovers: list[Crossover] = parameter(None, "usually one for each decision")
    draft: Ints

    def prepare(self) -> None:
        self.draft = self.model.genes.copy()

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        cost = UNKNOWN
        copy_genes(self.model, child, mother)
        for crossover in self.crossovers:
            copy_genes(self.model, self.draft, child)
            cost = pick(crossover).cross(status, self.draft, father, child)
        return cost
