"""What it takes to solve a problem's instances: all of it that an exported solver carries."""

import functools
import hashlib
import os
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..components.core.clock import Clock
from ..components.core.model import Model
from ..components.core.rng import Rng
from ..files.arguments import parameter_values, refuse_masks
from ..files.errors import InputError, counted, quoted, suggestion
from ..files.tabular.roles import column_names

Solution = dict[str, Any]
MOST_LISTED = 200


class InfeasibleError(ValueError):
    """A solution breaks a rule of its problem."""


class Violation(InfeasibleError):
    """A solution is well formed, and has an objective, but breaks a constraint by some amount."""

    def __init__(
        self, objective: float, amount: float, broken: dict[str, float] | None = None
    ) -> None:
        super().__init__(objective, amount, broken)
        # `broken` has the amounts by name, where constraints have names.
        self.objective, self.amount, self.broken = objective, amount, broken or None

    def __str__(self) -> str:
        return f"the solution violates {violation_text(self.amount, self.broken)}"


def violation_text(amount: float, broken: dict[str, float] | None) -> str:
    named = broken or {"the constraints": amount}
    return ", and ".join(f"{name} by {own:g}" for name, own in named.items())


class Instance:
    """One instance of a problem.

    Attributes:
        name: From its file, or "unnamed".
        size: Its cities, jobs, operations or elements.
        fingerprint: A hash of its data, whatever file held it.
        notes: What reading set aside, which users must be told.
    """

    name: str
    size: int
    fingerprint: str
    notes: tuple[str, ...] = ()
    # How its file was understood: "12 jobs from column Order, ...", "Taillard's layout".
    reading: str = ""
    # The search counts this many ticks for each unit of the objective.
    scale: int = 1

    def contents(self) -> str:
        # Such as "12 jobs, 5 machines, 57 operations".
        return counted(self.size, "element")

    @property
    def summary(self) -> str:
        """What was read and how, in a line, so that a misreading shows."""
        return "; ".join(filter(None, (self.contents(), self.reading)))

    def renumbered(self, solution: Solution) -> Solution:
        # A solution that has both names and numbers goes by its names.
        return solution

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


class FileLayout(NamedTuple):
    """One way to write an instance down. See `layouts.py`."""

    # For --layout.
    name: str
    # For messages: "a row for each operation".
    description: str
    parse: Callable[[Any], Instance]


class Specification(NamedTuple):
    name: str
    # From a path, a DataFrame, arrays or an instance: an instance, or a list of those that a file
    # holds. If the user names one of the `layouts`, that name is its second argument; if they
    # give `roles` to columns, those are its third.
    read: Callable[..., Any]
    model: Callable[[Any, Rng, Clock], Model]
    # From the model, whose working solution it describes.
    solution: Callable[[Any], Solution]
    # The reverse, for a valid solution: it fills the genes, and gives their cost or UNKNOWN.
    restore: Callable[[Any, Solution, Any], float]
    # Gives the objective or raises InfeasibleError, and shares no code with the search.
    validate: Callable[[Any, Solution], float]
    # The solution as text in the field's own format, by file suffix.
    formats: dict[str, Callable[[Any, Solution], str]]
    # -1 if the objective is maximised.
    sign: int = 1
    layouts: Sequence[FileLayout] = ()
    # From the instance and the path of a solution file that is not JSON.
    read_solution: Callable[[Any, Any], Solution] | None = None
    # The words that --columns takes.
    roles: Sequence[str] = ()
    # From a source and the values of an instance's parameters, if it has any: as `read`.
    read_with: Callable[[Any, Any], Any] | None = None
    # The rest is for users' problems. From the instance and a solution, which may hold a `front`:
    # the fields of its result.
    appraise: Callable[[Any, Solution], dict[str, Any]] | None = None
    # Adds to an error of a run what its model was evaluating.
    explain: Callable[[Any, InputError], InputError] | None = None
    # From the instance and ranked objectives: one number by which results are compared.
    score: Callable[[Any, Any], float] | None = None
    # Their names, if there are several.
    objectives: Sequence[str] = ()
    # Whether the objective is plain Python, which threads cannot run side by side.
    python: bool = False
    # The budget of a run that is given none.
    evaluations: int | None = None

    def load_all(
        self, source: Any, layout: str | None = None, columns: Any = None, parameters: Any = None
    ) -> list[Any]:
        refuse_masks(source)
        name = None if layout is None else str(layout).lower()
        if name is not None and name not in (names := [known.name for known in self.layouts]):
            raise InputError(f"{self.name} has no layout {quoted(name)}; {suggestion(name, names)}")
        if parameters and not self.read_with:
            raise InputError(f"the instances of {self.name} have no parameters to --set")
        if parameters and self.read_with and columns is None:
            found = self.read_with(source, parameter_values(parameters))
        elif columns is None:
            found = self.read(source, name) if name else self.read(source)
        elif self.roles:
            found = self.read(source, name, column_names(columns, self.roles))
        else:
            raise InputError(f"{self.name} reads no tables, and so takes no --columns")
        return found if isinstance(found, list) else [found]

    def load(
        self,
        source: Any,
        pick: int | str | None = None,
        layout: str | None = None,
        columns: Any = None,
        parameters: Any = None,
    ) -> Any:
        """The only instance, or the one of that name or number, counting from 1."""
        found = self.load_all(source, layout, columns, parameters)
        instance = picked_instance(found, pick, source)
        # Of a user's several instances, only one that is handed back is made ready for a run.
        return self.read(instance) if self.read_with and len(found) > 1 else instance


def picked_instance(instances: list[Instance], pick: int | str | None, source: Any) -> Instance:
    if pick is None and len(instances) == 1:
        return instances[0]
    word, numbered = str(pick).strip().casefold(), list(enumerate(instances, 1))
    found = [instance for number, instance in numbered if str(number) == word]
    found = found or [instance for instance in instances if instance.name.casefold() == word]
    if pick is not None and len(found) == 1:
        return found[0]
    cause = f"this holds {counted(len(instances), 'instance')}"
    if pick is not None:
        cause += f", {len(found) or 'none'} of them called {quoted(str(pick))}"
    listing = "".join(
        f"\n{number:5}  {instance.name[:60]}: {instance.contents()}"
        for number, instance in numbered[:MOST_LISTED]
    )
    raise InputError(
        f"{cause}; choose with --instance NUMBER or NAME:{listing}"
        + "\n    ..." * (len(instances) > MOST_LISTED),
        source if isinstance(source, str | os.PathLike) else None,
    )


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
