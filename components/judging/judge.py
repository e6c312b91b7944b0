"""Stands between a run's models and an objective that takes whole solutions.

The models see one value and one excess, as of any objective. The judge makes those of several
objectives and of several seeds, and itself keeps the run's result.
"""

import math
from typing import Any

from ..core.arrays import Floats, Ints, Longs, copy_into, fill
from ..core.clock import Clock, charge
from ..core.members import member_keys
from ..core.model import Model, note_record
from ..encodings.lists.model import END, LEFT_OUT
from ..native.jit import inline, kernel
from ..native.records import Opaque, viewer
from ..native.structs import PythonOnly, method
from ..pricing.model import CostModel, Grade, finite
from .archive import Archive, submit
from .hypervolume import hypervolume
from .meter import Meter, recall, remember
from .views import View, folded_word

WORST_VALUE, WORST_EXCESS = 1e290, 1e100


class Judge(Opaque):
    model: Model
    clock: Clock
    # The solution that is being judged, and the views of its decisions.
    trial: Ints
    views: list[View]
    # What the other decisions are, when one alone is handed in.
    context: Ints
    # Objectives, then excesses: of one call, and as a mean over the seeds with less being better.
    results: Floats
    means: Floats
    signs: Floats
    # Shared with the models. An excess without a name has no emphasis.
    emphasis: Floats
    usual_emphasis: Floats
    violations: Floats
    # The first `samples` of these are in use.
    seeds: Longs
    samples: int
    calls: int
    price: float
    meter: Meter | None
    archive: Archive
    # With z = weights * (objectives - ideal), the value is
    # offset + (1 - bend) * sum(z) + bend * max(z).
    weights: Floats
    ideal: Floats
    bend: float
    offset: float
    # How much each objective differs between random solutions.
    scales: Floats
    # The rounds so far that have aimed between the ends of the front.
    turns: int
    # The objective gave no result for the trial, which stays as it is.
    failed: bool

    noisy = False
    # Of the hypervolume, with less being better.
    reference: PythonOnly = None
    # An exception of the objective, which ends the run.
    failure: PythonOnly = None

    @method
    def work_out(self, seed: int) -> bool:
        """Fill `results` from the views. Returns whether it could."""
        raise NotImplementedError

    @method
    def judged(self, genes: Ints, first: int) -> Grade:
        """Of a solution, or of the genes of one decision, which begin at `first`."""
        if self.failed:
            return WORST_VALUE, 0.0
        if len(genes) < len(self.trial):
            copy_into(self.trial, self.context)
        copy_into(self.trial[first:], genes)
        complete = True
        for view in self.views:
            complete &= view.show()
        if not sample_objective(self):
            return WORST_VALUE, 0.0
        point, (excess, violation) = self.means[: len(self.signs)], excess_of(self)
        value = scalar_value(self, point)
        if complete:
            submit(self.archive, self.trial, point, violation)
            note_record(self.model, math.inf if violation else value)
        return value, excess

    def points(self) -> Any:
        members = self.archive.members
        return members.keys[members.rows[: members.count]]

    def kept_genes(self) -> Any:
        members = self.archive.members
        return members.genes[members.rows[: members.count]]

    def least_cost(self) -> float:
        """The first objective or, if they are traded off, the negative hypervolume."""
        points = self.points()
        if self.archive.traded:
            return 0.0 if self.archive.violation else -hypervolume(points, self.reference)
        return float(points[0, 0]) if len(points) else math.inf


as_judge = viewer(Judge)


@kernel
def sample_objective(judge: Judge) -> bool:
    """Fill `means`. Returns whether the budget reached for that."""
    meter, objectives, digest = judge.meter, len(judge.signs), 0
    if meter:
        for view in judge.views:
            digest = view.folded_into(digest)
    charge(judge.clock, 30 + 0.3 * len(judge.trial))
    fill(judge.means, 0.0)
    for seed in judge.seeds[: judge.samples]:
        key = folded_word(digest, seed)
        if not (meter and recall(meter, key, judge.results)):
            if (meter and meter.count >= meter.limit) or not judge.work_out(seed):
                return False
            judge.calls += 1
            charge(judge.clock, 12 + judge.price)
            if meter:
                remember(meter, key, judge.results)
        for index, result in enumerate(judge.results):
            if index < objectives:
                judge.means[index] += finite(judge.signs[index] * result, WORST_VALUE)
            elif result > 0 or result != result or judge.samples == 1:
                judge.means[index] += finite(result, WORST_EXCESS)
    for index in range(len(judge.means)):
        judge.means[index] /= judge.samples
    return True


@kernel
def excess_of(judge: Judge) -> Grade:
    """For the search; and the violation for the archive, whose emphasis stays the same."""
    objectives, excess, violation = len(judge.signs), 0.0, 0.0
    for name, amount in enumerate(judge.means[objectives:]):
        if len(judge.emphasis):
            judge.violations[name] = amount
            excess += judge.emphasis[name] * max(0.0, amount)
            violation += judge.usual_emphasis[name] * max(0.0, amount)
        else:
            excess, violation = amount, max(0.0, amount)
    for value in judge.means[:objectives]:
        violation += WORST_EXCESS * (value > 0.5 * WORST_VALUE)
    return excess, violation


@inline
def scalar_value(judge: Judge, point: Floats) -> float:
    whole, most = 0.0, -WORST_VALUE
    for index in range(len(point)):
        part = finite(judge.weights[index] * (point[index] - judge.ideal[index]), WORST_VALUE)
        whole, most = whole + part, max(most, part)
    return min(judge.offset + (1 - judge.bend) * whole + judge.bend * most, WORST_VALUE)


@kernel
def judge_anew(judge: Judge) -> None:
    """The seeds have changed. A member for which the budget does not reach keeps its objectives."""
    archive, members = judge.archive, judge.archive.members
    count, earlier, room = members.count, archive.violation, len(archive.gaps)
    for slot in range(count):
        members.rows[slot], members.rows[room + slot] = (
            members.rows[room + slot],
            members.rows[slot],
        )
    members.count, archive.violation = 0, math.inf
    for slot in range(room, room + count):
        genes = members.genes[members.rows[slot]]
        if judge.judged(genes, 0)[0] >= WORST_VALUE:
            submit(archive, genes, member_keys(members, slot), earlier)


# These take the place of the models' own methods.


@method
def measure_by_judge(model: CostModel, genes: Ints) -> Grade:
    return as_judge(model.judge).judged(genes, model.first_gene)


@method
def measure_lists_by_judge(model: Any, count: int) -> Grade:
    genes, trial, bounds, size = model.trial_genes, model.trial, model.bounds, model.size
    if not bounds[count] and not model.optional:
        return 0.0, 0.0
    fill(genes[:size], LEFT_OUT)
    fill(genes[size:], END)
    for index in range(count):
        before = size + index
        for element in trial[bounds[index] : bounds[index + 1]]:
            genes[before], before = element, element
        genes[before] = END
    return as_judge(model.judge).judged(genes, model.first_gene)
