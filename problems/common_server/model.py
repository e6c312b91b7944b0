"""The common server as the search sees it.

The genes are the order in which the server takes the jobs, then the machine at each position.
Operators on the order have the greedy decoder choose the machines; the problem's own moves choose
them freely.
"""

import math

import numpy as np

from ...components.core.arrays import Ints, IntTable, copy_into, highest, table_shape, unsigned
from ...components.core.clock import Clock, charge
from ...components.core.model import InstanceModel
from ...components.core.rng import Rng
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from .instance import ServerInstance

# With more jobs, the setups no longer fit in the processor's near caches.
CACHED_JOBS = 400


class Server(InstanceModel):
    """A state is when each machine is free, each one's last job, and when the server is free."""

    machines: int
    processing: Ints
    # By job and the job before it, with one more column for none.
    setups: IntTable
    # Row k is the state after the first k working jobs. It holds up to row `known`.
    states: IntTable
    known: int
    state: Ints
    starts: Ints

    def __init__(self, instance: ServerInstance, rng: Rng, clock: Clock) -> None:
        super().__init__(instance, rng, clock, 2 * instance.size)
        self.repairs, self.machines, self.processing = (
            True,
            min(instance.machines, self.size),
            instance.processing,
        )
        self.setups = self.shared(
            "setups",
            lambda: (
                np.pad(instance.setup.T, ((0, 0), (0, 1))).copy(order="C"),
                2.0 * self.size**2,
            ),
        )
        self.states = np.zeros(table_shape(self.size + 1, 2 * self.machines + 1), np.int32)
        self.states[0, self.machines : -1] = self.size
        self.state, self.starts = self.states[0].copy(), np.zeros(self.size, np.int32)

    @method
    def evaluate(self, genes: Ints) -> float:
        return self.evaluate_change(genes, 0, math.inf)

    @method
    def evaluate_change(self, genes: Ints, first: int, bound: float) -> float:
        """The paper's modified decoder: each job goes to the machine on which it ends first."""
        state, size, count = self.state, self.size, self.machines
        makespan = resume_at(self, first)
        for position in range(first, size):
            job, best, least = unsigned(genes[position]), 0, 1 << 62
            setups = self.setups[job]
            for machine in range(count):
                setup = setups[unsigned(state[count + machine])]
                start = max(state[machine], state[-1] if setup else 0) + setup
                best, least = machine if start < least else best, min(start, least)
            genes[size + position] = best
            makespan = max(makespan, serve(self, state, job, best))
            charge(self.clock, 10 + (1.7 if size <= CACHED_JOBS else 2.8) * count)
            if makespan > bound:
                break
        return float(makespan)

    @method
    def reindex(self, low: int, high: int) -> None:
        self.known = min(
            self.known, low - self.size if low >= self.size else 0 if high > self.size else low
        )


@inline
def serve(server: Server, state: Ints, job: int, machine: int) -> int:
    """Set a job up and run it. Returns its end. A setup of no length does not need the server."""
    here, last, own = (
        unsigned(machine),
        unsigned(server.machines + machine),
        unsigned(2 * server.machines),
    )
    setup = server.setups[unsigned(job), unsigned(state[last])]
    start = max(state[here], state[own] if setup else 0) + setup
    state[own] = start if setup else state[own]
    server.starts[unsigned(job)], state[here], state[last] = (
        start,
        start + server.processing[unsigned(job)],
        job,
    )
    return state[here]


@kernel
def resume_at(server: Server, first: int) -> int:
    """Make `server.state` that after the first working jobs. Returns the makespan so far."""
    genes, states = server.genes, server.states
    for position in range(server.known, first):
        copy_into(states[position + 1], states[position])
        serve(server, states[position + 1], genes[position], genes[server.size + position])
        charge(server.clock, 12)
    server.known = max(server.known, first)
    copy_into(server.state, states[first])
    charge(server.clock, 15.0 + server.machines)
    return server.state[highest(server.state[: server.machines])]


@kernel
def follow_genes(server: Server, genes: Ints, first: int, bound: float) -> float:
    """The makespan with the machines that the genes give, from the working state at `first`."""
    makespan = resume_at(server, first)
    for position in range(first, server.size):
        makespan = max(
            makespan, serve(server, server.state, genes[position], genes[server.size + position])
        )
        charge(server.clock, 4)
        if makespan > bound:
            break
    return float(makespan)
