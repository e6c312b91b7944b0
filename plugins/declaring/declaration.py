"""What a user has said of a problem."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, get_type_hints

from ...components.native.records import Opaque
from ...components.native.structs import native_type
from ...files.errors import InputError

UserFunction = Callable[..., Any]
# The problems and operators declared in this process that no table of problems has taken in yet.
DECLARED: list[Any] = []
LINE_ROLES = ("row_cost", "column_cost", "count_cost")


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


def data_struct(data: Any, name: str) -> type[Opaque]:
    try:
        hints = get_type_hints(data, include_extras=True)
        for key in data._fields:
            native_type(hints[key])
    except (AttributeError, KeyError, NameError, TypeError):
        kinds = "int, float, Ints, Floats, IntTable or FloatTable"
        cause = f"the data of {name} must be a NamedTuple whose fields are {kinds}"
        raise InputError(cause) from None
    return type(data.__name__, (Opaque,), {"__annotations__": hints})


@dataclass(eq=False)
class Declaration:
    """See `problem` for the fields."""

    name: str
    data: Any
    encoding: str
    size: Callable[[Any], Any]
    # Of choices or lists. None if the number of lists is free.
    count: Callable[[Any], int] | int | None
    optional: bool
    sign: int
    constrained: bool
    read: Callable[..., Any] | None
    work: Callable[[Any], float] | None
    generate: Callable[[int, int], Any] | None
    usual_size: int
    designs: dict[str, str]
    # By role: "objective", "state", "delta swap", "update swap", "list_cost", "join" and so on.
    functions: dict[str, UserFunction] = field(default_factory=dict)
    # The NamedTuple that summarises a stretch of a list, and how the lists' costs add up.
    segment_type: Any = None
    total: str = "sum"
    # The names of the violations that come with a cost, if they have any.
    constraints: tuple[str, ...] = ()
    # Whether its choices stand in a grid.
    grid: bool = False
    allowed: Callable[[Any], Any] | None = None
    precedence: Callable[[Any], Any] | None = None

    def __post_init__(self) -> None:
        self.struct = data_struct(self.data, self.name)

    @property
    def function(self) -> UserFunction:
        return self.functions["objective"]

    @property
    def free(self) -> bool:
        return self.encoding == "lists" and self.count is None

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
