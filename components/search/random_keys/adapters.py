"""Operators on random keys, used in the slots for operators on solutions."""

import numpy as np

from ...core.arrays import FloatTable, Ints
from ...core.component import parameter
from ...core.operators import pick
from ...core.status import Status
from ...native.structs import method
from ..variation import Crossover, Mutation
from .decoder import Decoder
from .variation import KeyCrossover, KeyMutation, make_room_for_keys


class CrossoverOnKeys(Crossover, name="on_keys"):
    """Encode the parents as random keys, cross those, and decode the child."""

    crossover: KeyCrossover = parameter(None, "mixes the keys")
    decoder: Decoder = parameter("order", "turns keys into a solution")
    keys: FloatTable

    def prepare(self) -> None:
        self.keys = np.empty((3, self.decoder.key_count))
        make_room_for_keys(self, self.decoder.key_count)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        self.decoder.encode(mother, self.keys[0])
        self.decoder.encode(father, self.keys[1])
        pick(self.crossover).cross(status, self.keys[0], self.keys[1], self.keys[2])
        return self.decoder.decode(self.keys[2], child)


class MutationOnKeys(Mutation, name="on_keys"):
    """Encode the solution as random keys, mutate those, and decode them."""

    mutation: KeyMutation = parameter(None, "changes the keys")
    decoder: Decoder = parameter("order", "turns keys into a solution")
    keys: FloatTable

    def prepare(self) -> None:
        self.keys = np.empty((1, self.decoder.key_count))

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        self.decoder.encode(genes, self.keys[0])
        pick(self.mutation).mutate(status, self.keys[0])
        return self.decoder.decode(self.keys[0], genes)
