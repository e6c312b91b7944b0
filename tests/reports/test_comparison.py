import math

import pytest

import heursmith
from heursmith.reports.comparison import analysed
from heursmith.reports.significance import holm


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


def test_gaps_ranks_and_tests_by_hand():
    rows = [
        (design, f"i{size}", seed, 100 + size * step + seed, 1, 1, 100 if size else None)
        for size in range(7)
        for design, step in (("b", 2), ("a", 1), ("c", 3))
        for seed in (0, 2)
    ]
    result = analysed(rows)
    assert result.summary.design.tolist() == ["a", "b", "c"]
    assert result.summary.mean_gap.tolist() == [4, 7, 10]
    assert result.summary.best_gap.tolist() == [3, 6, 9]
    assert result.summary.mean_rank.tolist() == pytest.approx([8 / 7, 2, 20 / 7])
    # Six instances agree and one ties: chi-squared is 12, and each pair has 2 of 64 sign patterns.
    assert result.friedman_p == pytest.approx(math.exp(-6))
    assert result.wilcoxon.holm_p.tolist() == pytest.approx([3 * 2 / 64] * 3)
    # On i1, b and a are 1 apart with a standard error of sqrt(2): t = 0.707 on 2 degrees of
    # freedom.
    assert result.t_tests.p[3] == pytest.approx(1 - 1 / math.sqrt(5))


def test_compare_pairs_seeds_and_ranks_a_better_design_first():
    instances = [heursmith.generate("tsp", size=60, seed=seed) for seed in range(2)]
    result = heursmith.compare("tsp", instances, ["annealing(swap)", "ils"], seeds=4, work=0.002)
    assert result.summary.design.tolist() == ["ils", "annealing(swap)"]
    assert (result.unit, len(result.results), result.friedman_p) == ("runs", 16, None)
    assert result.wilcoxon.holm_p[0] == pytest.approx(2 / 256)


def test_equal_designs_and_a_time_budget():
    result = heursmith.compare(
        "tsp", [[[0, 0], [3, 4]]], ["sge", "alg2", "ils"], seeds=2, time=0.01
    )
    assert (result.friedman_p, set(result.wilcoxon.p), set(result.t_tests.p)) == (1, {1}, {1})
