"""Quality attribution: from the latest effects to a lasting opinion of each operator."""

from ..core.arrays import fill, total
from ..core.component import Component, parameter
from ..native.structs import method
from .arms import Arms


class Quality(Component, kind="quality"):
    @method
    def update(self, arms: Arms) -> None:
        """Revise `arms.qualities`. An operator that was not used keeps its quality."""
        raise NotImplementedError


class Immediate(Quality, name="immediate", cite="GE-AdEA, equation 1"):
    """The quality is the latest effect."""

    @method
    def update(self, arms: Arms) -> None:
        for arm in range(len(arms.uses)):
            if arms.uses[arm]:
                arms.qualities[arm] = arms.effects[arm]


class Learned(Quality, name="learned", cite="GE-AdEA, equation 2"):
    """A running average of the operator's share of all effects."""

    rate: float = parameter(0.1, "weight of the latest share", 0, 1)

    @method
    def update(self, arms: Arms) -> None:
        whole = total(arms.effects)
        for arm in range(len(arms.uses)):
            if whole > 0 and arms.uses[arm]:
                arms.qualities[arm] += self.rate * (arms.effects[arm] / whole - arms.qualities[arm])


class Average(Quality, name="average"):
    """A running average of the effect itself."""

    rate: float = parameter(0.05, "weight of the latest effect", 0, 1)

    @method
    def update(self, arms: Arms) -> None:
        for arm in range(len(arms.uses)):
            if arms.uses[arm]:
                # The first effects replace the initial quality, whose scale is arbitrary.
                rate = max(self.rate, arms.uses[arm] / arms.picks[arm])
                arms.qualities[arm] += rate * (arms.effects[arm] - arms.qualities[arm]) + 1e-100


class Utility(
    Quality, name="utility", cite="Reinforcement-learning hyper-heuristic, section 3.2.2"
):
    """From 20, one up for any good effect and one down for none, within 0 and 40."""

    discount: float = parameter(1, "each use shrinks the operator's later steps by this", 0, 1)
    begun: bool

    @method
    def update(self, arms: Arms) -> None:
        if not self.begun:
            fill(arms.qualities, 20.0)
            self.begun = True
        for arm in range(len(arms.uses)):
            if arms.uses[arm]:
                step = (1 if arms.effects[arm] > 0 else -1) * self.discount ** arms.picks[arm]
                arms.qualities[arm] = max(0.0, min(arms.qualities[arm] + step, 40.0))
