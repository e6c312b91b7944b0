"""The shop family for CP-SAT, after the constraint model of Lunardi's thesis (section 4.2)."""

import itertools
import math
from collections import Counter, defaultdict
from typing import Any

from ..exact import ExactModel, Reader, at_least, either, hinted
from ..specification import Solution
from ..terms import described_operations
from .instance import Press, ShopInstance
from .presses import changeover
from .validator import placed_operations


def shop_size(instance: ShopInstance, solution: Solution, upper: int) -> float:
    counts = Counter(machine for operation in instance.operations for machine in operation.times)
    presses = instance.presses
    return sum(
        n * (10 + (6 * n + 20 * len(presses[m].downtimes) if presses else 0))
        for m, n in counts.items()
    )


def build_shop(
    model: Any, instance: ShopInstance, solution: Solution, upper: int
) -> tuple[Any, Reader]:
    operations = instance.operations
    known = [placed._asdict() for placed in placed_operations(instance, solution)]
    starts = [
        hinted(
            model,
            o.release if o.fixed is None else o.fixed,
            upper if o.fixed is None else o.fixed,
            at["start"],
        )
        for o, at in zip(operations, known, strict=True)
    ]
    ends = [hinted(model, 0, upper, at["end"]) for at in known]
    handovers = [
        end if o.overlap == 1 else model.new_int_var(0, upper, "")
        for o, end in zip(operations, ends, strict=True)
    ]
    setups = [model.new_int_var(0, upper if instance.presses else 0, "") for _ in operations]
    chosen: list[dict[int, Any]] = [
        {machine: model.new_bool_var("") for machine in o.times} for o in operations
    ]
    queues: dict[int, list[Any]] = defaultdict(list)
    for index, operation in enumerate(operations):
        model.add_exactly_one(chosen[index].values())
        model.add(ends[index] >= starts[index] + min(operation.times.values()))
        for machine, time in operation.times.items():
            here, length = chosen[index][machine], time
            model.add_hint(here, machine == known[index]["machine"])
            if instance.presses:
                points = [(time, ends[index])]
                if operation.overlap != 1:
                    points.append((math.ceil(operation.overlap * time), handovers[index]))
                follow_calendar(
                    model,
                    instance.presses[machine],
                    here,
                    starts[index],
                    setups[index],
                    points,
                    upper,
                )
                length = model.new_int_var(time, max(time, upper), "")
            interval = model.new_optional_interval_var(starts[index], length, ends[index], here, "")
            queues[machine] += [interval] * bool(time or instance.presses)
    for machine, queue in queues.items():
        model.add_no_overlap(queue)
        if instance.presses:
            sequence_setups(model, instance, machine, chosen, starts, ends, setups)
    for a, b in instance.arcs:
        model.add(starts[b] >= handovers[a])
        model.add(ends[b] >= ends[a])
    makespan = at_least(model, upper, *ends)
    for machine in queues:
        model.add(
            sum(
                o.times[machine] * c[machine]
                for o, c in zip(operations, chosen, strict=True)
                if machine in c
            )
            <= makespan
        )

    def read(value: Any) -> Solution:
        machines = (
            next(machine for machine, here in choice.items() if value(here)) for choice in chosen
        )
        rows = zip(machines, map(value, starts), map(value, ends), strict=True)
        return described_operations(
            instance.terms,
            [{"machine": machine, "start": start, "end": end} for machine, start, end in rows],
        )

    return makespan, read


def follow_calendar(
    model: Any,
    press: Press,
    here: Any,
    start: Any,
    setup: Any,
    points: list[tuple[int, Any]],
    upper: int,
) -> None:
    """`points` are amounts of processing, and the variables for when they are done."""
    downtimes = [(begin, end) for begin, end in press.downtimes if begin <= upper]
    begun = [either(model, start - setup >= end, start < begin, [here]) for begin, end in downtimes]
    for work, point in points:
        pauses = [
            (end - begin) * (either(model, point > end, point <= begin, [here]) - after)
            for (begin, end), after in zip(downtimes if work else [], begun, strict=False)
        ]
        model.add(point == start + work + sum(pauses)).only_enforce_if(here)


def sequence_setups(
    model: Any,
    instance: ShopInstance,
    machine: int,
    chosen: list[dict[int, Any]],
    starts: list[Any],
    ends: list[Any],
    setups: list[Any],
) -> None:
    """A circuit through the machine's operations, with node 0 for its start and end."""
    operations, press = instance.operations, instance.presses[machine]
    members = [index for index, choice in enumerate(chosen) if machine in choice]
    unused = model.new_bool_var("")
    arcs = [(0, 0, unused)]
    for node, index in enumerate(members, 1):
        model.add_implication(unused, ~chosen[index][machine])
        arcs += [(node, node, ~chosen[index][machine]), (node, 0, model.new_bool_var(""))]
    for (tail, before), (head, index) in itertools.product(
        enumerate([None, *members]), enumerate(members, 1)
    ):
        if tail != head:
            arcs.append((tail, head, model.new_bool_var("")))
            setup = changeover(
                press, None if before is None else operations[before], operations[index]
            )
            model.add(setups[index] == setup).only_enforce_if(arcs[-1][2])
            model.add(
                starts[index] >= setup + (0 if before is None else ends[before])
            ).only_enforce_if(arcs[-1][2])
    model.add_circuit(arcs)


SHOP_MODEL = ExactModel(shop_size, build_shop)
