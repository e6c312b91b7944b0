"""Holds the search to the objective that the validator finds."""

import math
import sys

from ...components.core.model import Model
from ...files.errors import InputError

RELATIVE_ROUNDING = 1e-9
# Below this, sums of whole numbers are exact, and rounding does not end on a whole number.
EXACT_WHOLE_NUMBERS = 2.0**44
# Costs from here on stand for "not allowed", and say nothing about a problem's scale.
FORBIDDING_COST = 1e30


class ObjectiveMismatch(InputError):
    """The search optimised something other than what the validator measures."""


def check_objective(model: Model, searched: float, validated: float, run: str) -> None:
    """Raises unless the two differ by rounding only. The model's search must be over."""
    if not (math.isnan(searched) and getattr(model, "judge", None)) and not objectives_agree(
        model, float(searched), float(validated)
    ):
        raise ObjectiveMismatch(
            f"the search took the objective for {searched}, but the validator finds {validated},"
            f" {run}. A plugin's deltas and list costs must agree with its objective, which"
            " `heursmith check-problem` tests. Its functions must give the same each time (or be"
            " declared noisy), and the same compiled as in Python. They do not if they store a"
            " number above 2^31 in an array made from Ints (make it with np.int64), add arrays of"
            " Booleans (use astype(np.int64)), or compare sums of floats that differ only by"
            " rounding. Without a plugin, delete the kernel cache, and report this if it stays"
        )


def objectives_agree(model: Model, searched: float, validated: float) -> bool:
    difference, size = abs(searched - validated), abs(validated)
    if searched.is_integer() and validated.is_integer() and size < EXACT_WHOLE_NUMBERS:
        return difference == 0
    if difference <= RELATIVE_ROUNDING * size:
        return True
    # Each change may round once, at the size of the costs that the search came through. Near an
    # objective of 0, that is far above the size of the result.
    roundings = model.change_count + model.size
    return difference <= roundings * sys.float_info.epsilon * max(size, random_objective(model))


def random_objective(model: Model) -> float:
    """The size of a random solution's objective."""
    units = abs(model.objective() / model.cost) if 0 < abs(model.cost) < math.inf else 1.0
    genes = model.genes.copy()
    model.randomise(genes)
    cost = abs(model.evaluate(genes))
    return units * cost if cost < FORBIDDING_COST else 0.0
