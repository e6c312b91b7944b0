from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "interval_jobshop.py"


@pytest.fixture
def plugin(forget_plugins):
    return heursmith.load_plugin(PLUGIN)


def test_certain_durations_give_the_makespan_worked_by_hand(plugin):
    times = np.array([[5, 1], [2, 6], [1, 0], [1, 1]])
    shop = plugin.Shop(np.array([0, 0, 1, 1]), times, times)
    # Machine 1 is free at 2. It gets job 0 at 5 and job 1 at 7, or job 1 at 2 and job 0 at 7.
    assert plugin.makespan(shop, np.array([0, 1, 2, 3]), 0) == 7 + 6
    assert plugin.makespan(shop, np.array([1, 0, 2, 3]), 0) == 2 + 6 + 1


def test_it_finds_the_order_that_is_best_in_every_scenario(plugin):
    shortest = np.array([[40, 1], [10, 40], [1, 10], [40, 20]])
    shop = plugin.Shop([0, 0, 0, 0], shortest, 1.2 * shortest)
    result = heursmith.solve("interval-jobshop", shop, evaluations=5000)
    # No order ends before all first operations and the shortest second: 1.1 * (91 + 1) on average.
    assert result.solution["machines"][1][-1] == 0
    assert result.interval[0] < 101.2 < result.interval[1]
