"""Negotiated congestion, on the starts: from one schedule to the next by way of overbooking."""

import math

import numpy as np

from ...components.core.arrays import Flags, Floats, Ints, wide
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.rng import shuffle, uniform
from ...components.core.status import Status, in_time
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.trajectory.kicks import Kick
from .model import Fleet, settle_job, sync
from .prices import cheapest_start
from .timetable import Timetable, first_obstacle, has_room, take_job_out
from .tolls import due
from .visits import locate, next_visit


class Negotiation(Kick, name="negotiate"):
    """In rounds, every job takes its cheapest start, and pays a fine for each period that it
    overbooks. Fines grow where they are paid, until a round passes without any."""

    model: Fleet
    relief: float = parameter(0.3, "share by which all fines fall at each kick", 0, 1)
    growth: float = parameter(0.1, "share by which a fine grows when it is paid", 0.001, 10)
    weight: float = parameter(0.5, "weight of the prices beside the completion", 0, 100)
    rounds: int = parameter(50, "rounds after which jobs must take a start that has room", 1, 10**6)
    calm: float = parameter(0, "chance that a job which has room sits a round out", 0, 1)
    scale: float = parameter(0, "unit of the fines, in mean completions; 0: one period", 0, 10)
    unit: float
    # By job, whether it overbooked a period when it was last placed.
    overbooking: Flags
    # By period. Those from `fined` on are 0.
    fines: Floats
    fined: int
    # Running sums of what a job pays along its visits.
    sums: Floats
    order: Ints

    def prepare(self) -> None:
        self.fines, self.sums = np.zeros((2, len(self.model.table.active) + 1))
        self.overbooking = np.zeros(self.model.size, np.uint8)
        self.order = np.arange(self.model.size, dtype=np.int32)

    @method
    def kick(self, status: Status) -> None:
        fleet, table = self.model, self.model.table
        sync(fleet)
        self.unit = self.scale * fleet.cost / fleet.size if self.scale else 1.0
        for period in range(self.fined):
            self.fines[period] = self.fines[period] * (1 - self.relief) + 1e-30
        charge(self.clock, 0.5 * self.fined)
        for _ in range(self.rounds):
            if not bargain(self, status):
                return
            if not in_time(status):
                break
        for gene in self.order:
            job = wide(gene)
            start = wide(table.starts[job])
            take_job_out(table, job)
            if first_obstacle(table, job, start) >= 0:
                start = cheapest_start(table, fleet.prices, job, self.weight, True)
            settle_job(fleet, job, start)


@kernel
def bargain(talks: Negotiation, status: Status) -> bool:
    """One round. Returns whether a period may still be overbooked."""
    fleet, overbooked = talks.model, False
    shuffle(talks.rng, talks.order)
    for gene in talks.order:
        if not in_time(status):
            return True
        job = wide(gene)
        calm = talks.calm and not talks.overbooking[job] and uniform(talks.rng) < talks.calm
        if calm and within_limit(fleet.table, job):
            continue
        take_job_out(fleet.table, job)
        start = cheapest_with_fines(talks, job)
        talks.overbooking[job] = raise_fines(talks, job, start)
        overbooked |= talks.overbooking[job] > 0
        settle_job(fleet, job, start)
    return overbooked


@inline
def within_limit(table: Timetable, job: int) -> bool:
    visits, crowded = table.visits, False
    visit, horizon = locate(visits, job, table.starts[job])
    for _ in range(visits.lengths[visit]):
        crowded |= table.active[horizon * visits.periods + visits.times[visit]] > visits.limit
        visit, horizon = next_visit(visits, job, visit, horizon)
        charge(table.clock, 4)
    charge(table.clock, 30)
    return not crowded


@inline
def visit_charge(talks: Negotiation, visit: int, horizon: int) -> float:
    """As if the visit were whole. For a job's last, that errs towards a start that has room."""
    table, prices, amount = talks.model.table, talks.model.prices, 0.0
    period = horizon * table.visits.periods + table.visits.times[np.uint64(visit)]
    if period < prices.horizon:
        price = prices.values[np.uint64(period)] + due(prices.tolls, visit, horizon)
        amount = talks.weight * price
    if period < talks.fined and talks.fines[np.uint64(period)] > 0.01:
        charge(talks.clock, 3)
        if not has_room(table, visit, horizon, math.inf):
            amount += talks.unit * talks.fines[np.uint64(period)]
    return amount


@inline
def last_charge(talks: Negotiation, job: int, count: int, rest: float) -> float:
    """For the visit with this count, which sends only the rest of the load and pays no toll."""
    table, prices, amount = talks.model.table, talks.model.prices, 0.0
    visit, horizon = locate(table.visits, job, count)
    period = horizon * table.visits.periods + table.visits.times[np.uint64(visit)]
    if period < prices.horizon:
        amount = talks.weight * prices.values[np.uint64(period)]
    fined = period < talks.fined and talks.fines[np.uint64(period)] > 0.01
    if fined and not has_room(table, visit, horizon, rest):
        amount += talks.unit * talks.fines[np.uint64(period)]
    charge(talks.clock, 13)
    return amount


@kernel
def cheapest_with_fines(talks: Negotiation, job: int) -> int:
    """Where machines are scarce enough to have tolls, good schedules fit the ends of jobs into
    gaps that a whole visit would overfill, so the last visit is charged for what it sends."""
    visits, sums, tolled = talks.model.visits, talks.sums, talks.model.prices.tolls.horizons > 0
    visit, horizon = ahead, ahead_horizon = locate(visits, job, 0)
    best, least, start, summed = 0, math.inf, 0, 0
    while True:
        length = visits.lengths[np.uint64(visit)]
        period = horizon * visits.periods + visits.times[np.uint64(visit)]
        completion = period + visits.spans[np.uint64(visit)]
        if completion >= least:
            break
        while summed < start + length:
            amount = visit_charge(talks, ahead, ahead_horizon)
            sums[np.uint64(summed + 1)] = sums[np.uint64(summed)] + amount
            ahead, ahead_horizon = next_visit(visits, job, ahead, ahead_horizon)
            summed += 1
        cost = completion + sums[np.uint64(start + length)] - sums[np.uint64(start)]
        if tolled and length:
            last = start + length - 1
            cost = completion + sums[np.uint64(last)] - sums[np.uint64(start)]
            if cost < least:
                cost += last_charge(talks, job, last, visits.rests[np.uint64(visit)])
        if length and cost < least:
            best, least = start, cost
        visit, horizon = next_visit(visits, job, visit, horizon)
        start += 1
    charge(talks.clock, 40 + 5.2 * summed + 4.0 * start)
    return best


@kernel
def raise_fines(talks: Negotiation, job: int, start: int) -> bool:
    """In each period that has no room for this start. Returns whether there was one."""
    table, visits, overbooked = talks.model.table, talks.model.visits, False
    visit, horizon = locate(visits, job, start)
    length, rest = visits.lengths[visit], visits.rests[visit]
    for step in range(length):
        if not has_room(table, visit, horizon, math.inf if step < length - 1 else rest):
            period = horizon * visits.periods + visits.times[visit]
            talks.fines[period] = min(1e9, (talks.fines[period] + 1) * (1 + talks.growth) - 1)
            talks.fined, overbooked = max(talks.fined, period + 1), True
        visit, horizon = next_visit(visits, job, visit, horizon)
    charge(talks.clock, 15 + 3.0 * length)
    return overbooked
