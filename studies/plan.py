"""A study's settings, turned into checked inputs and a split of its budget."""

import contextlib
import dataclasses
import hashlib
import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from ..authoring.space import covering_designs, derivation_of
from ..evaluators.language.checker import check_design
from ..evaluators.language.design import Design
from ..evaluators.language.sources import design_labels, design_names, load_design
from ..evaluators.running.probing import RuleProbe
from ..evaluators.running.runtime import Budget, checked_budget
from ..files.errors import InputError
from ..files.text import read_text
from ..generator.breeder import own_tools
from ..generator.methods import METHODS
from ..generator.settings import SearchSettings
from ..grammars.grammar import Derivation, Grammar
from ..grammars.loader import Reading
from ..grammars.shipped import FOLDER
from ..plugins.table import find_problem
from ..problems.problem import Problem
from ..problems.sources import GENERATED, generated_instances, load_instances
from ..problems.specification import Instance
from .budget import Phase
from .ladder import rung_shares
from .settings import INSTANCE_SETS
from .time_factor import EXTRA_RUNS

# With this many training instances and no validation set, every third is held out.
ENOUGH_TO_SPLIT = 6
FINAL_SHARE = 0.15
# Of that, for pruning the winner, or for polishing a rule.
PRUNING_SHARE, POLISHING_SHARE = 0.04, 0.08
ABLATION_SHARE = 0.05
# With a ladder, runs at the full budget are few but long: the final race's share of the runs,
# and its and the test's shares of the time.
LADDER_FINAL_RUNS, LADDER_TIMES = 0.03, (0.3, 0.3)
# The time factor's share of the test's time, and its most seeds.
FACTOR_TIME, FACTOR_SEEDS = 0.5, 3
USUAL_SEEDS = ("champion", "default", "generic")
TEST_SHARE = 0.1
MOST_TEST_SEEDS = 10
RULE_INSTANCES = 10
PROBED_INSTANCES = 8
# For a study with no limit of runs.
USUAL_FINAL_RUNS = 240
USUAL_TEST_SEEDS = 5


@dataclass
class Plan:
    settings: dict[str, Any]
    problem: Problem
    grammar: Grammar
    samples: list[Design]
    sets: dict[str, list[Instance]]
    baselines: dict[str, Design]
    seeds: list[Derivation]
    search: SearchSettings
    budget: Budget
    test_trials: int
    factor_trials: int
    # The texts of the grammar's files that are the user's, and not shipped.
    own_grammar: list[str]
    # A user's DEAP operators.
    toolbox: Any = None

    phase_class: ClassVar[type[Phase]] = Phase

    @property
    def instances(self) -> list[Instance]:
        return [instance for role in INSTANCE_SETS for instance in self.sets[role]]

    def indices(self, role: str) -> list[int]:
        """The training instances stand in for a set that is empty."""
        role = role if self.sets[role] else "train"
        first = sum(
            len(self.sets[earlier]) for earlier in INSTANCE_SETS[: INSTANCE_SETS.index(role)]
        )
        indices = list(range(first, first + len(self.sets[role])))
        # Files often come sorted by size or kind, which the first trials should not be.
        random.Random(0).shuffle(indices)
        return indices

    @property
    def watched(self) -> Instance:
        """The instance that the report shows, which is not one for testing."""
        return self.instances[self.indices("validation")[0]]

    @property
    def probe(self) -> RuleProbe:
        instances = [self.instances[index] for index in self.indices("train")[:PROBED_INSTANCES]]
        return RuleProbe(self.problem, instances, self.budget)

    @property
    def rungs(self) -> list[float]:
        return rung_shares(self.budget.work, self.search.rungs)

    @property
    def has_ladder(self) -> bool:
        return self.rungs != [1]

    @property
    def of_rules(self) -> bool:
        return self.settings["method"] == "formulas"

    def last_runs(self) -> dict[str, float]:
        """The count of runs at which each phase must end."""
        runs, factor = self.settings.get("runs", math.inf), EXTRA_RUNS * self.factor_trials
        before_test = runs - factor - self.test_trials * (1 + len(self.baselines))
        final = LADDER_FINAL_RUNS if self.has_ladder else FINAL_SHARE
        ends = self.phase_ends(final, before_test, runs - factor, runs)
        return {phase: math.ceil(end) if end < math.inf else end for phase, end in ends.items()}

    def deadlines(self) -> dict[str, float]:
        """The seconds at which each phase must end."""
        time = self.settings.get("time", math.inf)
        final, test = LADDER_TIMES if self.has_ladder else (FINAL_SHARE, TEST_SHARE)
        test *= bool(self.test_trials)
        factor = test * FACTOR_TIME * bool(self.factor_trials)
        return self.phase_ends(final, time * (1 - test), time * (1 - factor), time)

    def phase_ends(self, final: float, *ends: float) -> dict[str, float]:
        """`ends` are those of the ablation, the test and the time factor."""
        # Long runs are too dear for it.
        pruning = (POLISHING_SHARE if self.of_rules else PRUNING_SHARE) * (not self.has_ladder)
        return {
            "search": (1 - ABLATION_SHARE - final) * ends[0],
            "final": (1 - ABLATION_SHARE - pruning) * ends[0],
            "pruning": (1 - ABLATION_SHARE) * ends[0],
            **dict(zip(("ablation", "test", "factor"), ends, strict=True)),
        }

    def first_files(self) -> dict[str, str]:
        """By name, what goes into the study's folder before its first run."""
        return {}

    def identity(self) -> dict[str, Any]:
        """All that must be the same for a run to be resumed."""
        return {
            "problem": self.problem.name,
            **{
                name: self.settings.get(name)
                for name in ("preset", "method", "seed", "work", "iterations", "evaluations")
            },
            "grammar": text_digest(self.grammar.text),
            **{
                f"{role} instances": [i.fingerprint for i in self.sets[role]]
                for role in INSTANCE_SETS
            },
            "plugins": [text_digest(read_text(path)) for path in self.settings["plugins"]],
            "initial designs": [tree.text for tree in self.seeds],
            "search": self.settings["search"],
            "toolbox": tool_names(self.toolbox) or None,
        }


