"""Several objectives, and noise."""

import csv
import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import heursmith
from heursmith.components.judging.hypervolume import hypervolume, undominated
from heursmith.plugin import draw, problem
from heursmith.problems.specification import InfeasibleError


@given(st.integers(2, 5), st.integers(0, 12), st.integers(0, 99))
def test_the_hypervolume_is_the_count_of_dominated_cells(objectives, count, seed):
    points = np.random.default_rng(seed).integers(0, 6, (count, objectives))
    cells = np.array(list(itertools.product(range(4), repeat=objectives)))
    covered = (points[:, None] <= cells).all(axis=2).any(axis=0).sum()
    assert hypervolume(points.astype(float), np.full(objectives, 4.0)) == covered


def true_front(jobs):
    subsets = np.array(list(itertools.product((0, 1), repeat=jobs.size)))
    points = {(int(s @ jobs.fields["times"]), int(s @ jobs.fields["weights"])) for s in subsets}
    beaten = {a for a in points for b in points if a != b and b[0] <= a[0] and b[1] >= a[1]}
    return sorted(map(list, points - beaten))


@pytest.mark.parametrize("design", [None, "tabu(flip)", "ea(population=10, mutation=reset)"])
def test_any_design_finds_the_whole_front_of_a_small_case(known, design):
    jobs = heursmith.generate(known("traded-bits"))
    result = heursmith.solve("traded-bits", jobs, design, work=0.01)
    assert "trade_off(" in result.design
    assert [member["objectives"] for member in result.front] == true_front(jobs)
    assert heursmith.check("traded-bits", jobs, result) == result.objective


def test_a_front_as_json_table_and_plot_and_its_check(known, command, tmp_path):
    name, file, saved = known("traded-bits"), tmp_path / "jobs.json", tmp_path / "result.json"
    command("generate", name, "--out", file)
    table, plot, front = (
        tmp_path / "f.csv",
        tmp_path / "f.svg",
        true_front(heursmith.generate(name)),
    )
    _, text, _ = command("solve", name, file, "--work", 0.01, "--out", table, "--plot", plot)
    assert [list(map(int, line.split())) for line in text.splitlines()[3:-1]] == front
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [[int(row["time"]), int(row["weight"])] for row in rows] == front
    assert "weight" in plot.read_text()
    result = json.loads(command("solve", name, file, "--work", 0.01, "--json")[1])
    saved.write_text(json.dumps(result))
    assert command("check", name, file, saved)[:2] == (
        0,
        f"feasible, hypervolume {result['objective']}\n",
    )
    result["front"][2]["objectives"][0] -= 1
    with pytest.raises(InfeasibleError, match="solution 3 of the front: the objectives are"):
        heursmith.check(name, file, result)


def test_going_on_and_workers_lose_no_point(known):
    jobs = heursmith.generate(known("traded-bits"), size=30)
    first = heursmith.solve("traded-bits", jobs, work=0.001)
    for wish in ({"start_from": first, "seed": 1}, {"workers": 2}):
        later = heursmith.solve("traded-bits", jobs, work=0.001, **wish)
        points = np.array([own["objectives"] for own in later.front + first.front]) * [1, -1]
        assert max(undominated(points)) < len(later.front)


def test_a_large_front_is_thinned_and_keeps_its_ends():
    @problem("line", python=True, encoding="amounts", size=1, bounds=(0, 1), objectives=["a", "b"])
    def cost(_, amounts):
        return amounts[0], 1 - amounts[0]

    front = heursmith.solve(cost, None, "ils(afresh)", evaluations=1500).front
    places = np.array([member["objectives"][0] for member in front])
    assert 100 <= len(places) <= 200
    assert (places[0], places[-1]) == (0, 1)
    assert np.diff(places).max() < 0.03


