"""Parent selection."""

import numpy as np

from ...core.arrays import Floats, Ints, count_up
from ...core.clock import charge
from ...core.component import Component, parameter
from ...core.rng import below, roulette, shuffle
from ...native.structs import method


class Parents(Component, kind="parent selection"):
    def make_room(self, population: int) -> None:
        """Allocate scratch space for this many members."""

    @method
    def choose(self, costs: Floats, draw: int) -> int:
        """A member's index. A generation's child k has draws 2k and 2k + 1 as its parents."""
        raise NotImplementedError


class Tournament(Parents, name="tournament"):
    """The best of a few members drawn at random."""

    size: int = parameter(2, "members drawn", 1, 1000)

    @method
    def choose(self, costs: Floats, draw: int) -> int:
        winner = below(self.rng, len(costs))
        for _ in range(self.size - 1):
            rival = below(self.rng, len(costs))
            winner = rival if costs[rival] < costs[winner] else winner
        charge(self.clock, 4.0 * self.size)
        return winner


class Ring(Parents, name="ring", cite="Nagata and Kobayashi 2013"):
    """In a random order, every member is the mother of one child and the father of the one
    before."""

    order: Ints

    def make_room(self, population: int) -> None:
        self.order = np.empty(population, np.int32)

    @method
    def choose(self, costs: Floats, draw: int) -> int:
        if draw == 0:
            count_up(self.order[: len(costs)])
            shuffle(self.rng, self.order[: len(costs)])
        charge(self.clock, 8)
        return self.order[(draw + 1) // 2 % len(costs)]


class Roulette(Parents, name="roulette", cite="Goldberg 1989"):
    """In proportion to fitness, which is 1 / (1 + cost)."""

    weights: Floats

    def make_room(self, population: int) -> None:
        self.weights = np.empty(population)

    @method
    def choose(self, costs: Floats, draw: int) -> int:
        for slot in range(len(costs) if draw == 0 else 0):
            self.weights[slot] = 1 / (1 + max(0.0, costs[slot]))
        charge(self.clock, 5 + 1.6 * len(costs))
        return roulette(self.rng, self.weights[: len(costs)])
