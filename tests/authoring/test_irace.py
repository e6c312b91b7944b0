import functools
import itertools
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import heursmith
from heursmith.evaluators.language.checker import check_design
from heursmith.generator.parameters import ParameterSpace
from heursmith.grammars.loader import load_grammar
from heursmith.grammars.unrolling import unrolled_text
from heursmith.plugins.table import find_problem


@functools.cache
def space_of(grammar, nesting):
    space = ParameterSpace(load_grammar(unrolled_text(load_grammar(grammar), nesting)))
    return space, space.conditions()


def all_texts(grammar, nesting):
    space, conditions = space_of(grammar, nesting)
    settings = itertools.product(*(range(parameter.rule.choices) for parameter in conditions))
    return {
        space.derive(dict(zip(conditions, values, strict=True)).get).text for values in settings
    }


def test_the_parameters_span_the_texts_within_the_nesting():
    grammar = "<e> ::= x | x | (<e>+<e>)"
    assert all_texts(grammar, 1) == {"x"}
    assert all_texts(grammar, 3) == {"x", "(x+x)", "((x+x)+x)", "(x+(x+x))", "((x+x)+(x+x))"}
    assert all_texts('<s> ::= 1..2"" 3..4 | "\\"#|\\n" | ""', 1) == {
        *("13", "14", "23", "24"),
        *('"#|\n', ""),
    }


def test_uses_that_exclude_each_other_share_a_parameter():
    _, conditions = space_of("<s> ::= <x> | -<x><x> | z\n<x> ::= a | b", 1)
    assert {p.name: list(condition.values()) for p, condition in conditions.items()} == {
        "s_0_0": [],
        "x_1_0": [{0, 1}],
        "x_1_1": [{1}],
    }


@given(st.sampled_from(["tsp", "tmdsp"]), st.integers())
def test_any_values_give_a_design_and_only_active_parameters_are_read(problem, seed):
    (space, conditions), rng, values = space_of(problem, 2), random.Random(seed), {}

    def draw(parameter):
        condition = conditions[parameter]
        assert parameter not in values
        assert not condition or any(values.get(p) in wanted for p, wanted in condition.items())
        return values.setdefault(parameter, rng.randrange(parameter.rule.choices))

    check_design(space.derive(draw).text, find_problem(problem))


@pytest.fixture
def scenario(command, write, tmp_path):
    grammar = write("<s> ::= annealing(<m>)\n<m> ::= swap | two_opt(neighbours=2..9)", "a.bnf")
    arguments = ["grammar", "export", grammar, "--irace", "--work", 0.001, "--out", tmp_path / "i"]
    assert "--problem" in command(*arguments)[2]
    assert command(*arguments, "--problem", "tsp")[0] == 0
    assert "overwritten" in command(*arguments, "--problem", "tsp")[2]
    return tmp_path / "i"


def test_the_runner_answers_as_irace_expects(scenario):
    names = re.findall(r'"(--\w+=)"', (scenario / "parameters.txt").read_text())
    instance = scenario / (scenario / "instances.txt").read_text().split()[0]
    switches = [f"{names[0]}1", f"{names[1]}3"]
    design, cost = (
        subprocess.check_output([scenario / "target-runner", *words, *switches], text=True)
        for words in ([], ["1", "1", "77", instance])
    )
    assert design == "annealing(two_opt(neighbours=5))\n"
    assert float(cost) == heursmith.solve("tsp", instance, design, seed=77, work=0.001).objective
    with pytest.raises(heursmith.InputError, match="needs a value from 0 to 1"):
        heursmith.Grammar(scenario / "space.bnf").configure({})


@pytest.mark.parametrize("folder", ["plain", "my env", "it's \\Ugly $HOME " + "long" * 50])
def test_the_runner_uses_the_python_that_wrote_it(command, write, tmp_path, monkeypatch, folder):
    (tmp_path / folder).symlink_to(sys.prefix)
    python = tmp_path / folder / Path(sys.executable).relative_to(sys.prefix)
    monkeypatch.setattr(sys, "executable", str(python))
    grammar, out = write("<s> ::= ea(mutation_rate=1e-3..1e-1 log 3)"), tmp_path / "my tuning"
    assert (
        command("grammar", "export", grammar, "--irace", "--problem", "tsp", "--out", out)[0] == 0
    )
    (switch,) = re.findall(r'"(--\w+=)" i \(0, 2\)', (out / "parameters.txt").read_text())
    without_python = os.environ | {"PATH": str(out)}
    design = subprocess.check_output([out / "target-runner", f"{switch}1"], env=without_python)
    assert design == b"ea(mutation_rate=0.01)\n"


def test_irace_accepts_the_scenario(scenario):
    r = shutil.which("Rscript") or pytest.skip("needs R with irace")
    check = "quit(status = !irace::checkIraceScenario(irace::readScenario('scenario.txt')))"
    assert subprocess.run([r, "-e", check], cwd=scenario).returncode == 0
