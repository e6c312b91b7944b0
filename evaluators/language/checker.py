"""Checks design text against a problem's registry."""

import contextlib
import functools
import math
from collections.abc import Callable
from types import GenericAlias
from typing import Any, NoReturn, get_args, get_origin

from ...components.control.adaptive import Adaptive
from ...components.control.value import Constant, Value
from ...components.core.component import Component, DecisionName, Parameter
from ...components.core.operators import Operator
from ...components.formulas.bytecode import Bytecode
from ...components.formulas.columns import Rule
from ...components.search.templates.by_budget import ByBudget
from ...components.search.templates.search import Search
from ...files.errors import InputError, suggestion
from ...problems.problem import Problem
from .design import Design
from .expression import check_expression, number_text
from .syntax import LIST, Term, parse_term, quick_term


def uncached_default(problem: Problem, component: Any, key: str) -> Any:
    declared = component.parameters[key]
    return Checker(problem, None).value(
        parse_term(declared.default or ""), declared.hint, declared, key
    )


default_value: Callable[..., Any] = functools.lru_cache(maxsize=4096)(uncached_default)


def check_design(
    text: str, problem: Problem, source: object = None, errors: list[InputError] | None = None
) -> Design:
    """Given a list of `errors`, a faulty argument is noted there, and the others are still
    checked."""
    if errors is None and (term := quick_term(text)):
        # A fault is found again below, with its place.
        with contextlib.suppress(InputError):
            return checked_term(term, Checker(problem, source))
    return checked_term(parse_term(text, source), Checker(problem, source, errors))


def checked_term(term: Term, checker: "Checker") -> Design:
    design = checker.component(term, ByBudget if term.head == ByBudget.name else Search, "a design")
    # A faulty branch is missing from its design.
    searches = [design] if checker.errors else design.branches()
    if any(search.component is Adaptive for search in searches):
        checker.fail(term, "a design begins with one search; adaptive belongs in its slots")
    if checker.errors or not checker.problem.wrappers:
        return design
    if design.component is not ByBudget:
        return with_wrappers(design, checker.problem)
    branches = {
        key: with_wrappers(design.values[key], checker.problem) for key in ("short", "long")
    }
    return design._replace(values=design.values | branches)


def with_wrappers(search: Design, problem: Problem) -> Design:
    for name in problem.wrappers:
        if all(part.component.name != name for part in search.parts()):
            component = problem.registry.fitting(Search)[name]
            usual = (key for key in component.parameters if key != "inner")
            values = {key: default_value(problem, component, key) for key in usual}
            search = Design(component, {"inner": search, **values})
    return search


