"""What a report says of a design. It is plain data, stored with the run, so that a finished study's
report needs neither its instances nor its grammar."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..evaluators.language.expression import as_postfix
from ..evaluators.language.places import formulas_in
from ..evaluators.language.pseudocode import pseudocode
from ..evaluators.targets.target import Target
from ..generator.algebra import Tree
from ..generator.behaviour import States
from ..generator.shortening import variables_in
from ..generator.trees import is_scale, subtrees
from ..grammars.grammar import Derivation, Rule
from ..grammars.statistics import production_text
from ..studies.plan import Plan, search_of
from ..studies.record import Findings
from .replay import replayed


def describe(plan: Plan, winner: str, elites: Sequence[Derivation]) -> Findings:
    """This takes no solver run."""
    formulas = plan.probe.formulas(winner)
    found = {
        "design": winner,
        "baselines": {name: design.text for name, design in plan.baselines.items()},
        "formulas": [(name, as_postfix(formula)) for name, formula in formulas.items()],
        "sign": plan.problem.sign,
        "elites": len(elites),
        "usage": usage(plan.grammar.rules, elites),
    }
    if isinstance(plan.problem, Target):
        return found | {"shown": plan.problem.shown(winner), "one_pass": True, "picture": ""}
    search = search_of(plan, winner)
    return found | {
        "pseudocode": pseudocode(plan.problem, search),
        "formulas": [(name, own.postfix) for name, own in formulas_in(search).items()],
        "one_pass": search.one_pass,
        "measure": measure_note(plan),
        "evaluations": bool(plan.problem.specification.python or plan.budget.evaluations),
    }


def measure_note(plan: Plan) -> str:
    """What a run's figure and its work are, where they are not the usual ones."""
    specification, notes = plan.problem.specification, []
    names = ", ".join(specification.objectives)
    if "trade_off" in plan.problem.wrappers:
        notes.append(f"A run scores the hypervolume of its front in {names}; more is better.")
    elif names:
        notes.append(f"A run scores {names} in this order: each breaks the ties of those before.")
    if "resampled" in plan.problem.wrappers:
        notes.append("Scores are means on fresh seeds; curves show the search's own estimates.")
    if specification.python or plan.budget.evaluations:
        notes.append("Work is counted in evaluations here, however long they take.")
    return " ".join(notes)


def alternative(rule: Rule, choice: int) -> str:
    return rule.numbers.text(choice) if rule.numbers else production_text(rule.productions[choice])


def usage(rules: list[Rule], elites: Sequence[Derivation]) -> list[tuple[str, str, int]]:
    """How many elites use each alternative of the rules that they use; of numbers, those in use."""
    counts: dict[Rule, Counter[str]] = {}
    chosen: dict[Rule, set[int]] = {}
    for tree in elites:
        nodes = [node for _, node in subtrees(tree) if node.rule.choices > 1]
        for rule, text in {(node.rule, alternative(node.rule, node.choice)) for node in nodes}:
            counts.setdefault(rule, Counter())[text] += 1
        for node in nodes:
            chosen.setdefault(node.rule, set()).add(node.choice)
    return [
        (rule.name if rule.numbers else f"<{rule.name}>", text, counts[rule][text])
        for rule in rules
        if rule in counts
        for text in dict.fromkeys(
            alternative(rule, choice)
            for choice in (sorted(chosen[rule]) if is_scale(rule) else range(rule.choices))
        )
    ]


def response(name: str, formula: Tree, states: States) -> Findings:
    """A rule's values against each variable that it uses. For a rule that chooses, these are the
    candidates of a few choices, and the one that it picked in each."""
    calls = np.argsort(states.lengths, kind="stable")
    calls = calls[len(calls) // 2 :: len(calls) // 7 + 1] if states.chooses else calls

    def listed(table: Any) -> list[list[float]]:
        whole = np.broadcast_to(table, states.shape)
        return [whole[call, : states.lengths[call]].tolist() for call in calls]

    return {
        "rule": name,
        "chooses": states.chooses,
        "values": listed(states.values(formula)),
        "variables": {key: listed(states.columns[key]) for key in variables_in(formula)},
    }


def watch(
    plan: Plan, winner: str, tested: int, work: float, in_time: Callable[[], bool]
) -> Findings:
    """What the rules do; the course of the first `tested` trials; and a solution."""
    found: Findings = {}
    if plan.of_rules and in_time():
        formulas = plan.probe.formulas(winner)
        found["responses"] = [
            response(name, formulas[name], states)
            for name, states in plan.probe.states([winner]).items()
            if variables_in(formulas[name])
        ]
    if isinstance(plan.problem, Target):
        return found
    return found | replayed(plan, winner, tested, work, in_time)
