"""Puts a user's functions into the model that suits what was declared."""

import contextlib
import copy
from typing import Annotated, Any

import numba
import numpy as np

from ...components.core.clock import Clock
from ...components.core.rng import Rng
from ...components.encodings.amounts.model import AmountModel
from ...components.encodings.choices.model import ChoiceModel
from ...components.encodings.choices.moves import (
    ChoiceSwap,
    Flip,
    Reassign,
    grade_by_steps,
    may_take,
    may_take_if_allowed,
    swap_by_steps,
)
from ...components.encodings.grids.model import (
    LineModel,
    add_standard_edits,
    add_swap_edits,
    advance_by_lines,
    cell_numbers,
    column_grade,
    costless,
    count_grade,
    given_column_cost,
    given_count_cost,
    given_row_cost,
    grade_by_lines,
    grid_view,
    row_grade,
)
from ...components.encodings.keys.model import KeyModel
from ...components.encodings.lists.insertion import insertion_effect, insertion_effect_by_segments
from ...components.encodings.lists.model import ListModel
from ...components.encodings.lists.segments import (
    SegmentModel,
    blank_segment,
    given_join,
    given_segment,
    given_segment_cost,
    join_context,
    segment_context,
    with_list,
)
from ...components.encodings.lists.separable import SeparableModel, given_list_cost
from ...components.encodings.orders.model import OrderModel
from ...components.encodings.orders.precedence import (
    PrecedenceModel,
    may_insert,
    may_reverse,
    may_swap,
)
from ...components.encodings.orders.standard_moves import (
    OrderInsert,
    OrderReverse,
    OrderSwap,
    keeps_precedence,
)
from ...components.native.frozen import used_names
from ...components.native.hooks import Hooks
from ...components.native.jit import glue
from ...components.native.records import Opaque, viewer
from ...components.native.structs import hooked_addresses
from ...components.pricing.conflicts import given_conflict, is_in_conflict, is_in_given_conflict
from ...components.pricing.deltas import (
    advance,
    advance_by_update,
    element_numbers,
    given_delta,
    given_update,
    grade_after,
    grade_by_delta,
)
from ...components.pricing.model import (
    CostModel,
    Profile,
    constrained_pair,
    given_data,
    given_distance,
    given_objective,
    result_pair,
    solution_view,
)
from ...components.pricing.named import named_hooks
from ...components.pricing.state import given_state, new_state, state_arrays, state_hooks
from ..checking.arithmetic import Faithful
from ..checking.faults import compiling, is_foreign, library_fault, with_other_way
from ..declaring.declaration import Declaration, fault_in
from ..declaring.fields import PYTHON_REMEDY
from ..declaring.instances import CustomInstance
from .counting import Uncompiled
from .repairing import new_repairer, repair_hooks
from .survey import (
    LARGE_WHOLE_NUMBER,
    PlainProblem,
    Survey,
    as_grade,
    has_steps,
    segment_members,
    wanted_result,
)

ROLE_HOOKS = {
    "objective": given_objective,
    "distance": given_distance,
    "state": given_state,
    "list_cost": given_list_cost,
    "segment": given_segment,
    "join": given_join,
    "segment_cost": given_segment_cost,
    "conflict": given_conflict,
}
MOVE_CLASSES: dict[str, Any] = {
    "order": (OrderSwap, OrderInsert, OrderReverse),
    "bits": (Flip, ChoiceSwap),
    "choices": (Reassign, ChoiceSwap),
}


def reached_functions(functions: list[Any]) -> list[Any]:
    """These, and all helpers of theirs. None may draw random numbers of its own."""
    copier = Uncompiled()
    for function in functions:
        copier(function)
    reached = list(copier.copies.values())
    for function in reached:
        if "random" in used_names(function):
            if is_foreign(function, functions[0]) and (fault := library_fault(reached)):
                raise with_other_way(fault, PYTHON_REMEDY)
            cause = f"{function.__name__} may not use a global random generator, or runs would not"
            remedy = "use random_below(me, n) and random_share(me) in an operator; for a noisy"
            remedy += " objective, declare noisy=True and use draw(seed, index), or add python=True"
            raise fault_in(function, f"{cause} repeat; {remedy}")
    return reached


