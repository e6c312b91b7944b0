"""A grammar as a scenario for irace."""

import math
import random
import statistics
import sys
from pathlib import Path
from typing import Any

from ..files.arguments import checked_number
from ..files.atomic import write_text
from ..files.errors import InputError, printable
from ..files.text import FilePath
from ..generator.parameters import Condition, Parameter, ParameterSpace
from ..generator.trees import is_scale, subtrees
from ..grammars.loader import Reading, load_grammar
from ..grammars.statistics import production_text
from ..grammars.unrolling import unrolled_text
from ..plugins.loading import plugin_files
from ..plugins.table import find_problem, problem_names
from ..problems.problem import Problem
from ..problems.sources import GENERATED, generated_instances, instance_files
from .space import covering_designs

SCENARIO_FORMAT = 1
LARGEST_R_INTEGER = 2**31 - 1

# A first line cannot name an interpreter whose path is long or holds a space, so the shell starts
# it. To Python, the second line is a string.
RUNNER = """\
#!/bin/sh
"exec" {python} "$0" "$@"
# irace calls this for each run. Given only a configuration's switches, it prints the design.

import sys
from pathlib import Path

import heursmith

for plugin in {plugins!r}:
    heursmith.load_plugin(plugin)
switches = [word[2:].split("=") for word in sys.argv[1:] if word.startswith("--")]
grammar = heursmith.Grammar(Path(__file__).with_name("space.bnf"))
design = grammar.configure({{name: int(value) for name, value in switches}})
if len(sys.argv) == 1 + len(switches):
    print(design)
else:
    seed, instance = int(sys.argv[3]), sys.argv[4]
    print(heursmith.solve({problem!r}, instance, design, seed=seed, work={work!r}).objective)
"""

SCENARIO = """\
# heursmith scenario for irace, format {format}
parameterFile = "parameters.txt"
targetRunner = "./target-runner"
trainInstancesDir = ""
trainInstancesFile = "instances.txt"
maxExperiments = {runs}
# irace's own rule, 2 + log2(parameters), for those that one design uses.
nbIterations = {rounds}
minNbSurvival = {rounds}
"""


def export_irace(
    grammar: FilePath,
    problem: str | None,
    out: Path,
    train: Any,
    work: float,
    runs: int,
    nesting: int,
) -> int:
    """Returns the number of parameters."""
    name = problem or Path(grammar).stem
    if not problem and name.lower() not in problem_names():
        raise InputError("name the grammar's problem with --problem")
    found = find_problem(name)
    reading = Reading(found.grammar(grammar))
    work = checked_number("work", work, float, 1e-9, 1e9)
    runs = checked_number("runs", runs, int, 1, 10**12)
    covering_designs(reading, found)
    text = unrolled_text(reading.sound_grammar(), checked_number("nesting", nesting, int, 1, 20))
    space = ParameterSpace(load_grammar(text))
    conditions = space.conditions()
    if not conditions:
        raise InputError("the grammar leaves nothing to choose at this nesting", reading.source)
    if out.exists() and (out.is_file() or any(out.iterdir())):
        raise InputError("this would be overwritten; choose a new folder", out)
    files = {
        "space.bnf": text,
        "parameters.txt": "".join(parameter_lines(*item) for item in conditions.items()),
        "scenario.txt": SCENARIO.format(format=SCENARIO_FORMAT, runs=runs, rounds=rounds(space)),
        "target-runner": RUNNER.format(
            python=shell_and_python_string(sys.executable),
            plugins=plugin_files(),
            problem=found.name,
            work=work,
        ),
        "instances.txt": "".join(f"{path}\n" for path in training_files(found, train, out)),
    }
    for name, content in files.items():
        write_text(out / name, content)
    (out / "target-runner").chmod(0o755)
    return len(conditions)


def shell_and_python_string(text: str) -> str:
    """Quoted so that both languages read it as one word."""
    return "'" + text.translate({ord("'"): "'\"'\"'", ord("\\"): "'\"\\\\\"'"}) + "'"


def training_files(problem: Problem, train: Any, out: Path) -> list[Path]:
    files = [file.absolute() for source in train or [] for file in instance_files(problem, source)]
    for file in files:
        if (count := len(problem.specification.load_all(file))) > 1:
            raise InputError(f"this holds {count} instances; irace needs a file for each", file)
        if any(character.isspace() or character == "#" for character in str(file)):
            raise InputError("irace cannot list a path that holds white space or #; move it", file)
    for instance in [] if files else generated_instances(problem, *GENERATED["train"], None):
        files.append(Path("instances", instance.name + "".join(problem.suffixes[:1])))
        write_text(out / files[-1], problem.instance_text(instance))
    return files


def parameter_lines(parameter: Parameter, condition: Condition) -> str:
    name, rule = parameter
    if rule.choices > LARGEST_R_INTEGER:
        raise InputError(f"the range {rule.name} has more values than irace can count")
    if rule.numbers:
        meaning, domain = f"steps along {rule.name}", f"i (0, {rule.choices - 1})"
    else:
        meaning = " | ".join(map(production_text, rule.productions))
        domain = f"{'o' if is_scale(rule) else 'c'} ({', '.join(map(str, range(rule.choices)))})"
    tests = [
        f"{other.name} %in% c({', '.join(map(str, sorted(values)))})"
        for other, values in condition.items()
    ]
    comment = printable(" ".join(meaning.split()))
    return f'# {comment}\n{name} "--{name}=" {domain}{" | " * bool(tests)}{" || ".join(tests)}\n'


def rounds(space: ParameterSpace) -> int:
    rng = random.Random(0)
    trees = (space.derive(lambda p: rng.randrange(p.rule.choices)) for _ in range(50))
    used = statistics.fmean(sum(n.rule.choices > 1 for _, n in subtrees(tree)) for tree in trees)
    return int(2 + math.log2(used))
