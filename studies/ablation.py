"""Which of a design's choices earn its gain: each is undone by itself, and the loss is measured."""

import contextlib
import functools
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from ..components.control.adaptive import Adaptive
from ..components.control.selection import UniformChoice
from ..components.search.templates.search import Search
from ..components.search.templates.sequence import SearchSequence
from ..evaluators.language.checker import Checker, check_design
from ..evaluators.language.design import Design
from ..evaluators.language.expression import Expression, as_postfix
from ..evaluators.language.places import (
    NO_DEFAULT,
    Place,
    brief_text,
    place_name,
    places,
    replaced,
    usual_value,
)
from ..evaluators.language.syntax import parse_term
from ..evaluators.targets.target import Target
from ..files.errors import InputError
from ..generator.algebra import parts, with_part
from ..generator.arithmetic import formulas_of
from ..generator.evaluator import Evaluator, paired_costs
from ..generator.sampling import plainest_tree
from ..generator.shortening import variables_in
from ..generator.trees import choice_nodes, subtrees
from ..generator.trees import replaced as with_subtree
from ..grammars.grammar import Derivation
from ..problems.problem import Problem
from .budget import Phase
from .epochs import derivation_in
from .plan import Plan, search_of
from .record import Findings
from .verdict import gain_of, gain_row, is_measured

LEAST_TRIALS = 4
MOST_TRIALS = 100
WIDTH = 60


def substitutes(
    problem: Problem, place: Place, holder: Any, value: Any, offered: set[type]
) -> Iterator[Any]:
    """What stands for doing without this value."""
    usual = usual_value(problem, holder, place[-1])
    if isinstance(value, Expression):
        for name in filter(value.postfix.__contains__, value.variables):
            yield value._replace(
                postfix=tuple(1.0 if item == name else item for item in value.postfix)
            )
    elif isinstance(value, list):
        if len(value) > 1 and (len(value) > 2 or holder.component is not Adaptive):
            yield from (value[:index] + value[index + 1 :] for index in range(len(value)))
    elif isinstance(value, Design) and value.component is Adaptive:
        yield from value.values["operators"]
        yield replaced(value, ("select",), Design(UniformChoice, {}))
    elif usual is NO_DEFAULT and isinstance(value, Design) and isinstance(holder, Design):
        yield from plainest_rival(problem, value, offered)
    if usual is not NO_DEFAULT:
        yield usual


def plainest_rival(problem: Problem, part: Design, offered: set[type]) -> Iterator[Design]:
    """For a slot that cannot be left empty: the first other component that needs no arguments."""
    for rival in [] if issubclass(part.component, Search) else problem.registry:
        if rival in offered and rival.kind == part.component.kind and rival is not part.component:
            with contextlib.suppress(InputError):
                yield Checker(problem, None).component(parse_term(rival.name), rival, "")
                return


def variants(problem: Problem, design: Design, offered: set[type]) -> dict[str, dict[str, str]]:
    """By canonical text, the designs that differ from this one in one place."""

    def short(value: Any) -> str:
        return textwrap.shorten(brief_text(problem, value), WIDTH, placeholder=" ...")

    found: dict[str, dict[str, str]] = {}
    for place, holder, value in places(design):
        for new in substitutes(problem, place, holder, value, offered):
            row = {"place": place_name(design, place), "winner's": short(value)}
            row["instead"] = short(new)
            if isinstance(value, Expression):
                (name,) = set(value.postfix) - set(new.postfix)
                row |= {"winner's": f"the variable {name}", "instead": "1"}
            elif isinstance(value, list):
                index = next(i for i, item in enumerate(value) if new[i : i + 1] != [item])
                row = {"place": place_name(design, (*place, index))}
                row |= {"winner's": short(value[index]), "instead": "left out"}
                if holder.component is SearchSequence:
                    # The stage that is now the last takes all that is left.
                    new = replaced(new, (len(new) - 1, "share"), 1.0)
            elif isinstance(new, Design) and new.component is Adaptive:
                row["instead"] = "the same, chosen at random"
            with contextlib.suppress(InputError):
                found.setdefault(check_design(replaced(design, place, new).text, problem).text, row)
    found.pop(design.text, None)
    return found


