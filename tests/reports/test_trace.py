"""A run is watched from inside, by its work clock."""

import numpy as np
import pytest

import heursmith
from heursmith.evaluators.language.checker import check_design
from heursmith.evaluators.running.runtime import Budget
from heursmith.plugins.table import find_problem
from heursmith.reports.figures import close_up_chart
from heursmith.reports.trace import trace_run

TSP = find_problem("tsp")
INSTANCE = heursmith.generate("tsp", size=40)


def traced(text, **budget):
    result, trace = trace_run(TSP, check_design(text, TSP), INSTANCE, 3, Budget(**budget))
    assert result == heursmith.solve("tsp", INSTANCE, text, seed=3, **budget)._replace(seconds=0)
    return result, trace


def test_watching_a_run_does_not_change_it():
    result, trace = traced(
        "annealing(adaptive([two_opt, swap], select=fixed(0.8)),"
        " accept=threshold(margin=between(0.2, 0.4)))",
        work=0.03,
    )
    assert trace["best"][-1] == (result.work, result.objective)
    (shares,), (rate,) = trace["operators"], trace["rates"]
    assert shares["means"][0] == pytest.approx([0.8, 0.2], abs=0.05)
    assert sum(shares["picks"]) == result.iterations
    assert (rate["place"], *rate["means"][0]) == ("accept > margin", pytest.approx(0.3, abs=0.02))
    assert (min(rate["lows"]), max(rate["highs"])) == pytest.approx((0.2, 0.4), abs=0.001)


@pytest.mark.parametrize("budget", [{"work": 0.001}, {"iterations": 10_000}])
def test_a_millisecond_shows_the_whole_course(budget):
    text = "annealing(swap, accept=threshold(margin=linear(0.5, 0)))"
    result, trace = traced(text, **budget)
    (rate,), (work, costs) = trace["rates"], np.array(trace["best"]).T
    assert len(rate["work"]) > 100
    line = 0.5 * (1 - np.array(rate["work"]) / result.work)
    assert np.ravel(rate["means"]) == pytest.approx(line, abs=0.05)
    assert close_up_chart(rate) is None
    assert work[0] < 0.02 * result.work and len(set(costs)) > 10
    assert (np.diff(work) >= 0).all() and (np.diff(costs) <= 0).all()
    assert traced(text, **budget)[1] == trace


def test_the_schedule_of_an_inner_search_gets_a_close_up():
    inner = "annealing(swap, sweeps=0.25, accept=threshold(margin=linear(1, 0)))"
    (rate,) = traced(f"ils(double_bridge, improve={inner})", work=0.002)[1]["rates"]
    cycle = np.linspace(1, 0.1, 10)
    first = (rate["close_up_from"] - 1) % 10
    assert rate["close_up"][:20] == pytest.approx(np.tile(cycle, 3)[first : first + 20], abs=0.01)
    assert close_up_chart(rate)
