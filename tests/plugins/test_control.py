"""Parameter control: the example `onemax` against real bit strings, and laws that studies find."""

import numpy as np
import pytest

import heursmith

# Randomised local search on LeadingOnes, whose best count of flips is about n / (i + 1).
LEADING_ONES = """
from typing import NamedTuple
import numpy as np
from heursmith.plugin import rule, rule_value, simulation
class Bits(NamedTuple):
    n: int
class State(NamedTuple):
    n: int
    i: int
@simulation("leading-ones", data=Bits, size=lambda bits: bits.n, generate=lambda n, seed: Bits(n),
            flips=rule(State))
def expected_steps(bits, me):
    n, steps = bits.n, np.empty(bits.n)
    for i in range(n):
        flips = int(min(max(rule_value(me.flips, State(n, i)), 1.0), n - i) + 1e-9)
        chance = flips / n
        for k in range(i):
            chance *= (n - flips - k) / (n - 1 - k)
        steps[i] = 0.5 / chance
    return steps.sum(), steps
"""


def real_evaluations(n, mutants, flips, children, bias, rng):
    bits, evaluations = np.arange(n) % 2 == 0, 0
    while not bits.all():
        count = rng.binomial(n, flips / n)
        if not count:
            continue
        changes = [rng.permutation(n) < count for _ in range(mutants)]
        best = max(changes, key=lambda change: (bits ^ change).sum())
        taken = [best & (rng.random(n) < bias / children) for _ in range(children)]
        evaluations += mutants + sum(0 < own.sum() < count for own in taken)
        bits = max((bits ^ change for change in [best, *taken, False]), key=np.sum)
    return evaluations / n


def simulated(known, write, n, design, runs):
    bits = heursmith.read(known("onemax"), write(str(n)))
    return [heursmith.solve("onemax", bits, design, seed=seed).objective for seed in range(runs)]


@pytest.mark.parametrize("constants", [(1, 1, 1, 1), (3, 4, 5, 1.5)])
def test_onemax_costs_what_the_algorithm_costs_on_real_bits(known, write, constants):
    rng = np.random.default_rng(0)
    real = [real_evaluations(24, *constants, rng) for _ in range(400)]
    ours = simulated(known, write, 24, f"simulate{constants}", 400)
    assert abs(np.mean(ours) - np.mean(real)) < 3 * np.std(real) * (2 / 400) ** 0.5


def test_one_bit_search_is_a_coupon_collector(known, write):
    expected = sum(1 / wrong for wrong in range(1, 51))
    assert np.mean(simulated(known, write, 100, "one-bit", 400)) == pytest.approx(expected, 0.04)


def test_a_study_finds_the_law_of_leading_ones_and_prints_it_as_one_would(write, command, tmp_path):
    plugin, folder = write(LEADING_ONES, "plugin.py"), tmp_path / "run"
    status, output, _ = command(
        "design", "leading-ones", "--plugin", plugin, "--runs", 12_000, "--out", folder
    )
    assert status == 0 and "flips = n / (i + 1)\n" in output
    assert 'alt="flips against i"' in (folder / "report.html").read_text()


def test_the_shipped_law_is_ahead_of_the_distilled_policy(known, write):
    ours, theirs = (simulated(known, write, 1000, name, 100) for name in ("default", "distilled"))
    assert np.mean(ours) < 0.96 * np.mean(theirs)