def tool_names(toolbox: Any) -> list[str]:
    """Of the tools that steer a search, each with its function and its plain arguments."""
    return [
        " ".join(
            [name, getattr(getattr(tool, "func", tool), "__name__", "")]
            + [
                repr(value)
                for value in (*getattr(tool, "args", ()), *getattr(tool, "keywords", {}).values())
                if isinstance(value, int | float | str)
            ]
        )
        for name, tool in own_tools(toolbox).items()
        if name != "statistics"
    ]


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def make_plan(settings: dict[str, Any], toolbox: Any = None) -> Plan:
    problem = find_problem(settings["problem"])
    reading = Reading(problem.grammar(settings["grammar"]))
    samples = covering_designs(reading, problem)
    grammar = reading.sound_grammar()
    sets = instance_sets(problem, settings)
    usual = ("sge", "alg2") if settings["grammar"] == "ge-adea" else problem.baselines
    if settings["method"] == "formulas":
        usual = one_pass_designs(problem)
    elif problem.own_rules and all(load_design(problem, name).one_pass for name in usual):
        usual = (*usual, "default")
    names = settings.get("baselines", usual) if sets["test"] else []
    baselines = {label: load_design(problem, name) for label, name in design_labels(names).items()}
    derived = problem.grammar(settings["grammar"]) in (problem.own_grammar, problem.own_rules)
    trials = {"trials": len(sets["train"])} if settings.get("preset") else {}
    search = fitted_search(
        settings, METHODS[settings["method"]].settings(trials | settings["search"])
    )
    given = Budget(None, *map(settings.get, ("work", "iterations", "evaluations")))
    budget = checked_budget(problem.specification, given)
    most_seeds = MOST_TEST_SEEDS if rung_shares(budget.work, search.rungs) == [1] else 1
    verdict, factor = affordable_trials(settings, len(sets["test"]), 1 + len(baselines), most_seeds)
    shipped = (FOLDER / "bnf").resolve()
    own = [text for file, text in reading.texts if shipped not in Path(file).resolve().parents]
    return Plan(
        settings,
        problem,
        grammar,
        samples,
        sets,
        baselines,
        seed_trees(settings, problem, grammar),
        search,
        budget,
        verdict,
        factor,
        [] if derived else own,
        toolbox,
    )