def test_a_short_budget_reaches_a_concave_front_of_amounts():
    @problem("arc", python=True, encoding="amounts", size=10, bounds=(0, 1), objectives=["a", "b"])
    def cost(_, amounts):
        radius, angle = 1 + np.abs(amounts[1:] - 0.3).sum(), amounts[0] * np.pi / 2
        return radius * np.cos(angle), radius * np.sin(angle)

    points = np.array([member["objectives"] for member in heursmith.solve(cost, None).front])
    assert hypervolume(points, np.full(2, 1.2)) > 0.9 * (1.2**2 - np.pi / 4)


def test_ranked_objectives_are_compared_in_turn_whatever_their_sizes():
    @problem("ranks", python=True, encoding="bits", size=6, objectives=["a", "b"], ranked=True)
    def cost(_, bits):
        return 1e-9 * (bits[0] + bits[1]) + bits[2], 1e9 * (6 - bits.sum())

    result = heursmith.solve(cost, None, "ils(afresh)", evaluations=500)
    assert result.solution == {"bits": [0, 0, 0, 1, 1, 1]}
    assert (result.objective, result.objectives, result.front) == (0, [0, 3e9], None)


def test_ranked_lists_keep_their_named_constraint(known):
    jobs = {"names": list("abcd"), "times": [20, 20, 10, 10], "weights": [1, 2, 3, 4]}
    result = heursmith.solve(known("ranked-lists"), jobs, evaluations=500)
    assert result.objectives == [2, 3]
    with pytest.raises(InfeasibleError, match="room by 10"):
        heursmith.check("ranked-lists", jobs, {"named": {"lists": [["a", "b"], ["c", "d"]]}})


def test_noise_is_searched_on_common_seeds_and_reported_on_fresh_ones():
    calls = []

    @problem("luck", python=True, size=6, noisy=True, replications=30)
    def cost(_, order, seed):
        calls.append((tuple(order), seed))
        return order @ np.arange(6) + 50 * np.random.default_rng(seed).normal()

    result = heursmith.solve(cost, None, evaluations=600)
    searched, reported = calls[:-30], calls[-30:]
    assert result.solution["order"] == [5, 4, 3, 2, 1, 0]
    assert len(searched) == result.evaluations <= 600
    seeds = {seed for _, seed in searched}
    assert 5 < len(seeds) < len(searched) / 5
    assert seeds.isdisjoint(seed for _, seed in reported)
    samples = [cost(None, np.array(order), seed) for order, seed in reported]
    interval = stats.t.interval(0.95, 29, np.mean(samples), stats.sem(samples))
    assert result.objective == pytest.approx(np.mean(samples))
    assert result.interval == pytest.approx(interval, abs=0.01)


def test_a_compiled_noisy_objective_finds_the_rule_for_the_means(known):
    jobs = {"names": list("abcde"), "times": [8, 1, 4, 16, 2], "weights": [1] * 5}
    result = heursmith.solve(known("noisy-order"), jobs, work=0.01)
    assert result.solution["named"]["order"] == list("becad")
    assert result.interval[0] < 1 + 3 + 7 + 15 + 31 < result.interval[1]


def test_draws_are_uniform_and_apart_by_seed_and_index():
    numbers = np.array([[draw(seed, index) for index in range(40)] for seed in range(40)])
    assert len(np.unique(numbers)) == numbers.size
    assert stats.kstest(numbers.ravel(), "uniform").pvalue > 0.01


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"objectives": ["a", "a"]}, "different names"),
        ({"objectives": ["a", "b"], "maximise": ["c"]}, "among those of objectives"),
        ({"ranked": True}, "go with several objectives"),
        ({"objectives": ["order", "b"]}, "both an objective and a decision"),
        ({"noisy": True}, r"must take \(data, solution, seed\)"),
        ({"bounds": (0, 1)}, 'go with the encoding "amounts"'),
        ({"decisions": {"a": "order"}}, "decisions= takes a dict"),
    ],
)
def test_a_faulty_declaration_is_refused(keywords, cause):
    with pytest.raises(heursmith.InputError, match=cause):
        problem("p", python=True, size=3, **keywords)(lambda data, order: 0)
