"""What it takes to solve a problem's instances: all of it that an exported solver carries."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..components.arrays import Ints
from ..components.clock import Clock
from ..components.model import Model
from ..components.rng import Rng

Solution = dict[str, Any]


class InfeasibleError(ValueError):
    """A solution breaks a rule of its problem."""


class Instance:
    """One instance of a problem. `fingerprint` is a hash of its data, whatever file held it."""

    name: str
    size: int
    fingerprint: str


class Rules(NamedTuple):
    name: str
    # From a path, arrays or an instance.
    load: Callable[[Any], Any]
    model: Callable[[Any, Rng, Clock], Model]
    solution: Callable[[Any, Ints], Solution]
    # Gives the objective or raises InfeasibleError, and shares no code with the search.
    validate: Callable[[Any, Solution], float]
    # The solution as text in the field's own format, by file suffix.
    formats: dict[str, Callable[[Any, Solution], str]]