def fitted_search(settings: dict[str, Any], search: SearchSettings) -> SearchSettings:
    """A small budget should not all go on the first generation."""
    if "runs" not in settings or "population" in settings["search"] or settings.get("preset"):
        return search
    affordable = settings["runs"] // (10 + 40 * (settings["method"] == "formulas"))
    return dataclasses.replace(search, population=max(2, min(search.population, affordable)))


def one_pass_designs(problem: Problem) -> tuple[str, ...]:
    """A rule is tested against rules."""
    names = problem.baselines if problem.shipped_as else design_names(problem)
    return tuple(name for name in names if load_design(problem, name).one_pass)


def instance_sets(problem: Problem, settings: dict[str, Any]) -> dict[str, list[Instance]]:
    # Runs of a rule differ by their instances alone, so it needs many.
    more = RULE_INSTANCES if settings["method"] == "formulas" else 1
    sets = {
        role: generated_instances(
            problem, more * GENERATED[role][0], GENERATED[role][1], settings.get("size")
        )
        if role not in settings and "train" not in settings
        else load_instances(
            problem, settings.get(role, []), *map(settings.get, ("layout", "columns", "parameters"))
        )
        for role in INSTANCE_SETS
    }
    if not sets["train"]:
        raise InputError("the list of training instances is empty")
    if "train" not in settings and settings.get("preset"):
        # The paper trains on one instance.
        sets["train"] = sets["train"][:1]
    split_off(sets)
    # Generated ones may be alike, where all that varies is the seed of a run.
    if {"train", "validation", "test"} & settings.keys():
        check_apart(sets)
    return sets


def split_off(sets: dict[str, list[Instance]]) -> None:
    if not sets["validation"] and len(sets["train"]) >= ENOUGH_TO_SPLIT:
        sets["validation"] = sets["train"][2::3]
        del sets["train"][2::3]


def check_apart(sets: dict[str, list[Instance]]) -> None:
    seen = {i.fingerprint: role for role in ("validation", "train") for i in sets[role]}
    for instance in sets["test"]:
        if instance.fingerprint in seen:
            role = seen[instance.fingerprint]
            raise InputError(
                f"the test instance {instance.name} is also in the {role} set; remove it from one"
            )


def affordable_trials(
    settings: dict[str, Any], instances: int, designs: int, most: int
) -> list[int]:
    """Those of the verdict, and those of the time factor. `most` limits the seeds."""
    runs, of_rules = settings.get("runs"), settings["method"] == "formulas"
    timed = designs > 1 and "iterations" not in settings and not of_rules
    if of_rules and instances * designs < TEST_SHARE * (runs or math.inf):
        return [instances, 0]
    if runs is None or not instances:
        seeds = min(most, USUAL_TEST_SEEDS)
    else:
        timed = timed and instances * (designs + EXTRA_RUNS) <= TEST_SHARE * runs
        seeds = min(int(TEST_SHARE * runs) // (instances * (designs + EXTRA_RUNS * timed)), most)
    if seeds or not runs:
        return [instances * seeds, instances * min(seeds, FACTOR_SEEDS) * timed]
    if "test" not in settings:
        return [min(instances, runs // (4 * designs)), 0]
    if instances * designs >= runs:
        cause = (
            f"testing {designs} designs on {instances} instances takes {instances * designs} runs"
        )
        raise InputError(f"{cause}, which leaves none of {runs} for the search; raise runs")
    return [instances, 0]


def seed_trees(settings: dict[str, Any], problem: Problem, grammar: Grammar) -> list[Derivation]:
    """The `initial` designs; or else the winners of earlier studies that the grammar has."""
    given = [name for name in settings.get("initial", []) if name.lower() != "none"]
    trees = [
        derivation_of(search, grammar, problem, label)
        for label, name in design_labels(given).items()
        for search in load_design(problem, name).branches()
    ]
    if "initial" in settings or settings.get("preset") or settings["method"] == "formulas":
        return trees
    names = [name for name in USUAL_SEEDS if name in design_names(problem)]
    usual = {s.text: s for name in names for s in load_design(problem, name).branches()}
    for search in usual.values():
        with contextlib.suppress(InputError):
            trees.append(derivation_of(search, grammar, problem, "default"))
    return trees


def search_of(plan: Plan, winner: str) -> Design:
    return check_design(winner, plan.problem).within(plan.budget, plan.watched.size)
