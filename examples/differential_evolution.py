"""A plain differential evolution that knows nothing of heursmith, and has rules for F and CR.

heursmith design --config examples/differential_evolution.toml
"""

import numpy as np

SIZE, MEMBERS, GENERATIONS = 10, 30, 150
RANKS = np.arange(1, SIZE + 1)


def evolve(function, scale, crossing, rng):
    """DE/rand/1/bin in [-5, 5]. The rules give each member's F and CR. Returns the least value."""
    x = rng.uniform(-5, 5, (MEMBERS, SIZE))
    costs, members = function(x), np.arange(MEMBERS)
    # Each member's F and CR when it last improved, and running means of all that did.
    own, good, success = np.full((2, MEMBERS), 0.5), np.full(2, 0.5), 0.3
    for generation in range(GENERATIONS):
        ranks, state = costs.argsort().argsort() / MEMBERS, {"progress": generation / GENERATIONS}
        state |= {"success": success, "rank": ranks}
        used, luck = np.empty((2, MEMBERS)), rng.random((4, MEMBERS))
        for k, rule in enumerate((scale, crossing)):
            used[k] = rule(**state, own=own[k], good=good[k], luck=luck[k], chance=luck[k + 2])
        used = used.clip(0, 1)
        a, b, c = x[(members + 1 + rng.permutation(MEMBERS - 1)[:3, None]) % MEMBERS]
        taken = rng.random(x.shape) < used[1, :, None]
        taken[members, rng.integers(SIZE, size=MEMBERS)] = True
        trial = np.where(taken, a + used[0, :, None] * (b - c), x)
        trial = np.where(np.abs(trial) > 5, (x + 5 * np.sign(trial)) / 2, trial)
        gains = costs - (new := function(trial))
        better = gains > 0
        x[better], costs[better], own[:, better] = trial[better], new[better], used[:, better]
        success += 0.2 * (better.mean() - success)
        if better.any():
            good += 0.1 * (used[:, better].mean(axis=1) - good)
    return costs.min()


# Each takes a row for each point, and is least, at 0, in the origin.
FUNCTIONS = {
    "sphere": lambda z: (z**2).sum(1),
    "ellipsoid": lambda z: z**2 @ np.logspace(0, 4, SIZE),
    "ridge": lambda z: (z.cumsum(1) ** 2).sum(1),
    "rosenbrock": lambda z: (
        100 * (z[:, 1:] - z[:, :-1] * (z[:, :-1] + 2)) ** 2 + z[:, :-1] ** 2
    ).sum(1),
    "rastrigin": lambda z: (z**2 + 20 * np.sin(np.pi * z) ** 2).sum(1),
    "ackley": lambda z: (
        20 - 20 * np.exp(-np.sqrt((z**2).mean(1))) + np.e - np.exp(np.cos(10 * np.pi * z).mean(1))
    ),
    "griewank": lambda z: 1 + 3.6 * (z**2).sum(1) - np.cos(120 * z / RANKS**0.5).prod(1),
    "cigar": lambda z: z[:, 0] ** 2 + 1e4 * (z[:, 1:] ** 2).sum(1),
    "discus": lambda z: 1e4 * z[:, 0] ** 2 + (z[:, 1:] ** 2).sum(1),
    "zakharov": lambda z: (z**2).sum(1) + (z @ RANKS / 2) ** 2 + (z @ RANKS / 2) ** 4,
    "powers": lambda z: np.sqrt((np.abs(z) ** np.linspace(2, 6, SIZE)).sum(1)),
    "alpine": lambda z: np.abs(2 * z * np.sin(2 * z) + 0.2 * z).sum(1),
    "maximum": lambda z: np.abs(z).max(1),
    "salomon": lambda z: 1 - np.cos(40 * np.pi * (r := np.linalg.norm(z, axis=1))) + 2 * r,
}


def landscape(name, rng):
    """The function, shifted, and also rotated if its name ends in -rotated."""
    function, shift = FUNCTIONS[name.removesuffix("-rotated")], rng.uniform(-4, 4, SIZE)
    turn = np.linalg.qr(rng.normal(size=(SIZE, SIZE)))[0] if "rotated" in name else np.eye(SIZE)
    return lambda x: function((x - shift) @ turn)


def digits(error):
    """The error in powers of ten above 1e-10."""
    return np.log10(max(error, 0) + 1e-8) + 10


def run(design, name, seed):
    rng = np.random.default_rng(seed)
    return digits(evolve(landscape(name, rng), design.tree.f, design.tree.cr, rng))
