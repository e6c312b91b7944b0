"""A user's operator: a function of `me`, which holds its parameters, and a declaration."""

import functools
from collections.abc import Callable
from typing import Any

from ...components.core.component import Component, Parameter, parameter
from ...components.formulas.bytecode import OPERATIONS
from ...components.formulas.calls import refuse_variables
from ...components.formulas.columns import Rule
from ...components.native.hooks import Hooks
from ...components.native.jit import glue
from ...components.native.records import viewer
from ...components.native.structs import hooked_addresses
from ...components.pricing.deltas import delta_context
from ...files.errors import InputError
from ..checking.faults import compiling
from ..checking.rehearsal import operator_prices
from ..compiling.assembly import reached_functions
from ..compiling.editing import (
    editing_hooks,
    new_editor,
    refusal,
)
from ..compiling.own import (
    OwnCrossover,
    OwnMove,
    OwnMutation,
    OwnRecreate,
    OwnRuin,
    OwnStart,
    OwnValue,
    as_delta_model,
    as_me,
    cost_by_own_delta,
    cost_of_own_move,
    follow_by_own_update,
    follow_own_move,
    objective_sign,
    own_count,
    own_delta,
    own_function,
    own_state,
    own_update,
    refuse_element,
    state_for_count,
    state_for_move,
    stated_excess,
)
from .declaration import DECLARED, UserFunction, check_arguments, fault_in
from .definition import CustomProblem

# Each kind's component, and what its function takes.
OPERATOR_KINDS: dict[str, tuple[type[Component], str]] = {
    "mutation": (OwnMutation, "me, solution"),
    "crossover": (OwnCrossover, "me, mother, father, child"),
    "start": (OwnStart, "me, solution"),
    "value": (OwnValue, "me, progress, stagnation, success"),
    "ruin": (OwnRuin, "me, solution, chosen"),
    "recreate": (OwnRecreate, "me, solution, removed"),
    "move": (OwnMove, "me, solution, number"),
}
WRONG_VARIABLES = "gave a rule too few variables, no candidates, or arrays of unequal lengths"


def whole(default: int, low: int, high: int, help: str = "") -> Parameter:
    """A parameter that is a whole number."""
    return parameter(default, help, low, high)._replace(hint=int)


def number(default: float, low: float, high: float, help: str = "") -> Parameter:
    """A parameter that is any number."""
    return parameter(default, help, low, high)._replace(hint=float)


def rule(variables: Any, help: str = "") -> Parameter:
    """A parameter that is a formula. `variables` is a NamedTuple, whose fields it may name."""
    names = getattr(variables, "_fields", ())
    if not names or any(
        name in OPERATIONS or not (name.isascii() and name.islower()) for name in names
    ):
        cause = (
            "a rule takes a NamedTuple of its variables, whose names are in lower case and are not"
        )
        raise InputError(f"{cause} {', '.join(filter(str.isalpha, OPERATIONS))}")
    return parameter(None, help or "a rule")._replace(hint=Rule, variables=names)


def checked_parameters(
    base: type, function: UserFunction, parameters: dict[str, Parameter]
) -> dict[str, Any]:
    """The members of a component that has these."""
    for key, declared in parameters.items():
        if not isinstance(declared, Parameter):
            raise fault_in(
                function, f"{key}= must be a parameter: whole(...), number(...) or rule(...)"
            )
        if hasattr(base, key) or key in ("data", "problem", "declared") or not key.islower():
            raise fault_in(
                function, f"{key!r} cannot be a name here: use lower-case words that are not taken"
            )
    hints = {key: declared.hint for key, declared in parameters.items()}
    members = {"__module__": function.__module__, "__doc__": function.__doc__}
    return members | {"__annotations__": hints} | parameters


def attach_rules(component: Any) -> None:
    for key, declared in component.parameters.items():
        if declared.variables:
            getattr(component, key).clock = component.clock


