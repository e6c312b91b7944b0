"""Keys as genes: each is a whole number of 2^-31."""

import math

import numpy as np

from ...core.arrays import Floats, Ints, count_up, sort_order, sorting_price
from ...core.clock import charge, expired
from ...core.component import parameter
from ...core.model import copy_genes, load, overwrite, wake_all
from ...core.rng import normal, uniform
from ...native.jit import inline
from ...native.structs import method
from ...search.random_keys.decoder import Decoder
from ...search.random_keys.variation import reflected
from ...search.trajectory.moves import Move
from ...search.trajectory.ruin import Recreate
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from ..orders.decoders import AnySuccessor

KEY_STEPS = 2.0**31


@inline
def as_gene(key: float) -> int:
    return int(key * KEY_STEPS)


class SameKeys(Decoder, name="order"):
    """The keys are the solution."""

    def prepare(self) -> None:
        self.key_count = self.model.size

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        for i in range(len(keys)):
            genes[i] = as_gene(keys[i])
        charge(self.clock, 0.5 * len(keys))
        return self.model.evaluate(genes)

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        for i in range(len(keys)):
            keys[i] = genes[i] / KEY_STEPS
        charge(self.clock, 0.5 * len(keys))


class NudgeKey(Move, name="nudge"):
    """One key goes up or down by a random step. Going the other way is then tabu."""

    deviation: float = parameter(0.2, "the steps' standard deviation", 1e-9, 10)
    changed: Ints
    index: int
    # A step is drawn once in each round, which `count` begins, so that probing it again agrees.
    round: int
    steps: Floats
    drawn_at: Ints
    cost: float

    def prepare(self) -> None:
        self.changed = self.model.genes.copy()
        self.steps, self.drawn_at = (
            np.empty(2 * self.model.size),
            np.full(2 * self.model.size, -1, np.int32),
        )

    @method
    def count(self) -> int:
        self.round = (self.round + 1) & 0x7FFFFFFF
        return 2 * self.model.size

    @method
    def probe(self, index: int, bound: float) -> float:
        if self.drawn_at[index] != self.round:
            self.steps[index] = math.copysign(self.deviation * normal(self.rng), (index & 1) - 0.5)
            self.drawn_at[index] = self.round
        self.index = index
        copy_genes(self.model, self.changed, self.model.genes)
        self.changed[index >> 1] = as_gene(
            reflected(self.changed[index >> 1] / KEY_STEPS + self.steps[index])
        )
        self.cost = self.model.evaluate(self.changed)
        charge(self.clock, 40)
        return self.cost

    @method
    def apply(self) -> None:
        overwrite(self.model, self.changed, self.index >> 1, (self.index >> 1) + 1)
        self.model.cost = self.cost
        wake_all(self.model)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.index, 0)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.index ^ 1, 0)


class BestKey(Recreate, name="best_key"):
    """The keys are drawn anew; then each in turn takes the best of a few random values."""

    tries: int = parameter(4, "values tried for each key", 1, 1000)
    trial: Ints

    def prepare(self) -> None:
        self.trial = self.model.genes.copy()

    @method
    def rebuild(self, chosen: Ints) -> None:
        model, trial = self.model, self.trial
        copy_genes(model, trial, model.genes)
        for element in chosen:
            trial[element] = as_gene(uniform(self.rng))
        least = model.evaluate(trial)
        for element in chosen:
            for _ in range(0 if expired(self.clock) else self.tries - 1):
                best, trial[element] = trial[element], as_gene(uniform(self.rng))
                cost = model.evaluate(trial)
                trial[element], least = (trial[element], cost) if cost < least else (best, least)
        load(model, trial, least)


class RankedKeys(AnySuccessor, name="successors"):
    """Ants order the elements, and the keys rise along that order."""

    keys: Floats
    spare: Ints

    def prepare(self) -> None:
        super().prepare()
        self.keys, self.spare = np.empty(self.model.size), self.model.genes.copy()

    @method
    def realise(self, route: Ints, genes: Ints) -> float:
        for place in range(len(route)):
            genes[route[place]] = as_gene((place + uniform(self.rng)) / len(route))
        return self.model.evaluate(genes)

    @method
    def trace(self, genes: Ints, route: Ints) -> None:
        for element in range(len(genes)):
            self.keys[element] = genes[element]
        count_up(route)
        sort_order(route, self.keys, self.spare)
        charge(self.clock, sorting_price(len(route)))
