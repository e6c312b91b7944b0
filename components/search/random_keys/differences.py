"""The donors of differential evolution."""

from ...core.arrays import Floats
from ...core.clock import charge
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
    for i in range(len(donor)):
        donor[i] = reflected(origin[i] + scale * (ahead[i] - behind[i]))
    charge(rule.clock, 30 + 1.5 * len(donor))
