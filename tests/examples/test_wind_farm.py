from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "wind_farm.py"
# All wind blows towards 7.5 degrees.
SCENARIO = """<WindField><Angles><angle c="6" k="2" omega="1"/>{}</Angles>
<Obstacles><obstacle xmin="300" ymin="300" xmax="400" ymax="700"/></Obstacles>
<Parameters><Width>{}</Width><Height>{}</Height></Parameters></WindField>"""
CALM = '<angle c="6" k="2" omega="0"/>' * 23
YEARS = sum(1.03**-year for year in range(1, 21))


@pytest.fixture
def plugin(forget_plugins):
    return heursmith.load_plugin(PLUGIN)


def energy(loss):
    def slower(speed):
        return 1 - np.exp(-((speed / (6 * (1 - loss))) ** 2))

    steps = np.arange(3.75, 14, 0.5)
    rising = sum((140.86 * v - 500) * (slower(v + 0.25) - slower(v - 0.25)) for v in steps)
    return 15 * (rising + 1500 * (1 - slower(14)))


def loss_behind(x, y):
    cos, sin = np.cos(np.radians(7.5)), np.sin(np.radians(7.5))
    along, across = x * cos + y * sin, y * cos - x * sin
    in_wake = along > 0 and abs(across) < 38.5 + 0.075 * along
    return in_wake * (1 - 0.2**0.5) / (1 + 0.075 * abs(along) / 38.5) ** 2


def test_the_second_of_two_turbines_stands_in_a_wake(plugin):
    farm = plugin.read(SCENARIO.format(CALM, 400, 100))
    # It is 305.40 m downwind, and loses 0.55279 / (1 + 0.075 * 305.40 / 38.5)^2 of the wind.
    expected = 2 * 770_000 / YEARS / 8760 / (energy(0) + energy(0.217304)) + 0.1 / 2
    assert heursmith.solve("wind-farm", farm, evaluations=4).objective == pytest.approx(expected)


def test_it_finds_the_best_cell_to_leave_empty(plugin):
    farm = plugin.read(SCENARIO.format(CALM, 2200, 1000))
    assert len(farm.cells) == 8 * 4 - 2
    squares = np.array([[loss_behind(*(a - b)) ** 2 for b in farm.cells] for a in farm.cells])
    least = np.inf
    # With fewer still, the term 0.1 / n grows far faster than the wakes shrink.
    for count in (28, 29, 30):
        built = np.array([np.isin(range(30), own) for own in combinations(range(30), count)])
        energies = (energy(np.sqrt(built @ squares.T)) * built).sum(axis=1)
        outlay = 770_000 * count + 8_000_000 * (count >= 30)
        least = min(least, outlay / YEARS / 8760 / energies.max() + 0.1 / count)
    # The second best cell is a local optimum, which holds about one run in six.
    results = (heursmith.solve("wind-farm", farm, "generic", seed=seed) for seed in range(3))
    result = min(results, key=lambda result: result.objective)
    assert len(result.solution["turbines"]) == 29
    assert result.objective == pytest.approx(least, rel=1e-7)
