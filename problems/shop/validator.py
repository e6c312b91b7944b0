"""Checks a schedule in plain Python. It shares no code with the search."""

import bisect
import math
from collections import defaultdict
from typing import NamedTuple

from ..specification import InfeasibleError, Solution
from ..terms import machines_and_starts
from .instance import Operation, Press, ShopInstance

NO_PRESS = Press((0, 0, 0, 0), [])


class Placed(NamedTuple):
    machine: int
    setup_start: int
    start: int
    end: int


def setup_time(press: Press, before: Operation | None, after: Operation) -> int:
    shrink, grow, colour, varnish = press.setups
    if before is None:
        return max(shrink, grow) + colour + varnish
    old, new = before.features, after.features
    resize = shrink if new[0] < old[0] else grow if new[0] > old[0] else 0
    return resize + colour * (old[1] != new[1]) + varnish * (old[2] != new[2])


def finish_time(press: Press, start: int, work: int) -> int:
    """Processing pauses over downtime."""
    end = start + work
    index = bisect.bisect_right(press.downtimes, (start, math.inf))
    while index < len(press.downtimes) and press.downtimes[index][0] < end:
        begin, over = press.downtimes[index]
        end, index = end + over - begin, index + 1
    return end


def meets_downtime(press: Press, setup_start: int, start: int) -> bool:
    begun = bisect.bisect_right(press.downtimes, (start, math.inf))
    return begun > 0 and setup_start < press.downtimes[begun - 1][1]


def placed_operations(instance: ShopInstance, solution: Solution) -> list[Placed]:
    """Checks all that concerns one machine at a time."""
    terms = instance.terms
    entries = machines_and_starts(terms, solution, instance.size)
    queues, placed = defaultdict(list), {}
    for index, (operation, (machine, start)) in enumerate(
        zip(instance.operations, entries, strict=True)
    ):
        if machine not in operation.times:
            raise InfeasibleError(
                f"{operation.name} cannot run on machine {terms.machine(machine)}"
            )
        if operation.fixed not in (None, start):
            raise InfeasibleError(f"{operation.name} is fixed at {operation.fixed}, not {start}")
        if operation.fixed is None and start < operation.release:
            raise InfeasibleError(f"{operation.name} starts before {operation.release}")
        queues[machine].append((start, operation.times[machine], index))
    for machine, queue in queues.items():
        press, before, free = instance.presses.get(machine, NO_PRESS), None, 0
        for start, time, index in sorted(queue):
            operation = instance.operations[index]
            begin = start - setup_time(press, before, operation)
            placed[index] = Placed(machine, begin, start, finish_time(press, start, time))
            if not time and not instance.presses:
                continue
            if begin < free:
                raise InfeasibleError(
                    f"machine {terms.machine(machine)} is not free in time for {operation.name}"
                )
            if meets_downtime(press, begin, start):
                raise InfeasibleError(f"the setup or start of {operation.name} meets a downtime")
            before, free = operation, placed[index].end
    return [placed[index] for index in range(instance.size)]


def validate_schedule(instance: ShopInstance, solution: Solution) -> float:
    placed, operations = placed_operations(instance, solution), instance.operations
    for a, b in instance.arcs:
        first, ready = placed[a], placed[a].end
        if operations[a].overlap != 1:
            work = math.ceil(operations[a].overlap * operations[a].times[first.machine])
            ready = finish_time(instance.presses[first.machine], first.start, work)
        if placed[b].start < ready or placed[b].end < first.end:
            raise InfeasibleError(f"{operations[b].name} is too early after {operations[a].name}")
    return instance.terms.time(max(operation.end for operation in placed))