class CustomOperator:
    """What the decorators return."""

    def __init__(
        self,
        kind: str,
        name: str,
        problem: CustomProblem | None,
        parameters: dict[str, Parameter],
        function: UserFunction,
    ) -> None:
        base, form = OPERATOR_KINDS[kind]
        check_arguments(function, form, *["me, solution, state, number"] * (kind == "move"))
        members = checked_parameters(base, function, parameters)
        if not (name.isidentifier() and name.isascii() and name.islower()):
            raise fault_in(function, f"{name!r} cannot be a name here: use lower-case words")
        if getattr(problem, "encoding", "") == "simulation":
            raise fault_in(function, "a simulation has rules, and no operators")
        if getattr(problem, "encoding", "") in ("amounts", "decisions"):
            raise fault_in(function, "amounts and several decisions take no operators of your own")
        if not isinstance(problem, CustomProblem) and (
            problem or kind in ("move", "ruin", "recreate")
        ):
            raise fault_in(
                function, "problem= must be one of your own: the function under @problem"
            )
        self.kind, self.name, self.problem, self.functions = kind, name, problem, {kind: function}
        members["__annotations__"] |= {"data": problem.struct} if problem else {}
        members |= {"declared": self, "prepare": prepare_own}
        self.component: Any = type(function.__name__, (base,), members, name=name)
        self.start_anew()

    @property
    def function(self) -> UserFunction:
        return self.functions[self.kind]

    def count(self, function: UserFunction) -> UserFunction:
        """Of a move: declares `function(me, solution, [state])`, which says how many there are."""
        return self.declare("count", function, "me, solution", "me, solution, state")

    def update(self, function: UserFunction) -> UserFunction:
        """Of a move with a delta: declares `function(me, solution, state, number)`, which revises
        the state just before the move is made."""
        return self.declare("update", function, "me, solution, state, number")

    def takes_state(self, role: str) -> bool:
        function = getattr(self.functions[role], "py_func", self.functions[role])
        required = function.__code__.co_argcount - len(function.__defaults__ or ())
        return self.kind == "move" and required > (2 if role == "count" else 3)

    @property
    def needs_instance(self) -> bool:
        """Whether it can be compiled only once the types of a state are known."""
        return "delta" in self.functions or any(map(self.takes_state, self.functions))

    def delta(self, function: UserFunction) -> UserFunction:
        """Of a move: declares `function(me, solution, [state,] number)`, which gives its change."""
        return self.declare(
            "delta", function, "me, solution, number", "me, solution, state, number"
        )

    def declare(self, role: str, function: UserFunction, *forms: str) -> UserFunction:
        if self.kind != "move":
            raise fault_in(function, f"only a move has a {role}")
        check_arguments(function, *forms)
        self.functions[role] = function
        self.start_anew()
        return function

    def start_anew(self) -> None:
        """Forget what was compiled and priced."""
        self.hooks_by_parent: dict[Hooks | None, Hooks] = {}

    def check_whole(self) -> None:
        if self.kind == "move" and "count" not in self.functions:
            name = self.function.__name__
            raise fault_in(self.function, f"say how many such moves there are, with @{name}.count")
        if self.problem and "delta" in self.functions:
            if reason := self.problem.judged_for:
                cause = f"with {reason}, the objective prices every move; delete this delta"
                raise fault_in(self.functions["delta"], cause)
            state = "state, " * ("state" in self.problem.functions)
            check_arguments(self.functions["delta"], f"me, solution, {state}number")
        for role in filter(self.takes_state, self.functions):
            if self.problem and "state" not in self.problem.functions:
                cause = (
                    f"there is no state; declare one with @{self.problem.function.__name__}.state"
                )
                raise fault_in(self.functions[role], cause)
        if "update" in self.functions and "delta" not in self.functions:
            cause = f"an update needs a delta too: @{self.function.__name__}.delta"
            raise fault_in(self.functions["update"], cause)

    def compiled(self, parent: Hooks | None) -> Hooks:
        """`parent` has the hooks of its problem."""
        if parent not in self.hooks_by_parent:
            self.check_whole()
            hooks = Hooks(self.replacements(), parent)
            with compiling(reached_functions(list(self.functions.values())), "see its kind's form"):
                hooked_addresses(self.component, hooks)
            self.hooks_by_parent[parent] = hooks
        return self.hooks_by_parent[parent]

    def replacements(self) -> dict[Any, Any]:
        given = self.problem.functions if self.problem else {}
        sign = self.problem.sign if self.problem else 1
        hooks: dict[Any, Any] = {
            **editing_hooks(self.problem, self.function, self.kind == "move"),
            as_me: viewer(self.component),
            own_function: self.function,
            refuse_element: refusal(self.function, "named no element", IndexError),
            refuse_variables: refusal(self.function, WRONG_VARIABLES),
            objective_sign: glue(lambda: sign),
        }
        if "count" in self.functions:
            hooks[own_count] = self.functions["count"]
        if "delta" in self.functions:
            hooks |= {own_delta: self.functions["delta"], cost_of_own_move: cost_by_own_delta}
        if "state" in given:
            hooks[own_state] = glue(lambda model: delta_context(as_delta_model(model))[2:])
            for role, hook in (("move", state_for_move), ("count", state_for_count)):
                if role in self.functions and self.takes_state(role):
                    hooks[hook] = hooks[own_state]
        if "update" in self.functions:
            hooks |= {own_update: self.functions["update"], follow_own_move: follow_by_own_update}
        if {"list_cost", "segment"} & given.keys():
            hooks[stated_excess] = glue(lambda model: model.violation)
        return hooks


