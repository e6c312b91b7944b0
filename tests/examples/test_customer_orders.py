from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "customer_orders.py"
pytestmark = pytest.mark.usefixtures("forget_plugins")

# Each order has one product, which one machine makes in 10 hours and the other in 90.
SHOP = np.array([3.0, 2.0]), np.array([[90.0, 0], [0, 90]]), np.array([[9.0, 1], [1, 9]])


def test_both_sequences_worked_by_hand():
    plugin = heursmith.load_plugin(PLUGIN)
    # Help from the slow machine would save the first order 1 hour, and cost the second 8.
    for sequence in ([0, 1], [1, 0]):
        cost = plugin.weighted_completion(plugin.Shop(*SHOP), np.array(sequence))
        assert cost == pytest.approx(3 * 10 + 2 * 10)


def test_an_optimum_against_smiths_rule_is_found():
    plugin = heursmith.load_plugin(PLUGIN)
    # Alone they take 9 and 18 hours, so by Smith's rule the second leads, and both end at 20: 80.
    shop = plugin.Shop(np.array([1.0, 3.0]), np.array([[90.0, 0], [0, 180]]), SHOP[2])
    result = heursmith.solve("customer-orders", shop, evaluations=10)
    assert result.solution["order"] == [0, 1]
    # After the first order, both machines work on the second for 9 hours.
    assert result.objective == pytest.approx(1 * 10 + 3 * 19)
