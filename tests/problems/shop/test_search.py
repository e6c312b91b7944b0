"""The graph after any change against a fresh evaluation, and that against a plain reference."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ints, new_model, part, started, status_of

import heursmith
from heursmith.components.search.random_keys.decoder import Decoder
from heursmith.components.search.start import Start
from heursmith.components.search.trajectory.kicks import Kick
from heursmith.components.search.trajectory.moves import Move
from heursmith.components.search.variation import Crossover, Mutation
from heursmith.problems.shop.audit import audited_makespan
from heursmith.problems.shop.graph.calendar import earliest_times, latest_times, new_calendar
from heursmith.problems.shop.graph.model import refresh
from heursmith.problems.shop.instance import Operation, Press, ShopInstance
from heursmith.problems.shop.specification import schedule_solution
from heursmith.problems.shop.validator import finish_time, meets_downtime, validate_schedule

SHOPS = ["jobshop", "flexible-jobshop", "print-shop"]
SEEDS = st.integers(0, 10**6)


def awkward_model(problem, seed):
    """Small and dense, with operations of length 0 and, in a print shop, much of everything."""
    rng = random.Random(seed)
    size, printing = rng.randint(1, 14), problem == "print-shop"
    arcs = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < 0.15]
    operations = [
        Operation(
            str(v),
            {
                m: rng.randint(printing, 9)
                for m in rng.sample(range(3), 1 if problem == "jobshop" else 2)
            },
        )
        for v in range(size)
    ]
    presses = {}
    if printing:
        for machine in range(3):
            edges = sorted(rng.sample(range(15, 80), 6))
            presses[machine] = Press(
                [rng.randint(0, 3) for _ in range(4)],
                list(zip(edges[::2], edges[1::2], strict=True)),
            )
        operations = [
            o._replace(
                release=rng.choice([0, 0, 20]),
                overlap=Fraction(rng.randint(1, 3), 3),
                features=rng.choices([1, 2], k=3),
            )
            for o in operations
        ]
        operations[0] = operations[0]._replace(fixed=rng.choice([None, 12, 95]))
        if all(a != size - 1 for a, _ in arcs) and size > 1 and rng.random() < 0.3:
            operations[-1] = operations[-1]._replace(fixed=400)
    return started(
        new_model(
            seed=seed, problem=problem, instance=ShopInstance("awkward", operations, arcs, presses)
        )
    )


def assert_consistent(model):
    refresh(model)
    cost, starts, tails = model.cost, model.heads.starts.tolist(), model.tails.tolist()
    genes = model.genes.tolist()
    assert validate_schedule(model.instance, schedule_solution(model)) == cost
    assert model.genes.tolist() == genes or model.instance.presses
    model.genes[:], model.stale = genes, True
    refresh(model)
    assert (model.cost, model.heads.starts.tolist(), model.tails.tolist()) == (cost, starts, tails)


@pytest.mark.parametrize("problem", SHOPS)
@pytest.mark.parametrize("move", ["n5", "n7", "reorder", "reinsert(thrift=1)"])
@given(SEEDS)
def test_moves_keep_the_graph_true(problem, move, seed):
    move = part(move, Move, awkward_model(problem, seed), problem)
    rng = random.Random(seed)
    for _ in range(12):
        if move.count() and move.probe(rng.randrange(move.count()), math.inf) < math.inf:
            move.apply()
            assert_consistent(move.model)
    before = move.model.cost
    assert move.model.cost < before if move.improve(0) else move.model.cost == before
    assert_consistent(move.model)


@given(SEEDS)
def test_the_estimate_of_a_swap_is_exact_unless_another_path_is_longer(seed):
    move = part("n5", Move, started(new_model(5, seed, problem="jobshop")), "jobshop")
    model = move.model
    for _ in range(5 if move.count() else 0):
        before, estimate = model.cost, move.probe(seed % move.count(), math.inf)
        move.apply()
        assert estimate == model.cost or estimate < model.cost <= before
        if not move.count():
            break


@pytest.mark.parametrize("problem", SHOPS)
@pytest.mark.parametrize("ruin", ["random", "window", "jobs", "critical"])
@settings(max_examples=30)
@given(SEEDS)
def test_ruin_and_recreate_keeps_the_graph_true(problem, ruin, seed):
    kick = part(
        f"rebuild({ruin}, best_place, strength=between(1, 9))",
        Kick,
        awkward_model(problem, seed),
        problem,
    )
    for _ in range(4):
        kick.kick(status_of(kick))
        assert_consistent(kick.model)


def assert_respects_precedences(model, genes):
    ranks = np.argsort(genes[: model.size])
    assert sorted(genes[: model.size]) == list(range(model.size))
    assert all(ranks[a] < ranks[b] for a, b in model.instance.arcs)
    assert model.shop.option_operations[genes[model.size :]].tolist() == list(range(model.size))


@pytest.mark.parametrize("problem", SHOPS[1:])
@given(SEEDS)
def test_starts_crossovers_and_mutations_keep_precedences(problem, seed):
    model = awkward_model(problem, seed)
    mother, father, child = (model.genes.copy() for _ in range(3))
    part("cbfs", Start, model, problem).build(mother)
    part("dispatch(rule=formula(time * setup - wait), delay=1)", Start, model, problem).build(
        father
    )
    for text in ("pox", "ppx", "relink", "on_keys(blend)"):
        crossover = part(text, Crossover, model, problem)
        crossover.cross(status_of(crossover), mother, father, child)
        assert_respects_precedences(model, child)
    for text in ("shift", "reassign", "on_keys(reset)"):
        mutation = part(text, Mutation, model, problem)
        mutation.mutate(status_of(mutation), child, 0.0)
        assert_respects_precedences(model, child)


@given(SEEDS)
def test_keys_decode_to_what_they_encode(seed):
    decoder = part("order", Decoder, awkward_model("flexible-jobshop", seed), "flexible-jobshop")
    keys, genes = np.empty(decoder.key_count), decoder.model.genes.copy()
    decoder.encode(genes, keys)
    assert decoder.decode(keys, genes) == decoder.model.cost
    assert genes.tolist() == decoder.model.genes.tolist()


def test_path_relinking_stops_part_of_the_way():
    relink = part(
        "relink(first=0.4, last=0.4)", Crossover, new_model(12, problem="jobshop"), "jobshop"
    )
    model = relink.model
    mother, father, child = (started(model).genes.copy() for _ in range(3))
    relink.cross(status_of(relink), mother, father, child)
    assert model.dissimilarity(child, father) / model.dissimilarity(
        mother, father
    ) == pytest.approx(0.55, abs=0.06)


@pytest.mark.parametrize(
    ("rule", "first"),
    [("spt", 2), ("lpt", 3), ("mwkr", 0), ("mopnr", 0), ("formula(abs(time - 0.75))", 0)],
)
def test_dispatching_rules_by_hand(rule, first):
    instance = heursmith.read(
        "jobshop", {"machines": [[0, 1], [0], [0]], "times": [[3, 7], [1], [5]]}
    )
    genes = ints([0] * 8)
    part(
        f"dispatch(rule={rule})", Start, new_model(problem="jobshop", instance=instance), "jobshop"
    ).build(genes)
    assert genes[0] == first


@pytest.mark.parametrize(("rule", "first"), [("-slope", 2), ("slope", 0)])
def test_a_jobs_slope_is_its_work_on_late_machines_less_that_on_early_ones(rule, first):
    instance = heursmith.read("jobshop", {"machines": [[0, 1]] * 2, "times": [[5, 1], [2, 9]]})
    genes, model = ints([0] * 8), new_model(problem="jobshop", instance=instance)
    part(f"dispatch(rule=formula({rule}))", Start, model, "jobshop").build(genes)
    assert genes[0] == first


def test_the_audit_passes_a_sound_schedule_and_no_other():
    instance = heursmith.read("jobshop", {"machines": [[0, 1]] * 2, "times": [[5, 1], [2, 9]]})
    model = new_model(problem="jobshop", instance=instance)
    model.genes[:] = [2, 0, 3, 1, 0, 1, 2, 3]
    assert audited_makespan(model) == 12
    # The first job's second operation comes before its first.
    model.genes[:4] = [1, 2, 3, 0]
    model.trial.ends[:] = 0
    assert math.isnan(audited_makespan(model))


@settings(max_examples=300)
@given(
    st.lists(st.integers(1, 40), unique=True, max_size=6),
    st.integers(0, 45),
    st.integers(0, 45),
    st.integers(0, 4),
    st.integers(1, 12),
    st.integers(1, 12),
)
def test_calendar_times_match_trying_every_start(edges, ready, deadline, setup, time, lead):
    edges.sort()
    press, lead = Press((), list(zip(edges[::2], edges[1::2], strict=False))), min(lead, time)
    calendar = new_calendar([press.downtimes])
    allowed = [
        (s, finish_time(press, s, lead), finish_time(press, s, time))
        for s in range(-30, 90)
        if not meets_downtime(press, s - setup, s)
    ]
    earliest = next(times for times in allowed if times[0] >= ready and times[2] >= deadline)
    assert earliest_times(calendar, 0, ready, deadline, setup, time, lead) == earliest
    latest = [times for times in allowed if times[1] <= ready and times[2] <= deadline][-1]
    assert latest_times(calendar, 0, ready, deadline, setup, time, lead) == latest[::2]


def test_consensus_finds_the_schedule_in_which_no_job_and_no_machine_waits():
    rng, size = np.random.default_rng(0), 12
    # In each slot of time, every job is on another machine.
    machines = np.array([rng.permutation(size) for _ in range(30)]).T
    times = np.tile(rng.integers(1, 100, 30), (size, 1))
    shop = heursmith.read("jobshop", {"machines": machines, "times": times})
    for start in ("consensus", "best_of([random, consensus, cbfs])"):
        assert (
            heursmith.solve("jobshop", shop, f"construct(start={start})").objective
            == times[0].sum()
        )


@pytest.mark.parametrize("problem", SHOPS)
@pytest.mark.parametrize("seed", range(3))
def test_consensus_keeps_every_precedence(problem, seed):
    kind = {"flexible-jobshop": "graphs"}.get(problem)
    shop = heursmith.generate(problem, size=6, kind=kind, seed=seed)
    result = heursmith.solve(problem, shop, "construct(start=consensus(steps=7))")
    assert heursmith.check(problem, shop, result) == result.objective


@given(st.integers(0, 10**6))
def test_a_reinsertion_is_passed_over_only_if_it_exceeds_the_bound(seed):
    model = started(new_model(6, seed, problem="flexible-jobshop"))
    move = part("reinsert(thrift=1)", Move, model, "flexible-jobshop")
    for index in range(move.count()):
        estimate = move.probe(index, math.inf)
        assert move.probe(index, estimate) == estimate
