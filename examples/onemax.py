"""Parameter control: four rules steer the (1+(λ,λ)) GA of Doerr, Doerr and Ebel on OneMax.

heursmith design onemax --plugin examples/onemax.py
"""

import math
from typing import NamedTuple

import numpy as np

from heursmith.plugin import random_share, rule, rule_value, simulation

# For each bit: the evaluations, and the steps of the simulation, after which a run is hopeless.
MOST_EVALUATIONS, MOST_STEPS = 20, 200
ROOT = "sqrt(n / wrong)"


class Bits(NamedTuple):
    n: int


class State(NamedTuple):
    n: int
    wrong: int
    share: float


def binomial(draw, count, odds, least, chance):
    """By inversion. The outcome `least` has this chance, and none is below it."""
    while draw > chance and least < count:
        draw, chance = draw - chance, chance * odds * (count - least) / (least + 1)
        least += 1
    return least


def best_mutant(me, n, wrong, flips, mutants):
    """The most wrong bits that one of the mutants flips: a maximum of hypergeometric numbers."""
    draw, good, chance = random_share(me), 0, 1.0
    if mutants > 1:
        draw **= 1 / mutants
    for flip in range(flips):
        chance *= (n - wrong - flip) / (n - flip)
    while draw > chance and good < min(wrong, flips):
        ratio = (wrong - good) * (flips - good) / ((good + 1) * (n - wrong - flips + good + 1))
        draw, chance, good = draw - chance, chance * ratio, good + 1
    return good


def best_child(me, good, bad, children, chance):
    """Its gain, and the children that need an evaluation."""
    gain = evaluations = 0
    odds, no_good, no_bad = chance / (1 - chance), (1 - chance) ** good, (1 - chance) ** bad
    for _ in range(children):
        gained = binomial(random_share(me), good, odds, 0, no_good) if good else 0
        lost = binomial(random_share(me), bad, odds, 0, no_bad)
        gain, evaluations = max(gain, gained - lost), evaluations + (0 < gained + lost < good + bad)
    return gain, evaluations


@simulation(
    "onemax",
    data=Bits,
    size=lambda bits: bits.n,
    solution="evaluations",
    mutants=rule(State),
    flips=rule(State),
    children=rule(State),
    bias=rule(State),
    read=lambda text: Bits(int(text)),
    generate=lambda n, seed: Bits(n),
    usual_size=1000,
    designs={
        "one-bit": "simulate(1, 0, 1, 1)",
        "theory": f"simulate({ROOT}, {ROOT}, {ROOT}, 1)",
        # What Nguyen, Le, Doerr and Dang 2025 distilled from deep reinforcement learning.
        "distilled": f"simulate(choose(0.05 - share, {ROOT}, 1),"
        f" choose(0.05 - share, {ROOT}, 0.001), 2 * {ROOT}, 1)",
    },
)
def onemax(bits, me):
    """The evaluations for each bit, from half of them right to all; and those spent at each count
    of wrong bits. Only that count matters, so there is no bit string."""
    n, wrong, total, steps = bits.n, bits.n // 2, 0, 0
    spent = np.zeros(wrong + 1, np.int64)
    while wrong:
        state = State(n, wrong, wrong / n)
        mutants = round(min(max(rule_value(me.mutants, state), 1.0), 64.0))
        children = round(min(max(rule_value(me.children, state), 1.0), 128.0))
        chance = rule_value(me.bias, state) / children
        rate = min(max(rule_value(me.flips, state) / n, 1e-12), 0.5)
        # The chance of one flip, given that there is any.
        odds = rate / (1 - rate)
        single, gain = n * odds / math.expm1(min(-n * math.log1p(-rate), 700.0)), 0
        while gain <= 0:
            flips = binomial(random_share(me), n, odds, 1, single)
            steps += flips + children * (flips > 1)
            if total > MOST_EVALUATIONS * n or steps > MOST_STEPS * n or flips > n - wrong:
                return MOST_EVALUATIONS * (1 + wrong / n), spent
            good = best_mutant(me, n, wrong, flips, mutants)
            gain, evaluations = 2 * good - flips, mutants
            # Otherwise each child takes none of the flips, or all.
            if flips > 1 and 0 < chance < 1:
                crossed, evaluated = best_child(me, good, flips - good, children, chance)
                gain, evaluations = max(gain, crossed), mutants + evaluated
            spent[wrong] += evaluations
            total += evaluations
        wrong -= gain
    return total / n, spent
