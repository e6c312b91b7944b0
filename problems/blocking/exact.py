"""The blocking job shop for CP-SAT, after the precedence model of Lange and Werner.

An operation holds its machine until its job's next one starts. One variable for the order of each
pair proves far more than intervals of variable length do.
"""

from collections import Counter, defaultdict
from itertools import combinations
from typing import Any

from ..exact import ExactModel, Reader, at_least, hinted
from ..specification import Solution
from ..terms import described_operations, machines_and_starts
from .instance import BlockingInstance


def build_blocking(
    model: Any, instance: BlockingInstance, solution: Solution, upper: int
) -> tuple[Any, Reader]:
    known = [start for _, start in machines_and_starts(instance.terms, solution, instance.size)]
    starts, leaves, queues, lateness = [], [], defaultdict(list), []
    for job, operations in enumerate(instance.jobs):
        due, last = instance.due[job] if instance.due else 0, operations[-1]
        starts += [hinted(model, instance.releases[job], due + upper, known[o]) for o in operations]
        leaves += [*starts[operations[0] + 1 :], starts[last] + instance.times[last]]
        for operation in operations:
            model.add(leaves[operation] >= starts[operation] + instance.times[operation])
            queues[instance.machines[operation]].append(operation)
        lateness.append(leaves[last] - due)
    for queue in queues.values():
        for first, second in combinations(queue, 2):
            before = model.new_bool_var("")
            model.add_hint(before, known[first] <= known[second])
            model.add(leaves[first] <= starts[second]).only_enforce_if(before)
            model.add(leaves[second] <= starts[first]).only_enforce_if(~before)
    objective = (
        sum(at_least(model, upper, late) for late in lateness)
        if instance.due
        else at_least(model, upper, *lateness)
    )

    def read(value: Any) -> Solution:
        placed = zip(instance.machines, starts, strict=True)
        operations = [{"machine": m, "start": value(start)} for m, start in placed]
        return described_operations(instance.terms, operations)

    return objective, read


def count_terms(instance: BlockingInstance, solution: Solution, upper: int) -> float:
    return 4 * sum(count**2 for count in Counter(instance.machines).values())


BLOCKING_MODEL = ExactModel(count_terms, build_blocking, linear=False)
