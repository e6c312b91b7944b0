"""The examples in irace's R package, beside what R and irace make of them."""

import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from heursmith.evaluators.irace.expressions import as_text, evaluate
from heursmith.evaluators.irace.grammar import grammar_text
from heursmith.evaluators.irace.parameters import parse_table
from heursmith.evaluators.irace.scenario import ScenarioTarget
from heursmith.evaluators.irace.space import Space, split_settings
from heursmith.evaluators.irace.syntax import parse_expression
from heursmith.files.errors import InputError
from heursmith.generator.sampling import grow_tree
from heursmith.grammars.loader import Reading

TABLES = (
    "acotsp/parameters-acotsp.txt", "moaco/parameters.txt", "Spear/parameters-cat.txt",
    "Spear/parameters-mixed.txt", "matlab/parameters.txt",
    "target-runner-python/trivial/parameters.txt",
)  # fmt: skip
EXPRESSIONS = """
    "10" < 9; "1" == 1; "1.0" == 1; "100000" == 1e5; "TRUE" == TRUE; "a" < "B"; NA > 1
    NA & FALSE; NA | TRUE; NA || FALSE; !NA; !1 == 2; NA %in% c(1, 2); !(NA %in% "a")
    "2" %in% 1:3; c(1, "a", TRUE, NA); -2^2; 2^-1; -7 %% 3; -7 %/% 2; 1/0; -1:2; 2 * 3 %% 2
    round(2.5); round(1.234, digits = 2); trunc(-1.5); ceiling(1.2); min(3, NA); max(1:3, 2)
    min(3, NA, na.rm = TRUE); as.integer("3.9"); as.numeric("1e-4"); 0.1 + 0.2 == 0.3; 0x1F + 1L
    paste0("a", 1:2, collapse = "+"); paste("a", NULL, 123456); file.path("a", "b"); xor(T, F)
    ifelse(c(TRUE, NA), "a", "b"); is.na(c(1, NA)); seq(1, 2, by = 0.5); if (1 > 2) 3 else 4
    any(NA, TRUE); sprintf("%s-%03d", "f", 7); log(8, base = 2); grepl("^a", c("ab", "ba"))
"""
CHECK = """
    for (line in readLines("expressions")) cat(paste(eval(parse(text = line))), "\\n")
    for (line in strsplit(readLines("configurations"), "\\t")) {
        if (!identical(file, line[1])) table <- irace::readParameters(file <- line[1])
        values <- setNames(as.list(line[-1]), table$names)
        for (name in names(table$conditions)) {
            if (table$types[name] %in% c("i", "r")) values[[name]] <- as.numeric(values[[name]])
            if (!isTRUE(eval(table$conditions[[name]], values))) values[[name]] <- NA
        }
        cat(irace::buildCommandLine(as.data.frame(values), table$switches), "\\n")
    }
"""


@pytest.fixture(scope="module")
def examples():
    if not shutil.which("Rscript") or os.name != "posix":
        pytest.skip("irace's examples come with its R package, and there is no R")
    script = 'cat(system.file("examples", package = "irace"))'
    folder = subprocess.check_output(
        ["Rscript", "--default-packages=base", "-e", script], text=True
    )
    return Path(folder) if folder else pytest.skip("the R package irace is not installed")


def test_values_and_command_lines_are_those_of_r_and_irace(examples, tmp_path):
    texts = [own.strip() for own in EXPRESSIONS.strip().replace("\n", ";").split(";")]
    ours = [" ".join(map(as_text, evaluate(parse_expression(own, "", 1), {}))) for own in texts]
    rows, rng = [], random.Random(0)
    for file in filter(Path.exists, (examples / name for name in TABLES)):
        space = Space(parse_table(file.read_text(), file, 4))
        start = Reading(grammar_text(space)).sound_grammar().start
        for text in (grow_tree(start, 5, rng).text for _ in range(10)):
            own = space.configuration(text)
            # irace is left to find out which are active.
            values = {name: word.strip('"') for name, word in split_settings(text).items()}
            rows.append("\t".join([str(file), *(values | own.values).values()]))
            ours.append(space.switches(own))
    (tmp_path / "expressions").write_text("\n".join([*texts, ""]))
    (tmp_path / "configurations").write_text("\n".join([*rows, ""]))
    (tmp_path / "check.R").write_text(CHECK)
    printed = subprocess.check_output(["Rscript", "check.R"], cwd=tmp_path, text=True)
    theirs = [line.strip() for line in printed.splitlines()]
    # How letters of both cases sort depends on the locale.
    theirs[texts.index('"a" < "B"')] = "TRUE"
    assert list(zip(texts + rows, ours, strict=True)) == list(
        zip(texts + rows, theirs, strict=True)
    )


def test_the_trivial_example_runs_as_it_is(examples, tune, tmp_path):
    file = examples / "target-runner-python/trivial/scenario.txt"
    found, _ = tune(file, "--runs", 20, out=tmp_path / "run")
    assert not found["failures"]
    assert list(found["parameters"]) == ["param1", "ptype"]


def test_the_acotsp_example_runs_with_a_stand_in(examples, scenario, tune, calls):
    scenario(body='echo "$9"')
    for file in (examples / "acotsp").glob("*.txt"):
        shutil.copy(file, ".")
    Path("acotsp-arena").mkdir()
    Path("Instances").mkdir()
    Path("Instances/cities.tsp").touch()
    with Path("scenario.txt").open("a") as file:
        file.write('\nconfigurationsFile = "default.txt"\n')
    found, _ = tune("scenario.txt", "--runs", 150)
    made = calls("acotsp-arena")
    assert " ".join(made[0][4:]) == "--as --localsearch 0 --alpha 1 --beta 1 --rho 0.95 --ants 10"
    for call in made:
        assert ("--q0" in call, "--dlb" in call) == ("--acs" in call, call[6] != "0")
        assert all(len(word.partition(".")[2]) <= 2 for word in call[4:])
    assert found["parameters"]["alpha"] <= 1


def test_the_matlab_example_is_refused_since_it_needs_r(examples):
    with pytest.raises(InputError, match=r"scenario.txt:\d+: .* needs R"):
        ScenarioTarget(str(examples / "matlab/scenario.txt"), None)
