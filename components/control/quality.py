"""Quality attribution: from the latest effects to a lasting opinion of each operator."""

from ..arrays import total
from ..component import Component, parameter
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