class Assembly:
    """Made from a problem's functions, and their globals, as they are at one moment."""

    def __init__(self, problem: Declaration, measuring: dict[Any, Any] | None = None) -> None:
        """`measuring` has the hooks by which a model reaches its objective through a judge."""
        problem.check_whole()
        self.problem, self.thorough, self.quick = problem, Faithful(), Faithful(thorough=False)
        given = problem.compiled_functions
        self.functions = reached_functions(list(given.values()))
        replacements = {hook: given[role] for role, hook in ROLE_HOOKS.items() if role in given}
        replacements |= {given_data: viewer(problem.struct), **(measuring or {})}
        if problem.constraints:
            replacements |= named_hooks(len(problem.constraints), problem.encoding == "lists")
        elif problem.constrained:
            replacements[result_pair] = constrained_pair
        if "segment" in given:
            replacements |= segment_hooks(problem)
        if "conflict" in given:
            replacements[is_in_conflict] = is_in_given_conflict
        if problem.allowed:
            replacements[may_take] = may_take_if_allowed
        if problem.grid:
            replacements |= grid_hooks(problem)
        self.hooks = Hooks(replacements)
        self.checking_hooks = Hooks(replacements, checks_overflow=True)
        self.model_class = model_class_for(problem)
        # By the types of a state and the problem's hooks: its struct, and each move's hooks.
        self.by_state: dict[Any, tuple[Any, dict[str, Hooks]]] = {}
        self.repair_hooks: dict[Hooks, Hooks] = {}

    def compiling(self) -> Any:
        problem = self.problem
        other_way = PYTHON_REMEDY * (problem.functions.keys() <= {"objective", "details"})
        return compiling(self.functions, wanted_result(problem), other_way)

    def compile_objective(self) -> None:
        """So that a mistake shows when the plugin is loaded."""
        name = "measure_trial" if self.problem.encoding == "lists" else "measure"
        with self.compiling():
            self.model_class._methods[name].address(name, self.hooks)

    def plain(self, instance: CustomInstance) -> PlainProblem:
        survey = instance.derived.get(self)
        safe = survey and not (survey.may_overflow or self.thorough.met_narrow)
        return PlainProblem(self.problem, instance, self.quick if safe else self.thorough)

    def validated(self, instance: CustomInstance, solution: Any, *seed: int) -> Any:
        """What the objective returns in Python. Any sign of overflow is looked into."""
        plain, problem = self.plain(instance), self.problem
        if plain.arithmetic is self.quick and not problem.python:
            with contextlib.suppress(Exception), np.errstate(all="ignore", over="raise"):
                result = plain.functions["objective"](plain.data, copy.deepcopy(solution), *seed)
                if abs(as_grade(problem, "objective", result)[0]) < LARGE_WHOLE_NUMBER:
                    return result
        thorough = PlainProblem(problem, instance, self.thorough)
        return thorough.call("objective", copy.deepcopy(solution), *seed)

    def survey(self, instance: CustomInstance) -> Survey:
        if self not in instance.derived:
            instance.derived[self] = Survey(self.plain(instance))
        return instance.derived[self]

    def model(self, instance: CustomInstance, rng: Rng, clock: Clock, survey: Survey) -> CostModel:
        problem = self.problem
        base = self.checking_hooks if survey.may_overflow else self.hooks
        struct, move_hooks = self.moves_for(survey.state, base)
        profile = Profile(
            data=problem.struct(**instance.fields),
            new_state=lambda: new_state(struct, *survey.state) if survey.state else None,
            sign=problem.sign,
            constrained=problem.constrained,
            width=instance.count,
            prices=survey.prices,
            excess_scale=survey.excess_scale,
            unit_weight=survey.unit_weight,
            emphasis=survey.emphasis,
            move_hooks=move_hooks,
            fields=survey.fields,
        )
        hooks = next(iter(move_hooks.values()), base)
        with self.compiling():
            # Now, so that a delta which cannot be compiled is not blamed on a design.
            for move in MOVE_CLASSES.get(problem.encoding, ()):
                if {f"delta {move.name}", f"update {move.name}"} & problem.functions.keys():
                    hooked_addresses(move, move_hooks[move.name])
            hooked_addresses(self.model_class, hooks)
            model = self.model_class(instance, rng, clock, profile, hooks)
            if "repair" in problem.functions:
                if base not in self.repair_hooks:
                    self.repair_hooks[base] = repair_hooks(problem, base)
                model.repairer = new_repairer(model, self.repair_hooks[base])
        return model

    def moves_for(self, state: tuple[Any, ...], base: Hooks) -> tuple[Any, dict[str, Hooks]]:
        kinds = tuple(numba.typeof(array) for sample in state for array in state_arrays(sample))
        if (kinds, base) not in self.by_state:
            fields = {f"array{index}": Annotated[Any, kind] for index, kind in enumerate(kinds)}
            struct = type("State", (Opaque,), {"__annotations__": fields})
            hooks = Hooks(state_hooks(struct, *state), base) if state else base
            moves = MOVE_CLASSES.get(self.problem.encoding, ())
            self.by_state[kinds, base] = (
                struct,
                {move.name: Hooks(move.shape | self.given_for(move), hooks) for move in moves},
            )
        return self.by_state[kinds, base]

    def given_for(self, move: Any) -> dict[Any, Any]:
        given = self.problem.functions
        hooks: dict[Any, Any] = {}
        if move is ChoiceSwap and has_steps(self.problem):
            hooks = {grade_after: grade_by_steps, advance: swap_by_steps}
        if self.problem.by_lines:
            hooks = {grade_after: grade_by_lines, advance: advance_by_lines}
            hooks |= {add_standard_edits: add_swap_edits} if move is ChoiceSwap else {}
        if self.problem.precedence:
            possible = {"swap": may_swap, "insert": may_insert, "reverse": may_reverse}
            hooks[keeps_precedence] = possible[move.name]
        if delta := given.get(f"delta {move.name}"):
            hooks |= {grade_after: grade_by_delta, given_delta: delta}
        if update := given.get(f"update {move.name}"):
            hooks |= {advance: advance_by_update, given_update: update}
        return hooks


