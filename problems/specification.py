"""What it takes to solve a problem's instances: all of it that an exported solver carries."""

import functools
import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple

from ..components.clock import Clock
from ..components.model import Model
from ..components.rng import Rng

Solution = dict[str, Any]


class InfeasibleError(ValueError):
    """A solution breaks a rule of its problem."""


class Violation(InfeasibleError):
    """A solution is well formed, and has an objective, but breaks a constraint by some amount."""

    def __init__(self, objective: float, amount: float) -> None:
        super().__init__(objective, amount)
        self.objective, self.amount = objective, amount

    def __str__(self) -> str:
        return f"the solution violates the constraints by {self.amount:g}"


class Instance:
    """One instance of a problem. `fingerprint` is a hash of its data, whatever file held it."""

    name: str
    size: int
    fingerprint: str
    # What reading set aside, which users must be told.
    notes: tuple[str, ...] = ()

    @functools.cached_property
    def derived(self) -> dict[object, Any]:
        """Tables that runs work out from the data, kept for the next run."""
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"derived": {}}


def fingerprint_of(*parts: Any) -> str:
    """Arrays count by their bytes, and all else by its text."""
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.tobytes() if hasattr(part, "tobytes") else repr(part).encode())
    return digest.hexdigest()[:16]


class Specification(NamedTuple):
    name: str
    # From a path, arrays or an instance.
    load: Callable[[Any], Any]
    model: Callable[[Any, Rng, Clock], Model]
    # From the model, whose working solution it describes.
    solution: Callable[[Any], Solution]
    # Gives the objective or raises InfeasibleError, and shares no code with the search.
    validate: Callable[[Any, Solution], float]
    # The solution as text in the field's own format, by file suffix.
    formats: dict[str, Callable[[Any, Solution], str]]
    # -1 if the objective is maximised.
    sign: int = 1


def listed_numbers(
    solution: Solution, key: str, fields: tuple[str, ...], count: int
) -> list[list[int]]:
    """The whole numbers under these fields, for each of `count` objects in a solution's list."""
    try:
        rows = [[entry[field] for field in fields] for entry in solution[key]]
    except (KeyError, TypeError):
        rows = None
    if rows is None or any(type(number) is not int for row in rows for number in row):
        raise InfeasibleError(
            f"the solution needs {key!r}, each with whole numbers {' and '.join(fields)}"
        )
    if len(rows) != count:
        raise InfeasibleError(f"the solution has {len(rows)} {key}, not {count}")
    return rows
