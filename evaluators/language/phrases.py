"""The parts of a design in a paper's words: operators, controlled values, selectors, acceptance."""

import re
from collections.abc import Callable
from typing import Any

from ...components.control.adaptive import Adaptive
from ...components.control.value import Constant, Value
from ...components.pricing.sharing import SharedMoves
from ...components.search.templates.search import Search
from ...problems.problem import Problem
from .design import Design
from .expression import Expression, as_postfix, number_text
from .laws import law_text
from .places import inside, usual_value
from .simplifying import simpler

# Of several forms, that one is taken which names just the parameters that are set.
OPERATOR_PHRASES = {
    "random_moves": ["{strength} random moves of {move}"],
    "mutate": ["{strength} applications of {mutation}"],
    "rebuild": ["removing {strength} elements by {ruin} and reinserting them by {recreate}"],
    "descend": ["{after}, followed by {search}", "{search}"],
    "afresh": ["a new solution from {start}", "a new random solution"],
    "perturb": ["{kick}"],
    "best_of": ["the best of {starts}"],
    "union": ["the union of {moves}"],
    "tournament": ["a tournament of {size}"],
}
VALUE_PHRASES = {
    "between": "a uniformly random number from {low} to {high}, drawn anew each time",
    "success_rule": "a value from {low} to {high} that each use multiplies by {factor} while more"
    " than {target} of recent steps improve, and otherwise divides by it",
    "thermostat": "a temperature that is steered so that each element takes {rate} worsening steps"
    " while all moves are proposed once; it changes by at most e^{pace} in the search",
    "feasibility_rule": "{first} at first; each use multiplies it by {factor}^({target} - the share"
    " of present solutions that are feasible)",
    "oscillation": "a value that climbs while s is infeasible, at a pace of e^{climb} in the"
    " search, and is multiplied by {drop} while s is feasible",
    "phenotype_diversity": "a value that moves from {diverse} to {converged} as the costs in the"
    " population grow alike",
    "genotype_diversity": "a value that moves from {diverse} to {converged} as the solutions grow"
    " alike",
    "by_conflicts": "{each} * the elements in conflict + a random number below {spread}",
}
SELECTION_PHRASES = {
    "uniform": "at random",
    "round_robin": "in turn",
    "fixed": "at random, the first with probability {first}",
    "proportional": "by probability matching (least probability {floor})",
    "pursuit": "by adaptive pursuit (least probability {floor}, rate {rate})",
    "ucb": "by UCB1 (exploration {exploration})",
    "softmax": "by softmax (temperature {temperature})",
}
# These never look at what the operators did.
BLIND_SELECTIONS = ("uniform", "round_robin", "fixed")
QUALITY_PHRASES = {
    "immediate": "its latest reward",
    "learned": "a running average (rate {rate}) of its share of the rewards",
    "average": "a running average (rate {rate}) of its rewards",
}
EFFECT_PHRASES = {
    "ancestor": "the result's gain over its parent",
    "ancestor_best": "the share of the way that the result went from its parent to the best parent",
    "ancestor_median": "the result's gain over the median parent",
    "ancestor_worst": "the result's gain over the worst parent",
    "current": "the result's own fitness",
    "current_best": "the result's gain over the best of the last update",
    "current_median": "the result's gain over the median result",
    "current_worst": "the result's gain over the worst result",
    "success": "1 if the result is better than its parent",
}
REPLACEMENT_PHRASES = {
    "all": "P <- the children",
    "generational": "P <- the children; the best member stays unless a child is as good",
    "mother": "each child, at birth, replaces its first parent if it is no worse",
    "steady_state": "each child, at birth, replaces the worst member unless it is worse or a copy",
    "diverse": "P <- the best of P and the children that keep apart, at first by {distance} of the"
    " mean distance",
}
# The letters that papers use, by parameter.
LETTERS = {
    "move": "N",
    "strength": "k",
    "rate": "r",
    "crossover_rate": "p_c",
    "mutation_rate": "p_m",
    "improve_rate": "p_i",
    "scale": "F",
    "evaporation": "rho",
    "heuristics": "heuristic",
}
GLOSSARY = {
    "f": "f(s) is the cost of s; less is better",
    "n": "n is the number of elements in the instance",
    "D": "D is the running mean of the cost that a worsening step adds",
    "progress": "progress runs from 0 to 1 during each call of the procedure",
    "stagnation": "stagnation is the generations, or iterations per element, since the last best",
    "diversity": "diversity is the share of genes in which the solutions differ from the best",
    "success": "success is the share of recent steps that improved",
    "size": "size is the number of elements in the instance",
    "random": "random is uniform from 0 to 1, and drawn anew each time",
    "feasible": "feasible is the share of the present solutions that keep the constraints",
    "defaults": "Operators' parameters that are not shown have their defaults",
}
PLACEHOLDER = re.compile(r"\{(\w+)\}")
# A longer formula gets a name.
LONGEST_INLINE = 30