def model_class_for(problem: Declaration) -> Any:
    given = problem.functions
    if problem.encoding == "lists":
        separable = SeparableModel if "list_cost" in given else ListModel
        return SegmentModel if "segment" in given else separable
    if problem.encoding == "order":
        return PrecedenceModel if problem.precedence else OrderModel
    if problem.encoding in ("keys", "amounts"):
        return KeyModel if problem.encoding == "keys" else AmountModel
    return LineModel if problem.by_lines else ChoiceModel


def grid_hooks(problem: Declaration) -> dict[Any, Any]:
    hooks: dict[Any, Any] = {solution_view: grid_view, element_numbers: cell_numbers}
    for role, hook, grade in (
        ("row_cost", given_row_cost, row_grade),
        ("column_cost", given_column_cost, column_grade),
        ("count_cost", given_count_cost, count_grade),
    ):
        hooks |= {hook: problem.functions[role]} if role in problem.functions else {grade: costless}
    return hooks


def segment_hooks(problem: Declaration) -> dict[Any, Any]:
    blank = problem.segment_type(*(cast(0) for cast in segment_members(problem.segment_type)))
    hooks = {blank_segment: glue(lambda: blank), insertion_effect: insertion_effect_by_segments}
    contexts = {"segment": segment_context, "join": join_context}
    return hooks | {hook: with_list for role, hook in contexts.items() if problem.takes_list(role)}
