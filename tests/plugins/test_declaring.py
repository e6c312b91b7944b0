"""Mistakes in a plugin, constraints, maximising, prices, and problems that are in no file."""

import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from notebooks import run_cells

import heursmith
from heursmith import InputError
from heursmith.plugins.table import find_problem

HEADER = """\
from typing import NamedTuple
import numpy as np
from heursmith.plugin import Floats, problem, mutation, move, ruin, whole
class Items(NamedTuple):
    values: Floats
SHARED = dict(data=Items, size=lambda items: len(items.values))
"""
SUM = "@problem('sum', encoding='bits', **SHARED)\ndef total(items, bits):\n    return {}\n"
VALUES = {"values": [3.0, -1.0, -2.0]}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (
            "qap",
            "change + mutual",
            "change - mutual",
            r"delta of swap\(0, 1\) is .* \[2, 1, 0\] of random3",
        ),
        ("max-cut", "= -gains[node]", "= gains[node]", r"update for flip\(\d\) leaves state\[\d\]"),
        ("assignment", "costs[b, j], excess", "costs[b, j], 0", r"delta of swap.* changes by \("),
        ("cvrp", "a.load + b.load", "a.load", "the lists' sum is .* but the objective is"),
        ("cvrp", "[a.last, b.first]", "[a.last, b.last]", r"joined to .* but joined one by one"),
        ("max-cut", "return gains[node]", "return gains[node + 1]", "flip_gain raised IndexError"),
        ("max-cut", "return gains[node]", "return gains[node], 0", "must return one number"),
    ],
)
def test_a_wrong_function_is_shown_on_a_small_case(changed, tmp_path, name, old, new, message):
    changed(name, old, new)
    (fault,) = heursmith.check_problem(name)
    assert re.search(rf"plugin\.py:\d+: .*{message}", fault)
    with pytest.raises(InputError, match=message):
        heursmith.design(name, size=5, out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_wrong_delta_is_an_error_in_any_run(changed):
    changed("max-cut", "return gains[node]", "return gains[node] + 1")
    with pytest.raises(InputError, match="but the validator finds"):
        heursmith.solve("max-cut", heursmith.generate("max-cut", size=9), work=0.001)


def test_a_delta_that_cannot_be_compiled_gets_its_line_and_a_remedy(changed):
    line = changed("max-cut", "return gains[node]", "return gains.tolist()[node]")
    with pytest.raises(
        InputError, match=f"py:{line}: numba cannot compile flip_gain.*tolist.*; use"
    ) as error:
        heursmith.solve("max-cut", heursmith.generate("max-cut", size=9), work=0.001)
    assert "\n" not in str(error.value)


def test_a_wrong_index_in_a_helper_that_only_the_search_reaches_is_an_error(write):
    helper = "from numba import njit\n@njit\ndef at(row, i):\n    return row[i]\n"
    objective = SUM.format("at(items.values, 10**9 * (bits.sum() == 0)) + bits.sum()")
    heursmith.load_plugin(write(HEADER + helper + objective, "plugin.py"))
    with pytest.raises(InputError, match=r"plugin\.py:10: IndexError"):
        heursmith.solve("sum", {"values": np.ones(30)}, work=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@total.delta('insert')\ndef f(a, b, i, j): pass", ":10: 'insert' is no standard move"),
        (
            "@total.delta('flip')\ndef f(a, b): pass",
            r":10: f must take \(data, solution, element\)",
        ),
        ("@total.update('flip')\ndef f(a, b, c, i): pass", ":10: this updates no state"),
        ("@total.list_cost\ndef f(a, b, c): pass", ":10: list_cost is for lists, not bits"),
        ("@move('m', problem=total)\ndef f(me, bits, i): pass", ":10: say how many"),
        (
            "@mutation('a')\ndef f(me, x): pass\n@mutation('b')\ndef f(me, x): pass",
            ":10: a needs a",
        ),
        ("@mutation('a', length=3)\ndef f(me, x): pass", ":10: length= must be a parameter"),
        (
            "from heursmith.components.search.variation import Mutation\n"
            "class M(Mutation, name='m'): pass",
            ": the class M cannot be loaded",
        ),
    ],
)
def test_no_declaration_is_ignored(write, text, message):
    with pytest.raises(InputError, match=rf"plugin\.py{message}"):
        heursmith.load_plugin(write(HEADER + SUM.format("1.0") + text, "plugin.py"))
    assert "sum" not in json.dumps(heursmith.catalogue().problems.explode().unique().tolist())


