"""An irace scenario as a target. A design is a configuration, as a list of `name=value`."""

import hashlib
import math
import os
import re
from decimal import ROUND_CEILING, Decimal
from pathlib import Path
from typing import Any

from ...components.core.clock import Alarm
from ...files.errors import InputError, quoted
from ...files.text import read_text
from ...grammars.grammar import Derivation, Grammar
from ...grammars.loader import Reading
from ..targets.target import LARGEST_SEED, REJECTED, Capping, Reply, Target, TargetInstance
from .configurations import read_configurations
from .grammar import grammar_text, nearest_trees, setting_names
from .instances import USUAL_FOLDER, instance_text, read_instances
from .options import Options
from .parameters import MOST_DIGITS, Table, parse_forbidden, parse_table
from .runner import USUAL_RUNNER, Runner
from .space import Configuration, Space, number_text, written
from .syntax import MAX_FILE_BYTES

USUAL_PARAMETERS, USUAL_DIGITS = "parameters.txt", 4
# The search takes so much of the runs. The phases after it may leave some of theirs.
SEARCH_SHARE = 0.8
SHELL_SYNTAX = re.compile(r"[$`<>*]|(^| )~")
MOST_REMEMBERED = 1 << 14
# These hold objects of R. Each has an option that names a file instead.
R_OBJECTS = {
    "initConfigurations": "configurationsFile",
    "forbiddenExps": "forbiddenFile",
}


