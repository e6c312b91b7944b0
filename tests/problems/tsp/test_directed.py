"""Every component on distances that differ from the way back."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from support import ints, is_permutation, names, new_model, part, started, status_of

import heursmith
from heursmith.components.search.start import Start
from heursmith.components.search.trajectory.kicks import Kick
from heursmith.components.search.trajectory.moves import Improvement, Move
from heursmith.components.search.variation import Crossover
from heursmith.grammars.shipped import named_designs
from heursmith.problems.tsp.directed.assignment import promising_arcs
from heursmith.problems.tsp.eax.assembly import assemble, undo_edits

MOVES = [name for name in names(Move) if name != "union"]
KICKS = [
    "double_bridge",
    "random_moves(two_opt)",
    "mutate(two_opt)",
    *(f"rebuild({r}, cheapest, strength=between(1, 12))" for r in ("nearby", "random", "slice")),
    "rebuild(random, best_position, strength=3)",
]


def one_way(size, seed=0, longest=1000):
    table = np.random.default_rng(seed).integers(1, longest, (size, size))
    table[0, 1] = table[1, 0] + 1
    return heursmith.read("tsp", {"distances": table})


@st.composite
def models(draw, least=2):
    """With many ties, with few, and with distances up to the limit."""
    size, seed = draw(st.integers(least, 30)), draw(st.integers(0, 99))
    instance = one_way(size, seed, draw(st.sampled_from([4, 1000, 2**31 - 2])))
    return started(new_model(seed=seed, instance=instance))


def length(model, genes):
    return heursmith.check("tsp", model.instance, {"tour": [int(city) + 1 for city in genes]})


def assert_true_cost(model):
    assert model.cost == length(model, model.genes)
    assert model.genes[model.positions].tolist() == list(range(model.size))


@pytest.mark.parametrize("text", MOVES)
@given(models(), st.lists(st.integers(0, 10**6), min_size=10, max_size=20))
def test_a_probe_is_the_length_after_the_move(text, model, draws):
    move = part(text, Move, model)
    for draw in draws:
        promised = move.probe(draw % move.count(), math.inf) if move.count() else math.inf
        if promised < math.inf:
            move.apply()
            assert model.cost == promised
            assert_true_cost(model)


@pytest.mark.parametrize("text", [*MOVES, "lin_kernighan", "lin_kernighan(depth=62, breadth=9)"])
@given(models())
def test_an_improvement_shortens_the_tour_or_leaves_it(text, model):
    improvement = part(text, Improvement, model)
    for city in [*range(model.size)] * 2:
        before, genes = model.cost, model.genes.tolist()
        assert model.cost < before if improvement.improve(city) else model.genes.tolist() == genes
        assert_true_cost(model)


@pytest.mark.parametrize("name", ["two_opt", "lin_kernighan"])
def test_with_all_neighbours_no_swap_of_paths_is_left(name):
    model = started(new_model(instance=one_way(16)))
    improvement = part(f"{name}(neighbours=15)", Improvement, model)
    while [city for city in range(16) if improvement.improve(city)]:
        pass
    tour = model.genes.tolist()
    for a, b, c in itertools.combinations(range(16), 3):
        assert model.evaluate(ints(tour[:a] + tour[b:c] + tour[a:b] + tour[c:])) >= model.cost


@pytest.mark.parametrize("text", KICKS)
@given(models())
def test_a_kick_keeps_the_true_length(text, model):
    kick = part(text, Kick, model)
    for _ in range(8):
        kick.kick(status_of(kick))
        assert_true_cost(model)


@pytest.mark.parametrize("text", ["greedy(noise=1)", "nearest_neighbour", "convex_hull"])
@given(models())
def test_a_start_is_a_tour(text, model):
    start = part(text, Start, model)
    for _ in range(2):
        start.build(genes := ints([0] * model.size))
        assert is_permutation(genes)


def test_the_first_nearest_neighbour_tour_is_the_plain_one():
    model, tour = new_model(instance=one_way(40)), ints([0] * 40)
    part("nearest_neighbour", Start, model).build(tour)
    for step in range(1, 40):
        row = model.instance.data[tour[step - 1]]
        assert row[tour[step]] == row[tour[step:]].min()


@given(models(least=4))
def test_every_child_of_eax_has_the_length_that_it_claims(model):
    eax = part("eax", Crossover, model)
    mother, father = (started(model).genes.copy() for _ in range(2))
    eax.cross(status_of(eax), mother, father, child := mother.copy())
    assert length(model, child) <= length(model, mother)
    links = eax.assembly.links
    links[mother] = np.c_[np.roll(mother, 1), np.roll(mother, -1)]
    for low, high in itertools.pairwise(eax.cycles.starts[: eax.cycles.count + 1]):
        change, tour = assemble(eax.assembly, mother, eax.cycles.cities[low:high]), [0]
        while len(tour) < model.size:
            tour.append(links[tour[-1], 1])
        assert length(model, tour) == length(model, mother) + change
        undo_edits(eax.assembly)


@given(models())
def test_reduced_costs_prove_the_cheapest_assignment(model):
    arcs = promising_arcs(model, 5)
    table = model.instance.data + np.diag([np.inf] * model.size)
    leaving, arriving = arcs.assignment.leaving, arcs.assignment.arriving
    reduced = np.sort(table - leaving[:, None] - arriving, axis=1)
    assert leaving.sum() + arriving.sum() == table[linear_sum_assignment(table)].sum()
    assert reduced.min() == 0
    assert arcs.costs.tolist() == reduced[:, : arcs.costs.shape[1]].tolist()


@pytest.mark.parametrize("design", named_designs("tsp"))
def test_named_designs_agree_with_the_validator(design):
    """A run fails if the length that its search believes is not the validator's."""
    for size in (2, 3, 4, 5, 40):
        heursmith.solve("tsp", one_way(size), design, work=0.003)
    heursmith.solve("tsp", {"distances": one_way(20).data / 7}, design, work=0.003)


@pytest.mark.parametrize("design", ["default", "ils-eax", "eax", "ils", "mmas"])
def test_the_strong_designs_find_a_hidden_tour(design):
    table, tour = one_way(60).data + 20, np.random.default_rng(1).permutation(60)
    table[tour, np.roll(tour, -1)] = 20
    # Tolls for leaving and arriving hide it from the nearest neighbour, and cost all tours alike.
    tolls = np.random.default_rng(2).integers(5000, size=60)
    result = heursmith.solve("tsp", table + tolls[:, None] + tolls, design, work=0.1)
    assert result.objective == 60 * 20 + 2 * tolls.sum()
