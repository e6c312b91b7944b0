"""Calls a target runner by irace's protocol, and reads what it prints."""

import json
import math
import os
import re
import shlex
import shutil
from pathlib import Path

from ...components.core.clock import Alarm
from ...files.errors import InputError
from ..targets.command import split_words
from ..targets.processes import Finished, run_process
from ..targets.target import Reply
from .expressions import as_number
from .options import Options

USUAL_RUNNER = "target-runner"
USUAL_LINE = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"
ACLIB_LINE = "--instance {instance} --seed {seed} --config {targetRunnerArgs}"
# The last two are the number of configurations in the race, and their IDs.
EVALUATOR_LINE = "{configurationID} {instanceID} {seed} {instance} 1 {configurationID}"
LINE_PLACE = re.compile(
    r"\{(configurationID|instanceID|seed|instance|bound|targetRunner(?:Args)?)\}"
)


class Runner:
    """It is looked for in `home` and runs in `folder`. `timed` says that it must report a time, and
    `bounded` that it is given a bound."""

    def __init__(
        self,
        options: Options,
        home: Path,
        folder: Path,
        timeout: float | None,
        timed: bool,
        bounded: bool,
    ) -> None:
        self.folder, self.timed = folder, timed
        self.aclib, self.retries = options.flag("aclib"), options.whole("targetRunnerRetries")
        self.timeout = timeout or options.number("targetRunnerTimeout") or None
        if options.text("batchmode", "0") not in ("0", "FALSE"):
            remedy = "leave it out, and let the runner wait for its job"
            raise options.error("batchmode", f"is not supported; {remedy}")
        launcher = program(options, "targetRunnerLauncher")
        self.path = options.file("targetRunner") or home / USUAL_RUNNER
        if not launcher:
            self.path = program(options, "targetRunner", self.path) or self.path
        elif not os.path.exists(self.path):  # noqa: PTH110
            raise options.error("targetRunner", f"is {self.path}, but there is no such file")
        self.start = starting_words(launcher or self.path)
        evaluator = program(options, "targetEvaluator")
        self.evaluator = starting_words(evaluator) if evaluator else []
        self.line = command_line(options, bool(launcher), bounded)
        if not os.path.isdir(self.folder):  # noqa: PTH112
            raise options.error("execDir", f"is {self.folder}, which is no folder; create it")

    def call(self, values: dict[str, str], alarm: Alarm) -> Reply:
        """`values` are what the places of the command line stand for."""
        values = values | {"targetRunner": shlex.quote(str(self.path))}
        for _ in range(self.retries + 1):
            if not (reply := self.attempt(values, alarm)).failure or alarm.elapsed:
                break
        return reply

    def run(self, start: list[str], line: str, values: dict[str, str], alarm: Alarm) -> Finished:
        words = split_words(
            LINE_PLACE.sub(lambda place: values[place[1]], line), "the runner's line"
        )
        return run_process([*start, *words], self.timeout, alarm, self.folder)

    def attempt(self, values: dict[str, str], alarm: Alarm) -> Reply:
        ran = self.run(self.start, self.line, values, alarm)
        numbers, seconds = aclib_numbers(ran) if self.aclib else printed_numbers(ran), ran.seconds
        who = "the target runner"
        if self.evaluator and ran.status == 0:
            times, who = numbers[-1:], "the target evaluator"
            ran = self.run(self.evaluator, EVALUATOR_LINE, values, alarm)
            numbers = printed_numbers(ran)
            numbers += times if len(numbers) == 1 else []
        cause = ""
        if ran.status == 0 and 1 + self.timed <= len(numbers) <= 2:
            if 0 <= (time := numbers[1] if numbers[1:] else seconds) < math.inf:
                return Reply(numbers[0], time)
            cause = "its time is negative or not finite"
        elif ran.status == 0:
            wanted = "two numbers, the cost and the time" if self.timed else "one number, the cost"
            cause = f"it must print {wanted}, and nothing else"
            cause = "it printed no result of AClib that is a success" if self.aclib else cause
        return Reply(seconds=seconds, failure=f"{who} failed: {ran.failure(cause)}")


def program(options: Options, name: str, usual: Path | None = None) -> Path | None:
    """A bare name may also be on the PATH."""
    if not (path := options.file(name) or usual):
        return None
    if (node := options.nodes.get(options.text(name))) and node.kind == "function":
        raise options.error(name, "names an R function, which is not run; name an executable file")
    if not os.path.isfile(path):  # noqa: PTH113
        if "/" not in options.text(name) and (found := shutil.which(options.text(name))):
            return Path(found).absolute()
        raise options.error(name, f"is {path}, but there is no such file; check the path")
    if not os.access(path, os.X_OK):
        raise options.error(name, f"is {path}, which is not executable; run chmod +x on it")
    # A virtual environment's Python is a link, and is another Python if that is followed.
    given = options.folder / options.text(name)
    return given if given.is_file() else path


def starting_words(path: Path) -> list[str]:
    """irace starts it through a shell, which takes text without a #! line for its own."""
    try:
        with path.open("rb") as file:
            head = file.read(200)
    except OSError:
        return [str(path)]
    is_bare_script = os.name == "posix" and not head.startswith(b"#!") and b"\0" not in head
    return ["/bin/sh", str(path)] if is_bare_script else [str(path)]


def command_line(options: Options, launched: bool, bounded: bool) -> str:
    if options.flag("aclib"):
        line = "--cutoff {bound} " * bounded + ACLIB_LINE
    else:
        line = options.text("targetCmdline", USUAL_LINE)
    if "{targetRunnerArgs}" not in line:
        raise options.error("targetCmdline", "needs a place for the switches: {targetRunnerArgs}")
    name = "targetCmdline"
    if launched and "{targetRunner}" not in line:
        around = options.text("targetRunnerLauncherArgs", "{targetRunner} {targetRunnerArgs}")
        if "{targetRunner}" not in around or "{targetRunnerArgs}" not in around:
            cause = "needs the places {targetRunner} and {targetRunnerArgs}"
            raise options.error("targetRunnerLauncherArgs", cause)
        line = around.replace("{targetRunnerArgs}", line)
        name = name if options.has(name) else "targetRunnerLauncherArgs"
    try:
        split_words(line, "it")
    except InputError:
        raise options.error(name, "has a quote that is never closed") from None
    return line


def printed_numbers(ran: Finished) -> list[float]:
    """None of them if it printed anything else. irace reads both streams."""
    numbers = [as_number(word) for word in ran.stdout.split() or ran.stderr.split()]
    return [] if None in numbers else [own for own in numbers if own is not None]


def aclib_numbers(ran: Finished) -> list[float]:
    found = re.findall(r"Result of this algorithm run:\s*(\{.*\})", f"{ran.stdout}\n{ran.stderr}")
    try:
        result = json.loads(found[-1])
        numbers = [float(result[name]) for name in ("cost", "runtime") if name in result]
        return numbers if result["status"] in ("SUCCESS", "TIMEOUT") else []
    except (LookupError, TypeError, ValueError):
        return []
