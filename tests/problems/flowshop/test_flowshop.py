import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import new_model, started

import heursmith
from heursmith.problems.flowshop.insertion import insert_at_best, new_job_inserter
from heursmith.problems.flowshop.validator import validate_order

GOALS = ["flowshop", "flowshop:completion", "flowshop:tardiness"]
MATRIX = "3 2\n3 1 2\n2 4 1\ndue: 4 5 6\n"
PAIRS = "3 2\n0 3 1 2\n0 1 1 4\n0 2 1 1\n"


@pytest.mark.parametrize(("goal", "value"), list(zip(GOALS, (10, 24, 9), strict=True)))
def test_objectives_by_hand(write, goal, value):
    """The jobs end at 5, 9 and 10."""
    result = {"solution": {"order": [0, 1, 2]}, "objective": value}
    assert heursmith.check(goal, write(MATRIX), result) == value


def test_both_layouts_give_the_same_instance(write):
    matrix, pairs = (heursmith.read("flowshop", write(text)) for text in (MATRIX, PAIRS))
    assert matrix.times.tolist() == pairs.times.tolist() == [[3, 2], [1, 4], [2, 1]]


@pytest.mark.parametrize(
    ("goal", "text", "message"),
    [
        ("flowshop", PAIRS.replace("0 1 1 4", "1 1 0 4"), r":3: .*is it a job shop"),
        ("flowshop:tardiness", PAIRS, "needs a line 'due"),
        ("flowshop", PAIRS + "due: 1 2\n", "3 due dates"),
        ("flowshop", MATRIX + "due: 1 2 3\n", r":5: .*once"),
    ],
)
def test_bad_files(write, goal, text, message):
    with pytest.raises(heursmith.InputError, match=message):
        heursmith.read(goal, write(text))


@given(st.sampled_from(GOALS), st.integers(0, 1000))
def test_accelerated_insertion_finds_the_best_position(goal, seed):
    model = started(new_model(7, seed, problem=goal))
    inserter = new_job_inserter(model)
    for _ in range(3):
        *rest, job = inserter.order.tolist()
        orders = [[*rest[:place], job, *rest[place:]] for place in range(7)]
        least = min(validate_order(model.instance, {"order": order}) for order in orders)
        assert insert_at_best(inserter, 6) == least
        assert validate_order(model.instance, {"order": inserter.order.tolist()}) == least


@pytest.mark.parametrize("seed", range(4))
def test_a_wide_enough_beam_is_exact(seed):
    instance = heursmith.generate("flowshop", size=7, machines=6, seed=seed)
    orders = map(list, itertools.permutations(range(7)))
    least = min(validate_order(instance, {"order": order}) for order in orders)
    design = "ea(start=beam(width=5040), population=2, sweeps=1)"
    assert heursmith.solve("flowshop", instance, design, work=0.1).objective == least