def test_an_infeasible_result_says_so(known, write, command, tmp_path):
    file, out = write("2 2\n1 1\n5 9\n3 3\n4 4\n3 1"), tmp_path / "result.json"
    status, text, _ = command("solve", known("assignment"), file, "--work", 0.002, "--out", out)
    result = json.loads(out.read_text())
    assert (status, result["feasible"], result["violation"]) == (1, False, 3)
    assert "NO FEASIBLE SOLUTION" in text
    assert command("check", "assignment", file, out)[:2] == (
        1,
        "infeasible: the solution violates the constraints by 3\n",
    )


def test_the_weight_follows_its_rule(known):
    instance = heursmith.generate(known("assignment"), size=60, seed=1)
    low, usual = (
        heursmith.solve("assignment", instance, f"penalised(annealing(reassign){rule})", work=0.01)
        for rule in (", weight=0.001", "")
    )
    assert (low.feasible, usual.feasible) == (False, True)


def test_a_study_and_a_comparison_maximise(known, tmp_path):
    weak, strong = "annealing(flip, accept=always)", "annealing(flip)"
    study = heursmith.design(
        known("max-cut"),
        grammar=f"<s> ::= {weak} | {strong}",
        baselines=[weak],
        size=40,
        work=0.001,
        runs=200,
        out=tmp_path,
    )
    assert "always" not in study.design
    assert study.verdict.low[0] > 0 < study.results.objective.min()
    instance = heursmith.generate("max-cut", size=40)
    summary = heursmith.compare("max-cut", instance, [weak, strong], work=0.001).summary
    assert summary.design[0] == strong
    assert summary.mean_gap[0] < summary.mean_gap[1]


def test_own_operators_join_the_grammar_which_can_be_written_out(known, command, tmp_path):
    file = tmp_path / "groups.bnf"
    assert command("grammar", "new", known("groups"), "--out", file)[0] == 0
    assert command("grammar", "check", file, "--problem", "groups")[1].endswith(
        "0 errors, 0 warnings\n"
    )
    texts = " ".join(heursmith.Grammar(file).sample(300))
    assert all(
        n in texts for n in ("together", "alone", "father", "first_list(repeat=0)", "turn_round")
    )


def test_prices_grow_with_the_steps_that_a_function_takes(known):
    declared = find_problem(known("qap")).declarations[0]
    small, large = (
        declared.assembly.survey(heursmith.generate("qap", size=size)).prices for size in (20, 80)
    )
    assert 10 < large["objective"] / small["objective"] < 20
    assert 2 < large["probing swap"] / small["probing swap"] < 5


def test_a_constant_in_another_file_is_never_stale(write, tmp_path):
    write(
        HEADER + "from weights import SIGN\n" + SUM.format("SIGN * (items.values * bits).sum()"),
        "plugin.py",
    )
    script = "import heursmith as h; h.load_plugin('plugin.py')\n"
    script += f"print(h.solve('sum', {VALUES}, work=0.001).solution)"
    for sign, bits in ((1, [0, 1, 1]), (-1, [1, 0, 0])):
        write(f"SIGN = {sign}", "weights.py")
        output = subprocess.check_output(
            [sys.executable, "-B", "-c", script], cwd=tmp_path, text=True
        )
        assert output.strip() == str({"bits": bits})


def test_a_notebook_declares_step_by_step_and_gets_a_solver(tmp_path):
    scope = run_cells(HEADER, "SCALE = 1\n", SUM.format("SCALE * (items.values * bits).sum()"))
    data = scope["Items"](**VALUES)
    assert heursmith.solve(scope["total"], data, work=0.001).objective == -3
    delta = "@total.delta('flip')\ndef _(items, bits, i):\n"
    delta += "    return SCALE * items.values[i] * (1 - 2 * bits[i])\n"
    run_cells("SCALE = -2\n", delta, "unrelated = open\n", scope=scope)
    assert heursmith.solve("sum", data, work=0.001).objective == -6
    grammar = "<s> ::= annealing(flip)"
    study = heursmith.design(
        scope["total"], train=[data], grammar=grammar, work=0.001, runs=10, out=tmp_path
    )
    assert "unrelated" not in study.solver.read_text()
    script = f"import solver; print(solver.solve({VALUES}, work=0.001).objective)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"-6"
    with pytest.raises(InputError, match="has no reader"):
        heursmith.read("sum", study.solver)


