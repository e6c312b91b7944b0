import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import new_model, part, started

import heursmith
from heursmith.components.search.trajectory.moves import Move
from heursmith.problems.common_server.model import follow_genes

FOUR = {"machines": 2, "processing": [4, 4, 1, 1], "setup": [[3] * 4] * 4}


def result(*jobs):
    entries = [{"machine": machine, "start": start} for machine, start in jobs]
    return {"solution": {"jobs": entries}, "objective": 11}


def test_the_server_does_one_setup_at_a_time():
    assert heursmith.check("common-server", FOUR, result((0, 0), (1, 0), (0, 7), (1, 10))) == 11
    with pytest.raises(heursmith.InfeasibleError, match="sets up jobs 2 and 3 at once"):
        heursmith.check("common-server", FOUR, result((0, 0), (1, 0), (0, 7), (1, 9)))
    with pytest.raises(heursmith.InfeasibleError, match="not free in time for job 2"):
        heursmith.check("common-server", FOUR, result((0, 0), (1, 0), (0, 6), (1, 10)))


def plain_decode(instance, order):
    free, last, server = [0] * instance.machines, [None] * instance.machines, 0
    for job in order:
        setups = [0 if before is None else instance.setup[before, job] for before in last]
        start, machine = min(
            (max(free[m], server if setup else 0) + setup, m) for m, setup in enumerate(setups)
        )
        server = start if setups[machine] else server
        free[machine], last[machine] = start + instance.processing[job], job
    return max(free)


@given(st.integers(0, 1000), st.integers(0, 10))
def test_the_decoder_from_any_position_against_a_plain_one(seed, first):
    model = started(new_model(12, seed, problem="common-server"))
    genes = model.genes.copy()
    genes[[first, 11]] = genes[[11, first]]
    expected = plain_decode(model.instance, genes[:12])
    assert model.evaluate_change(genes, first, math.inf) == expected
    assert model.evaluate_change(genes, first, expected - 1.0) > expected - 1


@given(st.sampled_from(["exchange", "transfer", "retime", "swap_tails"]), st.integers(0, 1000))
def test_probes_of_free_moves_against_a_full_evaluation(name, seed):
    model = started(new_model(9, seed, problem="common-server"))
    move = part(name, Move, model, "common-server")
    for index in range(seed % 7, move.count(), 7):
        if (cost := move.probe(index, math.inf)) < math.inf:
            move.apply()
            assert follow_genes(model, model.genes, 0, math.inf) == cost == model.cost


def test_generated_setups_keep_the_triangle_inequality():
    setup = heursmith.generate("common-server", size=30).setup
    assert (setup[:, None, :] <= setup[:, :, None] + setup[None, :, :]).all()


def test_the_papers_example(data):
    file = data / "common-server" / "example12.json"
    assert heursmith.solve("common-server", file, work=0.5).objective == 271
