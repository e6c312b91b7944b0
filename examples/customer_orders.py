"""Customer orders of many products, which unrelated machines may share in any way. The weighted sum
of completion times is minimised (Li, Xu and Zhao 2017). All machines take the orders in one
sequence (their lemma 2), and for a sequence the best shares are a linear programme.

heursmith generate customer-orders --plugin examples/customer_orders.py --out shop.json
heursmith solve customer-orders shop.json --plugin examples/customer_orders.py --time 10

A programme takes up to a second, so two rules of thumb narrow the problem: `promising` and
`clearly_before`. Neither is the paper's, and neither rules out the schedule of its heuristic H1.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from heursmith.plugin import Floats, FloatTable, problem


class Shop(NamedTuple):
    weights: Floats
    # By order and product.
    workloads: FloatTable
    # By product and machine.
    speeds: FloatTable


def generate(size, seed, machines=5, products=5, workloads=(1, 1000)):
    """The paper also has 20 machines, 50 and 100 products, and workloads from 400 to 600. With so
    many products, its heuristic H1 leaves nothing to gain."""
    rng = np.random.default_rng(seed)
    weights, speeds = abs(rng.normal(5, 1, size)), rng.uniform(40, 60, (products, machines))
    return Shop(weights, rng.uniform(*workloads, (size, products)), speeds)


def share_out(weights, hours, allowed):
    """The shares by order, product and machine; the orders' ends; and what an hour of each machine
    is worth to the last order."""
    orders, products, machines = hours.shape
    order, product, machine = np.nonzero(allowed)
    columns = np.arange(len(order))
    made = sparse.coo_array((np.ones(len(order)), (order * products + product, columns)))
    places, shape = (order * machines + machine, columns), (orders * machines, len(order))
    busy = sparse.coo_array((hours[allowed], places), shape)
    # From one order's end to the next, a machine works or adds to its lead.
    change = sparse.eye(orders) - sparse.eye(orders, k=-1)
    leads, ends = (sparse.kron(change, by) for by in (np.eye(machines), np.ones((machines, 1))))
    best = linprog(
        np.r_[np.zeros(len(order) + orders * machines), weights],
        A_eq=sparse.bmat([[made, None, None], [busy, leads, -ends]]),
        b_eq=np.repeat([1, 0], [orders * products, orders * machines]),
    )
    shares = np.zeros(hours.shape)
    shares[allowed] = best.x[columns]
    return shares, best.x[-orders:], -best.eqlin.marginals[-machines:]


@lru_cache(1000)
def alone(packed, machines):
    """One order's least time, and the machines' prices then. Arrays are no keys, but bytes are."""
    hours = np.frombuffer(packed).reshape(1, -1, machines)
    _, ends, prices = share_out([1], hours, hours >= 0)
    return ends[0], prices


def blocks(hours):
    return map(np.array, zip(*(alone(own.tobytes(), own.shape[1]) for own in hours), strict=True))


def promising(hours):
    """The shares that an order would use if it were alone, and the 500 next best of all orders."""
    _, prices = blocks(hours)
    costs = hours * prices[:, None] + 1e-9
    regrets = costs / costs.min(axis=2, keepdims=True)
    count = len(hours) * sum(hours.shape[1:]) + 500
    return regrets <= np.sort(regrets, axis=None)[:count][-1] + 1e-6


def clearly_before(shop):
    """Smith's rule, where it is sure. An order takes at most its time alone, and at least its worth
    at the prices of all orders together."""
    hours = shop.workloads[:, :, None] / shop.speeds
    (most, _), (_, prices) = blocks(hours), blocks(hours.sum(axis=0, keepdims=True))
    least = (hours * prices).min(axis=2).sum(axis=1)
    return np.argwhere(np.outer(most, shop.weights) < (1 - 1e-6) * np.outer(shop.weights, least))


def schedule(shop, sequence):
    hours = shop.workloads[sequence, :, None] / shop.speeds
    return share_out(shop.weights[sequence], hours, promising(hours))[:2]


@problem(
    "customer-orders",
    data=Shop,
    python=True,
    size=lambda shop: len(shop.weights),
    precedence=clearly_before,
    generate=generate,
    usual_size=30,
    evaluations=200,
)
def weighted_completion(shop, sequence):
    _, ends = schedule(shop, sequence)
    return shop.weights[sequence] @ ends


@weighted_completion.details
def timetable(shop, sequence):
    shares, ends = schedule(shop, sequence)
    return {"ends": ends[np.argsort(sequence)], "shares": shares[np.argsort(sequence)]}
