"""A print shop is refused only if its fixed operations cannot all be on time."""

import random

import pytest
from support import ints, new_model

import heursmith


def operation(number, times, successors=(), starting=-1, color=1, **fields):
    plain = {"id": number, "size": 1, "color": color, "varnish": 1, "starting": starting}
    machines = {"resources": list(times), "time": list(times.values())}
    return plain | machines | {"sucessors": list(successors), **fields}


def shop(operations, color=0, availability=(0, 1), machines=2):
    press = {"setup_size": [0, 0], "setup_color": color, "setup_varnish": 0}
    return {
        "resources": [
            {"id": m + 1, "availability": list(availability), **press} for m in range(machines)
        ],
        "jobs": [{"topology": operations}],
    }


FEASIBLE = {
    "a predecessor must take its slower machine": shop(
        [operation(1, {1: 4, 2: 5}, [3]), operation(2, {1: 4}, [3]), operation(3, {1: 1}, [], 5)]
    ),
    "the fixed one must take its second machine": shop(
        [operation(1, {1: 9}, [3]), operation(2, {1: 5, 2: 5}, [], 2), operation(3, {1: 1}, [], 9)]
    ),
    "two fixed ones must share the machines out": shop(
        [operation(1, {1: 9, 2: 9}, [], 0), operation(2, {1: 5}, [], 2)]
    ),
    "the more urgent predecessor is released later": shop(
        [
            operation(1, {1: 5}, [3], release=3),
            operation(2, {1: 3}, [3]),
            operation(3, {2: 1}, [], 8),
        ]
    ),
    "predecessors must be grouped by colour": shop(
        [
            *(operation(n, {1: 2}, [20], color=n % 3) for n in range(12)),
            operation(20, {2: 1}, [], 3 * 5 + 24),
        ],
        color=5,
    ),
    "a predecessor spares a setup that would meet a downtime": shop(
        [operation(1, {1: 2}, [2]), operation(2, {1: 2}, [], 20)], 5, (0, 10, 20, 30)
    ),
    "another job spares a setup that would meet a downtime": shop(
        [operation(1, {1: 2}), operation(2, {1: 2}, [], 20), operation(3, {1: 1}, color=2)],
        5,
        (0, 14, 20, 30),
    ),
}


@pytest.mark.parametrize("design", [None, "ga", "annealing"])
@pytest.mark.parametrize("case", FEASIBLE)
def test_fixed_operations_that_can_hold_do(case, design):
    instance = heursmith.read("print-shop", FEASIBLE[case])
    first, again = (heursmith.solve("print-shop", instance, design, work=0.002) for _ in range(2))
    assert heursmith.check("print-shop", FEASIBLE[case], first) == first.objective
    assert (first.solution, first.work) == (again.solution, again.work)


def test_an_impossible_start_is_named_without_doubt():
    operations = [operation(n, {1: 4, 2: 4}, [9]) for n in range(3)]
    with pytest.raises(heursmith.InputError, match=r"operation 9 cannot start at 7: .*no room;"):
        heursmith.solve("print-shop", shop([*operations, operation(9, {1: 1}, [], 7)]), work=0.001)


def test_genes_with_two_fixed_operations_the_wrong_way_round_are_mended():
    operations = [
        operation(0, {1: 9}, [], 18),
        operation(1, {1: 7}, [2]),
        operation(2, {1: 1}, [], 10),
        operation(3, {1: 5}, []),
    ]
    model = new_model(problem="print-shop", instance=heursmith.read("print-shop", shop(operations)))
    genes = ints([0, 1, 2, 3, 0, 1, 2, 3])
    model.evaluate(genes)
    assert sorted(genes[:4]) == [0, 1, 2, 3]
    assert (model.trial.starts[0], model.trial.starts[2]) == (18, 10)


@pytest.mark.parametrize("seed", range(40))
def test_any_starts_of_a_good_schedule_can_be_fixed(seed):
    rng = random.Random(seed)
    operations = [
        operation(
            n,
            {m: rng.randint(1, 9) for m in rng.sample([1, 2, 3], rng.randint(1, 2))},
            [later for later in range(n + 1, 9) if rng.random() < 0.25],
            color=rng.randint(1, 3),
            release=rng.choice([0, 0, 9]),
            overlap=rng.choice([1, 0.5]),
        )
        for n in range(9)
    ]
    data = shop(operations, 3, rng.choice([(0, 1), (0, 11, 15, 24, 27, 30)]), machines=3)
    known = heursmith.solve("print-shop", data, "annealing", work=0.002).solution["operations"]
    for n in rng.sample(range(9), 3):
        operations[n]["starting"] = known[n]["start"]
    result = heursmith.solve("print-shop", data, seed=seed, work=0.002)
    assert heursmith.check("print-shop", data, result) == result.objective
