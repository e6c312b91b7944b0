"""Crossovers and mutations of random keys."""

import math

import numpy as np

from ...control.value import Value, share_value, whole_value
from ...core.arrays import Floats, Ints, copy_into, count_up, sort_order, sorting_price
from ...core.clock import Clock, charge
from ...core.component import Component, parameter
from ...core.operators import Operator
from ...core.rng import Rng, below, normal, shuffle, uniform
from ...core.status import Status
from ...native.jit import inline, kernel
from ...native.structs import method


@kernel
def random_keys(rng: Rng, clock: Clock, keys: Floats) -> None:
    for i in range(len(keys)):
        keys[i] = uniform(rng)
    charge(clock, 1.5 * len(keys))


@inline
def reflected(key: float) -> float:
    """Folded back into [0, 1). Clipping would pile keys up at the ends, where they tie."""
    folded = key - 2 * math.floor(key / 2) if abs(key) < 1e9 else 0.5
    return min(folded, 2 - folded, 1 - 1e-12)


class KeyCrossover(Operator, kind="key crossover"):
    def make_room(self, key_count: int) -> None:
        """Allocate scratch space for this many keys."""

    @method
    def cross(self, status: Status, first: Floats, second: Floats, child: Floats) -> None:
        """`first` is the elite parent, or the donor."""
        raise NotImplementedError


def make_room_for_keys(holder: Component, key_count: int) -> None:
    """For the key crossovers in a component's slots, those of a selector included."""
    for part in holder.parts():
        for option in part.parts() if getattr(part, "adaptive", False) else [part]:
            if isinstance(option, KeyCrossover):
                option.make_room(key_count)


class UniformKeys(KeyCrossover, name="uniform", cite="Spears and De Jong 1991"):
    """Each key comes from the first parent with some chance, and one always: DE's binomial."""

    bias: Value = parameter(0.7, "the chance", 0, 1)

    @method
    def cross(self, status: Status, first: Floats, second: Floats, child: Floats) -> None:
        bias = self.bias.value(status)
        for i in range(len(child)):
            one, other = first[i], second[i]
            child[i] = one if uniform(self.rng) < bias else other
        forced = below(self.rng, len(child))
        child[forced] = first[forced]
        charge(self.clock, 20 + 2.5 * len(child))


class ExponentialKeys(KeyCrossover, name="exponential", cite="Storn and Price 1997"):
    """A run of keys comes from the first parent."""

    bias: Value = parameter(0.9, "the chance that the run goes on", 0, 1)

    @method
    def cross(self, status: Status, first: Floats, second: Floats, child: Floats) -> None:
        bias, place = self.bias.value(status), below(self.rng, len(child))
        copy_into(child, second)
        charge(self.clock, 20 + 0.3 * len(child))
        for _ in range(len(child)):
            child[place] = first[place]
            place = place + 1 if place + 1 < len(child) else 0
            charge(self.clock, 2.5)
            if uniform(self.rng) >= bias:
                break


class BlendKeys(KeyCrossover, name="blend", cite="Eshelman and Schaffer 1993"):
    """Each key is drawn from between the parents' keys, and a little beyond."""

    reach: Value = parameter(0.3, "how far beyond, as a share of their distance", 0, 10)

    @method
    def cross(self, status: Status, first: Floats, second: Floats, child: Floats) -> None:
        reach = self.reach.value(status)
        for i in range(len(child)):
            share = (1 + 2 * reach) * uniform(self.rng) - reach
            child[i] = reflected(first[i] + share * (second[i] - first[i]))
        charge(self.clock, 20 + 4.0 * len(child))


class OnePointKeys(KeyCrossover, name="one_point"):
    """The first parent's keys up to a random point, and the second's from there on."""

    @method
    def cross(self, status: Status, first: Floats, second: Floats, child: Floats) -> None:
        copy_into(child, second)
        copy_into(child, first[: 1 + below(self.rng, len(child))])
        charge(self.clock, 20 + 0.4 * len(child))


class ReorderKeys(KeyCrossover, name="reorder", cite="Gunawan et al., S-DPSO"):
    """The first parent's order, in which some elements are put in the order of the second."""

    share: Value = parameter(0.6, "of the elements", 0, 1)
    elements: Ints
    reordered: Ints
    spare: Ints

    def make_room(self, key_count: int) -> None:
        self.elements, self.reordered, self.spare = np.empty((3, key_count), np.int32)

    @method
    def cross(self, status: Status, first: Floats, second: Floats, child: Floats) -> None:
        count = math.ceil(share_value(self.share, status) * len(child))
        count_up(self.elements)
        shuffle(self.rng, self.elements)
        places, reordered = self.elements[:count], self.reordered[:count]
        copy_into(reordered, places)
        sort_order(places, first, self.spare)
        sort_order(reordered, second, self.spare)
        copy_into(child, first)
        for rank in range(count):
            child[reordered[rank]] = first[places[rank]]
        charge(self.clock, 2 * sorting_price(count) + 3.0 * len(child))


class KeyMutation(Operator, kind="key mutation"):
    @method
    def mutate(self, status: Status, keys: Floats) -> None:
        raise NotImplementedError


class ResetKeys(KeyMutation, name="reset"):
    """Some keys are drawn anew."""

    strength: Value = parameter(1, "keys changed", 1)

    @method
    def mutate(self, status: Status, keys: Floats) -> None:
        for _ in range(whole_value(self.strength, status, len(keys))):
            keys[below(self.rng, len(keys))] = uniform(self.rng)
            charge(self.clock, 5)


class GaussianKeys(KeyMutation, name="gaussian"):
    """Some keys get normal noise."""

    strength: Value = parameter(1, "keys changed", 1)
    deviation: Value = parameter(0.1, "its standard deviation", 0, 1)

    @method
    def mutate(self, status: Status, keys: Floats) -> None:
        deviation = self.deviation.value(status)
        for _ in range(whole_value(self.strength, status, len(keys))):
            i = below(self.rng, len(keys))
            keys[i] = reflected(keys[i] + deviation * normal(self.rng))
            charge(self.clock, 35)


class InvertKeys(KeyMutation, name="invert", cite="Andrade et al. 2019"):
    """Each key, with some chance, becomes 1 less itself."""

    rate: Value = parameter(0.027, "the chance", 0, 1)

    @method
    def mutate(self, status: Status, keys: Floats) -> None:
        rate = self.rate.value(status)
        for i in range(len(keys)):
            if uniform(self.rng) < rate:
                keys[i] = reflected(1 - keys[i])
        charge(self.clock, 10 + 2.0 * len(keys))
