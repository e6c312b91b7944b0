"""Moves that keep or choose the machines themselves, and so reach every schedule that matters."""

import math

from ...components.core.arrays import Ints
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.model import copy_genes, overwrite, wake_all
from ...components.encodings.orders.mutations import move_gene
from ...components.native.jit import inline
from ...components.native.structs import method
from ...components.search.trajectory.moves import Move
from ...components.search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .model import Server, follow_genes


class ServerMove(Move):
    """Many moves leave the makespan as it is. With `balance`, a probe also sees the other
    machines."""

    model: Server
    balance: float = parameter(
        0, "weight, in probes, of the machines' mean end beside the last", 0, 1
    )
    changed: Ints
    first: int
    job: int
    cost: float
    # The machines' mean end in the working solution, as it was at this count of changes.
    mean_end: float
    measured_at: int

    def prepare(self) -> None:
        self.changed, self.measured_at = self.model.genes.copy(), -1

    @method
    def change(self, index: int, order: Ints, machines: Ints) -> int:
        """Make a move on a copy. Returns the first position changed, or -1 if it is no move."""
        raise NotImplementedError

    @method
    def probe(self, index: int, bound: float) -> float:
        server = self.model
        if self.balance and self.measured_at != server.change_count:
            follow_genes(server, server.genes, server.size, math.inf)
            self.mean_end, self.measured_at = mean_end(server), server.change_count
        copy_genes(server, self.changed, server.genes)
        self.first = self.change(index, self.changed[: server.size], self.changed[server.size :])
        charge(self.clock, 20)
        if self.first < 0:
            return math.inf
        self.cost = follow_genes(
            server, self.changed, self.first, math.inf if self.balance else bound
        )
        return self.cost + self.balance * (
            mean_end(server) - self.mean_end - (self.cost - server.cost)
        )

    @method
    def apply(self) -> None:
        size = self.model.size
        overwrite(self.model, self.changed, self.first, size)
        overwrite(self.model, self.changed, size + self.first, 2 * size)
        self.model.cost = self.cost
        wake_all(self.model)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.job, -1)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.job, -1)


@inline
def mean_end(server: Server) -> float:
    whole = 0
    for end in server.state[: server.machines]:
        whole += end
    return whole / server.machines


class JobExchange(ServerMove, name="exchange"):
    """Two jobs take each other's machine and turn at the server."""

    @method
    def count(self) -> int:
        return self.model.size**2

    @method
    def change(self, index: int, order: Ints, machines: Ints) -> int:
        a, b = divmod(index, len(order))
        self.job, order[a], order[b] = order[a], order[b], order[a]
        return min(a, b) if a != b else -1


class Transfer(ServerMove, name="transfer"):
    """A job takes another turn at the server, on any machine."""

    reach: int = parameter(5, "the turns are at most this far apart", 0, 10**6)

    @method
    def count(self) -> int:
        return self.model.size * (2 * min(self.reach, self.model.size) + 1) * self.model.machines

    @method
    def change(self, index: int, order: Ints, machines: Ints) -> int:
        reach = min(self.reach, len(order))
        rest, machine = divmod(index, self.model.machines)
        source, step = divmod(rest, 2 * reach + 1)
        target = source + step - reach
        if not 0 <= target < len(order) or (source == target and machines[source] == machine):
            return -1
        self.job, machines[source] = order[source], machine
        move_gene(order, source, target)
        move_gene(machines, source, target)
        return min(source, target)


class Retime(ServerMove, name="retime"):
    """A job keeps its machine, and takes a slightly earlier or later turn at the server."""

    reach: int = parameter(3, "the turns are at most this far apart", 1, 10**6)

    @method
    def count(self) -> int:
        return self.model.size * 2 * self.reach

    @method
    def change(self, index: int, order: Ints, machines: Ints) -> int:
        source, step = divmod(index, 2 * self.reach)
        target = source + step - self.reach + (step >= self.reach)
        if not 0 <= target < len(order):
            return -1
        self.job = order[source]
        move_gene(order, source, target)
        move_gene(machines, source, target)
        return min(source, target)


class SwapTails(ServerMove, name="swap_tails"):
    """From some turn on, two machines do each other's jobs."""

    @method
    def count(self) -> int:
        return self.model.size * self.model.machines

    @method
    def change(self, index: int, order: Ints, machines: Ints) -> int:
        first, other = divmod(index, self.model.machines)
        self.job, own = order[first], machines[first]
        for position in range(first, len(order)):
            machine = machines[position]
            machines[position] = other if machine == own else own if machine == other else machine
        charge(self.clock, 0.5 * (len(order) - first))
        return first if own != other else -1
