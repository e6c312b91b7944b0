"""Customer orders against the paper's heuristic H1."""

import itertools

import numpy as np
from common import verdict
from scipy import sparse
from scipy.optimize import linprog

import heursmith

FIRST_SEED = 100
# Orders, machines, products and workloads.
SETTINGS = list(itertools.product([5, 10, 50], [5, 20], [50, 100], [(400, 600), (1, 1000)]))
# The products of the paper's table 1.
FEW_PRODUCTS = list(itertools.product([30, 50], [5, 20], [5], [(400, 600), (1, 1000)]))
TOLERANCE = 1e-9


def block_time(workloads, speeds):
    products, machines = speeds.shape
    busy = sparse.kron(np.ones((1, products)), sparse.eye(machines))
    made = sparse.kron(sparse.eye(products), np.ones((1, machines))).multiply(speeds.ravel())
    return linprog(
        np.r_[np.zeros(speeds.size), 1],
        A_ub=sparse.hstack([busy, -np.ones((machines, 1))]),
        b_ub=np.zeros(machines),
        A_eq=sparse.hstack([made, np.zeros((products, 1))]),
        b_eq=workloads,
    ).fun


def h1(shop):
    """Each order is a block of least length, and the blocks follow Smith's rule."""
    times = np.array([block_time(workloads, shop.speeds) for workloads in shop.workloads])
    sequence = np.argsort(times / shop.weights)
    return shop.weights[sequence] @ times[sequence].cumsum()


def cost_of(shop, solution):
    sequence, shares = solution["order"], np.array(solution["shares"])
    assert shares.min() > -1e-7
    assert np.allclose(shares.sum(axis=2), 1)
    busy = (shares * shop.workloads[:, :, None] / shop.speeds).sum(axis=1)
    return shop.weights[sequence] @ busy[sequence].cumsum(axis=0).max(axis=1)


def savings_on(settings, budget, options, plugin):
    for seed, (orders, *setting) in enumerate(settings, FIRST_SEED):
        shop, budget = plugin.generate(orders, seed, *setting), max(1, budget)
        result = heursmith.solve("customer-orders", shop, options.design, evaluations=budget)
        ours, theirs = cost_of(shop, result.solution), h1(shop)
        assert np.isclose(ours, result.objective)
        figures = f"{ours:,.2f} in {result.evaluations} evaluations; H1 {theirs:,.2f}"
        print(f"  {orders}, {setting}: {figures} ({1 - ours / theirs:.5%} saved)")
        yield 1 - ours / theirs


def optimum(shop, plugin):
    """By the whole programme of every sequence, with nothing narrowed."""

    def cost(sequence):
        hours = shop.workloads[sequence, :, None] / shop.speeds
        weights = shop.weights[sequence]
        return weights @ plugin.share_out(weights, hours, hours >= 0)[1]

    return min(cost(list(own)) for own in itertools.permutations(range(len(shop.weights))))


def few_products(options, plugin):
    savings = list(savings_on(FEW_PRODUCTS, round(200 * options.scale), options, plugin))
    wins = sum(saving > TOLERANCE for saving in savings)
    claim = f"5 products: better than H1 on {wins} of {len(savings)}, by {np.mean(savings):.2%}"
    verdict(claim, 2 * wins > len(savings))
    shops = [plugin.generate(5, FIRST_SEED + seed, 5, 50) for seed in range(4)]
    optimal = sum(h1(shop) < (1 + 1e-7) * optimum(shop, plugin) for shop in shops)
    print(f"  5 orders of 50 products: H1 is optimal on {optimal} of {len(shops)}")


def measure(options, plugin):
    few_products(options, plugin)
    savings = list(savings_on(SETTINGS, round(20 * options.scale), options, plugin))
    wins = sum(saving > TOLERANCE for saving in savings)
    verdict("50 and 100 products: never worse than H1", min(savings) > -TOLERANCE)
    verdict(f"better on most of those: {wins} of {len(savings)}", 2 * wins > len(savings))
