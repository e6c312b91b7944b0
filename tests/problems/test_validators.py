"""A validator shares no code with the search, so that one mistake cannot pass both."""

import ast
import itertools
from pathlib import Path

import pytest

from heursmith.plugins.table import find_problem
from heursmith.problems import specification
from heursmith.problems.problem import PROBLEMS
from heursmith.problems.shop import presses, validator
from heursmith.problems.shop.instance import Operation, Press

FOLDER = Path(specification.__file__).parent
# These show a solution, or hand one that has passed to a search as its start.
PRESENTERS = {"specification.py", "plot.py", "problem.py"}
HINTS = {"placed_operations", "job_order", "operation_ends"}
# These take a solution apart, and know no rule.
UNPACKERS = {"listed_numbers", "machines_and_starts"}


def own_imports(file):
    nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
    return [(node.module or "", alias.name) for node in imports for alias in node.names]


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_validator_takes_only_data_from_elsewhere(name):
    assert find_problem(name).specification.validate.__module__.endswith(".validator")
    for module, imported in own_imports(FOLDER / PROBLEMS[name] / "validator.py"):
        assert module in ("instance", "specification", "terms")
        assert imported[0].isupper() or imported in UNPACKERS


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_search_takes_nothing_from_the_validator(name):
    for file in (FOLDER / PROBLEMS[name]).rglob("*.py"):
        taken = {
            what for module, what in own_imports(file) if "validator" in (*module.split("."), what)
        }
        assert file.name in PRESENTERS or taken <= (HINTS if file.name == "exact.py" else set()), (
            file
        )


def test_the_print_shops_two_accounts_of_time_agree():
    press = Press((2, 3, 5, 11), [(0, 2), (6, 9), (10, 14)])
    for start, length in itertools.product(range(18), range(12)):
        down = validator.meets_downtime(press, start - length, start)
        assert presses.is_down(press, start - length, start) == down
        if not presses.is_down(press, start, start):
            assert presses.work_end(press, start, length) == validator.finish_time(
                press, start, length
            )
    kinds = [Operation("", {}, features=f) for f in itertools.product((1, 2), repeat=3)]
    for pair in itertools.product([None, *kinds], kinds):
        assert presses.changeover(press, *pair) == validator.setup_time(press, *pair)
