"""Taking whole jobs out of a blocking schedule, and threading them in again."""

import math

import numpy as np

from ...components.core.arrays import Flags, Floats, Ints, copy_into, sort_order, wide
from ...components.core.clock import charge, expired
from ...components.core.component import parameter
from ...components.core.model import load
from ...components.core.rng import uniform
from ...components.native.jit import kernel
from ...components.native.structs import method
from ...components.search.start import Start
from ...components.search.trajectory.ruin import Recreate
from .model import Blocking, repair


class JobsInTurn(Start, name="by_date"):
    """One job after another, by due date or else by release."""

    model: Blocking
    noise: float = parameter(0, "the dates grow by a random share of up to this", 0, 100)
    keys: Floats
    spare: Ints

    def prepare(self) -> None:
        self.keys, self.spare = np.empty(self.model.size), self.model.genes.copy()

    @method
    def build(self, genes: Ints) -> None:
        shop = self.model
        for job in range(len(shop.due)):
            key = (1 + max(shop.due[job], shop.releases[job])) * (
                1 + self.noise * uniform(self.rng)
            )
            for operation in range(shop.offsets[job], shop.offsets[job + 1]):
                genes[operation], self.keys[operation] = operation, key
        sort_order(genes, self.keys, self.spare)
        charge(self.clock, 15.0 * len(genes))


class JobReinsertion(Recreate, name="reinsert_jobs", cite="after Pranzo and Pacciarelli 2016"):
    """The jobs of the chosen operations go back one by one. Each operation in turn tries some
    places on its machine, with the rest of its job following close behind."""

    model: Blocking
    entries: int = parameter(10, "places tried for a job's first operation", 1, 10**6)
    delays: int = parameter(2, "later places tried for each further operation", 0, 1000)
    removed: Flags
    # The jobs that are in, by start; when the new job's operations should come among them.
    base: Ints
    base_starts: Ints
    wishes: Floats
    trial: Ints
    best: Ints

    def prepare(self) -> None:
        self.base, self.base_starts, self.trial, self.best = np.zeros(
            (4, self.model.size), np.int32
        )
        self.removed, self.wishes = (
            np.zeros(len(self.model.due), np.uint8),
            np.zeros(self.model.size),
        )

    @method
    def rebuild(self, chosen: Ints) -> None:
        shop, count = self.model, 0
        for operation in chosen:
            self.removed[shop.jobs[operation]] = 1
        for operation in shop.genes:
            self.best[count] = operation
            count += not self.removed[shop.jobs[operation]]
        for operation in chosen:
            job = wide(shop.jobs[operation])
            if self.removed[job]:
                self.removed[job] = 0
                count = insert_job(self, job, count)
        load(shop, self.best, repair(shop, self.best))


@kernel
def sort_base(rule: JobReinsertion, count: int) -> None:
    """An insertion sort by start: the order is nearly that already."""
    shop, base, starts = rule.model, rule.base, rule.base_starts
    repair(shop, rule.best[:count])
    for index in range(count):
        operation, place = rule.best[index], index
        while place and starts[place - 1] > shop.starts[operation]:
            base[place], starts[place] = base[place - 1], starts[place - 1]
            place -= 1
        base[place], starts[place] = operation, shop.starts[operation]
        charge(rule.clock, 4.0 + index - place)


@kernel
def try_wish(
    rule: JobReinsertion, count: int, operation: int, wish: float, pace: float, least: float
) -> float:
    """Merge the job into the base with one operation at a new time. Keeps it if it beats
    `least`."""
    shop, job, taken = rule.model, rule.model.jobs[operation], 0
    first, end, time = shop.offsets[job], shop.offsets[job + 1], wish
    for own in range(first, end):
        due, begin = rule.wishes[own] if own < operation else time, taken
        while taken < count and rule.base_starts[taken] < due:
            taken += 1
        copy_into(rule.trial[begin + own - first :], rule.base[begin:taken])
        rule.trial[taken + own - first] = own
        time += pace * shop.times[own] if own >= operation else 0
    copy_into(rule.trial[taken + end - first :], rule.base[taken:count])
    charge(rule.clock, 20.0 * (end - first) + 0.5 * count)
    cost = repair(shop, rule.trial[: count + end - first])
    if cost >= least:
        return least
    copy_into(rule.best, rule.trial[: count + end - first])
    for own in range(operation, end):
        rule.wishes[own], wish = wish, wish + pace * shop.times[own]
    return cost


@kernel
def insert_job(rule: JobReinsertion, job: int, count: int) -> int:
    """Into the first `count` operations of `rule.best`. Returns their new count."""
    shop, first, end = rule.model, rule.model.offsets[job], rule.model.offsets[job + 1]
    if expired(rule.clock):
        for operation in range(first, end):
            rule.best[count + operation - first] = operation
        return count + end - first
    sort_base(rule, count)
    pace = 0.3 + 0.7 * uniform(rule.rng)
    least = try_wish(rule, count, wide(first), math.inf, pace, math.inf)
    for operation in range(first, end):
        # A first operation may go before any on its machine; a later one waits for a few more.
        earliest = rule.wishes[operation - 1] if operation > first else shop.releases[job] - 1.0
        chance = rule.entries * len(shop.free) / max(1, count) if operation == first else 1.0
        tries = count if operation == first else rule.delays
        for place in range(count):
            if (
                tries
                and shop.machines[rule.base[place]] == shop.machines[operation]
                and rule.base_starts[place] >= earliest
            ):
                tries -= 1
                if uniform(rule.rng) < chance and not expired(rule.clock):
                    wish = rule.base_starts[place] + (0.0 if operation == first else 0.5)
                    least = try_wish(rule, count, operation, wish, pace, least)
        charge(rule.clock, 1.0 * count)
    return count + end - first
