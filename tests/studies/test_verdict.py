import math

import numpy as np
import pytest

import heursmith
from heursmith.studies.time_factor import factor_note, measure_time_factor
from heursmith.studies.verdict import conclusion, gain_row


def factor_of(needed):
    """A baseline whose cost falls with the logarithm of its work."""

    def costs_at(share):
        return {t: 1000 - math.log(share / needed) + (-1) ** t / 10 for t in range(10)}

    return measure_time_factor(dict.fromkeys(range(10), 1000), costs_at(1), costs_at, 10)


@pytest.mark.parametrize("needed", [0.2, 0.5, 2, 5])
def test_the_time_factor_is_the_work_at_which_the_baseline_draws_level(needed):
    found = factor_of(needed)
    assert found["factor"] == pytest.approx(needed, rel=0.01)
    assert 0.9 * needed < found["low"] < found["factor"] < found["high"] < 1.1 * needed


def test_a_factor_beyond_the_budgets_tried_is_called_so():
    assert "ils needs over 9 times" in factor_note("ils", factor_of(50))
    assert "ils needs at most 0.11 times" in factor_note("ils", factor_of(0.01))


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((9, 9, 9), "over 9 times the work (with 95% confidence)"),
        ((9, 4, 9), "over 9 times the work (95% interval 4 or more)"),
        ((0.5, 1 / 3, 2), "0.5 times the work (95% interval up to 2)"),
        ((2, 1 / 3, 9), "2 times the work (too noisy to rule out any factor from 0.33 to 9)"),
        ((2, 1, 3), "2 times the work (95% interval 1 to 3)"),
    ],
)
def test_an_interval_that_leaves_the_budgets_tried_is_put_in_words(figures, words):
    found = dict(zip(("factor", "low", "high"), figures, strict=True), tried=[1 / 3, 9])
    assert factor_note("ils", found) == f" To match it, ils needs {words}."


@pytest.mark.parametrize(
    ("instances", "needed", "noise", "power"),
    [
        (5, 2, 0.1, 0.3),
        (6, 0.6, 0.3, 0.3),
        (8, 5, 0.2, 0.5),
        (24, 1.7, 0.05, 0.6),
        (3, 1.5, 0.2, 0.3),
    ],
)
def test_the_interval_covers_the_true_factor_in_simulated_studies(instances, needed, noise, power):
    """Gaps fall as a power of the work. Instances differ in how hard they are, and in whom they
    favour."""
    rng, trials, covered, widths = np.random.default_rng(instances), 3 * instances, 0, []
    for _ in range(400):
        hardness = np.tile(rng.lognormal(0, 0.3, instances), 3)
        favour = np.tile(rng.normal(0, noise / 2, instances), 3) * (instances >= 5)

        def costs_at(share, hardness=hardness, favour=0):
            gaps = hardness * (share**-power + favour + rng.normal(0, noise, trials))
            return dict(enumerate(100 + gaps))

        winner = costs_at(needed, favour=favour)
        found = measure_time_factor(winner, costs_at(1), costs_at, instances)
        covered += found["low"] <= np.clip(needed, *found["tried"]) <= found["high"]
        widths.append(found["high"] / found["low"])
    assert covered >= 0.93 * 400
    # All that was tried, a ratio of 9 or more, would cover too.
    assert np.median(widths) < 5


def verdict(winner, baseline):
    row = gain_row("old", dict(enumerate(winner)), dict(enumerate(baseline)), len(winner))
    return conclusion([row], winner.count(math.inf))


@pytest.mark.parametrize(
    ("winner", "baseline", "words"),
    [
        ([9] * 2, [math.inf] * 2, "beats the best baseline, old, on unseen instances: that one"),
        ([9] * 20, [math.inf] * 7 + [9] * 13, "beats"),
        ([9] * 20, [math.inf] + [10] * 19, "in the other 19, the winner's gain is 10.00%"),
        ([9] * 20, [math.inf] + [10] * 19, "beats"),
        ([9] * 20, [math.inf] + [8] * 19, "no better"),
        ([math.inf] + [9] * 19, [math.inf] * 20, "beats"),
        ([math.inf] * 10 + [9] * 10, [10] * 20, "The winner failed in 10 test runs"),
    ],
)
def test_an_infeasible_run_loses_to_any_feasible_one(winner, baseline, words):
    assert words in verdict(winner, baseline)


def test_the_best_baseline_is_not_one_that_mostly_fails():
    winner = dict.fromkeys(range(8), 9)
    lucky = dict.fromkeys(range(8), math.inf) | {0: 8}
    rows = [gain_row("lucky", winner, lucky, 8), gain_row("level", winner, winner, 8)]
    assert "no better than the best baseline, level" in conclusion(rows, 0)


def test_a_study_says_what_it_does_before_its_first_run(settings, tmp_path, capsys):
    before = []
    heursmith.design(
        **settings, out=tmp_path, progress=lambda *_: before.append(capsys.readouterr().err)
    )
    assert "checking the grammar" in before[0] and "Loading the kernels" in before[0]
