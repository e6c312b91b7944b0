import math

import numpy as np
import pytest
from support import new_model, part, status_of

import heursmith
from heursmith.components.search.templates.search import Search
from heursmith.components.search.trajectory.acceptance import Acceptance


def rule_and_status(text, iteration=0):
    rule = part(text, Acceptance)
    status = status_of(rule)
    status.uphill, status.best.cost, status.end = 10, 90, 1
    status.limit, status.iteration = 100, iteration
    return rule, status


@pytest.mark.parametrize(
    ("text", "accepted", "refused"),
    [
        ("better", 99.99, 100),
        ("better_or_equal", 100, 100.01),
        ("always", 1e99, math.inf),
        ("threshold(margin=linear(2, 0))", 115, 115.01),
        ("record_to_record(margin=2)", 110, 110.01),
        ("record_to_record(margin=0)", 100, 100.01),
    ],
)
def test_limits_by_hand(text, accepted, refused):
    rule, status = rule_and_status(text, iteration=25)
    assert accepted <= rule.limit(status, 100.0) < refused


def test_metropolis_accepts_with_boltzmann_probability():
    rule, status = rule_and_status("metropolis(temperature=0.5)")
    limits = np.array([rule.limit(status, 100.0) for _ in range(8000)])
    assert (limits >= 105).mean() == pytest.approx(math.exp(-1), abs=0.02)


def test_stagnation_reheats():
    rule, status = rule_and_status("metropolis(temperature=1, reheat=40)")
    means = []
    for status.iteration in (0, 39, 40, 60):
        means.append(np.mean([rule.limit(status, 0.0) for _ in range(3000)]))
    assert means == pytest.approx([10, 10, 40, 10], rel=0.08)


def test_late_acceptance_looks_back():
    rule, status = rule_and_status("late_acceptance(length=2)")
    limits = []
    for status.iteration, current in enumerate([9.0, 7.0, 5.0, 8.0, 4.0]):
        limits.append(rule.limit(status, current))
    assert limits == [9, 9, 9, 8, 5]


def test_annealing_does_not_depend_on_the_scale_of_distances():
    table = np.random.default_rng(0).integers(1, 1000, (40, 40))
    tours = []
    for scale in (1, 1024):
        instance = heursmith.read("tsp", (table + table.T) * scale)
        search = part("annealing(two_opt)", Search, new_model(instance=instance))
        search.search(1.0, 5000)
        tours.append(search.model.genes.tolist())
    assert tours[0] == tours[1]
