"""The blocking job shop for CP-SAT: an operation holds its machine until its job's next one
starts."""

from collections import defaultdict
from typing import Any

from ..exact import ExactModel, Reader, at_least, hinted
from ..rules import Solution
from .instance import BlockingInstance


def build_blocking(
    model: Any, instance: BlockingInstance, solution: Solution, upper: int
) -> tuple[Any, Reader]:
    times, starts, queues, lateness = instance.times, [], defaultdict(list), []
    for job, operations in enumerate(instance.jobs):
        due = instance.due[job] if instance.due else 0
        starts += [
            hinted(model, instance.releases[job], due + upper, solution["operations"][o]["start"])
            for o in operations
        ]
        for operation in operations:
            last = operation == operations[-1]
            leave = starts[operation] + times[operation] if last else starts[operation + 1]
            length = (
                times[operation] if last else model.new_int_var(times[operation], due + upper, "")
            )
            queues[instance.machines[operation]].append(
                model.new_interval_var(starts[operation], length, leave, "")
            )
        lateness.append(leave - due)
    for queue in queues.values():
        model.add_no_overlap(queue)
    objective = (
        sum(at_least(model, upper, late) for late in lateness)
        if instance.due
        else at_least(model, upper, *lateness)
    )

    def read(value: Any) -> Solution:
        return {
            "operations": [
                {"machine": m, "start": value(s)}
                for m, s in zip(instance.machines, starts, strict=True)
            ]
        }

    return objective, read


BLOCKING_MODEL = ExactModel(lambda instance, solution, upper: 20 * instance.size, build_blocking)
