import pytest
from support import SMALL_GRAMMAR


@pytest.fixture
def settings(write):
    """Those of a study that takes about a second."""
    return {
        "problem": "tsp",
        "grammar": write(SMALL_GRAMMAR, "small.bnf"),
        "baselines": ["annealing(swap)"],
        "size": 30,
        "work": 0.001,
        "runs": 400,
    }
