"""Operator selection: from qualities to the next choice."""

import math

from ..core.arrays import highest, lowest, total
from ..core.clock import charge
from ..core.component import Component, parameter
from ..core.rng import Rng, below, roulette, uniform
from ..native.jit import inline
from ..native.structs import method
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


@inline
def best_arm(rng: Rng, arms: Arms) -> int:
    """The operator of the highest quality; ties are broken by a random place to start."""
    count = len(arms.qualities)
    best = first = below(rng, count)
    for step in range(1, count):
        arm = first + step if first + step < count else first + step - count
        best = arm if arms.qualities[arm] > arms.qualities[best] else best
    return best


class UniformChoice(Selection, name="uniform"):
    """Every operator is as likely as any other, whatever it did."""


class RoundRobin(Selection, name="round_robin"):
    """The operators take turns."""

    @method
    def choose(self, arms: Arms) -> int:
        return lowest(arms.picks)


class Pursuit(Selection, name="pursuit", cite="Thierens 2005"):
    """Adaptive pursuit: the best operator's probability moves up, and the others' to the floor."""

    floor: float = parameter(0.05, "least probability of any operator", 0, 1)
    rate: float = parameter(0.1, "share of the way moved at each update", 0, 1)

    @method
    def update(self, arms: Arms) -> None:
        count, best = len(arms.qualities), best_arm(self.rng, arms)
        floor = min(self.floor, 1 / count) + 1e-30
        for arm in range(count):
            goal = 1 - (count - 1) * floor if arm == best else floor
            arms.probabilities[arm] += self.rate * (goal - arms.probabilities[arm])


class UpperBound(Selection, name="ucb", cite="Auer, Cesa-Bianchi and Fischer 2002"):
    """UCB1: the highest quality, relative to the best, plus a bonus for being little tried."""

    exploration: float = parameter(1, "weight of the bonus", 0, 1000)

    @method
    def choose(self, arms: Arms) -> int:
        chosen = lowest(arms.picks)
        if arms.picks[chosen] == 0:
            return chosen
        scale = max(arms.qualities[highest(arms.qualities)], 1e-300)
        spread, top = 2 * math.log(total(arms.picks)), -math.inf
        for arm in range(len(arms.picks)):
            bonus = self.exploration * math.sqrt(spread / arms.picks[arm])
            if arms.qualities[arm] / scale + bonus > top:
                chosen, top = arm, arms.qualities[arm] / scale + bonus
        charge(self.clock, 10 + 5.0 * len(arms.picks))
        return chosen


class EpsilonGreedy(Selection, name="epsilon_greedy", cite="Sutton and Barto 1998"):
    """The best operator, or now and then a random one. Each is tried once first."""

    epsilon: float = parameter(0.1, "chance of a random operator", 0, 1)
    decay: bool = parameter("false", "divide the chance by the square root of the choices so far")

    @method
    def choose(self, arms: Arms) -> int:
        rarest = lowest(arms.picks)
        if arms.picks[rarest] == 0:
            return rarest
        chance = self.epsilon / math.sqrt(total(arms.picks)) if self.decay else self.epsilon
        if uniform(self.rng) < chance:
            return below(self.rng, len(arms.picks))
        return best_arm(self.rng, arms)


class Softmax(Selection, name="softmax", cite="Sutton and Barto 1998"):
    """Probabilities grow exponentially with quality."""

    temperature: float = parameter(0.3, "relative to the highest quality", 1e-6, 1000)

    @method
    def update(self, arms: Arms) -> None:
        top = max(arms.qualities[highest(arms.qualities)], 1e-300)
        for arm in range(len(arms.picks)):
            arms.probabilities[arm] = math.exp((arms.qualities[arm] / top - 1) / self.temperature)
        charge(self.clock, 10.0 * len(arms.picks))
        whole = total(arms.probabilities)
        for arm in range(len(arms.picks)):
            arms.probabilities[arm] = (
                arms.probabilities[arm] / whole if whole else 1 / len(arms.picks)
            )


class FixedChoice(Selection, name="fixed"):
    """The first operator has a fixed probability, and the others share the rest."""

    first: float = parameter(None, "the probability", 0, 1)

    @method
    def choose(self, arms: Arms) -> int:
        others = len(arms.picks) - 1
        return 1 + below(self.rng, others) if others and uniform(self.rng) >= self.first else 0
