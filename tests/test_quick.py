"""One plugin all the way through, for `make quick` to try on another Python."""

import json
import subprocess
import sys

import pytest

import heursmith

PLUGIN = """
from typing import NamedTuple

from heursmith.plugin import Floats, problem


class Items(NamedTuple):
    gains: Floats


def read(text):
    return Items([float(word) for word in text.split()])


@problem("pick", data=Items, read=read, size=lambda items: len(items.gains), encoding="bits")
def loss(items, bits):
    total = 100.0
    for i, gain in enumerate(items.gains[:3]):
        total -= gain * bits[i]
    return total
"""
DESIGN = "annealing(flip)"


pytestmark = pytest.mark.usefixtures("forget_plugins")


def test_a_plugin_runs_the_same_here_and_exported_and_an_edit_takes_effect(write, tmp_path):
    items = write("5 -2 7 11")
    heursmith.load_plugin(write(PLUGIN, "pick.py"))
    result = heursmith.solve("pick", items, DESIGN, iterations=50)
    assert (result.objective, result.solution["bits"][:3]) == (88, [1, 0, 1])

    solver = heursmith.export("pick", DESIGN, tmp_path / "solver.py")
    line = [sys.executable, solver, items, "--iterations", "50", "--json"]
    exported = json.loads(subprocess.check_output(line))
    assert exported | {"seconds": 0} == result.as_dict() | {"seconds": 0}

    # From Python 3.14 on, a literal slice is one constant of the bytecode.
    heursmith.load_plugin(write(PLUGIN.replace("[:3]", "[:4]"), "pick.py"))
    assert heursmith.solve("pick", items, DESIGN, iterations=50).objective == 77
