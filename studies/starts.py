"""The designs that a search began with, and what the winner gains over the best of them."""

from typing import Any, NamedTuple

from ..evaluators.language.design import Design
from ..evaluators.language.sources import design_labels, design_names, load_design
from ..evaluators.targets.target import Target
from ..generator.evaluator import paired_costs
from ..generator.race import Candidate
from .ablation import LEAST_TRIALS, MOST_TRIALS
from .budget import Phase, design_key
from .plan import USUAL_SEEDS, Plan
from .target_plan import design_text
from .verdict import gain_row, is_measured

# Of the ablation's runs, those that usually go to the best starting design.
START_SHARE = 0.15


class StartingDesign(NamedTuple):
    text: str
    # Empty if it has none.
    name: str
    # Otherwise it was drawn at random.
    given: bool


def design_names_by_text(plan: Plan) -> dict[str, str]:
    problem, given = plan.problem, plan.settings.get("initial", [])
    labels = design_labels([name for name in given if name.lower() != "none"])
    if isinstance(problem, Target):
        files = {label: design_text(str(name)) for label, name in labels.items()}
        names = {problem.key(text): own for own, text in files.items() if text != labels[own]}
    else:
        labels = labels or {name: name for name in USUAL_SEEDS if name in design_names(problem)}
        names = {}
        for label, name in labels.items():
            branches = load_design(problem, name).branches() if "(" not in label else []
            lengths = [" for short runs", " for long runs"] if len(branches) > 1 else [""]
            for search, length in zip(branches, lengths, strict=False):
                names.setdefault(search.text, label + length)
    return {design.text: name for name, design in reversed(plan.baselines.items())} | names


def starting_designs(plan: Plan, founders: list[Candidate]) -> list[StartingDesign]:
    """Best first: those that were given or, if none was, the random first generation."""
    given = {design_key(tree.text, plan.problem) for tree in plan.seeds}
    keys, names = dict.fromkeys(founder.key for founder in founders), design_names_by_text(plan)
    return [
        StartingDesign(key, names.get(key, ""), key in given)
        for key in [key for key in keys if key in given] or keys
    ]


def start_note(winner: str, starts: list[StartingDesign]) -> str:
    """What a conclusion says first, if the search added nothing."""
    for start in (start for start in starts if start.text == winner):
        if start.given:
            which = f"the starting design {start.name}" if start.name else "a starting design"
        else:
            which = "one of the random designs that the search began with"
        return f"The winner is {which}, unchanged: the search found nothing better. "
    return ""


def tested_as(plan: Plan, text: str) -> str | None:
    """The baseline that is this very design on every test instance."""
    for name, design in plan.baselines.items() if plan.test_trials else ():
        if design.text == text or (
            isinstance(design, Design)
            and all(design.within(plan.budget, own.size).text == text for own in plan.sets["test"])
        ):
            return name
    return None


def measure_start(
    plan: Plan, winner: str, starts: list[StartingDesign], evaluator: Phase, runs: int
) -> dict[str, Any]:
    """The winner's gain over the best of them, unless the test is about to measure that.
    `runs` are those of the whole ablation."""
    if not starts:
        return {}
    start = next((own for own in starts if own.text == winner), starts[0])
    baseline = tested_as(plan, start.text)
    trials = min(max(int(START_SHARE * runs), LEAST_TRIALS), runs // 4, MOST_TRIALS)
    found: dict[str, Any] = start._asdict() | {"count": len(starts), "baseline": baseline}
    if start.text != winner and not baseline and trials > 1:
        costs = paired_costs(evaluator, [winner, start.text], trials)
        evaluator.recall(costs)
        row = gain_row(start.name, costs[winner], costs[start.text], len(evaluator.instances))
        found |= {"row": row} if is_measured(row) else {}
    return {"start": found}
