"""Specialists for the example problems. Each takes an instance, seconds and a seed, and gives its
objective, or None if it has no feasible solution."""

import time

import numba
import numpy as np


def pyvrp_length(case, seconds, seed):
    """Its default settings."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(case.file, round_func="dimacs" if case.problem == "vrptw" else "round")
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False)
    return result.cost() if result.is_feasible() else None


def dwave_cut(case, seconds, seed):
    """Its own temperatures, in anneals of 100,000 sweeps, of which it makes as many as it can."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    lines = case.file.read_text().splitlines()[1:]
    edges = [tuple(map(int, line.split())) for line in lines if line]
    model = dimod.BQM.from_ising({}, {(i, j): weight for i, j, weight in edges})
    end = time.perf_counter() + seconds
    samples = SimulatedAnnealingSampler().sample(
        model,
        num_reads=1000,
        num_sweeps=100_000,
        seed=seed,
        interrupt_function=lambda: time.perf_counter() > end,
    )
    return (sum(weight for *_, weight in edges) - samples.first.energy) / 2


def highs_profit(case, seconds, seed):
    """SciPy's HiGHS, which goes on until the gap is closed. The seed shuffles the items."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    sack = case.read().fields
    items = np.random.default_rng(seed).permutation(len(sack["profits"]))
    result = milp(
        -sack["profits"][items],
        constraints=LinearConstraint(sack["weights"][items].T, ub=sack["capacities"]),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return None if result.x is None else round(-result.fun)


@numba.njit
def tabucol_steps(starts, neighbours, colours, around, expiries, counts, steps, rng):
    """`counts` holds the iteration, the conflicts, and the fewest so far."""
    for now in range(counts[0], counts[0] + steps):
        least, ties, in_conflict, chosen, new = len(colours), 0, 0, -1, -1
        for node in range(len(colours)):
            own = around[node, colours[node]]
            in_conflict += own > 0
            for colour in range(around.shape[1] if own else 0):
                change = around[node, colour] - own
                if change > least or colour == colours[node]:
                    continue
                if expiries[node, colour] <= now or counts[1] + change < counts[2]:
                    least, ties = change, ties + 1 if change == least else 1
                    if rng.random() * ties < 1:
                        chosen, new = node, colour
        if chosen >= 0:
            old, colours[chosen] = colours[chosen], new
            expiries[chosen, old] = now + 1 + int(10 * rng.random()) + int(0.6 * in_conflict)
            for other in neighbours[starts[chosen] : starts[chosen + 1]]:
                around[other, old] -= 1
                around[other, new] += 1
            counts[1] += least
            counts[2] = min(counts[1], counts[2])
    counts[0] += steps


def tabucol_conflicts(case, seconds, seed):
    """Hertz and de Werra 1987, with the tenure that Galinier and Hao 1999 advise."""
    graph, rng = case.read().fields, np.random.default_rng(seed)
    starts, neighbours = graph["starts"], graph["neighbours"]
    colours = rng.integers(0, graph["colours"], len(starts) - 1)
    around = np.zeros((len(colours), graph["colours"]), np.int32)
    np.add.at(around, (np.repeat(range(len(colours)), np.diff(starts)), colours[neighbours]), 1)
    conflicts = around[range(len(colours)), colours].sum() // 2
    state = starts, neighbours, colours, around, np.zeros(around.shape, np.int64)
    counts = np.array([0, conflicts, conflicts])
    tabucol_steps(*state, counts, 0, rng)
    end = time.perf_counter() + seconds
    while counts[2] and time.perf_counter() < end:
        tabucol_steps(*state, counts, 1000, rng)
    return int(counts[2])


PEERS = {
    "cvrp": pyvrp_length,
    "vrptw": pyvrp_length,
    "max-cut": dwave_cut,
    "knapsack": highs_profit,
    "colouring": tabucol_conflicts,
}
