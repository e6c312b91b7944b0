import numpy as np
import pytest
from support import new_model, part, status_of

import heursmith
from heursmith.components.core.members import new_population
from heursmith.components.core.rng import seeded_rng
from heursmith.components.core.status import UNLIMITED
from heursmith.components.search.population.parents import Parents
from heursmith.components.search.population.replacement import Replacement
from heursmith.components.search.templates.ants import LevyFlight, levy_draw
from heursmith.components.search.templates.populations import migrate
from heursmith.components.search.templates.search import Search

ANGLES = np.random.default_rng(0).permutation(12) * np.pi / 6
CIRCLE = np.round(1000 * np.c_[np.cos(ANGLES), np.sin(ANGLES)])
PERIMETER = 12 * 518


@pytest.mark.parametrize(
    "design",
    [
        "local_search(reverse)",
        "vnd([swap, insert, reverse])",
        "annealing(reverse)",
        "tabu(insert)",
        "tabu(reverse, sample=20)",
        "ils(mutate(swap), improve=local_search(insert), restart=1)",
        "lns(random, best_position, strength=3, accept=metropolis)",
        "hyper_heuristic(adaptive([mutate(two_opt), mutate(shift)], select=ucb))",
        "ea(crossover=ox, mutation=two_opt, replacement=steady_state, islands=ring(interval=5))",
        "ea(population=4, crossover=pmx, improve=annealing(reverse, sweeps=5))",
        "brkga(restart=30)",
        "de(population=30, crossover=exponential, donor=adaptive([rand_1, best_1]), restart=30)",
        "mmas(beta=0, flight=levy, restart=50)",
    ],
)
def test_every_template_finds_the_circle_from_a_random_start(design):
    assert heursmith.solve("tsp", CIRCLE, design, work=0.1).objective == PERIMETER


def searched(text, size=30, work=0.01, iterations=UNLIMITED):
    search = part(text, Search, new_model(size, work=work))
    search.search(1.0, iterations)
    return search


def test_sweeps_and_patience_end_a_search():
    assert searched("annealing(swap, sweeps=2.5)").status.iteration == 75
    status = searched("annealing(swap, accept=better, patience=2)").status
    assert status.iteration - status.improved_at == 60


def test_stages_get_their_share_of_work_or_iterations():
    text = "sequence([stage(annealing(swap), share=0.25), stage(annealing(swap))])"
    assert searched(text).stages[1].search.status.begin == pytest.approx(0.25, abs=0.001)
    assert [stage.search.status.iteration for stage in searched(text, iterations=40).stages] == [
        10,
        30,
    ]


def test_an_inner_search_ends_after_its_share_of_the_run():
    text = "ils(double_bridge, improve=annealing(swap, patience=1e9, share=0.1))"
    # The first share repairs the start.
    assert searched(text).status.iteration == 9


def test_under_a_budget_of_iterations_a_share_is_of_one_unit_of_work():
    text = "ils(double_bridge, improve=annealing(swap, patience=1e9, share=0.001))"
    assert heursmith.solve("tsp", CIRCLE, text, iterations=9).work == pytest.approx(0.01, rel=0.05)


def test_a_stalled_stage_hands_its_best_to_the_next():
    text = (
        "sequence([stage(ils(double_bridge, improve=local_search(two_opt)),"
        " patience=1), stage(ea)])"
    )
    first, second = (stage.search for stage in searched(text).stages)
    assert second.status.begin < 0.5
    assert second.members.costs.min() == first.status.best.cost


def test_a_population_inherits_half_of_its_members():
    text = (
        "sequence([stage(ea(sweeps=1, start=greedy(noise=1))),"
        " stage(brkga(population=10, sweeps=1, elite=1))])"
    )
    first, second = (stage.search for stage in searched(text).stages)
    assert sorted(second.members.costs[:10])[:5] == sorted(set(first.members.costs[:100]))[:5]


def test_a_restart_draws_new_members():
    stuck, restarted = (searched(f"ea(population=2, restart={n})").model.cost for n in (0, 1))
    assert restarted < 0.85 * stuck


def test_each_island_sends_its_best_in_place_of_the_next_ones_worst():
    ea = searched("ea(population=6, islands=ring(count=3))", iterations=1)
    ea.members.costs[:6] = [1, 9, 8, 2, 3, 7]
    migrate(ea, 3)
    assert ea.members.costs[:6].tolist() == [1, 3, 1, 2, 3, 2]


def test_a_ring_makes_everyone_a_mother_and_a_father_once():
    ring = part("ring", Parents)
    ring.make_room(7)
    draws = [ring.choose(np.zeros(7), draw) for draw in range(14)]
    assert sorted(draws[::2]) == sorted(draws[1::2]) == list(range(7))
    assert draws[1:-1:2] == draws[2::2]


@pytest.mark.parametrize(
    ("name", "cost", "copy", "expected"),
    [
        ("steady_state", 5, False, [4, 5, 5]),
        ("steady_state", 5, True, [4, 7, 5]),
        ("steady_state", 8, False, [4, 7, 5]),
        ("mother", 3, False, [3, 7, 5]),
        ("mother", 5, False, [4, 7, 5]),
    ],
)
def test_replacement_at_birth(name, cost, copy, expected):
    rule = part(name, Replacement)
    members = new_population(rule.model, 3)
    members.genes[:] = np.arange(6)[:, None]
    members.genes[3], members.costs[:4] = 2 if copy else 3, [4, 7, 5, cost]
    rule.admit(status_of(rule), members, 0, 3, 3, 0)
    assert members.costs[:3].tolist() == expected


def test_levy_flights_push_a_fifth_of_the_draws_outwards():
    flight, rng = part("levy", LevyFlight), seeded_rng(0, "")
    draws = np.array([levy_draw(flight, rng, 0.5) for _ in range(5000)])
    assert (draws > 0.5).mean() == pytest.approx(0.2, abs=0.02)
    assert draws[draws != 0.5].mean() == pytest.approx(0.75, abs=0.02)


def test_pheromone_stays_within_its_limits_and_marks_the_best_tour():
    colony = searched("mmas(population=5)", work=0.05)
    assert 0 < colony.pheromone.min() < 0.05 < 0.9 < colony.pheromone.max() <= 1
    tour, lists = colony.record.genes, colony.trails.candidates
    marked = [colony.pheromone[tour[i - 1]][lists[tour[i - 1]] == tour[i]].sum() for i in range(30)]
    assert np.median(marked) > 0.9


@pytest.mark.parametrize(("progress", "survivors"), [(0, [1, 6]), (99, [1, 2])])
def test_diverse_replacement_prefers_distance_at_first_and_cost_at_last(progress, survivors):
    rule = part("diverse(distance=0.5)", Replacement, new_model(4))
    rule.make_room(2)
    members, status = new_population(rule.model, 2), status_of(rule)
    members.genes[:], members.costs[:] = (
        [[0, 0, 0, 1], [5, 5, 5, 5], [0, 0, 0, 0], [0, 0, 0, 0]],
        [2, 6, 1, 1],
    )
    status.end, status.limit, status.iteration, rule.first_distance = 1, 100, progress, 2
    rule.close(status, members, 0, 2)
    assert members.costs[:2].tolist() == survivors


def test_a_nested_sequence_keeps_its_share_under_a_budget_of_iterations():
    inner = "sequence([stage(annealing(swap, sweeps=3000))], share=0.001)"
    instance = heursmith.generate("tsp", size=50)
    result = heursmith.solve("tsp", instance, f"ils(double_bridge, improve={inner})", iterations=2)
    assert result.work == pytest.approx(0.003, rel=0.1)