def test_a_study_resumed_with_a_changed_constant_pools_nothing(tmp_path, capsys):
    scope = run_cells(HEADER, "SCALE = 1\n", SUM.format("SCALE * (items.values * bits).sum()"))
    options = {
        "train": [VALUES],
        "grammar": "<s> ::= annealing(flip, sweeps=1..99)",
        "out": tmp_path,
    }
    heursmith.design("sum", work=0.001, runs=20, **options)
    scope["SCALE"] = 2
    study = heursmith.design("sum", runs=60, resume=True, **options)
    assert study.results.groupby("epoch").objective.min().tolist() == [-3, -6]
    assert "The code has changed" in capsys.readouterr().err


SACK = """\
class Sack(NamedTuple):
    values: Floats
    sizes: Floats
    fine: float
@problem('sack', encoding='bits', maximise=True, data=Sack, size=lambda sack: len(sack.sizes))
def packed(sack, bits):
    value = size = 0.0
    for item, taken in enumerate(bits):
        value, size = value + taken * sack.values[item], size + taken * sack.sizes[item]
    return value if size <= 1000 else -sack.fine
"""


def test_the_size_of_a_penalty_does_not_matter():
    scope, (values, sizes) = (
        run_cells(HEADER, SACK),
        np.random.default_rng(5).integers(1, 60, (2, 70)),
    )
    best = np.zeros(1001)
    for value, size in zip(values, sizes, strict=True):
        best[size:] = np.maximum(best[size:], best[:-size] + value)
    for fine in (1e3, 1e7, 1e30, np.inf):
        result = heursmith.solve("sack", scope["Sack"](values, sizes, fine), work=0.1)
        assert result.objective >= 0.98 * best[-1]


def test_an_overflow_that_only_the_search_meets_is_an_error():
    """Wrapped around, the best solutions would look like the worst."""
    scope = run_cells(
        HEADER,
        "@problem('much', encoding='bits', maximise=True, **SHARED)\ndef much(items, bits):\n"
        "    total = 1\n    for item, taken in enumerate(bits):\n"
        "        total += taken * int(items.values[item])\n    return total\n",
    )
    exact = heursmith.solve(scope["much"], {"values": [2.0**57] * 20}, work=0.002)
    assert exact.objective == 20 * 2**57 + 1
    with pytest.raises(InputError, match=r">:5: OverflowError"):
        heursmith.solve(scope["much"], {"values": [2.0**59] * 20}, work=0.002)


FAULTY = """\
def numbers(text):
    return np.array(text.split(), float)
def read(text):
    return Items(numbers(text)) if text != '0' else [0.0]
def generate(size, seed):
    return Items([size / seed])
@problem('sum', encoding='bits', data=Items, read=read, generate=generate,
         size=lambda items: int(items.values[1]))
def total(items, bits):
    return 1.0
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 x", r"ValueError: .*'x' \(in numbers, .*plugin\.py:8\)"),
        ("1", r"IndexError: .*plugin\.py:14\)"),
        ("0", r"Items is wanted, not a list .*plugin\.py:9\)"),
    ],
)
def test_an_error_in_reading_names_the_users_line(write, text, message):
    heursmith.load_plugin(write(HEADER + FAULTY, "plugin.py"))
    with pytest.raises(InputError, match=rf"input\.txt: this is no sum instance: .*{message}"):
        heursmith.read("sum", write(text))


def test_a_mask_that_a_reader_returns_is_refused(write):
    masking = FAULTY.replace("numbers(text))", "np.ma.masked_less(numbers(text), 0))")
    heursmith.load_plugin(write(HEADER + masking, "plugin.py"))
    assert heursmith.read("sum", write("4 3 1")).size == 3
    with pytest.raises(InputError, match=r"input\.txt: .*masked values"):
        heursmith.read("sum", write("4 3 -1"))


def test_an_error_in_a_generator_names_its_line(write):
    heursmith.load_plugin(write(HEADER + FAULTY, "plugin.py"))
    with pytest.raises(InputError, match=r"plugin\.py:12: generate raised ZeroDivisionError"):
        heursmith.generate("sum", seed=0)


@pytest.mark.parametrize("words", [["check-problem"], ["solve"], ["design", "--train"]])
def test_without_the_compiler_functions_run_in_python_and_a_search_says_why_not(
    write, tmp_path, words
):
    plugin = write(HEADER + FAULTY.replace("return 1.0", "print(type(bits)); return 1.0"), "p.py")
    line = [sys.executable, "-m", "heursmith", words[0], "sum", *words[1:], write("1 2")]
    done = subprocess.run(
        [*line, "--plugin", plugin],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "numpy.ndarray" in done.stdout
    assert (done.stdout + done.stderr).count("NUMBA_DISABLE_JIT is set") == 1
