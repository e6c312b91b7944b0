"""A temperature that is set by the share of steps for the worse that a search takes."""

import math

from ..core.clock import charge
from ..core.component import parameter
from ..core.status import Status, progress
from ..native.jit import kernel
from ..native.structs import method
from .value import Value

# It looks this often in a search, and begins at this share of the mean step for the worse.
LOOKS, FIRST_HEAT = 2000, 0.3
# Until the rate is first below this many times its target, it falls by so many e-folds a search.
FAR_ABOVE, FIRST_PACE = 10, 200.0
# If no solution is feasible by this share of the search, it warms up again.
FEASIBLE_BY = 0.25
# The share of the search in which the temperature falls to 0, whatever is accepted.
QUENCH = 0.02


class Thermostat(Value, name="thermostat", cite="Lam and Delosme 1988"):
    """A temperature that holds the rate of steps for the worse at a target, whatever the scale of
    the costs. The rate is how many an element takes while all moves are proposed once. A step
    counts by its size over the temperature, so that small ones cannot hide large ones."""

    rate: Value = parameter(None, "the target", 0)
    pace: float = parameter(8, "the most e-folds by which it changes in a whole search", 0, 1e9)
    # In units of cost. 0 until a step for the worse has been seen.
    temperature: float
    looked_at: float
    iteration: int
    holding: bool

    @method
    def value(self, status: Status) -> float:
        now = progress(status)
        charge(self.clock, 8)
        if status.iteration < self.iteration:
            self.looked_at, self.iteration, self.holding = 0.0, 0, False
            self.temperature = 0.0
        if not status.uphill:
            return 0.0
        if not self.temperature or now < 2 / LOOKS:
            self.temperature = FIRST_HEAT * status.uphill
        if now >= self.looked_at + 1 / LOOKS:
            regulate(self, status, now)
        return self.temperature / status.uphill * min(1.0, (1 - now) / QUENCH) ** 2


@kernel
def regulate(thermostat: Thermostat, status: Status, now: float) -> None:
    wanted = max(0.0, thermostat.rate.value(status)) * (status.iteration - thermostat.iteration)
    taken = min(status.climb / thermostat.temperature, 1e100)
    thermostat.holding |= taken < FAR_ABOVE * wanted and now > 2 / LOOKS
    pace = thermostat.pace if thermostat.holding else FIRST_PACE
    # Where steps are rare, most looks see none, and must weigh less than the one that does.
    error = max(-1.0, (wanted - taken) / (2 * wanted + 1e-100))
    if thermostat.holding and status.penalty and status.model.record == math.inf:
        # Cold, the objective would bar the way to a first feasible solution.
        error = 1.0 if now > FEASIBLE_BY else max(0.0, error)
    temperature = thermostat.temperature * math.exp(
        error * min(1.0, pace * (now - thermostat.looked_at))
    )
    thermostat.temperature = max(1e-12 * status.uphill, min(temperature, status.uphill))
    thermostat.looked_at, thermostat.iteration, status.climb = now, status.iteration, 0.0
    charge(thermostat.clock, 40)
