"""Values that are arithmetic over the state of the search."""

from ..core.component import parameter
from ..core.rng import uniform
from ..core.status import Status, progress, stagnation
from ..formulas.bytecode import Bytecode, calculate
from ..native.structs import method
from .diversity import mean_distance
from .value import Value


class Formula(Value, name="formula"):
    """Arithmetic over progress (0 to 1), stagnation (sweeps since the last best), diversity (0 to
    1), success (share of recent steps that improved), size, random (0 to 1), iteration and feasible
    (share of the present solutions that keep the constraints)."""

    variables = (
        "progress",
        "stagnation",
        "diversity",
        "success",
        "size",
        "random",
        "iteration",
        "feasible",
    )
    expression: Bytecode = parameter(None, "the arithmetic")
    uses_diversity: bool
    diversity_due: float

    def prepare(self) -> None:
        self.uses_diversity = "diversity" in self.expression.postfix

    @method
    def value(self, status: Status) -> float:
        slots = self.expression.slots
        slots[0], slots[1] = progress(status), stagnation(status) / status.sweep
        if self.uses_diversity and self.clock.spent >= self.diversity_due:
            before = self.clock.spent
            slots[2] = mean_distance(status) ** 2 / len(self.model.genes)
            # It costs far more than a move, so it may take a tenth of the work at most.
            self.diversity_due = before + 10 * (self.clock.spent - before)
        slots[3], slots[4], slots[5] = status.success, self.model.size, uniform(self.rng)
        slots[6], slots[7] = status.iteration, status.feasible
        return calculate(self.expression, self.clock)
