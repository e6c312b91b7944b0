import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ints, new_model, part, started

import heursmith
from heursmith.components.search.trajectory.moves import Move
from heursmith.problems.blocking.validator import validate_blocking

NAME = "blocking-jobshop"
CROSSING = "2 2\n0 2 1 3\n1 5 0 1\n"


def result(objective, *starts):
    placed = zip((0, 1, 1, 0), starts, strict=True)
    operations = [{"machine": machine, "start": start} for machine, start in placed]
    return {"solution": {"operations": operations}, "objective": objective}


def test_jobs_swap_machines_but_cannot_leave_early(write):
    assert heursmith.check(NAME, write(CROSSING), result(8, 0, 5, 0, 5)) == 8
    assert heursmith.check(NAME, write(CROSSING + "due: 5 5\n"), result(4, 0, 5, 0, 5)) == 4
    with pytest.raises(heursmith.InfeasibleError, match="before job 1 leaves"):
        heursmith.check(NAME, write(CROSSING), result(9, 0, 6, 0, 5))
    with pytest.raises(heursmith.InfeasibleError, match="from 1 on"):
        heursmith.check(NAME, write(CROSSING + "release: 1 0\n"), result(8, 0, 5, 0, 5))


def test_repair_makes_a_swap(write):
    model = new_model(problem=NAME, instance=heursmith.read(NAME, write(CROSSING)))
    assert model.evaluate(ints([0, 2, 1, 3])) == 8
    assert model.starts.tolist() == [0, 5, 0, 5]


def recirculating(seed):
    rng = random.Random(seed)
    fields = {
        "machines": [[rng.randrange(3) for _ in range(4)] for _ in range(5)],
        "times": [[rng.randint(1, 9) for _ in range(4)] for _ in range(5)],
        "release": [rng.randint(0, 9) for _ in range(5)],
        "due": [rng.randint(10, 40) for _ in range(5)],
    }
    return started(new_model(seed=seed, problem=NAME, instance=heursmith.read(NAME, fields)))


def validated(model):
    genes = model.genes.copy()
    model.evaluate(genes)
    assert genes.tolist() == model.genes.tolist(), "a repaired order needs no more repair"
    placed = zip(model.instance.machines, model.starts.tolist(), strict=True)
    operations = [{"machine": machine, "start": start} for machine, start in placed]
    return validate_blocking(model.instance, {"operations": operations})


@given(st.sampled_from(["api", "api(advanced=false)", "tapi", "tardy_job"]), st.integers(0, 10**6))
def test_moves_give_feasible_schedules_at_the_probed_cost(name, seed):
    model = recirculating(seed)
    move = part(name, Move, model, NAME)
    for step in range(8):
        assert validated(model) == model.cost
        if move.count():
            move.probe((seed + step) % move.count(), math.inf)
            move.apply()


@given(st.integers(0, 10**6))
def test_advanced_repair_keeps_the_interchange(seed):
    model = recirculating(seed)
    move = part("api", Move, model, NAME)
    for index in range(move.count()):
        move.probe(index, math.inf)
        order = move.changed.tolist()
        assert order.index(move.first) < order.index(move.second)


def test_dates_are_added_to_a_plain_file(write):
    instance = heursmith.generate(NAME, base=write(CROSSING), seed=1)
    assert all(0 <= release <= 10 for release in instance.releases)
    assert [due - r for due, r in zip(instance.due, instance.releases, strict=True)] == [6, 8]
