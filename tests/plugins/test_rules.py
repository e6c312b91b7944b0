"""Rules: their machines against each other and against Python, and studies of them."""

import json
import math
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import heursmith
from heursmith.components.core.clock import Alarm, work_clock
from heursmith.components.formulas.bytecode import OPERATIONS, calculate
from heursmith.components.formulas.calls import rule_choice, rule_value
from heursmith.components.formulas.columns import Rule
from heursmith.evaluators.export.functions import HELPERS, function_source
from heursmith.evaluators.language.expression import Expression, as_postfix, check_expression
from heursmith.evaluators.language.simplifying import simplified
from heursmith.evaluators.language.syntax import parse_term, quick_term
from heursmith.plugin import Floats, rule, simulation

VARIABLES = ("s", "a", "b")
TREES = st.recursive(
    st.sampled_from([*VARIABLES, *VARIABLES, 0.0, 1.0, -1.0, 2.5, 300.0]),
    lambda inner: st.sampled_from(list(OPERATIONS)).flatmap(
        lambda name: st.tuples(st.just(name), *[inner] * OPERATIONS[name])
    ),
    max_leaves=12,
)
TWO_RULES = """
from typing import NamedTuple
import numpy as np
from heursmith.plugin import Floats, rule, rule_value, simulation
class Points(NamedTuple):
    xs: Floats
class X(NamedTuple):
    x: float
@simulation("curves", data=Points, size=lambda points: len(points.xs), solution="errors",
            generate=lambda size, seed: Points(np.random.default_rng(seed).random(size)),
            first=rule(X), second=rule(X))
def curves(points, me):
    errors = np.empty(len(points.xs))
    for i, x in enumerate(points.xs):
        errors[i] = abs(rule_value(me.first, X(x)) - x * x)
        errors[i] += abs(rule_value(me.second, X(x)) - 1.36)
    return 1 + errors.mean(), errors
"""


def formula(text):
    return check_expression(parse_term(text), VARIABLES, None)


def machine(expression):
    lowered = Rule(expression.postfix, VARIABLES)
    lowered.clock = work_clock(None, Alarm())
    return lowered


def value(expression, *variables):
    lowered = expression.lower()
    lowered.slots[:3] = variables
    return calculate(lowered, work_clock(None, Alarm()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("less(s, a) + less(a, s) + less(s, s)", 1),
        ("choose(s, a, b) + 10 * choose(0, a, b)", -37),
        ("square(b) + pow(b, 0.5) + pow(0, 0)", 18),
        ("pow(10, 1000) * pow(10, 1000)", 1e100),
    ],
)
def test_operations_by_hand(text, expected):
    assert value(formula(text), 2.0, 3.0, -4.0) == pytest.approx(expected)
    assert rule_value(machine(formula(text)), (2.0, 3.0, -4.0)) == pytest.approx(expected)


@given(TREES, st.sampled_from([1, 7, 8, 50, 64, 65, 150]), st.integers(0, 99))
def test_sweeps_simplified_formulas_and_plain_functions_agree(tree, count, seed):
    expression, rng = Expression(as_postfix(tree), VARIABLES), np.random.default_rng(seed)
    s, (a, b) = float(rng.integers(-2, 3)), rng.integers(-9, 10, (2, count)) / 2
    values = [value(expression, s, *row) for row in zip(a, b, strict=True)]
    assert rule_choice(machine(expression), (s, a, b)) == np.argmin(values)
    shorter = simplified(expression)
    assert len(shorter.postfix) <= len(expression.postfix)
    assert formula(shorter.text) == shorter
    scope = {"math": math}
    exec("\n".join([*HELPERS.values(), function_source("f", expression)]), scope)
    for row, expected in zip(zip(a.tolist(), b.tolist(), strict=True), values[:9], strict=False):
        assert value(shorter, s, *row) == scope["f"](s, *row) == expected


WORDS = "a|f|x_1|1|2.5|1e-3|007|.5|5.|+|-|*|/|(|)|[|]|,|=|**|==|not|if|true|f(|f(k=| "


@given(
    st.lists(st.sampled_from(WORDS.split("|")), max_size=9).map("".join)
    | TREES.map(lambda tree: f"f([-a, - 2], k={Expression(as_postfix(tree), VARIABLES).text})")
)
@settings(max_examples=1000)
def test_the_quick_parser_agrees_with_the_grammar_or_declines(text):
    def bare(term):
        return term.head, term.keyword, list(map(bare, term.arguments))

    quick = quick_term(text)
    assert bare(quick) == bare(parse_term(text)) if quick else not text.startswith("f([-a")


