"""The plan of a study of a user's own algorithm."""

import contextlib
import dataclasses
import glob
import os
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..evaluators.irace.scenario import ScenarioTarget
from ..evaluators.running.runtime import Budget
from ..evaluators.targets.command import TIME_COST, CommandTarget
from ..evaluators.targets.function import FunctionTarget, load_function
from ..evaluators.targets.target import Capping, Target, TargetInstance
from ..files.errors import InputError
from ..files.text import read_text
from ..generator.arithmetic import formulas_of
from ..generator.methods import METHODS
from ..generator.sampling import grow_tree, plainest_tree
from ..grammars.grammar import Derivation, Grammar
from ..grammars.loader import Reading
from .plan import PROBED_INSTANCES, Plan, affordable_trials, check_apart, fitted_search, split_off
from .settings import DEFAULT_RUNS, INSTANCE_SETS, TARGET_SETTINGS, merged
from .target_phase import TargetPhase

OWN_SETTINGS = ("cost", "statuses", "timeout", "maximise", "capping", "penalty", "deterministic")
PROBLEM_SETTINGS = (
    "problem", "preset", "size", "work", "iterations", "evaluations", "layout", "columns",
    "parameters",
)  # fmt: skip
# In seconds, for a command that is given no limit.
USUAL_TIMEOUT = 3600.0
MOST_TEST_SEEDS = 10
MOST_SAMPLES = 2000
# The usual generations of formulas are for 100,000 runs. With few, there would be only a handful.
FEW_RUNS = 20_000
LEAN_FORMULAS = {"brood": 16, "tuning": 8, "window": 24, "trials": 2}
SCENARIO_GRAMMAR = "scenario.bnf"


class Baseline(NamedTuple):
    text: str


@dataclass
class TargetPlan(Plan):
    problem: Target  # type: ignore[assignment]
    baselines: dict[str, Baseline]  # type: ignore[assignment]
    phase_class = TargetPhase

    @property
    def probe(self) -> Any:
        indices = self.indices("train")[:PROBED_INSTANCES]
        return self.problem.probe([self.instances[index] for index in indices])

    def indices(self, role: str) -> list[int]:
        shuffled = super().indices(role)
        return shuffled if getattr(self.problem, "shuffles", True) else sorted(shuffled)

    def last_runs(self) -> dict[str, float]:
        """As in irace, a scenario's budget does not pay for its test."""
        extra = self.test_trials * (1 + len(self.baselines)) * ("irace" in self.settings)
        if "runs" not in self.settings:
            return super().last_runs()
        return Plan.last_runs(
            dataclasses.replace(
                self, settings=self.settings | {"runs": self.settings["runs"] + extra}
            )
        )

    def deadlines(self) -> dict[str, float]:
        if "irace" not in self.settings:
            return super().deadlines()
        untested = Plan.deadlines(dataclasses.replace(self, test_trials=0))
        return untested | dict.fromkeys(("test", "factor"), float("inf"))

    def phase_ends(self, final: float, *ends: float) -> dict[str, float]:
        """A model of all runs chooses better than a race of a few, so the search gets those too."""
        usual = super().phase_ends(final, *ends)
        if self.settings["method"] != "bayesian":
            return usual
        return usual | dict.fromkeys(("search", "final"), usual["pruning"])

    def identity(self) -> dict[str, Any]:
        limits = {name: self.settings.get(name) for name in OWN_SETTINGS}
        return super().identity() | limits | {"algorithm": self.problem.identity()}

    def first_files(self) -> dict[str, str]:
        grammar = getattr(self.problem, "grammar", "")
        return {SCENARIO_GRAMMAR: grammar} if grammar and "grammar" not in self.settings else {}


def target_of(settings: dict[str, Any], function: Any) -> Target:
    kinds = [name for name in TARGET_SETTINGS if name in settings]
    if len(kinds) > 1:
        raise InputError(f"give {kinds[0]} or {kinds[1]}, not both")
    others = [*PROBLEM_SETTINGS, *(set(OWN_SETTINGS) - {"timeout"} if "irace" in kinds else ())]
    others += ["statuses"] * ("function" in kinds)
    for name in (name for name in others if name in settings):
        raise InputError(f"{name} does not go with {kinds[0]}; leave it out")
    cost = settings.get("cost")
    if "irace" in kinds:
        scenario = ScenarioTarget(
            settings["irace"], settings.get("timeout"), settings.get("folder")
        )
        if not {"runs", "time"} & {*settings, *scenario.usual}:
            remedy = "set maxExperiments or maxTime, or give --runs"
            raise InputError(f"the scenario has no budget; {remedy}", settings["irace"])
        return scenario
    if "command" in kinds:
        given = (settings["command"], settings["folder"], cost, settings.get("statuses", [0]))
        target: Target = CommandTarget(*given)
    elif cost not in (None, TIME_COST):
        raise InputError(f"a function returns its cost, unless that is {TIME_COST}")
    elif not function and ":" not in settings["function"]:
        raise InputError(f"the function {settings['function']} came from memory; pass it again")
    else:
        target = FunctionTarget(function or load_function(settings["function"]), cost == TIME_COST)
    target.deterministic = settings.get("deterministic", target.deterministic)
    target.sign = -1 if settings.get("maximise") else 1
    target.timeout = settings.get("timeout", USUAL_TIMEOUT if "command" in kinds else None)
    if cost == TIME_COST or settings.get("capping"):
        if "timeout" not in settings or target.sign < 0:
            raise InputError("a cost that is a running time is minimised, and needs a timeout")
        target.capping = Capping(
            settings.get("penalty", 1.0), settings.get("capping", True), least=0.001
        )
    elif "penalty" in settings:
        raise InputError(f"penalty goes with a cost that is a running time: cost={TIME_COST}")
    return target