class ScenarioTarget(Target):
    """`timeout` stands for targetRunnerTimeout. The attribute of that name is boundMax, in the
    runner's own unit of time; keeping to it is the runner's business. `folder` is where the
    study was started."""

    def __init__(self, path: str, timeout: float | None, folder: str | None = None) -> None:
        options = Options(Path(path))
        self.notes, home = options.notes, working_folder(options, Path(folder or "").absolute())
        self.space = read_space(options, home)
        self.grammar, self.usual = grammar_text(self.space), usual_settings(options)
        self.reports_time, self.deterministic = "time" in self.usual, options.flag("deterministic")
        self.timeout = options.number("boundMax") or None
        self.capping = capping_of(options, self.reports_time)
        self.least_time = options.number("minMeasurableTime", 0.01)
        self.bound_digits = options.whole("boundDigits", most=MOST_DIGITS) if self.capping else 0
        self.bound_as_timeout = bool(self.capping) and options.flag("boundAsTimeout", True)
        self.instances = {role: read_instances(options, role, home) for role in ("train", "test")}
        first = self.instances["train"][0].words[0]
        # A runner opens a relative instance from where it starts.
        is_beside = os.path.exists(options.folder / first) and not os.path.exists(home / first)  # noqa: PTH110
        exec_dir = options.file("execDir") or (options.folder if is_beside else home)
        timed = self.reports_time or bool(self.capping)
        self.runner = Runner(options, home, exec_dir, timeout, timed, bool(self.timeout))
        self.name = self.runner.path.name
        self.shuffles = options.flag("sampleInstances", True)
        self.remembered: dict[str, Configuration] = {}
        self.numbers: dict[int, str] = {}
        # Initial configurations that are finer than the grammar, by their own and the nearest text.
        self.exact: dict[str, Configuration] = {}
        self.initial = self.read_initial(options.file("configurationsFile"))
        if self.runner.evaluator:
            self.notes.append(
                "targetEvaluator is called after each run, with that configuration alone; its"
                " costs must not depend on the others in the race"
            )
        self.notes += self.shell_notes() + options.ignored()

    def shell_notes(self) -> list[str]:
        """irace hands the runner's line to a shell."""
        texts = [self.runner.line]
        texts += [" ".join(own.words) for listed in self.instances.values() for own in listed]
        texts += [
            text for own in self.space.parameters.values() for text in (own.switch, *own.values)
        ]
        odd = [quoted(text) for text in texts if SHELL_SYNTAX.search(text)]
        return [f"{text} is passed as it is: no shell expands it" for text in odd[:1]]

    def read_initial(self, path: Path | None) -> dict[str, str]:
        given = read_configurations(path, self.space, self.notes) if path else []
        if not given:
            return {}
        grammar = Reading(self.grammar).sound_grammar()
        for own in given:
            nearest = self.space.configuration(next(nearest_trees(self.space, grammar, own)).text)
            if nearest != own and (nearest in given or nearest.text in self.exact):
                remedy = "raise digits, or remove one"
                raise InputError(f"{own.text} rounds to the same as another; {remedy}", path)
            if nearest != own:
                self.exact |= {nearest.text: own, own.text: own}
        return {f"initial {number}": own.text for number, own in enumerate(given, 1)}

    def configuration(self, text: str) -> Configuration:
        if found := self.exact.get(text) or self.remembered.get(text):
            return found
        if len(self.remembered) >= MOST_REMEMBERED:
            self.remembered.clear()
        found = self.space.configuration(text.strip())
        found = self.remembered[text] = self.exact.get(found.text, found)
        return found

    def key(self, text: str) -> str:
        return self.configuration(text).text

    def allows(self, tree: Derivation) -> bool:
        return not self.configuration(tree.text).fault

    def effective(self, tree: Derivation) -> Derivation:
        active, names = (
            self.configuration(tree.text).values,
            setting_names(tree.rule.productions[tree.choice]),
        )
        pairs = zip(names, tree.children, strict=True)
        kept = tuple(child for name, child in pairs if name is None or name in active)
        return Derivation(tree.rule, tree.choice, kept)

    def derivation(self, grammar: Grammar, text: str) -> Derivation:
        wanted = self.configuration(text)
        if wanted.fault:
            raise InputError(f"{quoted(text)} cannot be run: {wanted.fault}")
        for tree in nearest_trees(self.space, grammar, wanted):
            if self.configuration(tree.text) == wanted:
                return tree
        try:
            return super().derivation(grammar, text)
        except InputError:
            remedy = "widen the grammar, or begin without it: --initial none"
            raise InputError(f"the grammar cannot produce {wanted.text}; {remedy}") from None

    def shown(self, key: str) -> str:
        values = self.configuration(key).values.items()
        return "\n".join(f"{name} = {written(value)}" for name, value in values)

    def summary(self, key: str) -> dict[str, Any]:
        types = {"i": int, "r": float, "c": str, "o": str}
        winner, table = self.configuration(key), self.space.parameters
        parameters = {name: types[table[name].kind](own) for name, own in winner.values.items()}
        return {"parameters": parameters, "command": self.space.switches(winner)}

    def identity(self) -> Any:
        def shape(node: Any) -> Any:
            return node and [node.kind, repr(node.word), *map(shape, node.parts)]

        parameters = [
            [*own[:4], own.digits, list(own.values), *map(shape, (own.condition, *own.bounds))]
            for own in self.space.parameters.values()
        ]
        bounds = [self.timeout, self.bound_digits, self.bound_as_timeout, *(self.capping or ())]
        rules = list(map(shape, self.space.forbidden))
        return [self.name, self.runner.line, self.deterministic, bounds, parameters, rules]

    def number(self, key: str) -> int:
        """A configuration's ID: the digest of its text or, if that is taken, the next free one."""
        number = int.from_bytes(hashlib.sha256(key.encode()).digest()[:8]) % LARGEST_SEED + 1
        while self.numbers.setdefault(number, key) != key:
            number = number % LARGEST_SEED + 1
        return number

    def bound(self, limit: float) -> Decimal:
        """Rounded up to boundDigits."""
        step = Decimal(1).scaleb(-self.bound_digits)
        rounded = (Decimal(f"{limit:.12g}") / step).to_integral_value(ROUND_CEILING) * step
        return min(rounded, Decimal(f"{self.timeout:.15g}"))

    def call(
        self, design: str, instance: TargetInstance, seed: int, limit: Any, alarm: Alarm
    ) -> Reply:
        if (own := self.configuration(design)).fault:
            return Reply(failure=f"it was not run: {own.fault}")
        switches = self.space.switches(own)
        if self.runner.aclib:
            pairs = ((self.space.parameters[name].switch, v) for name, v in own.values.items())
            switches = " ".join(f"-{switch} {value}" for switch, value in pairs)
        values = {
            "configurationID": str(self.number(design)),
            "instanceID": getattr(instance, "label", str(instance.number)),
            "seed": str(seed),
            "instance": instance_text(instance),
            "bound": number_text(self.bound(limit)) if limit else "",
            "targetRunnerArgs": switches,
        }
        reply = self.runner.call(values, alarm)
        if self.runner.timed:
            # Runs that take no time would never spend maxTime.
            reply = reply._replace(seconds=max(reply.seconds, self.least_time))
        return reply

    def cost_of(self, reply: Reply, limit: float | None) -> Reply:
        if reply.failure or math.isinf(reply.cost):
            return reply._replace(failure=reply.failure or REJECTED)
        if self.capping and self.timeout and limit:
            if reply.cost >= self.timeout and self.capping.penalty != 1:
                return reply._replace(cost=self.timeout * self.capping.penalty)
            if self.bound_as_timeout and float(self.bound(limit)) <= reply.cost < self.timeout:
                return reply._replace(cost=self.timeout)
        return reply


