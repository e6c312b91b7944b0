import itertools
from pathlib import Path

import numpy as np
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "energy_jobshop.py"
pytestmark = pytest.mark.usefixtures("forget_plugins")

# The example of the paper's section 2.1.
PAIRS = "# Three jobs\n3 3\n0 4 1 5 2 2\n0 2 2 5 1 3\n1 4 0 7 2 3\n"
TAILLARD = "3 3\nTimes\n4 5 2\n2 5 3\n4 7 3\nMachines\n1 2 3\n1 3 2\n2 1 3\n"


@pytest.fixture
def plugin():
    return heursmith.load_plugin(PLUGIN)


def test_both_layouts_are_read_and_a_broken_file_is_refused(plugin):
    for text in TAILLARD, TAILLARD.replace("Times", "").replace("Machines", ""):
        assert np.array_equal(plugin.read(text), plugin.read(PAIRS))
    with pytest.raises(ValueError, match="expected 18 numbers"):
        plugin.read(PAIRS[:-3])
    with pytest.raises(ValueError, match="each machine once"):
        plugin.read(PAIRS.replace("0 7", "3 7"))


@pytest.mark.parametrize(
    ("delayed", "starts", "energy"),
    [
        # The second machine stands by for 3, and the third is off for 6.
        ([], [2, 10, 16, 0, 2, 7, 0, 6, 13], 16 + 24),
        # The second now runs through, but the first idles for 1.
        ([6], [2, 10, 17, 0, 2, 7, 3, 7, 14], 6 + 24),
    ],
)
def test_the_papers_schedule_worked_by_hand(plugin, delayed, starts, energy):
    class Plan:
        order, delays = np.array([3, 0, 6, 4, 7, 5, 1, 8, 2]), np.isin(range(9), delayed)

    shop = plugin.read(PAIRS)
    ends, wasted = plugin.schedule(shop, Plan)
    assert ((ends - shop.times).tolist(), wasted) == (starts, energy)


def objectives_of(machines, times, starts):
    """Of many schedules at once. An overlap wastes infinite energy."""
    energy = 0
    for first, second in itertools.combinations(range(len(times)), 2):
        if machines[first] == machines[second]:
            after = starts[:, second] - starts[:, first]
            pause = np.maximum(after - times[first], -after - times[second])
            energy += np.where(
                pause < 0, np.inf, np.min([6 * pause, 4 * pause + 4], 0).clip(max=24)
            )
    return np.column_stack([(starts + times).max(axis=1), energy])


def test_the_whole_front_of_two_jobs_is_found(plugin):
    machines, times = [0, 1, 2, 0, 2, 1], np.array([4, 1, 1, 4, 1, 3])
    by_job = [
        [
            own
            for own in itertools.combinations(range(sum(times)), 3)
            if (np.diff(own) >= job[:2]).all()
        ]
        for job in times.reshape(2, 3)
    ]
    starts = np.array([first + second for first, second in itertools.product(*by_job)])
    front = []
    for point in np.unique(objectives_of(machines, times, starts), axis=0).tolist():
        if point[1] < (front[-1][1] if front else np.inf):
            front.append(point)
    assert len(front) > 1
    text = f"2 3\n{' '.join(f'{a} {b}' for a, b in zip(machines, times, strict=True))}"
    result = heursmith.solve("energy-jobshop", plugin.read(text), evaluations=3000)
    assert [member["objectives"] for member in result.front] == front
    starts = np.array([np.ravel(member["solution"]["starts"]) for member in result.front])
    assert objectives_of(machines, times, starts).tolist() == front
