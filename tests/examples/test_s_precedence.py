from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "s_precedence.py"


@pytest.fixture
def plugin(forget_plugins):
    return heursmith.load_plugin(PLUGIN)


def test_a_task_waits_only_for_the_start_of_the_one_before(plugin):
    tasks = plugin.Tasks(*np.array([[0, 0, 1, 1], [0, 1, 0, 1], [5, 2, 1, 4]]))
    # Job 0 starts on both machines at 0, and job 1 at 5; or job 1 at 0, and job 0 at 1 and 4.
    assert plugin.makespan(tasks, np.array([0, 1, 2, 3])) == 5 + 4
    assert plugin.makespan(tasks, np.array([2, 3, 0, 1])) == 1 + 5


def test_a_flow_shop_of_two_machines_ends_with_the_greater_load(plugin):
    times = np.array([[9, 1], [8, 3], [2, 7], [1, 9], [6, 2], [3, 7]])
    tasks = plugin.Tasks(np.repeat(range(6), 2), [0, 1] * 6, times.ravel())
    result = heursmith.solve("s-precedence", tasks, work=0.02)
    assert result.objective == times.sum(axis=0).max() == 29
    assert (np.diff(np.reshape(result.solution["starts"], (6, 2))) >= 0).all()
