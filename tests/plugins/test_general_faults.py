"""Mistakes in grids, named constraints, precedence, allowed choices and repairs."""

import runpy
from pathlib import Path

import pytest

import heursmith

KINDS = Path(__file__).with_name("general_kinds.py")


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("timetable", "return cells[0] * column", "return cells[0] * 9", "add up to"),
        ("timetable", "return total, load, variety", "return total, load", "load, variety"),
        (
            "picks",
            "weight * factors[1], volume",
            "weight * factors[1], 2 * volume",
            "delta of flip",
        ),
        ("squares", "    sum_change(me.data", "    square_change(me.data", "update for raise_row"),
        ("chores", "(element // 2, element)", "(element, element)", "goes round in a circle"),
        ("chores", "(element // 2, element)", "(element, 99)", "pairs of elements"),
        ("picks", "[:, None] > 0", "[:, None] > 1", r"no choice for \[0\]"),
        ("picks", "[:, None] > 0", "[:1, None] > 0", "an array of shape"),
        ("picks", "            bits[item] = 0", "            bits[item] = 2", "neither 0 nor 1"),
    ],
)
def test_faults_in_the_new_declarations_are_found(write, name, old, new, cause):
    text = KINDS.read_text()
    if name == "timetable" and "column" in old:
        text = text.replace("cost, _, alike = period(board, column, grid[:, column])", TRUE_PERIOD)
    assert text.count(old) == 1
    with pytest.raises(heursmith.InputError, match=cause):
        # As a script, so that only what the check reaches is compiled.
        runpy.run_path(str(write(text.replace(old, new), "plugin.py")))
        raise heursmith.InputError(heursmith.check_problem(name, samples=0)[0])


TRUE_PERIOD = "cost, alike = 1.0 * grid[0, column], period(board, column, grid[:, column])[2]"
