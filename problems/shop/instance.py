"""A shop instance. A job shop is a flexible one with no choice, and that a print shop with no
extras."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...files.errors import InputError, counted
from ..specification import Instance, fingerprint_of
from ..terms import NO_TERMS, Terms

MAX_OPERATIONS = 1_000_000
MAX_MACHINES = 100_000
MAX_HORIZON = 2**30
OPERATIONS_LIMIT = f"an instance has 1 to {MAX_OPERATIONS:,} operations"
TOO_LONG = f"the times add up to {MAX_HORIZON:,} or more; use a coarser unit"
MACHINES_LIMIT = f"an instance has at most {MAX_MACHINES:,} machines"


class Operation(NamedTuple):
    """`times` is by machine, numbered as in the file. The rest belongs to the print shop."""

    name: str
    times: dict[int, int]
    release: int = 0
    fixed: int | None = None
    overlap: Fraction = Fraction(1)
    # Size, colour and varnish.
    features: tuple[int, ...] = (0, 0, 0)


class Press(NamedTuple):
    """A print shop's machine. `setups` are for a smaller size, a larger one, a colour, a
    varnish."""

    setups: tuple[int, ...]
    downtimes: list[tuple[int, int]]


class ShopInstance(Instance):
    """`arcs` are precedences between operations, by their index. A job is a connected set of
    them."""

    def __init__(
        self,
        name: str,
        operations: list[Operation],
        arcs: Sequence[tuple[int, int]],
        presses: dict[int, Press] | None = None,
        source: object = None,
        terms: Terms = NO_TERMS,
    ) -> None:
        self.name, self.operations, self.size, self.source = (
            name,
            operations,
            len(operations),
            source,
        )
        self.arcs, self.presses = sorted(set(arcs)), presses or {}
        self.terms, self.scale = terms, terms.scale
        if not 1 <= self.size <= MAX_OPERATIONS:
            raise InputError(OPERATIONS_LIMIT, source)
        for operation in operations:
            if not operation.times:
                raise InputError(f"{operation.name} has no machine", source)
        self.machines = sorted(
            self.presses or {m for operation in operations for m in operation.times}
        )
        if len(self.machines) > MAX_MACHINES:
            raise InputError(MACHINES_LIMIT, source)
        if self.horizon() >= MAX_HORIZON:
            raise InputError(TOO_LONG, source)
        self.predecessors: list[list[int]] = [[] for _ in operations]
        self.successors: list[list[int]] = [[] for _ in operations]
        for a, b in self.arcs:
            self.successors[a].append(b)
            self.predecessors[b].append(a)
        self.order, self.jobs = self.topological_order(), self.connected_sets()
        index = {machine: k for k, machine in enumerate(self.machines)}
        self.fingerprint = fingerprint_of(
            [
                (sorted((index[m], t) for m, t in o.times.items()), *map(str, o[2:]))
                for o in operations
            ],
            self.arcs,
            [tuple(self.presses[machine]) for machine in sorted(self.presses)],
            *[self.scale] * (self.scale > 1),
        )

    def contents(self) -> str:
        return shop_contents(max(self.jobs) + 1, len(self.machines), self.size)

    def __repr__(self) -> str:
        return (
            f"<shop instance {self.name!r}: {self.size} operations, {len(self.machines)} machines>"
        )

    def horizon(self) -> int:
        """No schedule without needless waiting is longer."""
        setup = max((sum(press.setups) for press in self.presses.values()), default=0)
        dates = [end for press in self.presses.values() for _, end in press.downtimes]
        dates += [max(o.release, o.fixed or 0) for o in self.operations]
        return max(dates) + sum(max(o.times.values()) + setup for o in self.operations)

    def topological_order(self) -> list[int]:
        waiting = list(map(len, self.predecessors))
        order = [index for index, count in enumerate(waiting) if not count]
        for index in order:
            for successor in self.successors[index]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    order.append(successor)
        if len(order) < self.size:
            index, seen = next(i for i, count in enumerate(waiting) if count), set()
            while index not in seen:
                seen.add(index)
                index = next(i for i in self.predecessors[index] if waiting[i])
            raise InputError(
                f"{self.operations[index].name} is on a cycle of precedences", self.source
            )
        return order

    def connected_sets(self) -> list[int]:
        jobs, count = [-1] * self.size, 0
        for first in range(self.size):
            if jobs[first] < 0:
                jobs[first], members = count, [first]
                for index in members:
                    for other in self.predecessors[index] + self.successors[index]:
                        if jobs[other] < 0:
                            jobs[other] = count
                            members.append(other)
                count += 1
        return jobs


def shop_contents(jobs: int, machines: int, operations: int) -> str:
    return ", ".join(map(counted, (jobs, machines, operations), ("job", "machine", "operation")))


def chained_instance(
    name: str, jobs: Sequence[Sequence[dict[int, int]]], source: object = None
) -> ShopInstance:
    """Each job is a chain of operations, given by their times on each machine."""
    operations: list[Operation] = []
    arcs = []
    for number, job in enumerate(jobs, 1):
        arcs += [
            (len(operations) + step - 1, len(operations) + step) for step in range(1, len(job))
        ]
        operations += [
            Operation(f"operation {step} of job {number}", times)
            for step, times in enumerate(job, 1)
        ]
    return ShopInstance(name, operations, arcs, source=source)
