import numpy as np
import pytest

from heursmith.plugins.compiling.counting import StepCounter


def square_sum(values):
    total = 0.0
    for i in range(len(values)):
        for j in range(len(values)):
            total += values[i] * values[j]
    return total


def test_a_call_too_long_to_count_is_priced_by_how_far_its_loops_got():
    short, long = (StepCounter().price(square_sum, np.ones(size)) for size in (100, 10_000))
    assert long == pytest.approx(100**2 * short, rel=0.05)
