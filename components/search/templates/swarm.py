"""The selective discrete particle swarm."""

import numpy as np

from ...core.arrays import Floats, FloatTable, Ints, copy_into, lowest, table_shape
from ...core.clock import charge
from ...core.component import parameter
from ...core.members import clone, member, member_keys
from ...core.operators import pick
from ...core.rng import below
from ...core.status import in_time, note_success
from ...native.jit import kernel
from ...native.structs import method
from ..random_keys.decoder import Decoder
from ..random_keys.variation import KeyCrossover, make_room_for_keys
from .populations import PopulationSearch, finish_child

# A particle's moves: on its own way, towards its best, towards the swarm's best, and all three.
OWN_WAY, TO_OWN_BEST, TO_SWARM_BEST, COMBINED = range(4)


class ParticleSwarm(PopulationSearch, name="swarm", cite="Gunawan et al., S-DPSO"):
    """Selective discrete particle swarm: each particle tries four moves, and makes the best. The
    members are the particles' bests. An iteration moves every particle."""

    population: int = parameter(30, "particles", 2, 100_000)
    decoder: Decoder = parameter("order", "turns keys into a solution")
    inertia: KeyCrossover = parameter("reorder(share=0.9)", "mixes a particle with another")
    cognition: KeyCrossover = parameter("reorder(share=0.6)", "mixes its best with a particle")
    society: KeyCrossover = parameter("reorder(share=0.6)", "mixes the swarm's best with one")
    positions: FloatTable
    # The keys of each move, and of a step on the way to the combined one.
    options: FloatTable

    def key_count(self) -> int:
        return self.decoder.key_count

    def prepare(self) -> None:
        super().prepare()
        make_room_for_keys(self, self.key_count())
        self.positions = np.empty(table_shape(self.population, self.key_count()))
        self.options = np.empty((COMBINED + 2, self.key_count()))

    @method
    def adopt(self, slot: int) -> None:
        self.decoder.encode(member(self.members, slot), member_keys(self.members, slot))

    @method
    def populated(self) -> None:
        for slot in range(self.population):
            copy_into(self.positions[slot], member_keys(self.members, slot))

    @method
    def generation(self, low: int, high: int) -> None:
        members, costs = self.members, self.members.costs
        for particle in range(low, high):
            if not in_time(self.status):
                return
            other = low + (particle - low + 1 + below(self.rng, high - low - 1)) % (high - low)
            propose_moves(self, particle, other, low + lowest(costs[low:high]))
            slot = members.count + particle
            keys, genes = member_keys(members, slot), member(members, slot)
            finish_child(self, slot, best_option(self, keys, genes))
            copy_into(self.positions[particle], keys)
            note_success(self.status, costs[slot] < costs[particle])
            if costs[slot] < costs[particle]:
                clone(self.model, members, particle, slot)
            charge(self.clock, 60 + high - low)


@kernel
def propose_moves(swarm: ParticleSwarm, particle: int, other: int, leader: int) -> None:
    status, options, here = swarm.status, swarm.options, swarm.positions[particle]
    own_best, best = member_keys(swarm.members, particle), member_keys(swarm.members, leader)
    pick(swarm.inertia).cross(status, here, swarm.positions[other], options[OWN_WAY])
    pick(swarm.cognition).cross(status, own_best, here, options[TO_OWN_BEST])
    pick(swarm.society).cross(status, best, here, options[TO_SWARM_BEST])
    pick(swarm.cognition).cross(status, own_best, options[OWN_WAY], options[COMBINED + 1])
    pick(swarm.society).cross(status, best, options[COMBINED + 1], options[COMBINED])


@kernel
def best_option(swarm: ParticleSwarm, keys: Floats, genes: Ints) -> float:
    """Fill `keys` and `genes` with the best of the moves. Returns its cost."""
    best, least = 0, swarm.decoder.decode(swarm.options[0], genes)
    for option in range(1, COMBINED + 1):
        cost = swarm.decoder.decode(swarm.options[option], genes)
        if cost <= least:
            best, least = option, cost
    copy_into(keys, swarm.options[best])
    return least if best == COMBINED else swarm.decoder.decode(keys, genes)
