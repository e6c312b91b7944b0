"""Designs for 20 amounts in plain Python, against peers at equal evaluations."""

import argparse
import contextlib
import statistics
import warnings

import numpy as np
from common import EXAMPLES, verdict
from scipy import optimize, stats

import heursmith

LOW, HIGH, FIRST_SEED = -5.0, 5.0, 7000


class Spent(Exception):
    pass


def counted(function, budget):
    """The function, which ends its caller at the budget; and the values that it gave."""
    values = []

    def call(amounts):
        if len(values) == budget:
            raise Spent
        values.append(float(function(np.asarray(amounts))))
        return values[-1]

    return call, values


def by_scipy(function, size, seed):
    optimize.differential_evolution(function, [(LOW, HIGH)] * size, rng=seed)


def by_small_scipy(function, size, seed):
    """Its usual 300 members would get six generations."""
    optimize.differential_evolution(function, [(LOW, HIGH)] * size, popsize=2, rng=seed)


def by_cma(function, size, seed):
    import cma

    options = {"bounds": [LOW, HIGH], "seed": seed, "verbose": -9}
    cma.fmin2(function, np.zeros(size), (HIGH - LOW) / 4, options, restarts=9)


def by_optuna(sampler):
    def search(function, size, seed):
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed))
        study.optimize(
            lambda t: function([t.suggest_float(f"x{i}", LOW, HIGH) for i in range(size)])
        )

    return search


PEERS = {
    "scipy": by_scipy,
    "scipy-small": by_small_scipy,
    "cma": by_cma,
    "optuna-cma": by_optuna("CmaEsSampler"),
    "optuna": by_optuna("TPESampler"),
}


def peer_value(name, problem, landscape, budget, seed):
    function, values = counted(lambda amounts: problem(landscape, amounts), budget)
    with contextlib.suppress(Spent):
        PEERS[name](function, len(landscape.shift), seed)
    return min(values)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=2000)
    parser.add_argument("--instances", type=int, default=15)
    parser.add_argument("--slow-instances", type=int, default=3, help="for Optuna's default")
    parser.add_argument("--peers", nargs="*", default=list(PEERS))
    options, plugin = parser.parse_args(), heursmith.load_plugin(EXAMPLES["rotated"])
    warnings.simplefilter("ignore")
    for problem in (plugin.rastrigin, plugin.rosenbrock):
        seeds = range(FIRST_SEED, FIRST_SEED + options.instances)
        cases, values = [(plugin.generate(20, seed), seed) for seed in seeds], {}
        for design in ("default", "generic"):
            values[design] = [
                heursmith.solve(problem, own, design, evaluations=options.evaluations).objective
                for own, _ in cases
            ]
        for name in options.peers:
            taken = cases[: options.slow_instances if name == "optuna" else None]
            values[name] = [peer_value(name, problem, c, options.evaluations, s) for c, s in taken]
        for name, own in values.items():
            figures = f"median {statistics.median(own):.4g}, {min(own):.4g} to {max(own):.4g}"
            if name == "default":
                print(f"{problem.name}, the design: {figures}", flush=True)
                continue
            p = stats.mannwhitneyu(values["default"], own, alternative="less").pvalue
            verdict(f"below {name}: {figures} on {len(own)} instances (p = {p:.2g})", p < 0.025)


if __name__ == "__main__":
    main()
