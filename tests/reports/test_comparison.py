import json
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


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("instances", [1, 7])
def test_infeasible_runs_are_counted_and_rank_last(sign, instances):
    runs = {"never": [None] * 3, "once": [None, 10, 10], "poor": [90] * 3, "good": [11] * 3}
    rows = [
        (design, f"i{index}", seed, sign * cost if cost else math.inf, 1, 1, None)
        for index in range(instances)
        for design, costs in runs.items()
        for seed, cost in enumerate(costs)
    ]
    result = analysed(rows, sign)
    summary = result.summary.set_index("design")
    assert (summary.infeasible // instances).to_dict() == {
        "never": 3,
        "once": 1,
        "poor": 0,
        "good": 0,
    }
    assert summary.mean_gap.dropna().to_dict() == pytest.approx(
        {"once": 0, "poor": 800, "good": 10}
    )
    order = ["good", "poor", "once"] if instances > 1 else ["good", "once", "poor"]
    assert summary.index.tolist() == [*order, "never"]
    json.dumps(result.as_dict(), allow_nan=False)


def test_a_comparison_of_infeasible_runs_alone():
    result = analysed([(d, "i", s, math.inf, 1, 1, None) for d in "abc" for s in (0, 1)])
    assert result.summary.mean_rank.tolist() == [2, 2, 2]


@pytest.mark.parametrize("unit", [1, 60, 1e-3])
def test_gaps_to_a_best_of_zero_are_free_of_the_unit(unit):
    rows = [(design, "i", 0, cost * unit, 1, 1, None) for design, cost in enumerate([0, 2, 8])]
    assert analysed(rows).summary.mean_gap.tolist() == pytest.approx([0, 25, 100])
