"""Searches for a way to start every fixed operation on time, where the greedy way fails.

The question is NP-hard, so the search is a backtracking one with a limit on its effort.
"""

import bisect
import itertools
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...files.errors import InputError
from .instance import ShopInstance
from .presses import changeover, work_end

# In operations timed, which makes the answer the same on every machine.
MAX_EFFORT = 1_000_000
FIRST_EFFORT = 20_000
# How many of the most urgent operations each step looks at.
LOOKAHEAD = 40

# An operation and its machine.
Placement = tuple[int, int]


class Partial(NamedTuple):
    """The beginning of a schedule, as far as the rest depends on it."""

    # The operations to come, most urgent first.
    left: tuple[int, ...]
    # Each machine's last operation and its end.
    lasts: dict[int, tuple[int, int]]
    # The least start and end that placed predecessors impose.
    waits: dict[int, tuple[int, int]]
    # Operations that are no predecessors of fixed ones, and are placed all the same.
    extras: frozenset[int]


class PunctualSearch:
    """Depth first, an operation at a time. It restarts with more effort and a shaken order."""

    def __init__(self, instance: ShopInstance) -> None:
        self.instance, self.operations = instance, instance.operations
        self.effort, self.rng = 0, random.Random(0)
        self.latest = [math.inf if o.fixed is None else o.fixed for o in self.operations]
        for v in reversed(instance.order):
            o, onward = self.operations[v], [self.latest[s] for s in instance.successors[v]]
            if o.fixed is None and onward:
                self.latest[v] = min(onward) - math.ceil(o.overlap * min(o.times.values()))
            elif onward:
                self.latest[v] = min(self.latest[v], *onward)
        self.urgent = sorted(
            (v for v in instance.order if self.latest[v] < math.inf), key=self.latest.__getitem__
        )
        # Whether a failure proves that there is no way.
        self.exhaustive = True

    def placements(self) -> list[Placement] | int:
        """In order, or else a fixed operation for which none were found."""
        found: list[Placement] = []
        for group in self.independent_groups():
            if (part := self.solve(group, [])) is None:
                break
            found += part
        else:
            return found
        # Another job's operation can shorten a setup that would not fit after a downtime.
        horizon = self.latest[self.urgent[-1]]
        machines = {machine for v in group for machine in self.operations[v].times}
        if any(
            begin < horizon for m in machines for begin, _ in self.instance.presses[m].downtimes
        ):
            others = [v for v in self.instance.order if self.latest[v] == math.inf]
            if others and (part := self.solve(self.urgent, others)) is not None:
                return part
        fixed = [v for v in group if self.operations[v].fixed is not None]
        return next((v for v in fixed if not self.may_hold(v, group)), fixed[-1])

    def may_hold(self, fixed: int, group: list[int]) -> bool:
        return self.is_promising(
            Partial(tuple(group[: group.index(fixed) + 1]), {}, {}, frozenset())
        )

    def independent_groups(self) -> list[list[int]]:
        """Urgent operations that share neither a machine nor a job."""
        users = defaultdict(list)
        needs = {
            v: [*self.operations[v].times, ("job", self.instance.jobs[v])] for v in self.urgent
        }
        for v, keys in needs.items():
            for key in keys:
                users[key].append(v)
        leaders: dict[int, int] = {}
        groups = defaultdict(list)
        for first in self.urgent:
            pending = [first]
            for v in pending:
                if v not in leaders:
                    leaders[v] = first
                    pending += [other for key in needs[v] for other in users.pop(key, [])]
            groups[leaders[first]].append(first)
        return list(groups.values())

    def solve(self, urgent: list[int], others: list[int]) -> list[Placement] | None:
        dead_ends: set[int] = set()
        root, end = Partial(tuple(urgent), {}, {}, frozenset()), self.effort + MAX_EFFORT
        self.exhaustive &= len(urgent) <= LOOKAHEAD
        # One pass through a large group must fit.
        allowance = FIRST_EFFORT + min(8 * LOOKAHEAD * len(urgent), 2 * MAX_EFFORT)
        end += allowance
        for attempt in itertools.count():
            stop = min(end, self.effort + allowance * (1 + attempt // 2))
            stack = [(root, self.steps(root, others, attempt))]
            path: list[Placement] = []
            while stack and self.effort < stop:
                state, steps = stack[-1]
                placement, child = next(steps, (None, None))
                if placement is None or child is None:
                    dead_ends.add(self.signature(state))
                    del stack[-1], path[-1:]
                elif not child.left:
                    return [*path, placement]
                elif self.signature(child) not in dead_ends:
                    path.append(placement)
                    stack.append((child, self.steps(child, others, attempt)))
            if not stack or self.effort >= end:
                self.exhaustive &= not stack
                break
        return None

    def signature(self, state: Partial) -> int:
        lasts = [(m, self.operations[v].features, end) for m, (v, end) in state.lasts.items()]
        return hash((state.left, state.extras, frozenset(lasts), frozenset(state.waits.items())))

    def steps(
        self, state: Partial, others: list[int], attempt: int
    ) -> Iterator[tuple[Placement, Partial]]:
        """The ways to place one more operation, the most hopeful first."""
        if not self.is_promising(state):
            return
        unplaced = {*state.left, *others} - state.extras
        target = self.operations[state.left[0]]
        options = []
        key: tuple[int, float, int]
        for v in (*state.left[:LOOKAHEAD], *others):
            self.effort += 1
            if v not in unplaced or not unplaced.isdisjoint(self.instance.predecessors[v]):
                continue
            for machine in self.operations[v].times:
                times = self.times(state, v, machine, state.waits.get(v, (0, 0)), exact=True)
                if times is None or times[0] > self.latest[state.left[-1]]:
                    continue
                rank = self.latest[v]
                if rank == math.inf:
                    change = changeover(self.instance.presses[machine], self.operations[v], target)
                    key = (1 + (machine not in target.times), change, times[2])
                elif attempt:
                    # Between the most urgent first and the soonest done first.
                    mix = rank + (times[2] - rank) * (attempt % 3) / 2
                    key = (0, mix + self.rng.random() * (times[2] - times[0] + 1), times[2])
                else:
                    key = (0, rank, times[2])
                options.append((key, v, machine, times))
        for _, v, machine, (_, handover, end) in sorted(options):
            waits = {other: wait for other, wait in state.waits.items() if other != v}
            for successor in unplaced.intersection(self.instance.successors[v]):
                ready, least_end = waits.get(successor, (0, 0))
                waits[successor] = max(ready, handover), max(least_end, end)
            left, extras = state.left, state.extras
            if self.latest[v] == math.inf:
                extras |= {v}
            else:
                left = left[: left.index(v)] + left[left.index(v) + 1 :]
            self.effort += 1 + len(left) // 20
            yield (v, machine), Partial(left, state.lasts | {machine: (v, end)}, waits, extras)

    def is_promising(self, state: Partial) -> bool:
        """False if an operation is late even with the machines to itself, or if one machine cannot
        get through those that have no other."""
        waits, loads = dict(state.waits), defaultdict(list)
        for v in state.left[:LOOKAHEAD]:
            wait = waits.get(v, (0, 0))
            options = {
                machine: times
                for machine in self.operations[v].times
                if (times := self.times(state, v, machine, wait, exact=False))
            }
            if not options:
                return False
            _, handover, end = map(min, zip(*options.values(), strict=True))
            for successor in self.instance.successors[v]:
                ready, least_end = waits.get(successor, (0, 0))
                waits[successor] = max(ready, handover), max(least_end, end)
            if len(options) == 1:
                loads[next(iter(options))].append(v)
        return all(self.can_bear(state, machine, load) for machine, load in loads.items())

    def can_bear(self, state: Partial, machine: int, load: list[int]) -> bool:
        """Each colour and varnish is set up at least once. Downtime is left out on both sides."""
        last, busy = state.lasts.get(machine, (None, 0))
        press, due = self.instance.presses[machine], 0.0
        if last is None:
            last, busy = load[0], changeover(press, None, self.operations[load[0]])
        seen = set(enumerate(self.operations[last].features))
        prices = (min(press.setups[:2]), *press.setups[2:])
        for v in load:
            time, features = self.operations[v].times[machine], self.operations[v].features
            busy += time + sum(prices[kind] for kind, _ in set(enumerate(features)) - seen)
            seen.update(enumerate(features))
            due = max(due, self.latest[v] + time)
            if busy > due:
                return False
        return True

    def times(
        self, state: Partial, v: int, machine: int, wait: tuple[int, int], exact: bool
    ) -> tuple[int, int, int] | None:
        """The earliest start, handover and end, or None if that is too late. Unless `exact`, they
        are bounds that hold whatever the machine does first."""
        self.effort += 1
        o, press = self.operations[v], self.instance.presses[machine]
        last, free = state.lasts.get(machine, (None, 0))
        setup = changeover(press, None if last is None else self.operations[last], o)
        time, clear = o.times[machine], setup * exact

        def fitted(start: int) -> int:
            index = bisect.bisect_right(press.downtimes, start - clear, key=lambda span: span[1])
            while index < len(press.downtimes) and press.downtimes[index][0] <= start:
                start, index = press.downtimes[index][1] + clear, index + 1
            return start

        def end_from(start: int) -> int:
            return work_end(press, fitted(start), time)

        start = max(o.release if o.fixed is None else o.fixed, wait[0], free + setup)
        if end_from(start) < wait[1]:
            start += bisect.bisect_left(range(start, wait[1]), wait[1], key=end_from)
        start = fitted(start)
        if start > self.latest[v]:
            return None
        lead = time if o.overlap == 1 else math.ceil(o.overlap * time)
        return start, work_end(press, start, lead), work_end(press, start, time)


def punctual_placements(instance: ShopInstance, cause: str | None = None) -> list[Placement]:
    """An order and machines for the fixed operations and all before them. If there are none, the
    error gives `cause`, or else names an operation."""
    if "punctual" not in instance.derived:
        search = PunctualSearch(instance)
        found = search.placements()
        if isinstance(found, int):
            late = instance.operations[found]
            cause = cause or (
                f"{late.name} cannot start at {late.fixed}: its predecessors and the other fixed"
                " operations leave no room"
            )
            doubt = "" if search.exhaustive else ", as far as a search of limited length can tell"
            raise InputError(f"{cause}{doubt}; move its start, or free it", instance.source)
        instance.derived["punctual"] = found
    return instance.derived["punctual"]


def fixed_machines(instance: ShopInstance, placements: list[Placement]) -> dict[int, int]:
    return {v: machine for v, machine in placements if instance.operations[v].fixed is not None}
