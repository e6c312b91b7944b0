"""Lagrangian prices for the periods, on the limit of jobs, and what a start costs at them."""

import math

import numpy as np

from ...components.core.arrays import Floats, Ints
from ...components.core.clock import charge
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct
from .timetable import Timetable, first_obstacle
from .tolls import Tolls, due, new_tolls
from .visits import locate, next_visit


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
    # What `spread_job` notes along a job's visits.
    shares: Floats
    changes: Floats
    periods: Ints
    ends: Ints
    centre: Floats
    direction: Floats
    demand: Floats


def new_prices(table: Timetable) -> Prices:
    prices = Prices(bound=float(table.visits.earliest.sum()))
    tolls = prices.tolls = new_tolls(table.visits, table.clock)
    room = len(table.active) + 1
    prices.sums, prices.toll_sums, prices.shares, prices.changes = np.zeros((4, room))
    prices.periods, prices.ends = np.zeros((2, room), np.int32)
    count = len(table.active) + tolls.room * len(table.visits.slot_capacities)
    prices.values, prices.centre, prices.direction, prices.demand = np.zeros((4, count))
    return prices


@kernel
def sum_prices(table: Timetable, prices: Prices, job: int, weight: float) -> int:
    """Fill the running sums for a job. Returns how many of its visits have a price."""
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
    charge(table.clock, 20 + (2.0 + 1.3 * tolled) * priced)
    return priced


@inline
def summed_price(prices: Prices, start: int, length: int, priced: int) -> float:
    """The last visit may be partial, and so pays no toll."""
    first = np.uint64(min(start, priced))
    price = prices.sums[np.uint64(min(start + length, priced))] - prices.sums[first]
    if prices.tolls.horizons and length:
        price += prices.toll_sums[min(start + length - 1, priced)] - prices.toll_sums[first]
    return price


@kernel
def cheapest_start(
    table: Timetable, prices: Prices, job: int, weight: float, must_fit: bool
) -> int:
    """The start with the least completion plus `weight` times its prices."""
    visits, priced = table.visits, sum_prices(table, prices, job, weight)
    visit, horizon = locate(visits, job, 0)
    best, least, start, blocked = 0, math.inf, 0, -1
    while True:
        index = np.uint64(visit)
        period, length = horizon * visits.periods + visits.times[index], visits.lengths[index]
        if period + visits.spans[index] >= least:
            break
        cost = period + visits.spans[index] + summed_price(prices, start, length, priced)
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
    charge(table.clock, 20 + (3.3 + 1.3 * (prices.tolls.horizons > 0)) * start)
    return best