def working_folder(options: Options, started: Path) -> Path:
    """irace's defaults are relative to where it is started. That is taken to be the current folder,
    unless the files that the scenario leaves unnamed are only beside the scenario."""
    unnamed = {
        USUAL_PARAMETERS: ("parameterFile", "parameters"),
        USUAL_RUNNER: ("targetRunner",),
        USUAL_FOLDER: ("trainInstancesDir", "trainInstancesFile", "instances"),
    }
    needed = [file for file, names in unnamed.items() if not any(map(options.has, names))]
    is_there = all(os.path.exists(started / file) for file in ("", *needed))  # noqa: PTH110
    if is_there and started.resolve() != options.folder.resolve():
        for file in (file for file in needed if os.path.exists(options.folder / file)):  # noqa: PTH110
            cause = "is that of the current folder, as in irace, not the one beside the scenario"
            options.notes.append(f"{file} {cause}")
    return started if is_there else options.folder


def read_space(options: Options, home: Path) -> Space:
    for name in filter(options.has, R_OBJECTS):
        raise options.error(name, f"is an object of R, which is not run; set {R_OBJECTS[name]}")
    digits = (
        MOST_DIGITS
        if options.flag("aclib")
        else options.whole("digits", USUAL_DIGITS, 1, MOST_DIGITS)
    )
    if options.has("parameters"):
        table = table_in_scenario(options, digits)
    else:
        path = options.file("parameterFile") or home / USUAL_PARAMETERS
        table = parse_table(read_text(path, MAX_FILE_BYTES), path, digits)
    if file := options.file("forbiddenFile"):
        table.forbidden.extend(
            parse_forbidden(read_text(file, MAX_FILE_BYTES), file, table.parameters)
        )
    return Space(table)


def table_in_scenario(options: Options, digits: int) -> Table:
    """From `parameters = readParameters(...)`."""
    call = options.nodes["parameters"]
    if call[:2] != ("call", "readParameters"):
        raise options.error("parameters", "is an object of R, which is not run; set parameterFile")
    options.asked.add("parameters")
    given = options.arguments(call, ("file", "digits"))
    digits = given.whole("digits", digits, 1, MOST_DIGITS)
    if path := given.file("file"):
        return parse_table(read_text(path, MAX_FILE_BYTES), path, digits)
    text = given.text("text")
    node = given.nodes.get("text", call)
    first = options.nodes.get(node.word, node).line if node.kind == "name" else node.line
    return parse_table("\n" * (first - 1) + text, node.source, digits)


def usual_settings(options: Options) -> dict[str, Any]:
    least = options.whole("minExperiments")
    runs = max(options.whole("maxExperiments") or math.ceil(least / SEARCH_SHARE), least)
    time = options.number("maxTime")
    if runs and time:
        raise options.error("maxTime", "does not go with maxExperiments; set only one of them")
    settings: dict[str, Any] = {"runs": runs} if runs else {"time": time} if time else {}
    settings["workers"] = max(1, options.whole("parallel"))
    return settings | ({"seed": options.whole("seed")} if options.has("seed") else {})


def capping_of(options: Options, has_max_time: bool) -> Capping | None:
    """As in irace 4, maxTime and boundMax together turn it on."""
    if not options.flag("capping", has_max_time and options.number("boundMax") > 0):
        return None
    if not options.number("boundMax"):
        raise options.error("capping", "needs boundMax, the longest time that a run may take")
    return Capping(
        penalty=options.number("boundPar", 1, least=1),
        among=options.choice("cappingType", ("median", "mean", "best", "worst")),
        cumulative=options.choice("boundType", ("candidate", "instance")) == "candidate",
        least=options.number("minMeasurableTime", 0.01),
    )