def prepare_own(component: Any) -> None:
    declared, model = component.declared, component.model
    OPERATOR_KINDS[declared.kind][0].prepare(component)
    if declared.problem:
        component.data = model.data
    hooks = declared.compiled(model.hooks if declared.problem else None)
    component.bind(hooks)
    attach_rules(component)
    # A rule charges for itself.
    values = {
        k: None if p.variables else getattr(component, k) for k, p in component.parameters.items()
    }
    key, derived = (hooks, *values.values()), model.instance.derived
    if key not in derived:
        functions = reached_functions(list(declared.functions.values()))
        derived[key] = operator_prices(declared, values, model.instance, functions)
    prices, lists = derived[key], getattr(model, "count", 0)
    editing = 0.0 if declared.kind == "value" else 60 + (6 if lists else 1.5) * len(model.genes)
    component.editor = new_editor(model)
    component.editor.price = 10 + editing + prices[declared.kind]
    for role in prices.keys() & {"count", "delta", "update"}:
        setattr(component, f"{role}_price", 5 + prices[role] + 100 * bool(lists))


Declare = Callable[[UserFunction], CustomOperator]


def declare_operator(*arguments: Any) -> CustomOperator:
    DECLARED.append(CustomOperator(*arguments))
    return DECLARED[-1]


def mutation(
    name: str, *, problem: CustomProblem | None = None, **parameters: Parameter
) -> Declare:
    """Declares `function(me, solution)`, which changes the solution in place."""
    return functools.partial(declare_operator, "mutation", name, problem, parameters)


def crossover(
    name: str, *, problem: CustomProblem | None = None, **parameters: Parameter
) -> Declare:
    """Declares `function(me, mother, father, child)`. The child begins as a copy of the mother."""
    return functools.partial(declare_operator, "crossover", name, problem, parameters)


def start(name: str, *, problem: CustomProblem | None = None, **parameters: Parameter) -> Declare:
    """Declares `function(me, solution)`, which turns a random solution into a start."""
    return functools.partial(declare_operator, "start", name, problem, parameters)


def value(name: str, **parameters: Parameter) -> Declare:
    """Declares `function(me, progress, stagnation, success)`, which gives a rate or a strength."""
    return functools.partial(declare_operator, "value", name, None, parameters)


def ruin(name: str, *, problem: CustomProblem, **parameters: Parameter) -> Declare:
    """Declares `function(me, solution, chosen)`, which writes the elements to remove over the
    random ones in `chosen`."""
    return functools.partial(declare_operator, "ruin", name, problem, parameters)


def recreate(name: str, *, problem: CustomProblem, **parameters: Parameter) -> Declare:
    """Declares `function(me, solution, removed)`, which puts those elements back. They are gone
    from lists, at the end of an order, and otherwise as they were."""
    return functools.partial(declare_operator, "recreate", name, problem, parameters)


def move(name: str, *, problem: CustomProblem, **parameters: Parameter) -> Declare:
    """Declares `function(me, solution, [state,] number)`, which makes one of a neighbourhood's
    moves. It needs a `count`, and may have a `delta` and an `update`."""
    return functools.partial(declare_operator, "move", name, problem, parameters)
