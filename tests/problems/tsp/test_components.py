import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull
from support import ints, is_permutation, new_model, part, started, status_of

import heursmith
from heursmith.components.search.start import Start
from heursmith.components.search.variation import Crossover
from heursmith.problems.tsp.distances import distance
from heursmith.problems.tsp.neighbours import candidate_lists


def edges(tour):
    return {frozenset((int(tour[i - 1]), int(tour[i]))) for i in range(len(tour))}


def built(text, model):
    tour = ints([0] * model.size)
    part(text, Start, model).build(tour)
    return tour.tolist()


def table_of(model):
    return [[distance(model.distances, a, b) for b in range(model.size)] for a in range(model.size)]


@pytest.mark.parametrize("seed", range(5))
def test_hull_insertion_matches_a_plain_version(seed):
    model = new_model(30, seed)
    d, tour = table_of(model), ConvexHull(model.instance.data).vertices.tolist()
    while len(tour) < 30:
        _, place, city = min(
            (d[tour[i - 1]][c] + d[c][tour[i]] - d[tour[i - 1]][tour[i]], i, c)
            for c in set(range(30)) - set(tour)
            for i in range(len(tour))
        )
        tour.insert(place, city)
    assert edges(built("convex_hull", model)) == edges(tour)


@pytest.mark.parametrize("work", [1e-9, 0.004, 0.02])
def test_hull_insertion_is_sound_when_it_runs_out_of_time(work):
    hurried, whole = new_model(1500, work=work), new_model(1500)
    tour = built("convex_hull", hurried)
    assert is_permutation(tour)
    assert whole.evaluate(ints(tour)) < 1.25 * whole.evaluate(ints(built("convex_hull", whole)))
    assert hurried.clock.spent < whole.clock.spent / 2


@pytest.mark.parametrize("seed", range(5))
def test_greedy_matches_a_plain_version_when_all_edges_are_candidates(seed):
    model = new_model(9, seed)
    d, paths, taken = table_of(model), list(range(9)), []
    for a, b in sorted(itertools.combinations(range(9), 2), key=lambda edge: d[edge[0]][edge[1]]):
        if paths[a] != paths[b] and all(sum(c in edge for edge in taken) < 2 for c in (a, b)):
            taken.append(frozenset((a, b)))
            paths = [paths[a] if path == paths[b] else path for path in paths]
    assert set(taken) < edges(built("greedy", model))


def test_the_priority_of_distance_is_nearest_neighbour():
    tours = [built(text, new_model(60)) for text in ("priority(distance)", "nearest_neighbour")]
    assert tours[0] == tours[1] != built("priority(distance - homeward)", new_model(60))


def test_candidates_reach_out_of_a_cluster():
    cluster = [[x, y] for x in range(4) for y in range(4)]
    model = new_model(instance=heursmith.read("tsp", [*cluster, [1000, -1000]]))
    assert 16 in candidate_lists(model, 5).cities[12]


def test_large_instances_have_no_table_of_distances():
    assert new_model(5000).distances.table is None


@given(st.integers(1, 60), st.integers(0, 999), st.booleans())
def test_an_eax_child_is_a_tour_and_no_longer_than_its_mother(size, seed, clustered):
    instance = heursmith.generate(
        "tsp", size=size, seed=seed, kind="clustered" if clustered else None
    )
    eax = part("eax", Crossover, new_model(seed=seed, instance=instance))
    model, child = eax.model, ints([0] * size)
    mother, father = (started(model).genes.copy() for _ in range(2))
    for _ in range(6):
        eax.cross(status_of(eax), mother, father, child)
        assert is_permutation(child)
        assert model.evaluate(child) <= model.evaluate(mother)
        mother = child.copy()


@given(st.integers(4, 40), st.integers(0, 999))
def test_ab_cycles_alternate_and_use_every_differing_edge_once(size, seed):
    eax = part("eax", Crossover, new_model(size, seed))
    mother, father = (started(eax.model).genes.copy() for _ in range(2))
    eax.cross(status_of(eax), mother, father, mother.copy())
    cycles, found = eax.cycles, ([], [])
    for low, high in itertools.pairwise(cycles.starts[: cycles.count + 1]):
        cycle = cycles.cities[low:high].tolist()
        for i, city in enumerate(cycle):
            found[i % 2].append(sorted((city, cycle[(i + 1) % len(cycle)])))
    assert sorted(found[0]) == sorted(map(sorted, edges(mother) - edges(father)))
    assert sorted(found[1]) == sorted(map(sorted, edges(father) - edges(mother)))


@pytest.mark.parametrize("design", ["default", "ils-eax", "eax", "ils", "mmas"])
def test_the_strong_designs_solve_a_grid(design):
    grid = np.array([[x, y] for x in range(10) for y in range(10)]) * 100
    assert math.isclose(heursmith.solve("tsp", grid, design, work=0.3).objective, 10_000)


@pytest.mark.parametrize("saving", [("", ", shortcut=true"), ("(focused=true)", "")])
def test_shortcuts_and_focus_buy_more_kicks(saving):
    cities = heursmith.generate("tsp", size=200)
    design = "ils(double_bridge, start=greedy, improve=local_search(lin_kernighan{}){})"
    plain, quick = (
        heursmith.solve("tsp", cities, design.format(*parts), work=0.02)
        for parts in (("", ""), saving)
    )
    assert quick.iterations > plain.iterations
    assert quick.objective < 1.01 * plain.objective
