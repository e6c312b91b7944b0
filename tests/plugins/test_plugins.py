import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import heursmith
from heursmith.plugins import loading

EXAMPLES = Path(__file__).parents[2] / "examples"
# Its names are all taken in an exported solver too.
PLUGIN = """
from math import sqrt as load
from typing import NamedTuple

import numpy as np
from numba import njit

from heursmith.plugin import Floats, crossover, number, problem, random_share, value


class Status(NamedTuple):
    kernel: Floats


@njit
def solve(kernel, time):
    return load(((kernel - time) ** 2).sum())


SHARED = {
    "data": Status,
    "read": lambda text: Status([float(word) for word in text.split()]),
    "size": lambda data: len(data.kernel),
    "generate": lambda size, seed: Status(np.random.default_rng(seed).random(size)),
}


@problem("target", encoding="keys", **SHARED)
def charge(data, keys):
    return solve(data.kernel, keys)


@problem("sorting", **SHARED)
def weighted(data, order):
    return (data.kernel[order] * np.arange(len(order))).sum()


@crossover("favourite", bias=number(0.5, 0, 1))
def favourite(me, mother, father, child):
    if random_share(me) > me.bias:
        child[:] = father


@value("cooling", first=number(1, 0, 9))
def inline(me, progress, stagnation, success):
    return me.first * (1 - progress) ** 4
"""
HEADER = (
    "import numpy as np\nfrom heursmith.plugin import"
    " mutation\n@mutation('mine')\ndef mine(me, order):\n"
)


pytestmark = pytest.mark.usefixtures("forget_plugins")


def test_own_problems_get_every_template_and_keep_the_contract(write):
    plugin = heursmith.load_plugin(write(PLUGIN, "plugin.py"))
    assert (
        heursmith.check_problem("target", samples=150)
        == heursmith.check_problem("sorting", samples=20)
        == []
    )
    assert heursmith.solve("target", write("0.2 0.9"), work=0.01).solution["keys"] == pytest.approx(
        [0.2, 0.9], abs=0.01
    )
    design = "ea(crossover=favourite(bias=0.1), mutation=swap, mutation_rate=cooling)"
    assert heursmith.solve("sorting", plugin.Status([1, 3, 2]), design, work=0.001).solution == {
        "order": [1, 2, 0]
    }
    with pytest.raises(
        heursmith.InputError, match=r"input\.txt: this is no target instance: ValueError"
    ):
        heursmith.read("target", write("0.2 oops"))


def test_a_plugin_exports_although_its_names_clash(write, tmp_path, command):
    file, design = write("0.2 0.9 0.4"), "annealing(nudge, accept=threshold(margin=cooling))"
    plugin = ["--plugin", write(PLUGIN, "plugin.py")]
    assert (
        command("export", "target", "--design", design, "--out", tmp_path / "solver.py", *plugin)[0]
        == 0
    )
    expected = json.loads(
        command("solve", "target", file, "--design", design, "--work", 0.001, "--json", *plugin)[1]
    )
    plugin[1].unlink()
    output = subprocess.run(
        [sys.executable, tmp_path / "solver.py", file, "--work", "0.001", "--json"],
        capture_output=True,
        text=True,
    )
    assert output.returncode == 0, output.stderr
    assert json.loads(output.stdout) | {"seconds": 0} == expected | {"seconds": 0}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            "    order[0] = 1\n    order.tolist().sort(key=str)",
            ":6: numba cannot compile mine: .*tolist",
        ),
        ("    order[0] = me.missing", ":5: numba cannot compile mine: .*missing"),
        ("    np.random.shuffle(order)", ":3: mine may not use a global random generator"),
        ("    pass\nundefined", ":6: NameError"),
        ("    pass(", ":5: SyntaxError"),
    ],
)
def test_a_faulty_plugin_gets_one_line(write, body, message):
    with pytest.raises(heursmith.InputError, match=f"plugin.py{message}") as error:
        heursmith.load_plugin(write(HEADER + body, "plugin.py"))
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    ("body", "cause"),
    [("    order[0] = order[-1]", "no permutation"), ("    order[99] = 0", "IndexError")],
)
def test_the_contract_catches_a_broken_operator(write, body, cause):
    heursmith.load_plugin(write(HEADER + body, "plugin.py"))
    failures = heursmith.check_problem(
        "tsp", [heursmith.generate("tsp", size=9)], grammar="<s> ::= ea(mutation=mine)", samples=1
    )
    assert len(failures) == 1
    assert cause in failures[0]


def test_an_entry_point_is_found(write, tmp_path):
    write(HEADER + "    order[:] = order[::-1].copy()", "my_operators.py")
    (tmp_path / "mine-1.dist-info").mkdir()
    write("Metadata-Version: 2.1\nName: mine\nVersion: 1", "mine-1.dist-info/METADATA")
    write("[heursmith.plugins]\nmine = my_operators", "mine-1.dist-info/entry_points.txt")
    arguments = [sys.executable, "-m", "heursmith", "components", "tsp", "--json"]
    output = subprocess.check_output(arguments, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert "mine" in {entry["name"] for entry in json.loads(output)["components"]}


def test_the_example_operator_and_grammar_run_a_study_that_resumes(command, tmp_path):
    arguments = [
        "--plugin",
        EXAMPLES / "custom_operator.py",
        "--grammar",
        EXAMPLES / "custom.bnf",
        "--baselines",
        "sge",
    ]
    assert (
        command(
            "design",
            "tsp",
            *arguments,
            "--size",
            60,
            "--work",
            0.002,
            "--runs",
            300,
            "--out",
            tmp_path,
        )[0]
        == 0
    )
    study = heursmith.Study(tmp_path)
    assert study.designs.text.str.contains("long_leg").any()
    assert study.results.failure.isna().all()
    loading.PLUGINS.clear()
    assert heursmith.design(out=tmp_path, resume=True).design == study.design


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("symbolic_regression.py", "error "),
        ("uniform_machines.py", "beats the best baseline, lpt-and-swap"),
    ],
)
def test_the_example_scripts(script, said):
    output = subprocess.check_output([sys.executable, EXAMPLES / script], text=True)
    assert said in output
    assert said != "error " or np.isclose(float(output.split()[-1]), 0)
