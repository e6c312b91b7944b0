"""Parent selection."""

from ..arrays import Floats
from ..clock import charge
from ..component import Component, parameter
from ..native.structs import method
from ..rng import below


class Parents(Component, kind="parent selection"):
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
