"""The donors of differential evolution."""

from ...core.arrays import Floats
from ...core.clock import charge
from ...core.component import parameter
from ...core.members import Population, member_keys
from ...core.operators import Operator
from ...core.rng import Rng, below
from ...native.jit import kernel
from ...native.structs import method
from .variation import reflected


class Difference(Operator, kind="donor"):
    """A donor is a base member, plus the scaled difference of two others."""

    @method
    def base(self, low: int, high: int, target: int, best: int) -> int:
        raise NotImplementedError

    @method
    def guide(self, members: Population, low: int, high: int, base: int) -> int:
        """A member that the base is also pulled towards."""
        return base


class RandomBase(Difference, name="rand_1", cite="Storn and Price 1997"):
    """The base is a random member."""

    @method
    def base(self, low: int, high: int, target: int, best: int) -> int:
        return other_member(self.rng, low, high, target, target, target)


class BestBase(Difference, name="best_1", cite="Storn and Price 1997"):
    """The base is the best member."""

    @method
    def base(self, low: int, high: int, target: int, best: int) -> int:
        return best


class GuidedBase(Difference, name="current_to_best", cite="Zhang and Sanderson 2009"):
    """The base is the member itself, pulled towards a good one."""

    among: int = parameter(6, "that one is the best of so many random members", 1, 1000)

    @method
    def base(self, low: int, high: int, target: int, best: int) -> int:
        return target

    @method
    def guide(self, members: Population, low: int, high: int, base: int) -> int:
        best = low + below(self.rng, high - low)
        for _ in range(self.among - 1):
            rival = low + below(self.rng, high - low)
            best = rival if members.costs[rival] < members.costs[best] else best
        charge(self.clock, 4.0 * self.among)
        return best


@kernel
def other_member(rng: Rng, low: int, high: int, a: int, b: int, c: int) -> int:
    """A member that is none of these three, unless there are too few."""
    while True:
        slot = low + below(rng, high - low)
        if high - low < 4 or (slot != a and slot != b and slot != c):
            return slot


@kernel
def build_donor(
    rule: Difference,
    members: Population,
    low: int,
    high: int,
    target: int,
    best: int,
    scale: float,
    donor: Floats,
) -> None:
    base = rule.base(low, high, target, best)
    plus = other_member(rule.rng, low, high, target, base, base)
    minus = other_member(rule.rng, low, high, target, base, plus)
    origin, ahead, behind = (
        member_keys(members, base),
        member_keys(members, plus),
        member_keys(members, minus),
    )
    goal = member_keys(members, rule.guide(members, low, high, base))
    for i in range(len(donor)):
        donor[i] = reflected(origin[i] + scale * (ahead[i] - behind[i] + (goal[i] - origin[i])))
    charge(rule.clock, 30 + 1.5 * len(donor))