class Checker:
    def __init__(
        self, problem: Problem, source: object, errors: list[InputError] | None = None
    ) -> None:
        self.problem, self.source, self.errors = problem, source, errors

    def fail(self, term: Term, cause: str) -> NoReturn:
        raise InputError(cause, self.source, term.line, term.column)

    def component(self, term: Term, slot: type[Component], role: str) -> Design:
        offered = self.problem.registry.fitting(slot)
        if term.head not in offered:
            self.fail(term, self.misfit(term, slot, role))
        component = offered[term.head]
        given = self.arguments(term, component)
        values: dict[str, Any] = {}
        checker = self
        for key, declared in component.parameters.items():
            if key not in given and declared.default is None:
                self.fail(term, f"{component.name} needs {key}: {declared.help}")
            if declared.hint in (Bytecode, Rule):
                variables = declared.variables or component.variables
                values[key] = check_expression(given[key], variables, self.fail)._replace(
                    machine=declared.hint
                )
                continue
            if declared.hint is DecisionName:
                values[key] = self.decision(given[key])
                checker = Checker(self.problem.decisions[values[key]], self.source, self.errors)
                continue
            hint = declared.hint
            if component is Adaptive and key == "operators":
                hint = GenericAlias(list, slot)
            try:
                values[key] = (
                    checker.value(given[key], hint, declared, f"{key} of {component.name}")
                    if key in given
                    else default_value(self.problem, component, key)
                )
            except InputError as error:
                if key not in given:
                    self.fail(term, f"{component.name} needs {key} on {self.problem.name}")
                if self.errors is None:
                    raise
                self.errors.append(error)
        fault = None if self.errors else component.validate(values)
        if fault:
            self.fail(term, fault)
        return Design(component, values)

    def decision(self, term: Term) -> str:
        known = self.problem.decisions
        if term.head not in known or term.arguments:
            self.fail(term, f"{term.head} is no decision; {suggestion(str(term.head), known)}")
        return str(term.head)

    def misfit(self, term: Term, slot: type[Component], role: str) -> str:
        wanted = f"{role} must be a {slot.kind}".replace(" a a", " an a").replace(" a e", " an e")
        offered = self.problem.registry.fitting(slot)
        remedy = suggestion(str(term.head), offered)
        if not str(term.head).isidentifier() or isinstance(term.head, float):
            return f"{wanted}, not a number, a list or arithmetic; {remedy}"
        for name, own in self.problem.decisions.items() if "on" in offered else ():
            if term.head in own.registry.fitting(slot):
                return f"say which decision {term.head} is for, as in on({name}, {term.head})"
        kinds = [c.kind for c in self.problem.registry if c.name == term.head]
        for key, declared in Adaptive.parameters.items():
            if getattr(declared.hint, "kind", None) in kinds and issubclass(slot, Operator):
                return (
                    f"{wanted}; {term.head} belongs in one like adaptive([a, b], {key}={term.head})"
                )
        if kinds:
            return f"{wanted}, but {term.head} is of kind {' or '.join(kinds)}; {remedy}"
        return f"{wanted}, and {self.problem.name} offers none called {term.head}; {remedy}"

    def arguments(self, term: Term, component: type[Component]) -> dict[str, Term]:
        keys = list(component.parameters)
        given: dict[str, Term] = {}
        for place, argument in enumerate(term.arguments):
            # Only leading, required parameters go without a name, so later ones can be added.
            required = place < len(keys) and component.parameters[keys[place]].default is None
            key = argument.keyword or (keys[place] if required else None)
            if key is None:
                remedy = f"write name=value, with one of {', '.join(keys)}" if keys else "remove it"
                self.fail(argument, f"{component.name} takes no unnamed value here; {remedy}")
            if key not in keys:
                cause = f"{component.name} has no parameter {key}; {suggestion(key, keys)}"
                self.fail(argument, cause)
            if key in given:
                self.fail(argument, f"{key} of {component.name} is given twice")
            given[key] = argument
        return given

    def value(self, term: Term, hint: Any, declared: Parameter, role: str) -> Any:
        if hint in (int, float):
            return self.number(term, hint, declared, role)
        if hint is bool:
            if term.head not in ("true", "false") or term.arguments:
                self.fail(term, f"{role} must be true or false")
            return term.head == "true"
        if get_origin(hint) is list:
            if term.head != LIST or not term.arguments:
                self.fail(term, f"{role} must be a list in square brackets, and not empty")
            return [
                self.component(item, get_args(hint)[0], f"each of {role}")
                for item in term.arguments
            ]
        slot, *optional = get_args(hint) or [hint]
        if optional and term.head == "none" and not term.arguments:
            return None
        if slot is Value and isinstance(term.head, float):
            return Design(Constant, {"number": self.number(term, float, declared, role)})
        return self.component(term, slot, role)

    def number(self, term: Term, hint: type, declared: Parameter, role: str) -> float:
        number = term.head
        if not isinstance(number, float) or not math.isfinite(number):
            self.fail(term, f"{role} must be a finite number")
        if hint is int and not number.is_integer():
            self.fail(term, f"{role} must be a whole number, not {number}")
        if not declared.low <= number <= declared.high:
            self.fail(term, f"{role} must be {range_text(declared)}, not {number_text(number)}")
        return hint(number)


def range_text(declared: Parameter) -> str:
    if math.isinf(declared.high):
        return "any number" if math.isinf(declared.low) else f"at least {number_text(declared.low)}"
    return f"from {number_text(declared.low)} to {number_text(declared.high)}"
