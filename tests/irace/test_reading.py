"""What is made of a scenario's files."""

import gzip
import random
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from heursmith.evaluators.irace.options import Options
from heursmith.evaluators.irace.scenario import ScenarioTarget
from heursmith.files.errors import InputError
from heursmith.generator.sampling import grow_tree
from heursmith.generator.trees import is_scale
from heursmith.grammars.loader import Reading

TABLE = """\
# A parameter may come before those that it depends on.
elite  "--elite="  i      (1, size - 8)              | method != "walk"
method "--"        c      (walk, "tabu search", ga)
size   "-n "       i,log  (4, 5000)                  | method %in% c("ga", "tabu search")
heat   "--heat "   r,log  (1e-3, 100)                | method == "walk"
floor  "--floor "  r      (-0.5, "min(heat, 2) / 3")
effort "--effort " o      (low, "so, so", high, "#1")
code   "-c"        c      (0, 1, 2)
quiet  ""          c      ("--quiet")

[forbidden]
code == 2 &
  heat > 1
effort == "low" && size < 20

[global]
digits = 3
"""
COLUMNS = "method size elite heat floor effort code\n"


def grammar_of(target):
    return Reading(target.grammar).sound_grammar()


def test_all_that_the_grammar_allows_keeps_to_the_table(target):
    own, rng = target("", TABLE), random.Random(0)
    start = grammar_of(own).start
    trees = [grow_tree(start, 5, rng) for _ in range(300)]
    keys = [own.key(tree.text) for tree in trees if own.allows(tree)]
    assert 150 < len(keys) < 300
    found = [own.summary(key)["parameters"] for key in keys]
    for key, values in zip(keys, found, strict=True):
        assert own.key(key) == key
        if values["method"] == "walk":
            assert list(values) == ["method", "heat", "floor", "effort", "code", "quiet"]
            assert 0.001 <= values["heat"] == round(values["heat"], 3) <= 100
            assert -0.5 <= values["floor"] <= min(values["heat"], 2) / 3
            assert not (values["code"] == "2" and values["heat"] > 1)
        else:
            assert list(values) == ["elite", "method", "size", "effort", "code", "quiet"]
            assert 1 <= values["elite"] <= values["size"] - 8 <= 4992
            assert not (values["effort"] == "low" and values["size"] < 20)
    sizes = sorted(values["size"] for values in found if "size" in values)
    assert 100 < sizes[len(sizes) // 2] < 500
    assert {values["effort"] for values in found} == {"low", "so, so", "high", "#1"}
    for key in keys[:10]:
        tree = own.derivation(grammar_of(own), key)
        assert own.key(tree.text) == key
        assert len(own.effective(tree).children) == 6


def test_ordinal_values_are_a_scale_and_categorical_numbers_are_not(target):
    rules = {rule.name: rule for rule in grammar_of(target("", TABLE)).rules}
    assert is_scale(rules["effort"].productions[0].rules[0])
    assert not is_scale(rules["code"])


def test_switches_are_joined_to_their_values_in_the_order_of_the_file(target):
    own = target("", TABLE)
    key = own.key("code=1 effort=[3] size=108 elite=100% method=ga heat=3")
    assert own.summary(key)["command"] == "--elite=100 --ga -n 108 --effort high -c1 --quiet"


@pytest.mark.parametrize("digits", [1, 4, 15])
def test_initial_configurations_are_kept_exactly(target, digits):
    table = 'a "" r,log (0.1, 1e6)\nb "" r (-1e4, 1e4)\nc "" r (b, 2e4)\nd "" i,log (1, 2e9)'
    rows = ["999999.9 -0.1 19999.3 1999999999", "0.123456789012345 3.14159 3.14159 2"]
    options = f'configurationsFile = "first.txt"\ndigits = {digits}'
    own = target(options, table, first="a b c d\n" + "\n".join(rows))
    trees = [own.derivation(grammar_of(own), text) for text in own.initial.values()]
    assert [own.summary(own.key(tree.text))["command"] for tree in trees] == rows
    tree = grow_tree(grammar_of(own).start, 5, random.Random(0))
    for word in own.summary(own.key(tree.text))["command"].split():
        assert Decimal(word) == round(Decimal(word), digits)


def test_initial_configurations_that_cannot_be_used_are_named(target):
    rows = '"1" ga 30 2 NA NA "so, so" 0\n"2" walk 7 NA 2 0 low 2\n"3" ga 30 2 NA NA "so, so" 0'
    own = target('configurationsFile = "first.txt"', TABLE, first=COLUMNS + rows)
    assert list(own.initial) == ["initial 1"]
    unused, forbidden, repeated = own.notes
    assert unused.endswith("first.txt:3: ignored, as not active: size")
    assert forbidden.endswith("parameters.txt:12 forbids it")
    assert repeated.endswith("first.txt:4 is left out: it is a repeat")


def test_a_scenario_is_a_script(tmp_path, write, monkeypatch):
    monkeypatch.setenv("TUNING_SEED", "12")
    (tmp_path / "common").mkdir()
    write('.base <- 50L\nsource("more.R")', "common/base.R")
    write("digits = parallel = 2", "common/more.R")
    script = """\
        library(irace)
        source(file.path("common", "base.R"), chdir = TRUE)
        maxExperiments <- .base *
            4; scenario$boundMax = scenario$maxExperiments / 8
        if (digits > 2) capping = FALSE else {
            TRUE -> capping
        }
        seed = as.integer(Sys.getenv("TUNING_SEED", "1"))
        instances = paste0('f', 1:2,
                           " --dimension ", sprintf("%02d", 5))
        repairConfiguration = function(configuration, parameters, ...) {
            for (i in seq_along(configuration)) if (i > 1)
                configuration[[i]] <- rev(configuration[i, , drop = FALSE])$x
            else next
            configuration
        }
    """
    options = Options(write(script, "scenario.txt"))
    numbers = map(options.number, ("maxExperiments", "boundMax", "seed", "parallel", "capping"))
    assert list(numbers) == [200, 25, 12, 2, 1]
    assert options.vector("instances") == ["f1 --dimension 05", "f2 --dimension 05"]
    assert "library() is ignored" in options.notes[0]
    assert "UNREPAIRED" in options.ignored()[-1]


def test_each_option_that_is_ignored_is_named(target):
    options = (
        'testType = "t-test"\nboundPar = 10\ncolour = 1\n.n = 1\nn = 2\nseed = n\nlogFile = ""'
    )
    assert [note.split()[0] for note in target(options).notes] == ["testType", "boundPar", "colour"]


@pytest.mark.parametrize(
    ("options", "usual", "capped"),
    [
        (
            "maxExperiments = 1e3\nseed = 5\nparallel = 3",
            {"runs": 1000, "seed": 5, "workers": 3},
            0,
        ),
        ("minExperiments = 200", {"runs": 250, "workers": 1}, 0),
        ("maxTime = 60\nmaxExperiments = 0\nseed = NA", {"time": 60, "workers": 1}, 0),
        ("maxTime = 60\nboundMax = 5", {"time": 60, "workers": 1}, 1),
        ("maxTime = 60\nboundMax = 5\ncapping = F", {"time": 60, "workers": 1}, 0),
    ],
)
def test_the_budget_becomes_the_usual_settings(target, options, usual, capped):
    own = target(options)
    assert (own.usual, bool(own.capping)) == (usual, capped)


def test_the_table_may_stand_in_the_scenario(target):
    own = target("""parameters <- irace::readParameters(digits = 1, text = '\ny "" r (0, 1)')""")
    assert own.key("y=0.26") == "y=0.3"
    assert target('parameters = readParameters("other.txt")', other='z "" c (a)').key("") == "z=a"


def test_paths_are_relative_to_the_scenario_and_defaults_to_the_start(scenario, tmp_path):
    scenario()
    for name in ("sub/data/deep/2", "sub/data/1", "sub/data/.hidden"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    Path("sub/scenario.txt").write_text('trainInstancesDir = "./data/"')
    own, data = ScenarioTarget("sub/scenario.txt", None), tmp_path.resolve() / "sub/data"
    assert [one.words for one in own.instances["train"]] == [[f"{data}/1"], [f"{data}/deep/2"]]
    assert own.runner.folder == Path.cwd()
    # From there irace would not find the parameters, so it is started beside the scenario.
    assert ScenarioTarget("scenario.txt", None, "sub").runner.folder == Path.cwd()


def test_a_list_of_instances_is_in_the_usual_folder_only_if_they_are_there(scenario):
    Path(scenario()).write_text('trainInstancesFile = "instances.txt"')
    assert ScenarioTarget("scenario.txt", None).instances["train"][0].words == ["a"]
    Path("Instances").mkdir()
    Path("Instances/a").touch()
    assert ScenarioTarget("scenario.txt", None).instances["train"][0].value.endswith("Instances/a")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("  ", "\t").encode("utf-16"),
        lambda text: gzip.compress(f"# caf\xe9\n{text}".encode("cp1252")),
    ],
)
def test_files_are_read_however_they_were_saved(target, saved):
    clean = target('configurationsFile = "a.txt"', TABLE, a=f"{COLUMNS}ga 30 2 NA NA low 0")
    for file in Path().glob("*.txt"):
        file.write_bytes(saved(file.read_text()))
    own = ScenarioTarget("scenario.txt", None)
    assert (own.identity(), own.initial) == (clean.identity(), clean.initial)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("y --y i (1, 2)", "a switch in double quotes"),
        ('y "" int (1, 2)', "expected a type"),
        ('y "" i (1, 2', "round brackets"),
        ('y "" i (1, 2) x > 1', r"\| and a condition"),
        ('y "" i (1, 2, 3)', "a lower and an upper bound"),
        ('y "" i (2, 1)', "swap them"),
        ('y "" i (0.5, 2)', "whole numbers"),
        ('y "" r (0, Inf)', "finite"),
        ('y "" r,log (0, 1)', "above 0"),
        ('y "" r (1e-7, 1e-6)', "raise digits"),
        ('y "" c (a, b, a)', "only once"),
        ('y "" c (a,, b)', "commas between"),
        ('x "" c (a)', "line 1 has this name"),
        ('y "" c (a) | xx > 1', "no parameter xx"),
        ('y "" c (a) | y == "a"', "depends on itself"),
        ('y "" i (1, "z")\nz "" c (1, 2)', "type i or r"),
        ('y "" c (a) | x + 1:2 > 0', "one TRUE or FALSE"),
        ("[forbid]", "the sections are"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_line(target, line, cause):
    with pytest.raises(InputError, match=f"parameters.txt:2: .*{cause}"):
        target("", f'x "" i (1, 9)\n{line}').key("x=1 y=a")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("maxExperiment = 10", "did you mean maxExperiments"),
        ('maxExperiments = "many"', "is a number"),
        ("maxExperiments = 10.5", "whole number"),
        ("maxTime = 5; maxExperiments = 10", "only one"),
        ("capping = 1", "needs boundMax"),
        ('cappingType = "least"; capping = 1; boundMax = 1', "one of median"),
        ("deterministic = 2", "0 or 1"),
        ("parameterFile = ./parameters.txt", "quotes"),
        ("parameterFile = parameters.txt", "put it in quotes"),
        ('execDir = "none"', "no folder"),
        ('targetRunner = "./none"', "no such file"),
        ('targetRunner = "instances.txt"', "chmod"),
        ("targetRunner = function(experiment, scenario) list(cost = 1)", "R function"),
        ('targetCmdline = "{seed}"', "a place for the switches"),
        ('batchmode = "slurm"', "not supported"),
        ("initConfigurations = data.frame(x = 1)", "set configurationsFile"),
        ('seed = system("touch made")', "needs R"),
        ('system("touch made")', "needs R"),
        ('source("scenario.txt")', "include itself"),
        ('testInstancesDir = "none"', "no file"),
    ],
)
def test_a_bad_option_is_refused_with_its_line(target, line, cause):
    with pytest.raises(InputError, match=f"scenario.txt:3: .*{cause}"):
        target(line)
    assert not Path("made").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("method sise\n", "1: .*did you mean size"),
        ("method size\n", "1: add a column for elite"),
        (COLUMNS + "ga 30 2 low 0", "2: expected 7 values"),
        (COLUMNS + "ga 30 23 NA NA low 0", "2: elite is a whole number from 1 to 22"),
        (COLUMNS + "ga NA 2 NA NA low 0", "2: size is active"),
        (COLUMNS + "ga 30 2 NA NA lo 0", "2: .*did you mean low"),
    ],
)
def test_a_bad_initial_configuration_is_refused_with_its_line(target, text, cause):
    with pytest.raises(InputError, match=f"first.txt:{cause}"):
        target('configurationsFile = "first.txt"', TABLE, first=text)


def test_a_launcher_is_found_on_the_path(target):
    assert target('targetRunnerLauncher = "sh"').runner.start == [shutil.which("sh")]
