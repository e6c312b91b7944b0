"""A huge distance that stands for "no way" leaves the others their precision."""

import itertools

import numpy as np
import pytest

import heursmith


@pytest.mark.parametrize("marks", [[99], [999_999_999], [99_999, 2e9, 1.5e9]])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("barred", [3, 7])
def test_the_best_tour_is_found(marks, directed, barred):
    """With seven ways barred, the first city has none left."""
    table = np.random.default_rng(5).integers(1, 40, (8, 8)) / 100
    table[0, -barred:] = np.resize(marks, barred)
    table = table if directed else np.maximum(table, table.T)
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, 8))])
    best = table[tours, np.roll(tours, -1, axis=1)].sum(axis=1).min()
    result = heursmith.solve("tsp", {"distances": table}, "ils", work=0.002)
    assert result.objective == pytest.approx(best, abs=1e-4)
