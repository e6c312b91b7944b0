"""A problem that is a simulation: it calls rules, and returns a cost and its solution."""

import functools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from ...components.core.clock import NANOSECONDS_PER_WORK, Alarm, Clock, work_clock
from ...components.core.component import Parameter
from ...components.core.model import InstanceModel
from ...components.core.rng import Rng, seed_state
from ...components.formulas.calls import refuse_variables
from ...components.native.hooks import Hooks
from ...components.native.jit import glue, kernel
from ...components.native.records import Opaque, viewer
from ...components.pricing.model import given_data, given_objective
from ...components.search.templates.search import Search
from ...files.errors import InputError
from ...problems.specification import InfeasibleError, Solution
from ..checking.arithmetic import Faithful
from ..checking.faults import compiling, running_plainly
from ..compiling.assembly import reached_functions
from ..compiling.editing import refusal
from ..compiling.own import as_me, own_function
from .declaration import DECLARED, UserFunction, fault_in
from .definition import CustomProblem
from .instances import CustomInstance, plain_data
from .operators import WRONG_VARIABLES, attach_rules, checked_parameters

# What a simulation's own steps are taken to cost, for each element.
ELEMENT_NANOSECONDS = 50.0


@glue
def judged(data: Opaque, cost: float, solution: Any) -> float:
    """A hook: the validator's cost of the solution."""
    return cost


@glue
def judged_by_validator(data: Opaque, cost: float, solution: Any) -> float:
    return np.float64(given_objective(given_data(data), solution))


def simulate_once(data: Opaque, me: Search) -> tuple[float, Any, float]:
    cost, solution = own_function(given_data(data), as_me(me))
    return np.float64(cost), solution, judged(data, np.float64(cost), solution)


SIMULATE_ONCE: Any = kernel(simulate_once, _nrt=True)
SIMULATE_ONCE.is_method = True


class SimulationModel(InstanceModel):
    solution: ClassVar[Any]

    def objective(self) -> float:
        return self.cost


class Simulate(Search):
    one_pass = True
    declared: ClassVar["Simulation"]

    def prepare(self) -> None:
        super().prepare()
        attach_rules(self)
        self.declared.assembly.compile_objective()

    def outcome(self, instance: CustomInstance) -> tuple[float, Any, float]:
        """The simulation's cost and solution, and the validator's cost."""
        assembly = self.declared.assembly
        if assembly not in instance.derived:
            instance.derived[assembly] = self.declared.struct(**instance.fields)
        self.clock.spent += ELEMENT_NANOSECONDS * instance.size
        return assembly.kernel(instance.derived[assembly], self)

    def search(self, end: float, iterations: int) -> None:
        model: Any = self.model
        model.cost, model.solution, _ = self.outcome(model.instance)
        model.record, self.status.iteration = model.cost, 1

    def scorer(self) -> Callable[[Any, int], tuple[float, float, float]]:
        self.rng, self.clock = Rng(), work_clock(None, Alarm())
        attach_rules(self)

        def score(instance: CustomInstance, seed: int) -> tuple[float, float, float]:
            self.rng.state, self.clock.spent = seed_state(seed, instance.fingerprint), 0.0
            cost, _, validated = self.outcome(instance)
            return cost, finite_cost(validated), self.clock.spent / NANOSECONDS_PER_WORK

        return score


def finite_cost(cost: float) -> float:
    if not math.isfinite(cost):
        raise InfeasibleError(f"the objective of this solution is {cost}")
    return int(cost) if cost.is_integer() else cost


class SimulationAssembly:
    def __init__(self, problem: "Simulation") -> None:
        given, self.problem = problem.functions, problem
        self.functions = reached_functions(list(given.values()))
        hooks: dict[Any, Any] = {
            given_data: viewer(problem.struct),
            as_me: viewer(problem.component),
        }
        hooks |= {
            own_function: problem.function,
            refuse_variables: refusal(problem.function, WRONG_VARIABLES),
        }
        if "validator" in given:
            hooks |= {judged: judged_by_validator, given_objective: given["validator"]}
            self.validator = Faithful()(given["validator"])
        self.kernel = Hooks(hooks)(SIMULATE_ONCE)

    def compile_objective(self) -> None:
        with compiling(self.functions, "a cost and an array, its solution"):
            self.kernel.twin.compile(
                (self.problem.struct._numba_type_, self.problem.component._numba_type_)
            )

    def survey(self, instance: CustomInstance) -> None:
        """A simulation is too long to run in plain Python."""


class Simulation(CustomProblem):
    """What `@simulation` returns."""

    component: Any
    solution_key: str

    def validator(self, function: UserFunction) -> UserFunction:
        """Declares `function(data, solution)`, which works out a solution's cost by itself, and
        raises ValueError if it is infeasible."""
        return self.declare("validator", function, (), "data, solution")

    @functools.cached_property
    def assembly(self) -> SimulationAssembly:  # type: ignore[override]
        return SimulationAssembly(self)

    def compile_objective(self) -> None:
        self.assembly.compile_objective()

    def model(self, instance: CustomInstance, rng: Rng, clock: Clock) -> Any:
        return SimulationModel(instance, rng, clock)

    def solution(self, model: Any) -> Solution:
        fields = {self.solution_key: np.asarray(model.solution).tolist()}
        return fields if "validator" in self.functions else fields | {"cost": model.cost}

    def restore(self, model: Any, solution: Solution, genes: Any) -> float:
        raise InputError(f"{self.name} is a simulation, which cannot go on from a solution")

    def validate(self, instance: CustomInstance, solution: Solution) -> float:
        """Without a validator, a solution's own word is taken for its cost."""
        try:
            values = np.array(solution[self.solution_key])
            if values.dtype.kind not in "biuf":
                raise ValueError
            if "validator" not in self.functions:
                return finite_cost(float(solution["cost"]))
        except (KeyError, TypeError, ValueError):
            raise InfeasibleError(f"the solution needs {self.solution_key!r}: numbers") from None
        try:
            with running_plainly():
                cost = self.assembly.validator(plain_data(self, instance), values)
        except InputError as error:
            raise InfeasibleError(str(error)) from None
        return finite_cost(float(cost))


def simulation(
    name: str,
    *,
    data: type,
    size: Callable[[Any], int],
    solution: str = "solution",
    read: Callable[[str], Any] | None = None,
    maximise: bool = False,
    generate: Callable[[int, int], Any] | None = None,
    usual_size: int = 50,
    designs: Mapping[str, str] | None = None,
    **parameters: Parameter,
) -> Callable[[UserFunction], Simulation]:
    """Declares the decorated `function(data, me)`, which returns a cost and an array, as a problem.

    Further keywords are its rules and other parameters, which `me` holds. `solution` names the
    array in results. The other arguments are those of `problem`.
    """
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise InputError(f"{name!r} is not a lower-case name")

    def declare(function: UserFunction) -> Simulation:
        if not parameters:
            raise fault_in(function, "a simulation needs a rule, such as priority=rule(Variables)")
        declared = Simulation(
            name=name,
            data=data,
            encoding="simulation",
            size=size,
            signs=(-1 if maximise else 1,),
            read=read,
            generate=generate,
            usual_size=usual_size,
            designs=dict(designs or {}),
        )
        declared.declare("objective", function, (), "data, me")
        members = checked_parameters(Simulate, function, parameters) | {"declared": declared}
        component: Any = type(function.__name__, (Simulate,), members, name="simulate")
        component.parameters = {
            key: component.parameters[key] for key in component.parameters if key in parameters
        }
        declared.component, declared.solution_key = component, solution
        DECLARED.append(declared)
        return declared

    return declare
