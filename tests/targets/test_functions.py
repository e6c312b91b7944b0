"""Studies of a user's own Python function."""

import math
import random
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import heursmith
from heursmith import DesignText
from heursmith.components.core.clock import Alarm, work_clock
from heursmith.components.formulas.bytecode import OPERATIONS, calculate
from heursmith.evaluators.language.expression import Expression, as_postfix
from heursmith.evaluators.running.forks import CAN_FORK

GRAMMAR = "<d> ::= go(x=0.0..5.0, kind=<kind>)\n<kind> ::= plain | deep(levels=1..9)\n"
SETS = {"grammar": GRAMMAR, "train": [1, 2, 3], "test": [1.5, 2.5]}


def bowl(design, instance, seed):
    depth = design.tree.kind.levels if design.tree.kind == "deep" else 0
    return 1 + (design.tree.x - instance) ** 2 + abs(depth - 6) + 0.1 * random.Random(seed).random()


def runs_of(study):
    runs = study.results.join(study.designs.text, on="design")
    return sorted(runs[["phase", "text", "instance", "seed", "objective"]].itertuples(index=False))


def test_a_design_comes_as_text_and_as_a_tree():
    design = DesignText("de(30, pool=[a, b(c=0.5)], elite=true, mate=none, f=formula(2), cr=1 - u)")
    tree = design.tree
    assert design.startswith("de(30")
    assert (tree, tree[0], tree.pool, tree.pool[1].c) == ("de", 30, ["a", "b"], 0.5)
    assert (tree["elite"], tree.mate, tree.f(u=3), tree.cr(u=3, unused=1)) == (True, None, 2, -2)
    assert tree.f(u=np.zeros(3)).tolist() == [2, 2, 2]
    with pytest.raises(TypeError, match="needs the variable 'u'"):
        tree.cr(v=1)
    with pytest.raises(heursmith.InputError):
        _ = DesignText("--flags 3").tree


def calls(operands):
    return st.one_of(
        [st.tuples(st.just(name), *[operands] * count) for name, count in OPERATIONS.items()]
    )


FORMULAS = st.recursive(st.sampled_from(["a", "b", 0.0, 2.5, 1e60]), calls, max_leaves=8)


@given(FORMULAS, st.sampled_from([0.0, -3.0, 0.5, 1e80]), st.sampled_from([0.0, 2.0, -1e-80]))
def test_a_formula_gives_what_a_kernel_would_on_numbers_and_arrays(tree, a, b):
    expression = Expression(as_postfix(tree), ("a", "b"))
    program, formula = expression.lower(), DesignText(f"formula({expression.text})").tree
    program.slots[:2] = a, b
    expected = pytest.approx(calculate(program, work_clock(1, Alarm())), rel=1e-9)
    assert formula(a=a, b=b) == expected
    assert formula(a=np.array([a, a]), b=b)[1] == expected


def test_a_study_finds_the_optimum_tests_it_and_repeats_with_any_workers(tmp_path):
    one, two = (
        heursmith.design(bowl, **SETS, runs=400, workers=n, out=tmp_path / str(n)) for n in (1, 2)
    )
    tree = DesignText(one.design).tree
    assert (tree.x, tree.kind.levels) == (pytest.approx(2, abs=0.3), 6)
    assert runs_of(one) == runs_of(two)
    assert len(one.results) <= 400
    assert one.results.seed.between(1, 2**31 - 1).all()
    assert "beats the best baseline, plainest" in one.conclusion
    assert (one.folder / "best.design").read_text() == one.design + "\n"
    page = (one.folder / "report.html").read_text()
    assert "&lt;kind&gt;" in page.partition("Which choices earn the gain")[2]


def test_ctrl_c_loses_no_run_and_resuming_repeats_none(tmp_path):
    log = []

    def run(*call):
        log.append(call)
        return bowl(*call)

    def interrupt(share, note):
        if len(log) >= 60:
            raise KeyboardInterrupt

    settings = SETS | {"runs": 200, "workers": 1}
    with pytest.raises(heursmith.Interrupted) as stop:
        heursmith.design(run, **settings, out=tmp_path / "cut", progress=interrupt)
    stored, log[:] = len(stop.value.result.results), []
    with pytest.raises(heursmith.InputError, match="came from memory; pass it again"):
        heursmith.design(out=tmp_path / "cut", resume=True)
    resumed = heursmith.design(run, workers=1, out=tmp_path / "cut", resume=True)
    assert stored + len(log) == len(resumed.results)
    assert runs_of(resumed) == runs_of(heursmith.design(run, **settings, out=tmp_path / "whole"))


def test_a_formula_is_evolved_from_the_states_that_it_is_called_in(tmp_path):
    def misfit(design, b, seed):
        a = np.linspace(0, 2, 9)
        return np.abs(design.tree.f(a=a, b=b) - a * b).sum()

    grammar = "<d> ::= fit(f=formula(<formula>))\n<variable> ::= a | b\n%include formulas\n"
    settings = {"train": [2, 3, 7], "runs": 3000, "deterministic": True, "workers": 1}
    study = heursmith.design(misfit, grammar=grammar, **settings, out=tmp_path)
    assert study.settings["method"] == "formulas"
    assert DesignText(study.design).tree.f(a=5, b=11) == 55
    assert "What the rules do" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("run", "cause"),
    [
        (lambda design, instance, seed: 1 / 0, r"ZeroDivisionError.*test_functions.py:\d+"),
        (lambda design, instance, seed: "low", "returned .*low.*not a number"),
        (lambda design, instance, seed: math.nan, "its cost is nan"),
    ],
)
def test_if_the_first_runs_all_fail_the_study_stops_and_says_why(run, cause, tmp_path):
    with pytest.raises(heursmith.InputError, match=f"every design failed.*{cause}"):
        heursmith.design(run, **SETS, workers=1, out=tmp_path)
    assert len(heursmith.Study(tmp_path).results) < 30


@pytest.mark.skipif(not CAN_FORK, reason="worker processes need Linux")
def test_a_run_that_hangs_is_cut_and_ranks_last_even_when_more_is_better(tmp_path):
    def run(design, instance, seed):
        while design == "3":
            time.sleep(0.01)
        return float(design)

    settings = {"grammar": "<d> ::= 1..3", "timeout": 0.2, "maximise": True, "runs": 30}
    study = heursmith.design(run, **settings, workers=2, out=tmp_path)
    assert study.design == "2"
    assert set(study.results.failure.dropna()) == {"it reached its time limit"}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"grammar": None}, "give a grammar"),
        ({"work": 1}, "work does not go with function"),
        ({"cost": "time"}, "needs a timeout"),
        ({"initial": ["go(x=7, kind=plain)"]}, "cannot produce.*as far as"),
        ({"test": [1]}, "also in the train set"),
        ({"command": "a {design}"}, "give function or command, not both"),
    ],
)
def test_faulty_settings_are_refused(settings, cause, tmp_path):
    with pytest.raises(heursmith.InputError, match=cause):
        heursmith.design(bowl, **SETS | settings, out=tmp_path)
