"""Resource levelling against the paper's model with step variables, solved by HiGHS."""

import numpy as np
from common import gap, verdict
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import heursmith

FIRST_SEED = 200
# The sizes of table 3, at which HiGHS proves the optimum.
SIZES = (10, 10, 10, 15, 15, 15)


def step_model(site):
    """The paper's (14) to (24). Gives the least cost."""
    (resources, jobs), periods = site.work.shape, site.capacities.shape[1]
    shapes = [(jobs, periods + 1)] * 2 + [(jobs, periods), (resources, jobs, periods)]
    sizes = [np.prod(shape) for shape in (*shapes, site.capacities.shape)]
    *blocks, extra = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    started, ended, active, work = map(np.reshape, blocks, shapes)
    extra, rows = extra.reshape(resources, periods), []

    def require(low, high, *terms):
        rows.append((low, high, terms))

    for j, t in np.ndindex(jobs, periods):
        require(0, np.inf, (1, started[j, t]), (-1, ended[j, t + 1]))
        require(0, np.inf, (1, started[j, t + 1]), (-1, started[j, t]))
        require(0, np.inf, (1, ended[j, t + 1]), (-1, ended[j, t]))
        require(0, np.inf, (1, started[j, t]), (-1, ended[j, t]), (-1, active[j, t]))
        if t:
            inside = (-1, started[j, t]), (-1, started[j, t - 1]), (1, ended[j, t])
            require(-1, np.inf, (1, active[j, t]), *inside, (1, ended[j, t + 1]))
        for r in range(resources):
            require(0, np.inf, (1, work[r, j, t]), (-site.least[r, j], active[j, t]))
            require(0, np.inf, (-1, work[r, j, t]), (site.most[r, j], active[j, t]))
    for before, after in site.arcs:
        for t in range(periods):
            require(0, np.inf, (1, ended[before, t + 1]), (-1, started[after, t]))
            require(0, 1, (1, active[before, t]), (1, active[after, t]))
    for r, j in np.ndindex(resources, jobs):
        require(site.work[r, j], site.work[r, j], *((1, part) for part in work[r, j]))
    for r, t in np.ndindex(resources, periods):
        used = ((1, part) for part in work[r, :, t])
        require(-np.inf, site.capacities[r, t], (-1, extra[r, t]), *used)

    lows, highs, terms = zip(*rows, strict=True)
    entries = [(factor, row, column) for row, own in enumerate(terms) for factor, column in own]
    factors, *places = zip(*entries, strict=True)
    costs, whole, upper = np.zeros(sum(sizes)), np.zeros(sum(sizes)), np.full(sum(sizes), np.inf)
    costs[extra] = site.prices[:, None]
    whole[started] = whole[ended] = upper[started] = upper[ended] = 1
    constraints = LinearConstraint(sparse.coo_array((factors, places)), lows, highs)
    return milp(costs, integrality=whole, bounds=Bounds(0, upper), constraints=constraints).fun


def cost_of(site, solution):
    starts, ends, work = (np.array(solution[key]) for key in ("starts", "ends", "work"))
    edges = np.arange(site.capacities.shape[1] + 1)
    active = np.diff(edges.clip(starts[:, None], ends[:, None]))
    assert np.allclose(active.sum(axis=1), ends - starts)
    assert all(ends[before] <= starts[after] + 1e-6 for before, after in site.arcs)
    assert np.allclose(
        work, work.clip(site.least[..., None] * active, site.most[..., None] * active)
    )
    assert np.allclose(work.sum(axis=2), site.work)
    return site.prices @ (work.sum(axis=1) - site.capacities).clip(0).sum(axis=1)


def measure(options, plugin):
    gaps = []
    for seed, size in enumerate(SIZES, FIRST_SEED):
        site = plugin.generate(size, seed)
        result = heursmith.solve("resource-levelling", site, options.design, work=5 * options.scale)
        ours, optimum = cost_of(site, result.solution), step_model(site)
        assert np.isclose(ours, result.objective)
        gaps.append(gap(ours, optimum))
        print(f"  {size} jobs: {ours:.2f}; the optimum {optimum:.2f} ({gaps[-1]:+.2f}%)")
    verdict(f"within 2% on every instance, and {np.mean(gaps):.2f}% on average", max(gaps) <= 2)
