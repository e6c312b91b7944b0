import itertools
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "due_date_batching.py"
pytestmark = pytest.mark.usefixtures("forget_plugins")

WAFERS, FAMILIES, TIMES = np.array([[3, 2, 4, 1, 2, 3], [0, 0, 0, 0, 1, 1], [4, 3, 0, 0, 0, 0]])


def test_a_plan_worked_by_hand():
    plugin = heursmith.load_plugin(PLUGIN)
    fab = plugin.Fab(WAFERS, FAMILIES, TIMES[:2], capacity=5, carriers=3, machines=1)
    plan = SimpleNamespace(packing=np.arange(6), sides=np.array([0, 0, 1]))
    # Pairs: the second family's is on time, one is 3 early, and one is 4 late.
    assert plugin.deviation(fab, plan) == (2 * 3 + 2 * 4, 0)
    # The order of 1 wafer joins that of 3, which leaves those of 2 and 4 a carrier each.
    plan.packing = np.array([0, 3, 1, 2, 4, 5])
    assert plugin.deviation(fab, plan)[1] == 2


def deviations(capacity, carriers):
    """Of all ways to put orders into a row of carriers, one of which ends at the due date."""
    for places in map(np.array, itertools.product(range(carriers), repeat=len(WAFERS))):
        families = dict(zip(places, FAMILIES, strict=True))
        is_pure = len(families) == len(set(zip(places, FAMILIES, strict=True)))
        if is_pure and np.bincount(places, WAFERS).max() <= capacity:
            ends = np.cumsum([TIMES[families.get(place, -1)] for place in range(carriers)])
            yield from (abs(ends[places] - due).sum() for due in ends)


def test_the_optimum_of_one_machine_is_found():
    plugin = heursmith.load_plugin(PLUGIN)
    fab = plugin.Fab(WAFERS, FAMILIES, TIMES[:2], capacity=6, carriers=4, machines=1)
    result = heursmith.solve("due-date-batching", fab, evaluations=3000)
    assert result.objective == min(deviations(6, 4))