def instance_values(source: Any) -> list[Any]:
    """The files of a folder or a pattern. Anything else is an instance as it is."""
    if not isinstance(source, str):
        return [source]
    if os.path.isdir(source):  # noqa: PTH112
        files = (own for own in Path(source).iterdir() if own.is_file())
        if found := sorted(str(own) for own in files if not own.name.startswith(".")):
            return found
        raise InputError("this folder holds no file", source)
    return sorted(glob.glob(source, recursive=True)) or [source]  # noqa: PTH207


def target_instances(target: Target, settings: dict[str, Any]) -> dict[str, list[Any]]:
    sets: dict[str, list[Any]] = {}
    for role in INSTANCE_SETS:
        values = [own for source in settings.get(role, ()) for own in instance_values(source)]
        given = [TargetInstance(value, number) for number, value in enumerate(values, 1)]
        sets[role] = given if role in settings else getattr(target, "instances", {}).get(role, [])
    if not sets["train"] and "instance" in getattr(target, "places", ()):
        raise InputError("the command has a place for an instance, so give some as train")
    if not sets["train"]:
        # Only seeds tell its runs apart, and the test has its own.
        sets["train"], sets["test"] = (
            [TargetInstance(None, 1)],
            sets["test"] or [TargetInstance(None, 1)],
        )
    elif "irace" not in settings:
        # It has no final race that would need instances of its own.
        if settings["method"] != "bayesian":
            split_off(sets)
        check_apart(sets)
    return sets


def design_text(name: str) -> str:
    """From a file, or the text itself."""
    with contextlib.suppress(OSError, ValueError):
        if Path(name).is_file():
            return read_text(name).strip()
    return name


def has_formulas(target: Target, grammar: Grammar) -> bool:
    rng, probe = random.Random(0), target.probe([])
    trees = [grow_tree(grammar.start, 6, rng) for _ in range(20)]
    return all(formulas_of(tree) and probe.formulas(target.key(tree.text)) for tree in trees)


def check_allowed(target: Target, grammar: Grammar) -> None:
    rng = random.Random(0)
    if not any(target.allows(grow_tree(grammar.start, 6, rng)) for _ in range(MOST_SAMPLES)):
        cause = f"all of {MOST_SAMPLES:,} random configurations are forbidden or out of bounds"
        raise InputError(f"{cause}; forbid less, or give an initial configuration")


def usual_method(target: Target, grammar: Grammar) -> str:
    if has_formulas(target, grammar):
        return "formulas"
    return "niches" if any(own.recursive for own in grammar.start.productions) else "bayesian"


def make_target_plan(settings: dict[str, Any], function: Any, toolbox: Any) -> TargetPlan:
    target = target_of(settings, function)
    if not (source := settings.get("grammar") or getattr(target, "grammar", "")):
        raise InputError("give a grammar, whose texts are the designs of your algorithm")
    reading = Reading(source)
    grammar = reading.sound_grammar()
    usual = {
        "method": usual_method(target, grammar),
        "seed": 0,
        "runs": DEFAULT_RUNS,
        "plugins": [],
    }
    settings = merged(merged(merged({}, usual), getattr(target, "usual", {})), settings)
    sets = target_instances(target, settings)
    given = [name for name in settings.get("initial", ()) if name.lower() != "none"]
    initial = {name: design_text(name) for name in given}
    initial = initial if "initial" in settings else getattr(target, "initial", {})
    seeds: list[Derivation] = [target.derivation(grammar, text) for text in initial.values()]
    if not seeds:
        check_allowed(target, grammar)
    rivals = {name: design_text(name) for name in settings.get("baselines", ())}
    if "baselines" not in settings:
        plainest = [tree.text for tree in [plainest_tree(grammar.start)] if target.allows(tree)]
        rivals = initial or dict(zip(["plainest"], plainest, strict=False))
    baselines = {
        Path(name).stem if name != text else " ".join(name.split())[:60]: Baseline(target.key(text))
        for name, text in (rivals.items() if sets["test"] else ())
    }
    is_lean = settings["method"] == "formulas" and settings.get("runs", 0) < FEW_RUNS
    own_search = (LEAN_FORMULAS if is_lean else {}) | settings["search"]
    search = fitted_search(settings, METHODS[settings["method"]].settings(own_search))
    trials = len(sets["test"])
    if "irace" not in settings:
        most = 1 if target.deterministic else max(MOST_TEST_SEEDS, 30 // max(1, trials))
        of_runs = settings | {"method": "niches", "iterations": None}
        trials = affordable_trials(of_runs, trials, 1 + len(baselines), most)[0]
    own = [text for _, text in reading.texts]
    return TargetPlan(
        settings,
        target,
        grammar,
        [],
        sets,
        baselines,
        seeds,
        search,
        Budget(),
        trials,
        0,
        own,
        toolbox,
    )
