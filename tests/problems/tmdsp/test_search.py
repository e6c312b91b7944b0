import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import new_model, part, started, status_of

import heursmith
from heursmith.components.core.snapshot import new_snapshot, restore, save
from heursmith.components.search.trajectory.kicks import Kick
from heursmith.components.search.trajectory.moves import Move
from heursmith.problems.tmdsp import slot_loads
from heursmith.problems.tmdsp.prices import cheapest_start
from heursmith.problems.tmdsp.relaxation import find_prices, guess_prices
from heursmith.problems.tmdsp.specification import fleet_solution
from heursmith.problems.tmdsp.validator import play, validate_starts
from heursmith.problems.tmdsp.visits import completion_of, period_of

SEEDS = st.integers(0, 10**6)


def crowded(seed, jobs=6):
    """Every rule binds somewhere, and every job can finish."""
    rng = random.Random(seed)
    slots = list(itertools.product(range(2), range(4)))
    return heursmith.read(
        "tmdsp",
        {
            "periods": 4,
            "machines": 2,
            "jobs": jobs,
            "machine_periods": [(m, t, rng.choice([0.5, 1]), rng.randint(4, 7)) for m, t in slots],
            "loads": [rng.randint(1, 9) for _ in range(jobs)],
            "jobs_periods": [
                (j, t, m, rng.randint(1, 4)) for j in range(jobs) for m, t in rng.sample(slots, 3)
            ],
            "global_capacity": rng.choice([8, 99]),
            "maximum_num_jobs_per_period": rng.randint(1, 3),
            "minimum_load": 0,
        },
    )


def fleet(seed, jobs=6):
    return started(new_model(seed=seed, problem="tmdsp", instance=crowded(seed, jobs)))


def plain_decode(instance, order):
    """Each job in turn gets the first start that the validator accepts."""
    starts, everyone = [0] * instance.size, instance.jobs
    for count, job in enumerate(order, 1):
        instance.jobs = np.array(order[:count])
        for starts[job] in itertools.count():
            try:
                cost = validate_starts(instance, {"starts": starts})
                break
            except heursmith.InfeasibleError:
                continue
    instance.jobs = everyone
    return cost


@given(SEEDS)
def test_the_decoder_matches_a_plain_one(seed):
    model = fleet(seed)
    assert model.cost == plain_decode(model.instance, model.genes[:6].tolist())


@pytest.mark.parametrize("name", ["swap", "insert"])
@given(SEEDS)
def test_restarting_and_early_exit_agree_with_a_full_decoding(name, seed):
    move, rng = part(name, Move, fleet(seed), "tmdsp"), random.Random(seed)
    model = move.model
    for _ in range(10):
        index, bound = rng.randrange(move.count()), model.cost + rng.randint(-2, 2)
        early, exact = move.probe(index, bound), move.probe(index, math.inf)
        assert early == exact if exact <= bound else bound < early <= exact
        if exact < math.inf:
            move.apply()
            assert (
                exact
                == model.evaluate(model.genes.copy())
                == validate_starts(model.instance, fleet_solution(model))
            )


@pytest.mark.parametrize("hashed", [False, True])
@given(SEEDS, st.booleans())
def test_changes_of_starts_and_their_undoing_keep_a_true_schedule(hashed, seed, priced):
    texts = [
        "eject",
        "negotiate",
        "negotiate(rounds=1)",
        "negotiate(calm=0.9, scale=0.05)",
        "rebuild(periods, cheapest, strength=3)",
        "rebuild(random, cheapest(blink=0.5), strength=2)",
        "mutate(swap)",
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slot_loads, "DENSE_CELLS", 0 if hashed else slot_loads.DENSE_CELLS)
        model = new_model(seed=seed, problem="tmdsp", instance=crowded(seed, 12))
    kicks, rng = [part(text, Kick, model, "tmdsp") for text in texts], random.Random(seed)
    snapshot = new_snapshot(started(model))
    find_prices(
        model.table, model.prices, guess_prices(model.table, model.prices), 20 * priced, 1.0
    )
    for _ in range(25):
        save(model, snapshot)
        rng.choice(kicks).kick(status_of(kicks[0]))
        assert model.cost == validate_starts(model.instance, fleet_solution(model))
        if rng.random() < 0.5:
            restore(model, snapshot)


@given(SEEDS)
def test_the_cheapest_start_matches_pricing_each_one(seed):
    model = fleet(seed)
    prices, visits = model.prices, model.visits
    prices.horizon, prices.values[:20] = 20, np.random.default_rng(seed).integers(0, 9, 20)
    model.instance.jobs = np.array([0])
    costs = []
    for start in range(40):
        played = play(model.instance, {"starts": [period_of(visits, 0, start)] * 6})
        assert played.completions[0] == completion_of(visits, 0, start)
        costs.append(played.completions[0] + sum(prices.values[t] for t in played.active))
    assert (cheapest_start(model.table, prices, 0, 1.0, False), prices.least) == (
        np.argmin(costs),
        min(costs),
    )


@settings(max_examples=25)
@given(SEEDS)
def test_the_bound_is_below_every_schedule(seed):
    result = heursmith.solve("tmdsp", crowded(seed), work=0.005)
    assert result.solution["lower_bound"] <= result.objective


def test_prices_prove_a_queue_optimal():
    sessions = [(job, 0, 0, 1) for job in range(10)]
    queue = {
        "periods": 1,
        "machines": 1,
        "jobs": 10,
        "machine_periods": [0, 0, 1, 9],
        "loads": [1] * 10,
        "jobs_periods": sessions,
    }
    limits = {"global_capacity": 99, "maximum_num_jobs_per_period": 1, "minimum_load": 0}
    result = heursmith.solve("tmdsp", queue | limits, work=0.02)
    assert (result.objective, result.solution["lower_bound"]) == (45, 45)


def test_tolls_bound_a_queue_at_one_machine():
    """Six jobs of ten periods each, and room for one at a time: the optimum is 204, and the jobs'
    earliest completions sum to 54. The last period of each pays no toll, which leaves 189."""
    queue = {
        "periods": 1,
        "machines": 1,
        "jobs": 6,
        "machine_periods": [0, 0, 1, 1],
        "loads": [10] * 6,
        "jobs_periods": [(job, 0, 0, 1) for job in range(6)],
    }
    limits = {"global_capacity": 99, "maximum_num_jobs_per_period": 6, "minimum_load": 0}
    result = heursmith.solve("tmdsp", queue | limits, work=0.1)
    assert result.objective == 204
    assert 180 <= result.solution["lower_bound"] <= 189


def test_a_few_smooth_passes_bound_a_fleet_better_than_ten_times_as_many_steps():
    instance = heursmith.generate("tmdsp", size=200, machines=500)

    def bound(settings):
        design = f"construct(start=priority(completion, {settings}))"
        return heursmith.solve("tmdsp", instance, design).solution["lower_bound"]

    best = heursmith.solve("tmdsp", instance, work=0.1).objective
    assert bound("steps=200") < bound("steps=1, smoothing=20") <= best
