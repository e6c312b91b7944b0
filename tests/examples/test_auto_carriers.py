import json
from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "auto_carriers.py"
pytestmark = pytest.mark.usefixtures("forget_plugins")

# Along one road lie the yard and three dealerships, a minute apart for each kilometre.
ROAD = [0, 100, 300, 400]
APART = [[abs(a - b) for b in ROAD] for a in ROAD]
ORDERS = {
    "kilometres": APART,
    "minutes": APART,
    "opens": [0, 22 * 60, 8 * 60, 9 * 60],
    "closes": [24 * 60, 9 * 60, 10 * 60, 12 * 60],
    "dealerships": [1, 1, 2, 3, 3],
    "heights": [1.87, 1.47, 2.52, 1.87, 1.87],
    "spaces": [6, 3, 3],
}


@pytest.fixture
def check(command, write):
    def check(loads, **stated):
        orders = write(json.dumps(ORDERS), "orders.json")
        plan = write(json.dumps({"solution": {"lists": loads}, **stated}), "plan.json")
        status, out, error = command("check", "auto-carriers", orders, plan, "--plugin", PLUGIN)
        return status, out + error

    return check


def test_the_length_of_a_plan_worked_by_hand(check):
    assert check([[3, 4, 0], [2], [1]], objective=800 + 600 + 200)[0] == 0
    assert check([[3, 4, 0], [2], [1]], objective=1500)[0] == 1


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        ([[3, 4, 0], [2, 1], []], "violates spaces by 1"),
        ([[2, 1], [3, 4], [0]], "violates lower deck by 1"),
        # It unloads from 9:00 to 9:15, and reaches the second dealership at 10:55.
        ([[3, 4, 2], [0, 1], []], "violates time windows by 55"),
    ],
)
def test_each_constraint_is_named(check, loads, cause):
    status, message = check(loads)
    assert status == 1
    assert cause in message


def test_the_shortest_plan_is_found():
    # One carrier must go 800 km. The four tall vehicles need a second, which goes at least 200.
    plugin = heursmith.load_plugin(PLUGIN)
    result = heursmith.solve("auto-carriers", plugin.Orders(**ORDERS), work=0.01)
    assert result.objective == 1000


def test_a_carrier_waits_for_the_opening():
    plugin = heursmith.load_plugin(PLUGIN)
    orders = plugin.Orders(**{key: np.array(value) for key, value in ORDERS.items()})
    stops = plugin.timetable(orders, [[3, 4, 0]])["stops"]
    assert [(stop["dealership"], stop["minute"]) for stop in stops] == [(3, 9 * 60), (1, 22 * 60)]
