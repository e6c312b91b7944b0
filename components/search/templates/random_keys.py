"""Searches whose members are random keys: BRKGA and differential evolution."""

from ...control.value import Value, share_value
from ...core.arrays import Floats, lowest
from ...core.clock import charge
from ...core.component import parameter
from ...core.members import exchange, member, member_keys
from ...core.operators import Operator, pick
from ...core.rng import below, uniform
from ...core.status import in_time, note_success
from ...native.jit import kernel
from ...native.structs import method
from ..random_keys.decoder import Decoder
from ..random_keys.differences import Difference, build_donor
from ..random_keys.variation import KeyCrossover, KeyMutation, make_room_for_keys, random_keys
from .populations import PopulationSearch, finish_child, rank_members


class KeySearch(PopulationSearch):
    decoder: Decoder = parameter("order", "turns keys into a solution")
    crossover: KeyCrossover = parameter("uniform", "mixes two vectors of keys")
    mutation: KeyMutation | None = parameter("none", "changes a child's keys")
    mutation_rate: Value = parameter(0.1, "chance that a child is mutated", 0, 1, "mutation")

    def key_count(self) -> int:
        return self.decoder.key_count

    def prepare(self) -> None:
        super().prepare()
        make_room_for_keys(self, self.key_count())

    @method
    def adopt(self, slot: int) -> None:
        self.decoder.encode(member(self.members, slot), member_keys(self.members, slot))


@kernel
def credit_child(search: KeySearch, slot: Operator, parent: int, child: int) -> None:
    members = search.members
    if slot.adaptive:
        before, after = members.costs[parent], members.costs[child]
        slot.credit(search.status, member(members, parent), before, member(members, child), after)


@kernel
def decode_child(search: KeySearch, slot: int) -> None:
    members = search.members
    finish_child(
        search, slot, search.decoder.decode(member_keys(members, slot), member(members, slot))
    )
    charge(search.clock, 40)


@kernel
def breed_keys(search: KeySearch, first: Floats, second: Floats, parent: int, slot: int) -> None:
    """Cross, perhaps mutate, and decode into `slot`. The child is judged against `parent`."""
    status, keys = search.status, member_keys(search.members, slot)
    pick(search.crossover).cross(status, first, second, keys)
    mutation = search.mutation
    mutated = False
    if mutation and uniform(search.rng) < search.mutation_rate.value(status):
        pick(mutation).mutate(status, keys)
        mutated = True
    decode_child(search, slot)
    credit_child(search, search.crossover, parent, slot)
    if mutation and mutated:
        credit_child(search, mutation, parent, slot)
    note_success(status, search.members.costs[slot] < search.members.costs[parent])


@kernel
def adapt_operators(search: KeySearch) -> None:
    search.crossover.adapt()
    if search.mutation:
        search.mutation.adapt()


class BiasedRandomKeys(KeySearch, name="brkga", cite="Goncalves and Resende 2011"):
    """Biased random-key GA: the elite stays, mutants come in, and every child has an elite
    parent."""

    elite: Value = parameter(0.2, "share of the members that stays", 0, 1)
    mutants: Value = parameter(0.15, "share that is replaced by random keys", 0, 1)

    @method
    def generation(self, low: int, high: int) -> None:
        members, size, ranking = self.members, high - low, self.ranking
        rank_members(self, low, high)
        elite = max(1, min(int(share_value(self.elite, self.status) * size), size - 1))
        mutants = int(share_value(self.mutants, self.status) * size)
        for place in range(elite, size):
            if not in_time(self.status):
                return
            slot = members.count + low + place
            if place < elite + mutants:
                random_keys(self.rng, self.clock, member_keys(members, slot))
                decode_child(self, slot)
            else:
                first = low + ranking[below(self.rng, elite)]
                second = low + ranking[elite + below(self.rng, size - elite)]
                breed_keys(
                    self, member_keys(members, first), member_keys(members, second), first, slot
                )
        for place in range(elite, size):
            exchange(members, low + ranking[place], members.count + low + place)
        adapt_operators(self)


class DifferentialEvolution(KeySearch, name="de", cite="Storn and Price 1997"):
    """Differential evolution: each member is crossed with a donor, and replaced unless that is
    worse."""

    donor: Difference = parameter("rand_1", "builds the donor from other members")
    scale: Value = parameter(0.5, "weight of a difference", 0, 2)
    donor_keys: Floats

    def prepare(self) -> None:
        super().prepare()
        self.donor_keys = self.members.keys[0].copy()

    @method
    def generation(self, low: int, high: int) -> None:
        members = self.members
        best = low + lowest(members.costs[low:high])
        for target in range(low, high):
            if not in_time(self.status):
                return
            slot, scale = members.count + target, self.scale.value(self.status)
            build_donor(pick(self.donor), members, low, high, target, best, scale, self.donor_keys)
            breed_keys(self, self.donor_keys, member_keys(members, target), target, slot)
            credit_child(self, self.donor, target, slot)
            if members.costs[slot] <= members.costs[target]:
                exchange(members, target, slot)
                best = target if members.costs[target] < members.costs[best] else best
        self.donor.adapt()
        adapt_operators(self)