@pytest.mark.parametrize(
    ("text", "shorter"),
    [
        ("(b + a) * 1 + (s - s)", "a + b"),
        ("a * (2 + 3) / (b / b)", "5 * a"),
        ("abs(square(0 - a)) + -2", "square(a) - 2"),
        ("choose(less(1, 2), min(a, a), b)", "a"),
    ],
)
def test_simplifying_by_hand(text, shorter):
    assert simplified(formula(text)).text == shorter


@pytest.mark.parametrize(
    ("design", "bins"), [("best-fit", [0, 1, 1, 0]), ("simulate(0 - room)", [0, 1, 2, 3])]
)
def test_bin_packing_by_hand(known, write, design, bins):
    file = write("10 4\n5 7 3 4")
    result = heursmith.solve(known("bin-packing"), file, design)
    assert (result.solution, result.objective) == ({"bins": bins}, max(bins) + 1)
    with pytest.raises(heursmith.InfeasibleError, match="too full"):
        heursmith.check("bin-packing", file, {"bins": [0, 0, 1, 1]})


def test_just_in_time_by_hand(known, write):
    file = write("2\n3 2\n9 2\n0 7\n1 0")
    result = heursmith.solve(known("just-in-time"), file, "construct(start=dispatch(slack))")
    assert (result.solution, result.objective) == ({"order": [1, 0]}, 3)


def test_a_simulation_that_disagrees_with_its_validator_stops_a_study(changed, tmp_path):
    changed("bin-packing", "return opened, bins", "return opened - 1, bins")
    with pytest.raises(heursmith.InputError, match="but the validator finds"):
        heursmith.design("bin-packing", size=20, runs=500, out=tmp_path)


def test_arrays_of_unequal_lengths_are_an_error():
    class Lengths(NamedTuple):
        a: Floats
        b: Floats

    @simulation("uneven", data=Lengths, size=lambda data: 1, priority=rule(Lengths))
    def uneven(data, me):
        return rule_choice(me.priority, Lengths(data.a, data.b)), data.a

    with pytest.raises(heursmith.InputError, match=r"test_rules\.py:\d+: .*unequal lengths"):
        heursmith.solve(uneven, Lengths([1, 2], [1]))


def test_two_rules_evolve_together_and_a_constant_is_tuned(write, tmp_path):
    heursmith.load_plugin(write(TWO_RULES, "plugin.py"))
    heursmith.design("curves", size=5, runs=20_000, out=tmp_path / "run")
    scope = {}
    exec((tmp_path / "run" / "rule.py").read_text(), scope)
    assert [scope["first"](0.7), scope["second"](0.7)] == pytest.approx([0.49, 1.36], abs=0.01)


def test_a_study_of_a_rule_repeats_reports_and_exports(known, write, tmp_path):
    options = {"size": 1000, "runs": 4000}
    study = heursmith.design(known("bin-packing"), workers=2, out=tmp_path / "run", **options)
    again = heursmith.design("bin-packing", workers=1, out=tmp_path / "again", **options)
    assert (study.design, study.settings["method"]) == (again.design, "formulas")
    page = (tmp_path / "run" / "report.html").read_text()
    assert all(text in page for text in ("<math", "Size against quality", "the variable "))
    file = write("100 6\n60 30 45 70 25 40")
    exported = json.loads(subprocess.check_output([sys.executable, study.solver, file, "--json"]))
    assert exported["solution"] == heursmith.solve("bin-packing", file, study.design).solution


@pytest.mark.parametrize("name", ["tsp", "jobshop", "flexible-jobshop", "print-shop", "tmdsp"])
def test_the_shipped_grammars_of_rules_give_valid_solutions(name):
    instance = heursmith.generate(name, size=6)
    for text in heursmith.Grammar(f"{name}-rules").sample(25, max_depth=5):
        result = heursmith.solve(name, instance, text)
        assert (result.iterations, result.work < 0.01) == (1, True)


def test_a_start_with_a_rule_has_a_grammar_of_rules(known, command, tmp_path):
    arguments = ["--grammar", "rules", "--size", 10, "--runs", 1500, "--out", tmp_path, "--json"]
    status, output, _ = command("design", known("just-in-time"), *arguments)
    assert (status, json.loads(output)["design"].startswith("construct(start=dispatch(")) == (
        0,
        True,
    )
    assert command("design", "flowshop", "--grammar", "rules", "--out", tmp_path / "a")[0] == 2
