"""Ruins of lists."""

import numpy as np

from ...core.arrays import Flags, Ints
from ...core.clock import charge
from ...core.component import parameter
from ...core.rng import below, uniform
from ...native.jit import kernel
from ...native.structs import method
from ...pricing.model import freshen
from ...pricing.neighbours import NearRuin, fill_with_near
from .model import NOWHERE, ListModel


class StringRuin(NearRuin, name="strings", cite="Christiaens and Vanden Berghe 2020"):
    """One string from each of the lists that pass nearest to a random element."""

    longest: int = parameter(10, "elements in a string", 1, 10**9)
    split: float = parameter(0.5, "the chance that a stretch inside a string is spared", 0, 1)
    model: ListModel
    ruined: Flags

    def prepare(self) -> None:
        super().prepare()
        self.ruined = np.zeros(self.model.count, np.uint8)

    @method
    def choose(self, chosen: Ints) -> None:
        model, count, width = self.model, 0, self.nearest.shape[1]
        freshen(model)
        seed = below(self.rng, model.size)
        for rank in range(-1, width or min(model.size, 4 * len(chosen))):
            if count == len(chosen):
                break
            element = seed
            if rank >= 0:
                element = self.nearest[seed, rank] if width else below(self.rng, model.size)
            index = model.homes[element]
            if index != NOWHERE and not self.ruined[index]:
                self.ruined[index] = 1
                count = take_string(self, element, chosen, count)
            charge(self.clock, 2)
        for element in chosen[:count]:
            self.ruined[model.homes[element]] = 0
        fill_with_near(self, chosen, count, seed)


@kernel
def take_string(ruin: StringRuin, element: int, chosen: Ints, count: int) -> int:
    """One that spans this element. Returns how many are then chosen."""
    model, rng = ruin.model, ruin.rng
    index, place = model.homes[element], model.places[element]
    room = model.lengths[index]
    length, spared = min(1 + below(rng, min(ruin.longest, room)), len(chosen) - count), 0
    if 1 < length < room and uniform(rng) < ruin.split:
        spared = 1 + below(rng, room - length)
    earliest, latest = max(0, place - length - spared + 1), min(place, room - length - spared)
    low, gap = earliest + below(rng, latest - earliest + 1), 1 + below(rng, length - 1)
    for step in range(length):
        taken = model.items[index, low + step + spared * (step >= gap)]
        chosen[count + step], ruin.taken[taken] = taken, 1
    charge(ruin.clock, 30 + 2.0 * length)
    return count + length


class ListRuin(NearRuin, name="whole_list"):
    """As much as may be of one list, the shorter of two, and then what is near it."""

    model: ListModel

    @method
    def choose(self, chosen: Ints) -> None:
        model = self.model
        freshen(model)
        one, other = below(self.rng, max(1, model.top)), below(self.rng, max(1, model.top))
        index = other if 0 < model.lengths[other] < model.lengths[one] else one
        count = min(len(chosen), model.lengths[index])
        low = below(self.rng, model.lengths[index] - count + 1)
        for step in range(count):
            chosen[step] = model.items[index, low + step]
            self.taken[chosen[step]] = 1
        seed = chosen[count // 2] if count else below(self.rng, model.size)
        charge(self.clock, 20 + 2.0 * count)
        fill_with_near(self, chosen, count, seed)
