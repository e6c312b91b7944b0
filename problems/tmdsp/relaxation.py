"""Finds the prices, and the bound that they give, by relaxing the limits."""

import math

from ...components.core.arrays import copy_into, wide
from ...components.core.clock import charge, used
from ...components.native.jit import kernel
from .prices import Prices, cheapest_start
from .timetable import Timetable
from .tolls import add_demand, clear_demand, set_dues
from .visits import completion_of, locate, next_visit

# Slots get tolls, which are slow to find, if they turn away this share of what the periods do.
TOLLED_SHARE = 0.1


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
def find_prices(table: Timetable, prices: Prices, target: float, steps: int, end: float) -> None:
    """The volume algorithm (Barahona and Anbil 2000), from the present prices and a schedule's
    cost, until the share `end` of the budget is used."""
    count = prices.horizon + prices.tolls.horizons * len(prices.tolls.capacities)
    values, centre = prices.values[:count], prices.centre[:count]
    direction, demand = prices.direction[:count], prices.demand[:count]
    copy_into(centre, values)
    best, pace, failures, begin = -math.inf, 0.1, 0, used(table.clock)
    for step in range(steps if prices.horizon else 0):
        if step and used(table.clock) >= end:
            break
        bound = relax(table, prices)
        done = max(step / steps, min(1.0, (used(table.clock) - begin) / max(1e-300, end - begin)))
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
