from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "resource_levelling.py"
pytestmark = pytest.mark.usefixtures("forget_plugins")


def two_jobs(plugin, capacities, arcs):
    """Each has 6 of work, at a rate from 1 to 4. An extra unit costs 2."""
    rates = (np.full((1, 2), value) for value in (6.0, 1.0, 4.0))
    arcs = np.array(arcs, int).reshape(-1, 2)
    return plugin.Site(*rates, np.array([capacities], float), np.array([2.0]), arcs)


def test_a_plan_worked_by_hand():
    plugin = heursmith.load_plugin(PLUGIN)
    site, amounts = two_jobs(plugin, [4, 4, 9, 0], []), np.array([0, 0, 0, 0, 3, 2.0])
    # The second job needs 6 of the first two periods' 8, so the first job does 4 in the third.
    assert plugin.overload(site, amounts) == pytest.approx(0)
    # In the first two periods alone, 4 of the 12 are extra.
    amounts[4] = 2
    assert plugin.overload(site, amounts) == pytest.approx(2 * 4)


def test_the_optimum_is_found():
    # One job at a time uses at most 4 of a period, so 1 + 4 + 4 + 1 of the 12 are free.
    site = two_jobs(heursmith.load_plugin(PLUGIN), [1, 9, 9, 1], [(0, 1)])
    result = heursmith.solve("resource-levelling", site, evaluations=2000)
    assert result.objective == pytest.approx(2 * 2)
    assert result.solution["ends"][0] <= result.solution["starts"][1]
