"""The common server for CP-SAT: a circuit through each machine's jobs, and setups that do not
overlap."""

import itertools
from typing import Any

from ..exact import ExactModel, Reader, at_least, either, hinted
from ..specification import Solution
from .instance import ServerInstance


def build_server(
    model: Any, instance: ServerInstance, solution: Solution, upper: int
) -> tuple[Any, Reader]:
    jobs, times, table = range(instance.size), instance.processing.tolist(), instance.setup.tolist()
    starts = [hinted(model, 0, upper - times[job], solution["jobs"][job]["start"]) for job in jobs]
    makespan = at_least(model, upper, *(starts[job] + times[job] for job in jobs))
    follows = {pair: model.new_bool_var("") for pair in itertools.permutations(jobs, 2)}
    firsts = [model.new_bool_var("") for _ in jobs]
    arcs = [(a + 1, b + 1, literal) for (a, b), literal in follows.items()]
    arcs += [
        arc
        for job in jobs
        for arc in ((0, job + 1, firsts[job]), (job + 1, 0, model.new_bool_var("")))
    ]
    model.add_multiple_circuit(arcs)
    model.add(sum(firsts) <= instance.machines)
    setups, at_server, on_machines = [], [], []
    for job in jobs:
        setup, begin = (
            model.new_int_var(0, max(row[job] for row in table), ""),
            model.new_int_var(0, upper, ""),
        )
        model.add(
            setup == sum(table[other][job] * follows[other, job] for other in jobs if other != job)
        )
        model.add(begin + setup == starts[job])
        needed = either(model, setup > 0, setup == 0)
        at_server.append(model.new_optional_interval_var(begin, setup, starts[job], needed, ""))
        on_machines.append(
            model.new_interval_var(begin, setup + times[job], starts[job] + times[job], "")
        )
        setups.append(setup)
    for (a, b), literal in follows.items():
        model.add(starts[b] >= starts[a] + times[a] + table[a][b]).only_enforce_if(literal)
    model.add_no_overlap(at_server)
    # These two follow from the rest, and give the bounds.
    model.add_cumulative(on_machines, [1] * instance.size, instance.machines)
    model.add(sum(setups) + sum(times) <= min(instance.machines, instance.size) * makespan)

    def read(value: Any) -> Solution:
        successors = {a: b for (a, b), literal in follows.items() if value(literal)}
        machines = {}
        for machine, first in enumerate(job for job in jobs if value(firsts[job])):
            job: int | None = first
            while job is not None:
                machines[job], job = machine, successors.get(job)
        return {"jobs": [{"machine": machines[job], "start": value(starts[job])} for job in jobs]}

    return makespan, read


SERVER_MODEL = ExactModel(lambda instance, solution, upper: 8 * instance.size**2, build_server)
