"""Classic and flexible job shops, which pay nothing for setups and calendars."""

import math

import numpy as np

from ....components.core.arrays import Indices, unsigned
from ....components.core.clock import charge
from ....components.core.rng import below
from ....components.native.structs import method
from .model import ShopModel, Times, further, greatest, insertion_window, sequence_of


class PlainShop(ShopModel):
    @method
    def schedule(self, times: Times, operation: int, option: int, before: int) -> None:
        start = max(greatest(self.shop.predecessors, times.ends, operation), times.ends[before])
        times.starts[operation], times.ends[operation] = (
            start,
            start + self.shop.option_times[option],
        )
        charge(self.clock, 8)

    @method
    def retime(self, low: int, high: int) -> None:
        shop, starts, ends, tails = self.shop, self.heads.starts, self.heads.ends, self.tails
        for gene in self.genes[low : self.size]:
            operation = unsigned(gene)
            start = max(
                greatest(shop.predecessors, ends, operation), ends[self.previous[operation]]
            )
            starts[operation], ends[operation] = start, start + self.durations[operation]
        for back in range(high + 1):
            operation = unsigned(self.genes[np.uint64(high - back)])
            after = max(
                greatest(shop.successors, tails, operation), tails[self.following[operation]]
            )
            tails[operation] = after + self.durations[operation]
        makespan = 0
        for sink in shop.sinks:
            makespan = max(makespan, ends[sink])
        self.cost = makespan
        price = 3.5 if shop.predecessors.branched or shop.successors.branched else 2.0
        charge(self.clock, 30 + price * (self.size - low + high) + len(shop.sinks))

    @method
    def holder(self, operation: int) -> int:
        ends, start, links = self.heads.ends, self.heads.starts[operation], self.shop.predecessors
        in_job, on_machine = links.first[operation], self.previous[operation]
        if links.branched:
            for other in further(links, operation):
                if ends[other] > ends[in_job] or (
                    ends[other] == ends[in_job] and below(self.rng, 2)
                ):
                    in_job = other
        if ends[on_machine] == start and (ends[in_job] != start or below(self.rng, 2)):
            return on_machine
        return in_job

    @method
    def estimate_run(self, before: int, run: Indices, after: int, weight: float) -> float:
        """As Balas and Vazacopoulos (1998)."""
        shop, ends = self.shop, self.heads.ends
        end, longest = int(ends[before]), 0
        for operation in run:
            end = max(end, greatest(shop.predecessors, ends, operation)) + self.durations[operation]
            longest = max(longest, end + greatest(shop.successors, self.tails, operation))
        charge(self.clock, 8 + 2.0 * len(run))
        return float(max(longest, end + self.tails[after]))

    @method
    def job_path(self, operation: int) -> float:
        charge(self.clock, 6)
        ready = greatest(self.shop.predecessors, self.heads.ends, operation)
        return float(ready + greatest(self.shop.successors, self.tails, operation))

    @method
    def best_place(self, operation: int, option: int, weight: float) -> float:
        shop, ends, tails = self.shop, self.heads.ends, self.tails
        sequence = sequence_of(self, shop.option_machines[option])
        ready, after = (
            greatest(shop.predecessors, ends, operation),
            greatest(shop.successors, tails, operation),
        )
        first, last = insertion_window(self, sequence, ready, after)
        least = math.inf
        for place in range(first, last + 1):
            head = max(ready, ends[sequence[place - 1]] if place else 0)
            path = head + max(after, tails[sequence[place]] if place < len(sequence) else 0)
            if path < least:
                least, self.found_place = path, place
        charge(self.clock, 30 + 3.0 * (last - first))
        return least + (1 + weight) * shop.option_times[option]
