"""A solution whose genes are those of its decisions, one after another."""

import math

from ...core.arrays import Ints, copy_into, hamming
from ...core.clock import charge
from ...core.model import load, overwrite, wake_all
from ...judging.judge import as_judge
from ...native.jit import kernel, view
from ...native.structs import PythonOnly, method
from ...pricing.model import CostModel, evaluated_cost, freshen
from ...pricing.penalty import ConstrainedModel


class DecisionsModel(ConstrainedModel):
    """Each decision has a model of its own encoding, to which the others are part of the objective.
    An operator works in that model, between `enter_decision` and `leave_decision`."""

    decisions: list[CostModel]
    # The `change_count` at which the judge's context was the working solution; or -1.
    entered_at: int

    by_name: PythonOnly = None

    @method
    def randomise(self, genes: Ints) -> None:
        for part in self.decisions:
            part.randomise(genes_of(part, genes))

    @method
    def evaluate(self, genes: Ints) -> float:
        for part in self.decisions:
            part.conform(genes_of(part, genes))
        return evaluated_cost(self, genes)

    @method
    def dissimilarity(self, first: Ints, second: Ints) -> float:
        apart = 0.0
        for part in self.decisions:
            apart += part.dissimilarity(genes_of(part, first), genes_of(part, second))
        return apart


@view
def genes_of(part: CostModel, genes: Ints) -> Ints:
    return genes[part.first_gene : part.first_gene + len(part.genes)]


@kernel
def set_context(whole: DecisionsModel, part: CostModel, genes: Ints) -> None:
    """What the part evaluates is completed by these genes."""
    copy_into(as_judge(whole.judge).context, genes)
    part.weight, part.slack_weight, whole.entered_at = whole.weight, whole.slack_weight, -1
    charge(whole.clock, 8 + 0.12 * len(genes))


@kernel
def enter_decision(whole: DecisionsModel, part: CostModel) -> None:
    """Bring the part's working solution up to the whole's."""
    freshen(whole)
    if whole.entered_at != whole.change_count:
        set_context(whole, part, whole.genes)
        whole.entered_at = whole.change_count
    own = genes_of(part, whole.genes)
    if math.isinf(part.cost) or hamming(own, part.genes):
        load(part, own, whole.value)
    freshen(part)
    part.weight, part.slack_weight, part.cost = whole.weight, whole.slack_weight, whole.cost
    part.value, part.excess, part.violation = whole.value, whole.excess, whole.violation
    charge(whole.clock, 12 + 0.1 * len(own))


@kernel
def leave_decision(whole: DecisionsModel, part: CostModel) -> None:
    """The whole takes over the part's working solution."""
    freshen(part)
    context, first = as_judge(whole.judge).context, part.first_gene
    copy_into(context[first:], part.genes)
    overwrite(whole, context, first, first + len(part.genes))
    whole.value, whole.excess, whole.violation = part.value, part.excess, part.violation
    whole.stale, whole.weight, whole.entered_at = False, part.weight, whole.change_count
    whole.reweigh()
    wake_all(whole)
