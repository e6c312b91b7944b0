"""Finds the periods' prices in few passes, on a smooth version of the relaxation.

Each job spreads itself over its starts, the more the cheaper they are. So every pass measures the
demand for every period, where a subgradient step sees one start of each job. Prices then move with
the logarithm of the excess, as in Sinkhorn's scaling, while the spread narrows.
"""

import math

import numpy as np

from ...components.core.arrays import fill
from ...components.core.clock import charge, expired, used
from ...components.native.jit import kernel
from .prices import Prices
from .timetable import Timetable
from .visits import locate, next_visit

# A start that costs this many spreads more than its job's cheapest gets no share.
REACH = 8.0
# Of the mean completion.
FIRST_SPREAD = 0.3


@kernel
def spread_job(table: Timetable, prices: Prices, job: int, spread: float) -> float:
    """Add a job's shares to the demand. Returns the periods that it takes, on average."""
    visits, sums, shares, periods = table.visits, prices.sums, prices.shares, prices.periods
    visit, horizon = ahead, ahead_horizon = locate(visits, job, 0)
    least, count, summed = math.inf, 0, 0
    while True:
        length, period = visits.lengths[np.uint64(visit)], visits.times[np.uint64(visit)]
        completion = horizon * visits.periods + period + visits.spans[np.uint64(visit)]
        if completion >= least + REACH * spread:
            break
        while summed < count + length:
            period = ahead_horizon * visits.periods + visits.times[np.uint64(ahead)]
            period = periods[np.uint64(summed)] = min(period, prices.horizon)
            price = prices.values[np.uint64(period)] if period < prices.horizon else 0.0
            sums[np.uint64(summed + 1)] = sums[np.uint64(summed)] + price
            ahead, ahead_horizon = next_visit(visits, job, ahead, ahead_horizon)
            summed += 1
        cost = completion + sums[np.uint64(count + length)] - sums[np.uint64(count)]
        prices.ends[np.uint64(count)] = count + length
        shares[np.uint64(count)] = cost if length else math.inf
        least = min(least, shares[np.uint64(count)])
        visit, horizon = next_visit(visits, job, visit, horizon)
        count += 1
        if horizon * visits.periods >= prices.horizon + visits.periods and least < math.inf:
            break
    prices.least, whole = least, 0.0
    for start in range(count):
        # Its eighth power is near exp(-excess), and far cheaper.
        share = max(0.0, 1 - (shares[start] - least) * (1 / (REACH * spread))) ** 2
        shares[start] = (share * share) ** 2
        whole += shares[start]
    changes, present, taken = prices.changes, 0.0, 0.0
    fill(changes[: max(count, summed) + 1], 0.0)
    for start in range(count):
        changes[start] += shares[start]
        changes[np.uint32(prices.ends[start])] -= shares[start]
    for index in range(summed):
        present += changes[index] * (1 / whole)
        prices.demand[np.uint32(periods[index])] += present
        taken += present
    charge(table.clock, 40 + 6.0 * count + 3.0 * summed)
    return taken


@kernel
def smooth_prices(
    table: Timetable, prices: Prices, cost: float, passes: int, momentum: float, end: float
) -> None:
    """`cost` is that of some schedule. It stops once the share `end` of the budget is used."""
    jobs, limit, begin = len(table.starts), table.visits.limit, used(table.clock)
    values, demand, velocity = prices.values[: prices.horizon], prices.demand, prices.direction
    fill(velocity[: prices.horizon], 0.0)
    for step in range(passes if prices.horizon else 0):
        done = max(step / passes, (used(table.clock) - begin) / (end - begin))
        if not done < 1:
            break
        spread, taken = FIRST_SPREAD * (1 + cost / jobs) / (1 + step) ** done, 0.0
        fill(demand[: prices.horizon + 1], 0.0)
        for job in range(jobs):
            taken += spread_job(table, prices, job, spread)
            if expired(table.clock):
                return
        pace = 3.2 * (1 - momentum) ** 0.7 * spread * jobs / taken
        for period in range(len(values)):
            # As the logarithm of their ratio while they are close, but bounded.
            excess = 2 * (demand[period] - limit) / (demand[period] + limit)
            velocity[period] = max(-values[period], momentum * velocity[period] + pace * excess)
            values[period] += velocity[period]
        charge(table.clock, 2.0 * len(values))
