"""Every move's price against a full evaluation, and undoing against a plain copy."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ints, is_permutation, names, new_model, part, started, status_of

from heursmith.components.core.snapshot import new_snapshot, restore, save
from heursmith.components.search.trajectory.kicks import Kick
from heursmith.components.search.trajectory.moves import Improvement, Move
from heursmith.components.search.trajectory.tabu_list import new_tabu_list

MOVES = [*(name for name in names(Move) if name != "union"), "union([or_opt, insert(reach=2)])"]
KICKS = [
    "double_bridge",
    "double_bridge(span=2)",
    "random_moves(or_opt)",
    "mutate(sublist)",
    *(f"rebuild({r}, cheapest, strength=between(1, 12))" for r in ("nearby", "random", "slice")),
    "rebuild(random, best_position, strength=3)",
]
SIZES, SEEDS = st.integers(1, 24), st.integers(0, 99)


def assert_consistent(model):
    assert is_permutation(model.genes)
    assert model.cost == model.evaluate(model.genes)
    assert model.genes[model.positions].tolist() == list(range(model.size))


def edges(tour):
    return {frozenset((int(tour[i - 1]), int(tour[i]))) for i in range(len(tour))}


@pytest.mark.parametrize("text", MOVES)
@given(SIZES, SEEDS, st.lists(st.integers(0, 10**6), max_size=20))
def test_a_probe_is_the_cost_after_the_move(text, size, seed, draws):
    move = part(text, Move, started(new_model(size, seed)))
    for draw in draws:
        promised = move.probe(draw % move.count(), math.inf) if move.count() else math.inf
        if promised < math.inf:
            move.apply()
            assert move.model.cost == promised
            assert_consistent(move.model)


@pytest.mark.parametrize("text", [*MOVES, "lin_kernighan", "lin_kernighan(depth=62, breadth=9)"])
@given(SIZES, SEEDS)
def test_an_improvement_improves_or_changes_nothing(text, size, seed):
    improvement = part(text, Improvement, started(new_model(size, seed)))
    model = improvement.model
    for element in [*range(size)] * 3:
        before, genes = model.cost, model.genes.tolist()
        assert (
            model.cost < before if improvement.improve(element) else model.genes.tolist() == genes
        )
        assert_consistent(model)


@pytest.mark.parametrize("name", ["two_opt", "lin_kernighan"])
def test_with_all_neighbours_no_crossing_is_left(name):
    improvement = part(f"{name}(neighbours=30)", Improvement, started(new_model(25)))
    while [city for city in range(25) if improvement.improve(city)]:
        pass
    model, tour = improvement.model, improvement.model.genes.tolist()
    reversals = (tour[:a] + tour[a:b][::-1] + tour[b:] for b in range(26) for a in range(b))
    assert min(model.evaluate(ints(other)) for other in reversals) == model.cost


@pytest.mark.parametrize("text", ["two_opt(neighbours=11)", "swap"])
def test_undoing_a_move_is_tabu_until_it_expires(text):
    move, tabu = part(text, Move, started(new_model(12))), new_tabu_list(12)
    before = move.model.cost
    next(i for i in range(move.count()) if before != move.probe(i, math.inf) < math.inf)
    assert not move.is_tabu(tabu)
    tabu.until = 5
    move.make_tabu(tabu)
    move.apply()
    next(i for i in range(move.count()) if move.probe(i, math.inf) == before)
    assert move.is_tabu(tabu)
    tabu.now = 5
    assert not move.is_tabu(tabu)


@pytest.mark.parametrize("text", KICKS)
@given(st.integers(1, 300), SEEDS, st.lists(st.sampled_from("kkkssrrSR"), max_size=25))
def test_kicks_keep_true_costs_and_snapshots_undo_them(text, size, seed, steps):
    kick = part(text, Kick, started(new_model(size, seed)))
    model, status = kick.model, status_of(kick)
    snapshots, copies = {key: new_snapshot(model) for key in "sS"}, {}
    for step in ["s", "S", *steps]:
        if step == "k":
            kick.kick(status)
        elif step in "sS":
            save(model, snapshots[step])
            copies[step] = model.genes.tolist()
        else:
            key = "s" if step == "r" else "S"
            restore(model, snapshots[key])
            assert model.genes.tolist() == copies[key]
        assert_consistent(model)


def test_a_double_bridge_changes_four_edges_and_only_its_own_span():
    kick = part("double_bridge(span=20)", Kick, started(new_model(5000)))
    model, status, counts = kick.model, status_of(kick), []
    for _ in range(20):
        before, changed = edges(model.genes), model.changed_genes
        kick.kick(status)
        counts.append(len(edges(model.genes) - before))
        assert model.changed_genes - changed <= 60
    assert max(counts) == 4 == sorted(counts)[10]
