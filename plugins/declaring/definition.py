"""A declared problem: its objective, and the further functions that make it faster."""

import contextlib
import functools
from collections.abc import Callable, Mapping
from typing import Any, get_type_hints

from ...components.core.clock import Clock
from ...components.core.model import UNKNOWN
from ...components.core.rng import Rng
from ...components.pricing.model import CostModel
from ...files.errors import InputError, quoted, suggestion
from ...problems.specification import Solution, Specification
from ..checking.faults import with_solution
from ..checking.naming import NAMED, solution_csv, with_names
from ..checking.solutions import STANDARD_MOVES, described_solution, encode_solution
from ..checking.verdicts import appraisal, details_of
from ..compiling.assembly import Assembly
from ..compiling.judged import Judging
from .declaration import Declaration, UserFunction, check_arguments, fault_in
from .instances import CustomInstance
from .reading import load_instances_of

# In a study's scores, each of several ranked objectives is worth this much of the one before.
SCORE_RATIO = 1e-5
Decorator = Callable[[UserFunction], UserFunction]


class CustomProblem(Declaration):
    """What `@problem` returns. Its decorators return their function as it is."""

    def __post_init__(self) -> None:
        super().__post_init__()
        is_simulation = self.encoding == "simulation"
        self.specification = Specification(
            self.name,
            self.load,
            self.model,
            self.solution,
            self.restore,
            self.validate,
            {} if is_simulation else {".csv": functools.partial(solution_csv, self)},
            self.sign,
            read_with=self.load_with,
            appraise=None if is_simulation else self.appraise,
            explain=self.explain,
            score=self.score if self.ranked else None,
            objectives=self.objectives,
            python=self.python,
            evaluations=self.evaluations,
        )

    def __call__(self, data: Any, solution: Any, *seed: int) -> Any:
        """The objective, in plain Python."""
        return self.function(data, solution, *seed)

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
            own = "several decisions" if self.decisions else self.encoding
            raise fault_in(function, f"{role} is for {' or '.join(encodings)}, not {own}")
        if forms:
            check_arguments(function, *forms)
        self.functions[role] = function
        self.start_anew()
        return function

    def start_anew(self) -> None:
        """Forget what was compiled and measured."""
        vars(self).pop("assembly", None)
        vars(self).pop("judging", None)

    @functools.cached_property
    def assembly(self) -> Assembly:
        return Assembly(self)

    @functools.cached_property
    def judging(self) -> Judging:
        return Judging(self.assembly)

    def compile_objective(self) -> None:
        """So that a mistake shows when the plugin is loaded."""
        (self.judging if self.judged_for else self.assembly).compile_objective()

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
        if clock.counts_evaluations and self.pricing_roles:
            cause = f"{self.name} prices moves by its {self.pricing_roles[0]}, not by evaluations"
            raise InputError(f"{cause}; give a budget of time or work")
        if self.judged_for or clock.counts_evaluations:
            return self.judging.model(instance, rng, clock)
        return self.assembly.model(instance, rng, clock, self.assembly.survey(instance))

    def solution(self, model: CostModel) -> Solution:
        """Of objectives that are traded off, it holds only a `front`."""
        judge: Any = model.judge
        # The budget of evaluations may have ended before the first solution was whole.
        rows = [*judge.kept_genes()] or [model.genes] if judge else [model.incumbent.genes]
        solutions = [self.described(model.instance, genes) for genes in rows]
        solutions = [own | details_of(self.assembly, model.instance, own) for own in solutions]
        return {"front": [{"solution": own} for own in solutions]} if self.traded else solutions[0]

    def described(self, instance: CustomInstance, genes: Any) -> Solution:
        return with_names(self, instance, described_solution(self, genes, instance))

    def explain(self, model: Any, error: InputError) -> InputError:
        if not getattr(model, "judge", None):
            return error
        solution = self.described(model.instance, model.judge.trial)
        return with_solution(error, solution | solution.pop(NAMED, {}))

    def restore(self, model: CostModel, solution: Solution, genes: Any) -> float:
        encode_solution(self, model.instance, solution, genes)
        return UNKNOWN

    def appraise(self, instance: CustomInstance, solution: Solution) -> dict[str, Any]:
        return appraisal(self.assembly, instance, solution)

    def validate(self, instance: CustomInstance, solution: Solution) -> float:
        """The objective is worked out again, uncompiled."""
        return appraisal(self.assembly, instance, solution, strict=True)["objective"]

    def score(self, instance: CustomInstance, objectives: list[float]) -> float:
        weights = self.assembly.survey(instance).rank_weights(SCORE_RATIO) * self.signs
        return self.sign * float(weights @ objectives)
