"""What a user has said of a problem."""

from collections import namedtuple
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ...files.errors import InputError
from .decisions import Decision
from .fields import data_struct, field_hints

UserFunction = Callable[..., Any]
# The problems and operators declared in this process that no table of problems has taken in yet.
DECLARED: list[Any] = []
LINE_ROLES = ("row_cost", "column_cost", "count_cost")
WHOLE_SOLUTION_ROLES = ("objective", "details", "distance", "repair", "conflict")


def fault_in(function: Any, cause: str) -> InputError:
    code = getattr(function, "py_func", function).__code__
    return InputError(cause, code.co_filename, code.co_firstlineno)


def check_arguments(function: UserFunction, *forms: str) -> None:
    """Each form names the arguments, as in "data, order"."""
    plain = getattr(function, "py_func", function)
    most = plain.__code__.co_argcount
    counts = range(most - len(plain.__defaults__ or ()), most + 1)
    if not any(form.count(",") + 1 in counts for form in forms):
        wanted = " or ".join(f"({form})" for form in forms)
        raise fault_in(function, f"{plain.__name__} must take {wanted}")


@dataclass(eq=False, kw_only=True)
class Declaration(Decision):
    """See `problem` for the fields. With several `decisions`, the encoding is "decisions"."""

    name: str
    data: Any
    # For each objective: -1 if it is maximised.
    signs: tuple[int, ...]
    constrained: bool = False
    read: Callable[..., Any] | None = None
    read_tables: Callable[..., Any] | None = None
    work: Callable[[Any], float] | None = None
    generate: Callable[[int, int], Any] | None = None
    usual_size: int
    designs: dict[str, str]
    # By role: "objective", "state", "delta swap", "update swap", "list_cost", "join" and so on.
    functions: dict[str, UserFunction] = field(default_factory=dict)
    # The NamedTuple that summarises a stretch of a list, and how the lists' costs add up.
    segment_type: Any = None
    total: str = "sum"
    # The names of the violations that come with a cost, if they have any.
    constraints: tuple[str, ...] = ()
    decisions: dict[str, Decision] = field(default_factory=dict)
    # Their names, if there are several.
    objectives: tuple[str, ...] = ()
    ranked: bool = False
    reference: Any = None
    python: bool = False
    # 0 unless it is noisy.
    replications: int = 0
    evaluations: int | None = None

    def __post_init__(self) -> None:
        self.hints = field_hints(self.data, self.name, self.python)
        self.struct = data_struct(self.data, self.hints)
        self.slots = self.struct._layout.fields
        # What the objective gets of several decisions.
        self.record: Any = namedtuple("Decisions", self.decisions)  # type: ignore[misc]

    @property
    def function(self) -> UserFunction:
        return self.functions["objective"]

    @property
    def compiled_functions(self) -> dict[str, UserFunction]:
        plain = ("objective", "details") if self.python else ()
        return {role: own for role, own in self.functions.items() if role not in plain}

    @property
    def shaping_functions(self) -> list[Any]:
        """Those that are called when an instance is read, among other values."""
        return [own for part in (self, *self.decisions.values()) for own in vars(part).values()]

    @property
    def traded(self) -> bool:
        return bool(self.objectives) and not self.ranked

    @property
    def sign(self) -> int:
        """Of the figure by which results are compared, which for a front is its hypervolume."""
        return -1 if self.traded else self.signs[0]

    @property
    def width(self) -> int:
        """How many numbers the objective returns."""
        return len(self.signs) + (len(self.constraints) or self.constrained)

    @property
    def takes_frames(self) -> bool:
        """Whether a DataFrame is a table to be read, and not the data itself."""
        return bool(self.read_tables or self.hints)

    @property
    def judged_for(self) -> str:
        """Why only whole solutions can be evaluated, if that is so."""
        reasons = {
            "python=True": self.python,
            "noise": self.replications,
            "several objectives": self.objectives,
            "several decisions": self.decisions,
            "amounts": self.encoding == "amounts",
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    @property
    def pricing_roles(self) -> list[str]:
        """Those of its functions that price a move without the objective."""
        return [role for role in self.functions if role not in WHOLE_SOLUTION_ROLES]

    def encodings(self) -> list[Decision]:
        return list(self.decisions.values()) or [self]

    @property
    def by_lines(self) -> bool:
        return any(role in self.functions for role in LINE_ROLES)

    def takes_list(self, role: str) -> bool:
        """Whether the function for a segment or a join takes the list's number."""
        function = getattr(self.functions[role], "py_func", self.functions[role])
        return function.__code__.co_argcount > {"segment": 2, "join": 3}[role]

    def check_whole(self) -> None:
        """Functions come one by one, so only at the end can one be found missing."""
        given = self.functions
        for role in self.pricing_roles if self.judged_for else ():
            cause = f"with {self.judged_for}, the objective prices every move; delete this {role}"
            raise fault_in(given[role], cause)
        for role, function in given.items():
            kind, _, move = role.partition(" ")
            if kind == "update" and "state" not in given:
                raise fault_in(
                    function,
                    f"this updates no state; declare one with @{self.function.__name__}.state",
                )
            if self.by_lines and kind in ("delta", "update", "state"):
                cause = "costs of rows, columns and counts price every move"
                raise fault_in(function, f"{cause}, and take no {kind} beside them")
            if kind in ("delta", "update", "conflict"):
                one, two = ("element", "i, j")
                if self.grid:
                    one, two = "row, column", "row, column, other_row, other_column"
                numbers = {"": one, "flip": one, "reassign": f"{one}, choice"}.get(move, two)
                check_arguments(
                    function, f"data, solution, {'state, ' * ('state' in given)}{numbers}"
                )
        trio = ("segment", "join", "segment_cost")
        present = [role for role in trio if role in given]
        if present and len(present) < len(trio):
            missing = " and ".join(role for role in trio if role not in given)
            raise fault_in(given[present[0]], f"segments also need {missing}")
