"""The print shop: setups, calendars, overlap, release times and fixed operations."""

import math

import numpy as np

from ....components.core.arrays import Indices, Ints, IntTable, unsigned, wide
from ....components.core.clock import Clock, charge
from ....components.core.model import touch
from ....components.core.rng import Rng, below
from ....components.native.jit import inline, kernel
from ....components.native.structs import method
from ..formats.print_shop import pinned_machines
from ..instance import ShopInstance
from ..punctual import fixed_machines, punctual_placements
from .calendar import Calendar, earliest_times, latest_times, new_calendar
from .fixed import FixedPlan, decode_around_fixed, decode_in_order, follow_plan, new_fixed_plan
from .model import ShopModel, Times, further, greatest, insertion_window, refresh, sequence_of
from .tables import new_shop

SIZE, COLOUR, VARNISH = range(3)
SHRINK, GROW, NEW_COLOUR, NEW_VARNISH = range(4)


class PrintShop(ShopModel):
    """Calendars make time uneven, so tails count back from the present makespan, `horizon`."""

    calendar: Calendar
    features: IntTable
    setups: IntTable
    # A fixed operation's release is its start.
    releases: Ints
    plan: FixedPlan
    horizon: int
    end_tails: Ints
    # The setup before each operation of the working solution.
    present_setups: Ints
    # Scales prices: the processor learns the branches of a small shop by heart.
    pace: float

    def __init__(self, instance: ShopInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(instance, rng, clock, pinned_machines(instance))
        operations, presses = instance.operations, [instance.presses[m] for m in instance.machines]
        self.calendar = new_calendar([*(press.downtimes for press in presses), []])
        self.setups = np.array([*(press.setups for press in presses), (0, 0, 0, 0)], np.int32)
        self.features = np.array([*(o.features for o in operations), (0, 0, 0)], np.int32)
        self.releases = np.array(
            [o.release if o.fixed is None else o.fixed for o in operations], np.int32
        )
        self.end_tails, self.present_setups = np.zeros((2, self.size + 1), np.int32)
        self.clock.spent += 700.0 * self.size
        self.pace = min(1.15, max(0.7, 0.7 + 0.1 * math.log2(self.size / 100)))
        self.plan = new_fixed_plan(self)
        if self.plan.missed:
            placements = punctual_placements(instance)
            pinned = fixed_machines(instance, placements)
            self.shop = self.shared("punctual shop", lambda: new_shop(instance, pinned))
            self.plan = new_fixed_plan(self, placements)

    @method
    def setup(self, machine: int, before: int, operation: int) -> int:
        return setup_after(self, machine, before, operation)

    @method
    def schedule(self, times: Times, operation: int, option: int, before: int) -> None:
        shop, machine = self.shop, self.shop.option_machines[option]
        setup = setup_after(self, machine, before, operation)
        ready = max(job_ready(self, times, operation), times.ends[before] + setup)
        times.starts[operation], times.handovers[operation], times.ends[operation] = earliest_times(
            self.calendar,
            machine,
            ready,
            greatest(shop.predecessors, times.ends, operation),
            setup,
            shop.option_times[option],
            shop.option_leads[option],
        )
        charge(self.clock, 42 * self.pace)

    @method
    def evaluate(self, genes: Ints) -> float:
        """Moves fixed operations forward in the order where it must, so that all of them hold."""
        plan = self.plan
        holds = plan.delicate and decode_in_order(self, plan, genes)
        if not holds and decode_around_fixed(self, plan, genes) >= 0:
            follow_plan(self, plan, genes)
            if not (plan.delicate and decode_in_order(self, plan, genes)):
                decode_around_fixed(self, plan, genes)
        return float(last_end(self, self.trial))

    @method
    def retime(self, low: int, high: int) -> None:
        shop, heads = self.shop, self.heads
        for gene in self.genes[low : self.size]:
            operation = unsigned(gene)
            machine, before = self.machines[operation], self.previous[operation]
            setup = self.present_setups[operation] = setup_after(self, machine, before, operation)
            ready = max(job_ready(self, heads, operation), heads.ends[before] + setup)
            heads.starts[operation], heads.handovers[operation], heads.ends[operation] = (
                earliest_times(
                    self.calendar,
                    machine,
                    ready,
                    greatest(shop.predecessors, heads.ends, operation),
                    setup,
                    self.durations[operation],
                    self.leads[operation],
                )
            )
        makespan = last_end(self, heads)
        if makespan != self.horizon:
            high = self.size - 1
        self.cost = self.horizon = makespan
        count_back(self, high)
        charge(self.clock, 40 + self.pace * (24.0 * (self.size - low) + 17.0 * high))

    @method
    def settle(self) -> None:
        for operation in self.plan.fixed:
            if self.heads.starts[operation] != self.releases[operation]:
                self.evaluate(self.genes)
                touch(self, 0, len(self.genes))
                self.stale = True
                refresh(self)
                return

    @method
    def holder(self, operation: int) -> int:
        heads, links, before = self.heads, self.shop.predecessors, self.previous[operation]
        found, ready = wide(self.size), wide(self.releases[operation])
        if not self.shop.movable[operation]:
            return found
        others = further(links, operation)
        for index in range(len(others) + 1):
            other = others[index - 1] if index else links.first[operation]
            push = max(heads.handovers[other], heads.ends[other] - self.durations[operation])
            if push > ready or (push == ready and below(self.rng, 2)):
                found, ready = wide(other), push
        push = heads.ends[before] + self.present_setups[operation]
        return wide(before) if push > ready or (push == ready and below(self.rng, 2)) else found

    @method
    def estimate_run(self, before: int, run: Indices, after: int, weight: float) -> float:
        shop, machine = self.shop, self.machines[run[0]]
        end, longest, added = wide(self.heads.ends[before]), 0, -wide(self.present_setups[after])
        for operation in run:
            setup = setup_after(self, machine, before, operation)
            start, handover, end = earliest_times(
                self.calendar,
                machine,
                max(job_ready(self, self.heads, operation), end + setup),
                greatest(shop.predecessors, self.heads.ends, operation),
                setup,
                self.durations[operation],
                self.leads[operation],
            )
            if not shop.movable[operation] and start != self.releases[operation]:
                return math.inf
            longest = max(longest, handover + greatest(shop.successors, self.tails, operation))
            before, added = wide(operation), added + setup - self.present_setups[operation]
        setup = setup_after(self, machine, before, after) if after < self.size else 0
        charge(self.clock, 20 + 24.0 * len(run))
        return max(longest, end + setup + self.tails[after]) + weight * (added + setup)

    @method
    def best_place(self, operation: int, option: int, weight: float) -> float:
        shop, heads, machine = self.shop, self.heads, self.shop.option_machines[option]
        sequence, time = sequence_of(self, machine), shop.option_times[option]
        ready, least_end = (
            job_ready(self, heads, operation),
            greatest(shop.predecessors, heads.ends, operation),
        )
        tail, end_tail = (
            greatest(shop.successors, self.tails, operation),
            greatest(shop.successors, self.end_tails, operation),
        )
        first, last = insertion_window(self, sequence, least_end, tail)
        least = math.inf
        for place in range(first, last + 1):
            before = wide(sequence[place - 1]) if place else self.size
            after = wide(sequence[place]) if place < len(sequence) else self.size
            setup = setup_after(self, machine, before, operation)
            onward = setup_after(self, machine, operation, after) if after < self.size else 0
            _, handover, end = earliest_times(
                self.calendar,
                machine,
                max(ready, heads.ends[before] + setup),
                least_end,
                setup,
                time,
                shop.option_leads[option],
            )
            path = max(handover + tail, end + end_tail, end + onward + self.tails[after])
            value = path + weight * (time + setup + onward - self.present_setups[after])
            if value < least:
                least, self.found_place = value, place
        charge(self.clock, 65 + 20.0 * (last - first))
        return least


@inline
def setup_after(model: PrintShop, machine: int, before: int, operation: int) -> int:
    costs, old, new = (
        model.setups[unsigned(machine)],
        model.features[unsigned(before)],
        model.features[unsigned(operation)],
    )
    if before == model.size:
        return wide(max(costs[SHRINK], costs[GROW]) + costs[NEW_COLOUR] + costs[NEW_VARNISH])
    resize = costs[SHRINK] * (new[SIZE] < old[SIZE]) + costs[GROW] * (new[SIZE] > old[SIZE])
    return (
        resize
        + costs[NEW_COLOUR] * (old[COLOUR] != new[COLOUR])
        + costs[NEW_VARNISH] * (old[VARNISH] != new[VARNISH])
    )


@inline
def job_ready(model: PrintShop, times: Times, operation: int) -> int:
    return max(
        model.releases[operation], greatest(model.shop.predecessors, times.handovers, operation)
    )


@inline
def last_end(model: PrintShop, times: Times) -> int:
    makespan = 0
    for sink in model.shop.sinks:
        makespan = max(makespan, times.ends[sink])
    return makespan


@kernel
def count_back(model: PrintShop, high: int) -> None:
    """The tails up to a rank, from the latest times that keep the horizon."""
    shop, horizon = model.shop, model.horizon
    for back in range(high + 1):
        operation = unsigned(model.genes[np.uint64(high - back)])
        after = model.following[operation]
        end_tail = max(
            greatest(shop.successors, model.end_tails, operation),
            model.tails[after] + model.present_setups[after],
        )
        start, end = latest_times(
            model.calendar,
            model.machines[operation],
            horizon - greatest(shop.successors, model.tails, operation),
            horizon - end_tail,
            model.present_setups[operation],
            model.durations[operation],
            model.leads[operation],
        )
        if not shop.movable[operation]:
            start = min(start, model.releases[operation])
        model.tails[operation], model.end_tails[operation] = horizon - start, horizon - end
