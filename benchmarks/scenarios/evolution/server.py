"""Runs SciPy's differential evolution for the target runner, which talks through two FIFOs.

An instance is a number, from which a shifted and stretched test function is drawn. The cost is the
common logarithm of the error that is left after a fixed number of evaluations.
"""

from pathlib import Path

import numpy as np
from scipy.optimize import differential_evolution

EVALUATIONS, LEAST_ERROR = 1000, 1e-8
FUNCTIONS = (
    lambda z: (z**2).sum(axis=0),
    lambda z: (z.cumsum(axis=0) ** 2).sum(axis=0),
    lambda z: (100 * ((z[:-1] + 1) ** 2 - z[1:] - 1) ** 2 + z[:-1] ** 2).sum(axis=0),
    lambda z: (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=0),
    lambda z: np.sqrt(np.abs(z)).sum(axis=0),
)


def cost(seed, instance, *switches):
    given, rng = dict(word.split("=") for word in switches), np.random.default_rng(int(instance))
    function, size = FUNCTIONS[int(instance) % len(FUNCTIONS)], rng.integers(4, 9)
    optimum, stretch = rng.uniform(-3, 3, (size, 1)), rng.uniform(0.3, 1.5, (size, 1))
    if given["dither"] == "yes":
        mutation = float(given["low"]), float(given["low"]) + float(given["width"])
    else:
        mutation = float(given["mutation"])
    result = differential_evolution(
        lambda x: function(stretch * (x - optimum)),
        [(-5, 5)] * size,
        strategy=given["base"] + given["crossover"],
        maxiter=EVALUATIONS // (int(given["popsize"]) * size) - 1,
        popsize=int(given["popsize"]),
        mutation=mutation,
        recombination=float(given["recombination"]),
        init=given["init"],
        seed=int(seed),
        tol=0,
        polish=False,
        updating="deferred",
        vectorized=True,
    )
    return np.log10(result.fun + LEAST_ERROR)


if __name__ == "__main__":
    while True:
        words = Path("requests").read_text().split()
        Path("replies").write_text(f"{cost(*words)}\n")
