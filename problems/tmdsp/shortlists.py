"""Each job's cheapest starts at the prices."""

import numpy as np

from ...components.core.arrays import FloatTable, Ints, IntTable
from ...components.core.clock import charge
from ...components.native.jit import kernel
from ...components.native.structs import Struct
from .prices import Prices, sum_prices, summed_price
from .timetable import Timetable
from .visits import locate, next_visit


class Shortlists(Struct):
    """By job, the cheapest first. A count of 0 means that the job has not been listed."""

    counts: Ints
    starts: IntTable
    costs: FloatTable


def new_shortlists(jobs: int, width: int) -> Shortlists:
    return Shortlists(
        counts=np.zeros(jobs, np.int32),
        starts=np.empty((jobs, width + 1), np.int32),
        costs=np.empty((jobs, width + 1)),
    )


@kernel
def list_starts(lists: Shortlists, table: Timetable, prices: Prices, job: int) -> None:
    visits, starts, costs = table.visits, lists.starts[job], lists.costs[job]
    priced, width = sum_prices(table, prices, job, 1.0), len(starts) - 1
    visit, horizon = locate(visits, job, 0)
    count = start = 0
    while True:
        length = visits.lengths[np.uint64(visit)]
        completion = horizon * visits.periods + visits.times[visit] + visits.spans[visit]
        if count and completion >= (costs[width - 1] if count == width else len(table.active) // 2):
            break
        cost = completion + summed_price(prices, start, length, priced)
        if length and (count < width or cost < costs[width - 1]):
            place, count = count, min(count + 1, width)
            while place and costs[place - 1] > cost:
                starts[place], costs[place] = starts[place - 1], costs[place - 1]
                place -= 1
            starts[place], costs[place] = start, cost
            charge(table.clock, 12.0 + count - place)
        visit, horizon = next_visit(visits, job, visit, horizon)
        start += 1
    lists.counts[job] = count
    charge(table.clock, 20 + 3.5 * start)
