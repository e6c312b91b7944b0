"""The multidimensional knapsack: choose the items of greatest profit, within every capacity.

heursmith solve knapsack 5.250.txt --instance 1 --plugin examples/knapsack.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, IntTable, problem


class Knapsack(NamedTuple):
    profits: Ints
    # By item and resource.
    weights: IntTable
    capacities: Ints


def read(text):
    """OR-Library: the number of instances; then for each its items, resources and best value, the
    profits, the weights by resource, and the capacities."""
    numbers = map(int, text.split())

    def take(count):
        return np.fromiter(numbers, int, count)

    knapsacks = []
    for _ in range(next(numbers)):
        items, resources, _ = take(3)
        profits, weights = take(items), take(resources * items).reshape(resources, items)
        knapsacks.append(Knapsack(profits, weights.T, take(resources)))
    if next(numbers, None) is not None:
        raise ValueError(f"there are more numbers than {len(knapsacks)} instances have")
    return knapsacks


def generate(items, seed):
    """After Chu and Beasley 1998: a profit follows the item's weights."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 1001, (items, rng.choice([5, 10, 30])))
    profits = weights.mean(axis=1) + 500 * rng.random(items)
    capacities = rng.choice([0.25, 0.5, 0.75]) * weights.sum(axis=0)
    return Knapsack(profits.astype(int), weights, capacities.astype(int))


@problem(
    "knapsack",
    data=Knapsack,
    size=lambda sack: len(sack.profits),
    encoding="bits",
    maximise=True,
    constrained=True,
    read=read,
    generate=generate,
    usual_size=250,
)
def profit(sack, taken):
    return (sack.profits * taken).sum(), np.maximum(overloads(sack, taken), 0).sum()


@profit.state
def overloads(sack, taken):
    """Each resource's load less its capacity."""
    over = -sack.capacities.astype(np.int64)
    for item in range(len(taken)):
        for resource in range(len(over)):
            over[resource] += taken[item] * sack.weights[item, resource]
    return over


@profit.delta("flip")
def flip_profit(sack, taken, over, item):
    sign, rise = 1 - 2 * taken[item], 0
    for resource in range(len(over)):
        rise += max(0, over[resource] + sign * sack.weights[item, resource])
        rise -= max(0, over[resource])
    return sign * sack.profits[item], rise


@profit.update("flip")
def flip_loads(sack, taken, over, item):
    for resource in range(len(over)):
        over[resource] += (1 - 2 * taken[item]) * sack.weights[item, resource]


@profit.delta("swap")
def swap_profit(sack, taken, over, i, j):
    leaving, entering = (i, j) if taken[i] else (j, i)
    rise = 0
    for resource in range(len(over)):
        change = sack.weights[entering, resource] - sack.weights[leaving, resource]
        rise += max(0, over[resource] + change) - max(0, over[resource])
    return sack.profits[entering] - sack.profits[leaving], rise
