"""Choosing among 50 candidates by a formula, beside the same formula compiled by numba; and the
share of a study of rules that is spent in kernels."""

import tempfile
import time
from typing import NamedTuple

import numpy as np
from common import EXAMPLES, verdict
from numba import njit

import heursmith
from heursmith.plugin import Floats, FloatTable, rule, rule_choice, simulation

CHOICES = 200_000
# Each has 20 or 21 terms, and reads the same in Python.
FORMULAS = (
    "(a - s) * (b - 2.5) / (c + 1.5) + min(a, b * s) - abs(c)",
    "a * b + c * s - (a + 0.3) * (b - c) + 1.7 * max(a, c)",
)


class Tables(NamedTuple):
    a: FloatTable
    b: FloatTable
    c: FloatTable


class Variables(NamedTuple):
    s: float
    a: Floats
    b: Floats
    c: Floats


@simulation("choices", data=Tables, size=lambda tables: 1, priority=rule(Variables))
def by_rule(tables, me):
    total = 0
    for turn in range(CHOICES):
        row = turn & 15
        variables = Variables(0.1 * row, tables.a[row], tables.b[row], tables.c[row])
        total += rule_choice(me.priority, variables)
    return total, np.zeros(1)


def compiled(formula):
    value = njit(eval(f"lambda s, a, b, c: {formula}"), error_model="numpy")

    @njit
    def choose(tables):
        total = 0
        for turn in range(CHOICES):
            row, best, least = turn & 15, 0, np.inf
            a, b, c = tables.a[row], tables.b[row], tables.c[row]
            for k in range(len(a)):
                own = value(0.1 * row, a[k], b[k], c[k])
                best, least = k if own < least else best, min(least, own)
            total += best
        return total

    return choose


def time_choices(formula):
    tables, loop = Tables(*np.random.default_rng(0).random((3, 16, 50))), compiled(formula)
    ours, theirs = [], []
    for _ in range(7):
        began = time.perf_counter()
        total = loop(tables)
        theirs.append(time.perf_counter() - began)
        result = heursmith.solve(by_rule, tables, f"simulate({formula})")
        assert result.objective == total
        ours.append(result.seconds)
    ours, theirs = (1e9 * np.median(times) / CHOICES for times in (ours, theirs))
    verdict(f"{formula}: {ours:.0f} ns, compiled {theirs:.0f} ns", ours <= 3 * theirs)


def kernel_share():
    """Of the search's time on one thread, from the second generation on."""
    heursmith.load_plugin(EXAMPLES["bin-packing"])
    moments = []
    with tempfile.TemporaryDirectory() as folder:
        study = heursmith.design(
            "bin-packing",
            size=3800,
            runs=25_000,
            workers=1,
            out=folder,
            progress=lambda share, note: moments.append(time.perf_counter()),
        )
        seconds = study.results.query("phase == 'search'").seconds.to_numpy()[2000:]
    share = seconds.sum() / (moments[2000 + len(seconds) - 1] - moments[1999])
    verdict(f"runs of {1000 * seconds.mean():.2f} ms: {share:.0%} in kernels", share >= 0.8)


if __name__ == "__main__":
    for formula in FORMULAS:
        time_choices(formula)
    kernel_share()
