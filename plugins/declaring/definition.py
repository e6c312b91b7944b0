"""A user's problem: its objective, and the further functions that make it faster."""

import contextlib
import functools
import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, get_type_hints

from ...components.core.clock import Clock
from ...components.core.model import UNKNOWN
from ...components.core.rng import Rng
from ...components.pricing.model import CostModel
from ...files.errors import InputError, quoted, suggestion
from ...problems.solutions import plain_values
from ...problems.specification import InfeasibleError, Solution, Specification, Violation
from ..checking.solutions import (
    STANDARD_MOVES,
    checked_solution,
    described_solution,
    encode_solution,
)
from ..compiling.assembly import Assembly
from ..compiling.survey import as_grade, violations_in
from .declaration import DECLARED, Declaration, UserFunction, check_arguments, fault_in
from .instances import CustomInstance, load_instances_of

Decorator = Callable[[UserFunction], UserFunction]


class CustomProblem(Declaration):
    """What `@problem` returns. Its decorators return their function as it is."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.specification = Specification(
            self.name,
            self.load,
            self.model,
            self.solution,
            self.restore,
            self.validate,
            {},
            self.sign,
            read_with=self.load_with,
        )

    def __call__(self, data: Any, solution: Any) -> Any:
        """The objective, in plain Python."""
        return self.function(data, solution)

    def __repr__(self) -> str:
        return f"<problem {self.name!r}>"

    def distance(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, a, b)`: how far apart two elements are."""
        return self.declare(
            "distance", function, ("order", "bits", "choices", "lists"), "data, a, b"
        )

    def state(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, solution)`, which builds an array, or a tuple of arrays, for
        deltas to read."""
        return self.declare("state", function, ("order", "bits", "choices"), "data, solution")

    def delta(self, move: str) -> Decorator:
        """Declares `function(data, solution, [state,] *numbers)`: what a standard move changes."""
        return functools.partial(self.declare, f"delta {self.standard_move(move)}")

    def update(self, move: str) -> Decorator:
        """Declares `function(data, solution, state, *numbers)`, which revises the state for a
        move that is about to be made."""
        return functools.partial(self.declare, f"update {self.standard_move(move)}")

    def conflict(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, solution, [state,] element)`, which is above 0 if the element
        has a part in what is wrong with the solution."""
        return self.declare("conflict", function, ("order", "bits", "choices"))

    def repair(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, solution)`, which rewrites a new solution in place, before it is
        priced."""
        return self.declare("repair", function, ("order", "bits", "choices"), "data, solution")

    def row_cost(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, row, cells)`: the cost of one row of a grid."""
        return self.declare("row_cost", function, ("grid",), "data, row, cells")

    def column_cost(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, column, cells)`: the cost of one column of a grid."""
        return self.declare("column_cost", function, ("grid",), "data, column, cells")

    def count_cost(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, column, choice, count)`: the cost of so many cells of a column
        having this choice."""
        return self.declare("count_cost", function, ("grid",), "data, column, choice, count")

    def details(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, solution)`, which gives a dict of what else a result shows. It
        runs in plain Python."""
        return self.declare("details", function, (), "data, solution")

    def list_cost(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, number, elements)`: the cost of one list."""
        return self.declare("list_cost", function, ("lists",), "data, list, elements")

    def segment(self, summary: Any) -> Decorator:
        """Declares `function(data, [list,] element)`, which summarises one element. `summary` is
        a NamedTuple of ints and floats."""
        members = get_type_hints(summary).values() if hasattr(summary, "_fields") else ()
        if not members or set(members) - {int, float}:
            raise InputError("segment takes a NamedTuple of ints and floats: .segment(Stretch)")
        self.segment_type, forms = summary, ("data, element", "data, list, element")
        return lambda function: self.declare("segment", function, ("lists",), *forms)

    def join(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, [list,] first, second)`: the summary of two in a row."""
        forms = ("data, first, second", "data, list, first, second")
        return self.declare("join", function, ("lists",), *forms)

    def segment_cost(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, list, summary)`: the cost of a list with this summary."""
        return self.declare("segment_cost", function, ("lists",), "data, list, summary")

    def standard_move(self, move: Any) -> str:
        known = STANDARD_MOVES.get(self.encoding, ())
        if move not in known:
            remedy = (
                "declare list_cost or segments"
                if self.encoding == "lists"
                else suggestion(str(move), known)
            )
            name = quoted(getattr(move, "__name__", str(move)))
            raise InputError(
                f"{name} is no standard move with a delta on {self.encoding}; {remedy}"
            )
        return move

    def declare(
        self, role: str, function: UserFunction, encodings: tuple[str, ...] = (), *forms: str
    ) -> UserFunction:
        if encodings and self.encoding not in encodings and not (self.grid and "grid" in encodings):
            raise fault_in(function, f"{role} is for {' or '.join(encodings)}, not {self.encoding}")
        if forms:
            check_arguments(function, *forms)
        self.functions[role] = function
        self.start_anew()
        return function

    def start_anew(self) -> None:
        """Forget what was compiled and measured."""
        vars(self).pop("assembly", None)

    @functools.cached_property
    def assembly(self) -> Assembly:
        return Assembly(self)

    def load(self, source: Any, name: str = "unnamed") -> Any:
        """An instance, or a list of those that a file holds."""
        return self.load_with(source, {}, name)

    def load_with(self, source: Any, parameters: Mapping[str, Any], name: str = "unnamed") -> Any:
        if isinstance(source, CustomInstance) and parameters:
            raise InputError(f"{source.name} is read already; give its parameters to `read`")
        if not isinstance(source, CustomInstance):
            found = load_instances_of(self, source, name, parameters)
            if len(found) > 1:
                return found
            [source] = found
        # Now, and not within a run's time. What fails here fails again, where it is needed.
        with contextlib.suppress(InputError):
            self.assembly.survey(source)
        return source

    def model(self, instance: CustomInstance, rng: Rng, clock: Clock) -> CostModel:
        return self.assembly.model(instance, rng, clock)

    def solution(self, model: CostModel) -> Solution:
        solution = described_solution(self, model.incumbent.genes, model.instance)
        return solution | self.details_of(model.instance, solution)

    def details_of(self, instance: CustomInstance, solution: Solution) -> Solution:
        if "details" not in self.functions:
            return {}
        function, values = self.functions["details"], checked_solution(self, instance, solution)
        details = self.assembly.plain(instance).call("details", values)
        try:
            details = json.loads(json.dumps(plain_values(details), allow_nan=False))
        except (TypeError, ValueError):
            details = None
        if not isinstance(details, dict) or self.encoding in details:
            cause = f"this must return a dict of what JSON can hold, without {self.encoding!r}"
            raise fault_in(function, cause)
        return details

    def restore(self, model: CostModel, solution: Solution, genes: Any) -> float:
        encode_solution(self, solution[self.encoding], genes, model.size)
        return UNKNOWN

    def validate(self, instance: CustomInstance, solution: Solution) -> float:
        """The objective is worked out again, uncompiled."""
        values = checked_solution(self, instance, solution)
        result = self.assembly.validated(instance, values)
        cost, *violations = violations_in(as_grade(self, "objective", result))
        excess = sum(violations)
        if not math.isfinite(cost) or math.isnan(excess):
            raise InfeasibleError(f"the objective of this solution is {cost + 0 * excess}")
        for key, true in self.details_of(instance, solution).items():
            if solution.get(key, true) != true:
                raise InfeasibleError(f"{key!r} is not what follows from {self.encoding!r}")
        # A float would round a whole number above 2^53.
        cost = int(result[0] if self.constrained else result) if cost.is_integer() else cost
        if excess > 0:
            named = zip(self.constraints, violations, strict=False)
            raise Violation(cost, excess, {name: amount for name, amount in named if amount})
        return cost


def problem(
    name: str,
    *,
    data: type,
    size: Callable[[Any], Any],
    read: Callable[..., Any] | None = None,
    encoding: str = "permutation",
    choices: Callable[[Any], int] | int | None = None,
    lists: Callable[[Any], int] | int | None = None,
    optional: bool = False,
    total: str = "sum",
    maximise: bool = False,
    constrained: bool = False,
    work: Callable[[Any], float] | None = None,
    generate: Callable[[int, int], Any] | None = None,
    usual_size: int = 50,
    designs: Mapping[str, str] | None = None,
    constraints: Sequence[str] = (),
    allowed: Callable[[Any], Any] | None = None,
    precedence: Callable[[Any], Any] | None = None,
) -> Callable[[UserFunction], CustomProblem]:
    """Declares the decorated `objective(data, solution)` as a problem.

    Args:
        name: What commands call it.
        data: A NamedTuple that holds an instance.
        size: Counts the elements of a `data`; of a grid, gives its rows and its columns.
        read: Makes a `data` of a file's text, or a list of several. Further arguments are the
            instance's parameters.
        encoding: What a solution is: "order" (or "permutation"), "keys", "bits", "choices",
            "grid" or "lists".
        choices: How many an element has: a number, or a function of the data.
        lists: How many there are, likewise. Without it, their number is free.
        optional: Whether an element may be in no list.
        total: How the costs of lists make the objective: "sum", or "max" ("min" if maximised).
        maximise: Whether more is better.
        constrained: Whether every function for a cost returns an excess with it. An excess above
            0 violates the constraints, and one below 0 is room to spare.
        work: The nanoseconds that the objective takes, in place of those that are counted.
        generate: Makes random data of a size and a seed.
        usual_size: Of generated instances.
        designs: Named design texts, which become a study's baselines.
        constraints: Names. Every function for a cost then returns a violation for each with it.
        allowed: Gives, of the data, whether each element or cell may take each choice.
        precedence: Gives, of the data, pairs of elements that an order must keep in that order.
    """
    if encoding not in (known := [*STANDARD_MOVES, "grid", "permutation"]):
        raise InputError(f"unknown encoding {quoted(encoding)}; {suggestion(encoding, known[:-1])}")
    grid, encoding = (
        encoding == "grid",
        {"permutation": "order", "grid": "choices"}.get(encoding, encoding),
    )
    names = tuple(constraints) if isinstance(constraints, list | tuple) else (None,)
    if not all(isinstance(own, str) and own for own in names) or len(set(names)) < len(names):
        raise InputError('constraints= takes different names, as in ["capacity", "time"]')
    if allowed and encoding not in ("bits", "choices"):
        raise InputError('allowed= goes with the encodings "bits", "choices" and "grid"')
    if precedence and encoding != "order":
        raise InputError('precedence= goes with the encoding "order"')
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise InputError(f"{name!r} is not a lower-case name")
    if (choices is None) == (encoding == "choices"):
        raise InputError('choices= goes with the encoding "choices", which needs it, or "grid"')
    if encoding != "lists" and (lists is not None or optional or total != "sum"):
        raise InputError('lists=, optional= and total= go with the encoding "lists"')
    if total not in ("sum", "min" if maximise else "max"):
        raise InputError('total is "sum", or for the worst list "max", or "min" if maximised')

    def declare(function: UserFunction) -> CustomProblem:
        declared = CustomProblem(
            name=name,
            data=data,
            encoding=encoding,
            size=size,
            count={"bits": 2, "choices": choices}.get(encoding, lists),
            optional=optional,
            sign=-1 if maximise else 1,
            constrained=constrained or bool(names),
            read=read,
            work=work,
            generate=generate,
            usual_size=usual_size,
            designs=dict(designs or {}),
            total=total,
            constraints=names,
            grid=grid,
            allowed=allowed,
            precedence=precedence,
        )
        declared.declare("objective", function, (), "data, solution")
        DECLARED.append(declared)
        return declared

    return declare
