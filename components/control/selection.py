"""Operator selection: from qualities to the next choice."""

from ..arrays import total
from ..component import Component, parameter
from ..native.structs import method
from ..rng import roulette
from .arms import Arms


class Selection(Component, kind="operator selection"):
    @method
    def update(self, arms: Arms) -> None:
        """The qualities have changed: revise `arms.probabilities`."""

    @method
    def choose(self, arms: Arms) -> int:
        return roulette(self.rng, arms.probabilities)


class Proportional(Selection, name="proportional", cite="GE-AdEA, equation 3"):
    """Probability matching: each operator gets the floor, and of the rest its share of quality."""

    floor: float = parameter(0, "least probability of any operator", 0, 1)

    @method
    def update(self, arms: Arms) -> None:
        count, whole = len(arms.qualities), total(arms.qualities)
        floor = min(self.floor, 1 / count)
        for arm in range(count):
            share = arms.qualities[arm] / whole if whole > 0 else 1 / count
            arms.probabilities[arm] = floor + (1 - count * floor) * share
