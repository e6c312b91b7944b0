"""Adaptive operator selection. It knows nothing of what its operators do."""

import math
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, fill
from ..core.clock import charge
from ..core.component import parameter
from ..core.operators import Operator
from ..core.status import Status
from ..native.jit import kernel
from ..native.structs import method
from .arms import Arms, new_arms
from .effects import MAX_WINDOW, Effect
from .feedback import Feedback
from .quality import Quality
from .selection import Selection


class Adaptive(Operator, name="adaptive", cite="Aleti and Moser 2016"):
    """Stands in any operator slot and learns which of several operators to use."""

    operators: list[Operator] = parameter(None, "the operators, all of the slot's kind")
    feedback: Feedback = parameter("phenotype", "what is observed of a solution")
    effect: Effect = parameter("ancestor", "what counts as doing good")
    quality: Quality = parameter("learned", "how effects add up")
    select: Selection = parameter("proportional(floor=0.05)", "how the next one is chosen")
    window: int = parameter(0, "uses to see before learning; 0: every iteration", 0, MAX_WINDOW)
    per_work: bool = parameter("false", "credit effects per unit of work, not per use")
    arms: Arms
    chosen_at: float
    chosen: int
    count: int
    used_arms: Ints
    parents: Floats
    children: Floats
    effects: Floats
    efforts: Floats

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        if any(option.component is cls for option in values["operators"]):
            return "adaptive cannot choose another adaptive: put all operators in one list"
        return None

    def prepare(self) -> None:
        self.adaptive = True
        self.arms = new_arms(len(self.operators))
        self.used_arms = np.empty(MAX_WINDOW, np.int32)
        self.parents, self.children, self.effects, self.efforts = np.empty((4, MAX_WINDOW))

    @method
    def next_operator(self) -> Operator:  # type: ignore[override]
        self.chosen = self.select.choose(self.arms)
        self.arms.picks[self.chosen] += 1
        charge(self.clock, 20 + 2.0 * len(self.operators))
        self.chosen_at = self.clock.spent
        return self.operators[self.chosen]

    @method
    def credit(
        self, status: Status, parent: Ints, before: float, child: Ints, after: float
    ) -> None:
        if not math.isfinite(before - after):
            return
        use = self.count
        self.used_arms[use] = self.chosen
        self.efforts[use] = self.clock.spent - self.chosen_at if self.per_work else 1.0
        self.parents[use] = self.feedback.observe(status, parent, before)
        self.children[use] = self.feedback.observe(status, child, after)
        self.count += 1
        charge(self.clock, 15)
        if self.count == MAX_WINDOW:
            self.adapt()

    @method
    def adapt(self) -> None:
        count = self.count
        if count >= max(1, self.window):
            self.effect.assess(
                self.used_arms[:count],
                self.parents[:count],
                self.children[:count],
                self.effects[:count],
            )
            average_effects(self)
            self.quality.update(self.arms)
            self.select.update(self.arms)
            self.count = 0
            charge(self.clock, 30 + 8.0 * len(self.operators) + 3.0 * count)


@kernel
def average_effects(selector: Adaptive) -> None:
    arms = selector.arms
    fill(arms.uses, 0.0)
    fill(arms.effects, 0.0)
    fill(arms.efforts, 0.0)
    for use in range(selector.count):
        arms.uses[selector.used_arms[use]] += 1
        arms.efforts[selector.used_arms[use]] += selector.efforts[use]
        arms.effects[selector.used_arms[use]] += selector.effects[use]
    for arm in range(len(arms.uses)):
        arms.effects[arm] /= max(1.0, arms.efforts[arm])