def target_variants(
    plan: Plan, target: Target, winner: str, choices: str | None
) -> dict[str, dict[str, str]]:
    """Likewise for any grammar. A choice gives way to that of the first initial design, or else to
    the plainest one."""

    def short(tree: Derivation) -> str:
        return textwrap.shorten(tree.text, WIDTH, placeholder=" ...") or "nothing"

    found: dict[str, dict[str, str]] = {}
    for name, formula in plan.probe.formulas(winner).items():
        for variable in variables_in(formula):
            places = [path for path, part in parts(formula) if part == variable]
            without = functools.reduce(lambda f, path: with_part(f, path, 1.0), places, formula)
            row = {"place": name, "winner's": f"the variable {variable}", "instead": "1"}
            found[target.key(plan.probe.with_formula(winner, name, without))] = row
    if tree := derivation_in(plan, winner, choices):
        usual = {node.rule: node for seed in plan.seeds[:1] for _, node in subtrees(seed)}
        nodes, roots = dict(subtrees(tree)), [path for path, *_ in formulas_of(tree)]
        for path, node in sorted(choice_nodes(tree), key=lambda item: len(item[0])):
            new = usual.get(node.rule) or plainest_tree(node.rule)
            changed = with_subtree(tree, path, new)
            inside = any(path[: len(root)] == root != path for root in roots)
            if new.choice != node.choice and not inside and target.allows(changed):
                # A range has no name of its own.
                named = path[: -1 if node.rule.numbers else None]
                shown = dict(subtrees(changed))[named]
                row = {"place": f"<{nodes[named].rule.name}>", "winner's": short(nodes[named])}
                if not named:
                    row, shown = {"place": node.rule.name, "winner's": short(node)}, new
                found.setdefault(target.key(changed.text), row | {"instead": short(shown)})
    found.pop(winner, None)
    return found


def affordable(changes: Iterable[str], runs: int) -> list[str]:
    """If `runs` do not reach for all changes, the first are measured."""
    return list(changes)[: max(0, runs // LEAST_TRIALS - 1)]


def ablate(
    evaluator: Evaluator, winner: str, changes: dict[str, dict[str, Any]], runs: int, instances: int
) -> dict[str, Any]:
    tried = affordable(changes, runs)
    trials = min(runs // (1 + len(tried)), MOST_TRIALS) if tried else 0
    costs = paired_costs(evaluator, [winner, *tried], trials)
    rows = [changes[text] | gain_row(text, costs[winner], costs[text], instances) for text in tried]
    measured = sorted(filter(is_measured, rows), key=gain_of, reverse=True)
    return {"ablation": measured, "untried": len(changes) - len(measured)}


def measure_choices(plan: Plan, winner: str, evaluator: Phase, runs: int) -> Findings:
    offered: set[type] = {part.component for design in plan.samples for part in design.parts()}
    if isinstance(plan.problem, Target):
        evaluator.budget.store.commit()
        changes = target_variants(
            plan, plan.problem, winner, evaluator.budget.store.find_choices(winner)
        )
    else:
        changes = variants(plan.problem, search_of(plan, winner), offered)
    for text in affordable(changes, runs):
        evaluator.budget.store.add_design(text, "ablation", (winner,), None)
    return ablate(evaluator, winner, changes, runs, len(evaluator.instances))


def measure_sizes(
    plan: Plan, winner: str, others: list[str], evaluator: Phase, runs: int
) -> Findings:
    """The winner's gain over the best rules of other sizes, where no smaller one is as good."""
    if not others:
        return {}
    keys = list(dict.fromkeys([winner, *others]))
    costs = paired_costs(evaluator, keys, min(runs // len(keys), MOST_TRIALS))
    rows: list[dict[str, Any]] = []
    for key in keys:
        formulas = [Expression(as_postfix(own), ()) for own in plan.probe.formulas(key).values()]
        row = {
            "terms": sum(len(f.postfix) for f in formulas),
            "rule": "; ".join(f.text for f in formulas),
        }
        rows.append(row | gain_row(key, costs[winner], costs[key], len(evaluator.instances)))
    front: list[dict[str, Any]] = []
    for row in sorted((row for row in rows if row["pairs"]), key=lambda row: row["terms"]):
        if not front or row["gain"] < front[-1]["gain"] or row is rows[0]:
            front.append(row)
    return {"sizes": front}
