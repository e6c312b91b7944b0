"""Schedules built by a priority formula, with or without prices."""

import numpy as np

from ...components.core.arrays import Floats, Ints, count_up, sort_order, sorting_price, wide
from ...components.core.clock import charge, expired, used
from ...components.core.component import parameter
from ...components.core.rng import uniform
from ...components.formulas.bytecode import Bytecode, calculate
from ...components.native.jit import kernel
from ...components.native.structs import method
from ...components.search.start import Start
from .model import Fleet
from .prices import cheapest_start
from .relaxation import find_prices, guess_prices
from .smoothing import smooth_prices
from .timetable import first_fit, put_in, take_job_out
from .visits import completion_of, locate


class PriorityOrder(Start, name="priority"):
    """Jobs go in by a rising formula, each at its cheapest start that has room. Of the job's
    cheapest start if it were alone, it knows length (in periods used), sessions (in its first
    period), and completion, span and price (in horizons); and of the job, presence (share of the
    periods) and random."""

    variables = ("length", "completion", "price", "presence", "random", "span", "sessions")
    model: Fleet
    expression: Bytecode = parameter(None, "the arithmetic")
    steps: int = parameter(
        0, "steps to find prices, at the first start of a run; 0: no prices", 0, 10**7
    )
    share: float = parameter(
        0.3, "most of the remaining budget that those may take", 0.001, 1, "steps"
    )
    smoothing: int = parameter(
        0, "passes that find rough prices far sooner, before those steps", 0, 10**7, "steps"
    )
    momentum: float = parameter(0.5, "of the prices in those passes", 0, 0.99, "smoothing")
    priced: bool
    priorities: Floats
    spare: Ints

    def prepare(self) -> None:
        self.priorities, self.spare = np.empty(self.model.size), np.empty(self.model.size, np.int32)

    def prepares_model(self) -> bool:
        return self.steps > 0

    @method
    def build(self, genes: Ints) -> None:
        fleet = self.model
        if self.steps and not self.priced and not fleet.prices.horizon:
            insert_jobs(self, genes)
            if not expired(self.clock):
                now, self.priced = used(self.clock), True
                table, prices, end = fleet.table, fleet.prices, now + self.share * (1 - now)
                cost = guess_prices(table, prices)
                smooth_prices(table, prices, cost, self.smoothing, self.momentum, end)
                find_prices(table, prices, cost, self.steps, end)
            if expired(self.clock):
                return
        insert_jobs(self, genes)

    @method
    def measure(self, genes: Ints) -> float:
        cost, size = 0, self.model.size
        for job in range(size):
            cost += completion_of(self.model.visits, job, wide(genes[size + job]))
        charge(self.clock, 5.0 * size)
        return float(cost)


@kernel
def insert_jobs(start: PriorityOrder, genes: Ints) -> None:
    fleet, slots = start.model, start.expression.slots
    table, visits, order = fleet.table, fleet.visits, genes[: fleet.size]
    fleet.decoded = True
    for job in range(fleet.size):
        take_job_out(table, job)
        alone = cheapest_start(table, fleet.prices, job, 1.0, False)
        completion = completion_of(visits, job, alone)
        slots[0], slots[1] = (
            visits.lengths[locate(visits, job, alone)[0]],
            completion / visits.periods,
        )
        slots[2] = (fleet.prices.least - completion) / visits.periods
        slots[3], slots[4] = (
            (visits.offsets[job + 1] - visits.offsets[job]) / visits.periods,
            uniform(start.rng),
        )
        visit = locate(visits, job, alone)[0]
        slots[5] = visits.spans[visit] / visits.periods
        slots[6] = visits.session_offsets[visit + 1] - visits.session_offsets[visit]
        start.priorities[job] = calculate(start.expression, start.clock)
    count_up(order)
    sort_order(order, start.priorities, start.spare)
    charge(start.clock, sorting_price(fleet.size) + 10.0 * fleet.size)
    for gene in order:
        job = wide(gene)
        chosen = (
            cheapest_start(table, fleet.prices, job, 1.0, True)
            if fleet.prices.horizon
            else first_fit(table, job, 0)
        )
        genes[fleet.size + job] = chosen
        put_in(table, job, chosen)
