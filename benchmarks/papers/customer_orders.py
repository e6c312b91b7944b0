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


def measure(options, plugin):
    savings = []
    for seed, (orders, *setting) in enumerate(SETTINGS, FIRST_SEED):
        shop, budget = plugin.generate(orders, seed, *setting), max(1, round(20 * options.scale))
        result = heursmith.solve("customer-orders", shop, options.design, evaluations=budget)
        ours, theirs = cost_of(shop, result.solution), h1(shop)
        assert np.isclose(ours, result.objective)
        savings.append(1 - ours / theirs)
        figures = f"{ours:,.2f} in {result.evaluations} evaluations; H1 {theirs:,.2f}"
        print(f"  {orders}, {setting}: {figures} ({savings[-1]:.5%} saved)")
    wins = sum(saving > TOLERANCE for saving in savings)
    verdict("never worse than H1", min(savings) > -TOLERANCE)
    verdict(f"better than H1 on most instances: {wins} of {len(savings)}", 2 * wins > len(savings))
