"""Iterative beam search for the makespan, from both ends of the order."""

import numpy as np

from ...components.core.arrays import Floats, Ints, IntTable, copy_into, count_up, fill, select_rank
from ...components.core.clock import charge, used
from ...components.core.component import parameter
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct, method
from .insertion import Neh, build_neh

# Keeps the tables of a wide beam on a large instance within some hundred megabytes.
MOST_CELLS = 1 << 22
FRONT, BACK, WORK_LEFT, FRONT_IDLE, BACK_IDLE = range(5)


class Level(Struct):
    """The nodes of one depth. A node's open jobs lie in its order between the placed ones at the
    ends. Row 5k + c of `states` holds, by machine, the quantity c of node k."""

    orders: IntTable
    placed_in_front: Ints
    states: IntTable


class Beam(Neh, name="beam", cite="Libralesso, Focke, Secardin and Jost 2022"):
    """For the makespan: from NEH, beam searches of doubling width. For other objectives, just
    NEH."""

    width: int = parameter(1000, "the widest beam", 1, 10**6)
    share: float = parameter(0.5, "most of the remaining budget that it may take", 0.001, 1)
    levels: list[Level]
    # Children: each one's parent, the place of its job in that order (negative: at the back), its
    # guide.
    children: IntTable
    guides: Floats
    ranking: Ints
    trial: IntTable

    def prepare(self) -> None:
        super().prepare()
        jobs, machines = self.model.times.shape
        self.width = width = max(1, min(self.width, MOST_CELLS // max(jobs, 5 * machines)))
        self.levels = [
            Level(
                orders=np.empty((width, jobs), np.int32),
                placed_in_front=np.empty(width, np.int32),
                states=np.empty((5 * width, machines), np.int32),
            )
            for _ in range(2)
        ]
        self.children, self.guides = (
            np.empty(((width + 1) * jobs, 2), np.int32),
            np.empty((width + 1) * jobs),
        )
        self.ranking, self.trial = (
            np.empty(width * jobs, np.int32),
            np.empty((5, machines), np.int32),
        )

    @method
    def build(self, genes: Ints) -> None:
        best, width, now = build_neh(self, genes), 1, used(self.clock)
        end = now + self.share * (1 - now)
        # A search takes about as long as all before it, and is of no use unless it ends.
        while not self.model.summed and width <= self.width and 2 * used(self.clock) - now < end:
            best = search_beam(self, width, best, genes, end)
            width *= 2


@inline
def place_job(
    state: IntTable, times: Ints, in_front: bool, side_times: Ints, side_idle: Ints
) -> int:
    """A node's side after a job has joined it. Returns the bound on the makespan."""
    own, other = state[FRONT if in_front else BACK], state[BACK if in_front else FRONT]
    idle, now, bound = state[FRONT_IDLE if in_front else BACK_IDLE], 0, 0
    for step in range(len(times)):
        machine = np.uint64(step if in_front else len(times) - 1 - step)
        side_idle[machine] = idle[machine] + max(0, now - own[machine])
        now = max(now, own[machine]) + times[machine]
        side_times[machine] = now
        bound = max(bound, now + state[WORK_LEFT, machine] - times[machine] + other[machine])
    return bound


@inline
def idle_share(times: Ints, idle: Ints) -> float:
    share = 0.0
    for machine in range(len(times)):
        share += idle[machine] / times[machine] if times[machine] else 1.0
    return share


@kernel
def branch(beam: Beam, level: Level, node: int, depth: int, best: float, count: int) -> int:
    """Add a node's children at the end that has fewer which could beat `best`, or higher bounds."""
    flow, state, order = beam.model, level.states[5 * node : 5 * node + 5], level.orders[node]
    first, weight = level.placed_in_front[node], (depth + 1) / flow.size
    out, front_count, front_sum = count, 0, 0.0
    for side in range(2):
        other, bounds = idle_share(state[1 - side], state[BACK_IDLE - side]), 0.0
        for place in range(first, first + flow.size - depth):
            bound = place_job(
                state, flow.times[order[place]], side == FRONT, beam.trial[0], beam.trial[1]
            )
            if bound < best:
                idle = other + idle_share(beam.trial[0], beam.trial[1])
                beam.guides[out] = bound * (weight + (1 - weight) * idle)
                beam.children[out, 0], beam.children[out, 1] = (
                    node,
                    place if side == FRONT else ~place,
                )
                out, bounds = out + 1, bounds + bound
        if side == FRONT:
            front_count, front_sum = out - count, bounds
    back_count = out - count - front_count
    charge(
        beam.clock,
        (flow.size - depth) * (14 + 5.0 * flow.times.shape[1])
        + 3.5 * flow.times.shape[1] * (out - count),
    )
    if (front_count, -front_sum) <= (back_count, -bounds):
        return count + front_count
    for child in range(count, count + back_count):
        beam.guides[child], beam.children[child, 1] = (
            beam.guides[child + front_count],
            beam.children[child + front_count, 1],
        )
    return count + back_count


@kernel
def make_child(beam: Beam, level: Level, child: int, depth: int, below: Level, slot: int) -> int:
    """Returns its bound, which is its makespan once all jobs are placed."""
    node, code = beam.children[child, 0], beam.children[child, 1]
    state, new = level.states[5 * node : 5 * node + 5], below.states[5 * slot : 5 * slot + 5]
    order, first, side = (
        below.orders[slot],
        level.placed_in_front[node],
        FRONT if code >= 0 else BACK,
    )
    copy_into(order, level.orders[node])
    source, target = (code, first) if side == FRONT else (~code, first + len(order) - depth - 1)
    order[source], order[target] = order[target], order[source]
    below.placed_in_front[slot], times = first + (side == FRONT), beam.model.times[order[target]]
    for row in range(5):
        copy_into(new[row], state[row])
    for machine in range(len(times)):
        new[WORK_LEFT, machine] -= times[machine]
    charge(beam.clock, 120 + 4.0 * len(times) + 0.2 * len(order))
    return place_job(state, times, side == FRONT, new[side], new[FRONT_IDLE + side])


@kernel
def search_beam(beam: Beam, width: int, best: float, genes: Ints, end: float) -> float:
    """Leaves any order better than `best` in `genes`."""
    flow, root, nodes = beam.model, beam.levels[0], 1
    count_up(root.orders[0])
    root.placed_in_front[0] = 0
    for row in range(5):
        fill(root.states[row], 0)
    for job in range(flow.size):
        for machine in range(flow.times.shape[1]):
            root.states[WORK_LEFT, machine] += flow.times[job, machine]
    for depth in range(flow.size):
        level, below, count = beam.levels[depth & 1], beam.levels[1 - (depth & 1)], 0
        for node in range(nodes):
            if used(beam.clock) >= end:
                return best
            count = branch(beam, level, node, depth, best, count)
        nodes = min(width, count)
        count_up(beam.ranking[:count])
        select_rank(beam.ranking[:count], beam.guides, max(0, nodes - 1))
        charge(beam.clock, 20 + 12.0 * count)
        for slot in range(nodes):
            bound = make_child(beam, level, beam.ranking[slot], depth, below, slot)
            if depth == flow.size - 1 and bound < best:
                best = bound
                copy_into(genes, below.orders[slot])
    return best