def is_off(value: Any) -> bool:
    constant = isinstance(value, Design) and value.component is Constant
    return not (value.values["number"] if constant else value)


def covers(form: str, values: dict[str, Any]) -> bool:
    """A user's component may have the name of one of ours, and other parameters."""
    named = set(PLACEHOLDER.findall(form))
    missing = {key for key, value in values.items() if value is None}
    return named == values.keys() - missing


def formula_phrase(formula: Expression) -> str:
    """Simplified, and with its constants to six digits."""
    postfix = as_postfix(formula.folded(simpler))
    rounded = tuple(own if isinstance(own, str) else float(f"{own:.6g}") for own in postfix)
    return law_text(Expression(rounded, ()).tree)


def listing(items: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


class Phraser:
    """Words the parts of one procedure. What is too long for its line gets a name, which is
    explained in `definitions`."""

    def __init__(self, problem: Problem, symbols: set[str], call: Callable[[Design], str]) -> None:
        """`symbols` gathers the entries of the glossary that are needed. `call` names a search."""
        self.problem, self.symbols, self.call = problem, symbols, call
        self.definitions: dict[str, list[str]] = {}

    def define(self, key: str, lines: list[str]) -> str:
        name = key = LETTERS.get(key, key)
        count = 1
        while self.definitions.setdefault(name, lines) != lines:
            name, count = f"{key}_{count + 1}", count + 1
        return name

    def filled(self, form: str, values: dict[str, Any]) -> str:
        return PLACEHOLDER.sub(lambda match: self.term(values[match[1]], match[1]), form)

    def term(self, value: Any, key: str) -> str:
        """`key` is the parameter that holds it."""
        if isinstance(value, list):
            return listing([self.term(item, key.removesuffix("s")) for item in value])
        if isinstance(value, Expression):
            text = formula_phrase(value)
            name = "priority" if key in ("expression", "rule") else key
            return text if len(text) <= LONGEST_INLINE else self.define(name, [f"= {text}"])
        if not isinstance(value, Design):
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            return number_text(value) if is_number else str(value).lower()
        if value.component is Constant:
            return number_text(value.values["number"])
        if issubclass(value.component, Value):
            return self.define(key, [f"= {self.law(value)}"])
        if value.component is Adaptive:
            return self.define(key, self.selector(value.values, key))
        return self.call(value) if issubclass(value.component, Search) else self.operator(value)

    def operator(self, part: Design) -> str:
        name, values = part.component.name, inside(part)
        if name == "on" and "decision" in values:
            key = next(key for key in values if key != "decision")
            return f"{self.term(values[key], key)} on {values['decision']}"
        for form in OPERATOR_PHRASES.get(name, []):
            if covers(form, values):
                text = self.filled(form, values)
                return re.sub(r"^1 applications of |^(1 random move)s", r"\1", text)
        if part.component is SharedMoves:
            form = "share an annealing's time by what each gains, and {floor} of it equally:"
            moves = [f"    - {self.term(move, 'move')}" for move in values["moves"]]
            return self.define(
                "N", [f"holds these moves, which {self.filled(form, values)}", *moves]
            )
        if name == "formula" and list(values) == ["expression"]:
            return self.term(values["expression"], "expression")
        arguments = []
        for key, value in values.items():
            is_part = isinstance(value, Design) and value.component is not Constant
            if not is_part and value == usual_value(self.problem, part, key):
                self.symbols.add("defaults")
            else:
                required = part.component.parameters[key].default is None
                arguments.append(self.argument(key, value, required))
        return f"{name}({', '.join(arguments)})" if arguments else name

    def argument(self, key: str, value: Any, required: bool) -> str:
        if isinstance(value, bool):
            return key if value else f"not {key}"
        text = self.term(value, key)
        plain = isinstance(value, int | float)
        return text if text == key or (required and not plain) else f"{key} = {text}"

    def law(self, value: Design) -> str:
        name, values = value.component.name, value.values
        if name == "formula":
            self.symbols.update(values["expression"].postfix)
            return formula_phrase(values["expression"])
        if name not in ("linear", "geometric"):
            return self.worded(VALUE_PHRASES, value) or self.operator(value)
        first, last = number_text(values["first"]), number_text(values["last"])
        if first == last:
            return first
        way = "falling" if values["last"] < values["first"] else "rising"
        cycles = (
            f", in each of {values['reheats'] + 1} equal cycles" if values.get("reheats") else ""
        )
        return f"{first} at first, {way} {name}{'al' * (name != 'linear')}ly to {last}{cycles}"

    def worded(self, phrases: dict[str, str], part: Design) -> str | None:
        form = phrases.get(part.component.name)
        return self.filled(form, part.values) if form and covers(form, part.values) else None

    def selector(self, values: dict[str, Any], key: str) -> list[str]:
        select, quality, effect = (values[own] for own in ("select", "quality", "effect"))
        how = self.worded(SELECTION_PHRASES, select) or f"by {self.operator(select)}"
        options = [f"    - {self.term(option, f'inner_{key}')}" for option in values["operators"]]
        lines = [
            f"is chosen for each use {how.replace(' (least probability 0)', '')} from",
            *options,
        ]
        if select.component.name in BLIND_SELECTIONS:
            return lines
        merit = self.worded(QUALITY_PHRASES, quality) or f"rated by {self.operator(quality)}"
        reward = self.worded(EFFECT_PHRASES, effect) or self.operator(effect)
        reward += ", in distance from the best solution" * (
            values["feedback"].component.name == "genotype"
        )
        reward += ", per unit of work" * values["per_work"]
        update = f", updated every {values['window']} uses" * bool(values["window"])
        return [*lines, f"  An option's quality is {merit}{update}. The reward is {reward}."]

    def replacement(self, rule: Design) -> str:
        known = self.worded(REPLACEMENT_PHRASES, rule)
        return known or f"P <- those of P and the children that {self.term(rule, 'rule')} keeps"

    def scaled(self, value: Design, key: str, absolute: bool = False) -> str:
        self.symbols.update(() if absolute else "D")
        return self.term(value, key) + " * D" * (not absolute)

    def acceptance(self, rule: Design) -> str:
        """The step in which s' may take the place of s."""
        name, values = rule.component.name, rule.values
        if name == "always":
            return "s <- s'"
        self.symbols.add("f")
        if name == "metropolis":
            heat = self.scaled(values["temperature"], "T", values["absolute"])
            if values["reheat"]:
                period = f"{number_text(values['reheat'])}n"
                self.symbols.add("n")
                jump = f"= 1, but jumps to 4 after {period} iterations without a new best"
                heat += " * " + self.define("reheat", [f"{jump}, and is back after half as many"])
            heat = f"({heat})" if " " in heat else heat
            return f"with probability min(1, exp((f(s) - f(s')) / {heat})): s <- s'"
        if name in ("threshold", "record_to_record"):
            margin = self.scaled(values["margin"], "margin")
            limit = f"f(s) + {margin}" if name == "threshold" else f"max(f(s), f(best) + {margin})"
            return f"if f(s') <= {limit}: s <- s'"
        test = {
            "better": "f(s') < f(s)",
            "better_or_equal": "f(s') <= f(s)",
            "late_acceptance": f"f(s') <= max(f(s), f(s of {values.get('length')} iterations ago))",
        }.get(name)
        return f"if {test or self.operator(rule) + ' accepts it'}: s <- s'"
