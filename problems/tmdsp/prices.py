"""Lagrangian prices for the periods, on the limit of jobs, and the bound that they give."""

import math

import numpy as np

from ...components.arrays import Floats, copy_into, wide
from ...components.clock import charge, used
from ...components.native.jit import kernel
from ...components.native.structs import Struct
from .timetable import Timetable, first_obstacle
from .tolls import Tolls, add_demand, clear_demand, due, new_tolls, set_dues
from .visits import completion_of, locate, next_visit

# Slots get tolls, which are slow to find, if they turn away this share of what the periods do.
TOLLED_SHARE = 0.1


class Prices(Struct):
    """Only the periods before `horizon` have a price. The tolls' multipliers follow theirs."""

    horizon: int
    tolls: Tolls
    values: Floats
    # No schedule has a lower cost.
    bound: float
    # What `cheapest_start` found, and its running sums of prices along a job's visits.
    least: float
    sums: Floats
    toll_sums: Floats
    centre: Floats
    direction: Floats
    demand: Floats


def new_prices(table: Timetable) -> Prices:
    prices = Prices(bound=float(table.visits.earliest.sum()))
    tolls = prices.tolls = new_tolls(table.visits, table.clock)
    prices.sums, prices.toll_sums = np.zeros((2, len(table.active) + 1))
    count = len(table.active) + tolls.room * len(table.visits.slot_capacities)
    prices.values, prices.centre, prices.direction, prices.demand = np.zeros((4, count))
    return prices


@kernel
def cheapest_start(
    table: Timetable, prices: Prices, job: int, weight: float, must_fit: bool
) -> int:
    """The start with the least completion plus `weight` times its prices. The last visit may be
    partial, and so pays no toll."""
    visits, sums, priced = table.visits, prices.sums, 0
    tolled, toll_sums = prices.tolls.horizons > 0, prices.toll_sums
    visit, horizon = locate(visits, job, 0)
    while weight and horizon * visits.periods + visits.times[np.uint64(visit)] < prices.horizon:
        price = prices.values[np.uint64(horizon * visits.periods + visits.times[np.uint64(visit)])]
        sums[np.uint64(priced + 1)] = sums[np.uint64(priced)] + weight * price
        if tolled:
            toll_sums[priced + 1] = toll_sums[priced] + weight * due(prices.tolls, visit, horizon)
        visit, horizon = next_visit(visits, job, visit, horizon)
        priced += 1
    visit, horizon = locate(visits, job, 0)
    best, least, start, blocked = 0, math.inf, 0, -1
    while True:
        index = np.uint64(visit)
        period, length = horizon * visits.periods + visits.times[index], visits.lengths[index]
        if period + visits.spans[index] >= least:
            break
        cost = (
            period
            + visits.spans[index]
            + sums[np.uint64(min(start + length, priced))]
            - sums[np.uint64(min(start, priced))]
        )
        if tolled and length:
            cost += toll_sums[min(start + length - 1, priced)] - toll_sums[min(start, priced)]
        if cost < least and length and start > blocked:
            if must_fit:
                full = (
                    period < len(table.active) and table.active[np.uint64(period)] >= visits.limit
                )
                blocked = start if full else first_obstacle(table, job, start)
                charge(table.clock, 2 if full else 15)
            if blocked < start:
                best, least = start, cost
        visit, horizon = next_visit(visits, job, visit, horizon)
        start += 1
    prices.least = least
    charge(table.clock, 30 + (1.5 + tolled) * priced + (2.5 + tolled) * start)
    return best


@kernel
def relax(table: Timetable, prices: Prices) -> float:
    """Give each job its cheapest start, whatever the others do. Returns the bound, and leaves each
    period's and slot's excess in `prices.demand`."""
    visits, tolls, slot_demand = table.visits, prices.tolls, prices.demand[prices.horizon :]
    set_dues(tolls, prices.values[prices.horizon :])
    bound = -clear_demand(tolls, prices.values[prices.horizon :], slot_demand)
    for period in range(prices.horizon):
        prices.demand[period] = -visits.limit
        bound -= visits.limit * prices.values[period]
    for job in range(len(table.starts)):
        visit, horizon = locate(visits, job, cheapest_start(table, prices, job, 1.0, False))
        bound += prices.least
        for left in range(visits.lengths[visit] - 1, -1, -1):
            period = horizon * visits.periods + visits.times[visit]
            if period >= prices.horizon:
                break
            prices.demand[period] += 1
            if left:
                add_demand(tolls, visit, horizon, slot_demand)
            visit, horizon = next_visit(visits, job, visit, horizon)
            charge(table.clock, 2)
        if used(table.clock) >= 1:
            return -math.inf
    charge(table.clock, 5.0 * (prices.horizon + tolls.horizons * len(tolls.capacities)))
    return bound


@kernel
def guess_prices(table: Timetable, prices: Prices) -> float:
    """From the schedule in the table: a place in a period is worth the delay that losing it would
    bring to all later jobs. Returns the schedule's cost."""
    visits, cost, last_full = table.visits, 0.0, -1
    for job in range(len(table.starts)):
        completion = completion_of(visits, job, wide(table.starts[job]))
        cost += completion
        prices.demand[completion] += 1
        last_full = max(last_full, completion)
    if prices.tolls.room and table.full_slots > TOLLED_SHARE * table.full_periods:
        prices.tolls.horizons = min(prices.tolls.room, last_full // visits.periods + 1)
    while last_full >= 0 and table.active[last_full] < visits.limit:
        last_full -= 1
    reach = last_full + 1 + (visits.periods if last_full >= 0 else 0)
    prices.horizon = min(len(table.active) // 2, max(reach, prices.tolls.horizons * visits.periods))
    later = float(len(table.starts))
    for period in range(prices.horizon):
        prices.values[period] = 0.5 * later / visits.limit * (table.active[period] >= visits.limit)
        later -= prices.demand[period]
    charge(table.clock, 10.0 * len(table.starts) + 3.0 * prices.horizon)
    return cost


@kernel
def find_prices(table: Timetable, prices: Prices, steps: int, end: float) -> None:
    """The volume algorithm (Barahona and Anbil 2000), from a full table, until the share `end` of
    the budget is used."""
    target = guess_prices(table, prices)
    count = prices.horizon + prices.tolls.horizons * len(prices.tolls.capacities)
    values, centre = prices.values[:count], prices.centre[:count]
    direction, demand = prices.direction[:count], prices.demand[:count]
    best, pace, failures, begin = -math.inf, 0.1, 0, used(table.clock)
    for step in range(steps if prices.horizon else 0):
        if used(table.clock) >= end:
            break
        bound = relax(table, prices)
        done = max(step / steps, (used(table.clock) - begin) / (end - begin))
        blend = 0.1 * 0.1**done if step else 1.0
        norm = agreement = 0.0
        if bound > best:
            best, failures = bound, 0
            copy_into(centre, values)
        for period in range(len(values)):
            direction[period] += blend * (demand[period] - direction[period])
            if centre[period] > 0 or direction[period] > 0:
                norm += direction[period] ** 2
                agreement += direction[period] * demand[period]
        failures += 1
        if bound == best and agreement > 0:
            pace = min(2.0, 1.1 * pace)
        elif failures % 20 == 0:
            pace = max(1e-5, 0.66 * pace)
        stride = pace * (target - best) / norm if norm and best > -math.inf else 0.0
        for period in range(len(values)):
            values[period] = max(0.0, centre[period] + stride * direction[period])
    copy_into(values, centre)
    set_dues(prices.tolls, values[prices.horizon :])
    prices.bound = max(prices.bound, best)
