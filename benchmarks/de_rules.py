"""Evolved rules for a differential evolution's F and CR, on functions that no study saw: against
the constants that irace finds, jDE and SHADE."""

import argparse
import runpy
import statistics
import subprocess
import tempfile
import tomllib
from pathlib import Path

import numpy as np
from common import EXAMPLES, verdict
from scipy import stats

import heursmith

CONFIG = EXAMPLES["differential-evolution"].with_suffix(".toml")
SETTINGS, DE = tomllib.loads(CONFIG.read_text()), runpy.run_path(CONFIG.with_suffix(".py"))
# Brest et al. 2006: each member keeps its F and CR, and draws each anew one time in ten.
JDE = (
    "de(f=formula(choose(less(chance, 0.1), 0.1 + 0.9 * luck, own)),"
    " cr=formula(choose(less(chance, 0.1), luck, own)))"
)
FIRST_TEST_SEED = 10**6


def constants(f, cr):
    return f"de(f=formula({f}), cr=formula({cr}))"


def shade(name, seed, memory=100):
    """Tanabe and Fukunaga 2013, with current-to-pbest/1 and an archive, at the same size."""
    rng, size, count = np.random.default_rng(seed), DE["SIZE"], DE["MEMBERS"]
    function, members = DE["landscape"](name, rng), np.arange(count)
    x, archive = rng.uniform(-5, 5, (count, size)), np.empty((0, size))
    costs, history, slot = function(x), np.full((2, min(memory, count)), 0.5), 0
    for _ in range(DE["GENERATIONS"]):
        means, f = history[:, rng.integers(history.shape[1], size=count)], np.zeros(count)
        while (redrawn := f <= 0).any():
            f[redrawn] = means[0, redrawn] + 0.1 * rng.standard_cauchy(redrawn.sum())
        f, cr, pool = f.clip(max=1), rng.normal(means[1], 0.1).clip(0, 1), np.vstack([x, archive])
        best = costs.argsort()[(rng.random(count) * rng.uniform(2, 0.2 * count, count)).astype(int)]
        first, second = (members + rng.integers(1, count, count)) % count, members.copy()
        while (same := (second == members) | (second == first)).any():
            second[same] = rng.integers(len(pool), size=same.sum())
        taken = rng.random(x.shape) < cr[:, None]
        taken[members, rng.integers(size, size=count)] = True
        trial = np.where(taken, x + f[:, None] * (x[best] - x + x[first] - pool[second]), x)
        trial = np.where(np.abs(trial) > 5, (x + 5 * np.sign(trial)) / 2, trial)
        gains = costs - (new := function(trial))
        if (better := gains > 0).any():
            archive = rng.permutation(np.vstack([archive, x[better]]))[:count]
            weights, own = gains[better] / gains[better].sum(), f[better]
            history[:, slot] = weights @ own**2 / (weights @ own), weights @ cr[better]
            slot = (slot + 1) % history.shape[1]
        x[gains >= 0], costs[gains >= 0] = trial[gains >= 0], new[gains >= 0]
    return DE["digits"](costs.min())


def by_irace(seed, runs):
    """Its runs are made here, through the script that the other tuners' benchmark uses."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "parameters.txt").write_text('f "" r (0, 1)\ncr "" r (0, 1)\n')
        Path(folder, "instances.txt").write_text("\n".join(SETTINGS["train"]) + "\n")
        options = f'maxExperiments = {runs}\ntrainInstancesDir = ""\ndigits = 2\n'
        options += 'parameterFile = "parameters.txt"\n'
        Path(folder, "scenario.txt").write_text(options + 'trainInstancesFile = "instances.txt"\n')
        command = ["Rscript", Path(__file__).absolute().with_name("tuners.R"), str(seed + 1)]
        pipes, designs = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}, {}
        with subprocess.Popen(command, cwd=folder, **pipes) as process:
            for word, *rest in (line.split() or [""] for line in process.stdout):
                if word == "Best-so-far":
                    best = designs[rest[1]]
                if word == "RUN":
                    designs[rest[0]] = text = constants(**dict(own.split("=") for own in rest[3:]))
                    name = SETTINGS["train"][int(rest[1]) - 1]
                    cost = DE["run"](heursmith.DesignText(text), name, int(rest[2]))
                    print(cost, file=process.stdin, flush=True)
    return best


def tested(design, seed, repeats):
    """The mean on each unseen function. Designs of one `seed` meet the same landscapes."""

    def cost(name, own):
        return DE["run"](heursmith.DesignText(design), name, own) if design else shade(name, own)

    seeds = range(FIRST_TEST_SEED + seed * repeats, FIRST_TEST_SEED + (seed + 1) * repeats)
    return [statistics.fmean(cost(name, own) for own in seeds) - 10 for name in SETTINGS["test"]]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--runs", type=int, default=SETTINGS["runs"])
    parser.add_argument("--irace-runs", type=int, default=500)
    parser.add_argument("--repeats", type=int, default=3)
    options, errors = parser.parse_args(), {}
    for seed in range(options.seeds):
        with tempfile.TemporaryDirectory() as out:
            settings = {"seed": seed, "runs": options.runs, "test": [], "workers": 1}
            evolved = heursmith.design(config=CONFIG, out=out, **settings).design
        designs = {"evolved": evolved, "irace": by_irace(seed, options.irace_runs), "jDE": JDE}
        for name, design in (designs | {"SHADE": None}).items():
            errors.setdefault(name, []).append(own := tested(design, seed, options.repeats))
            print(f"seed {seed}, {name}: {np.mean(own):.2f} {design or ''}", flush=True)
    ours = np.array(errors.pop("evolved"))
    print(f"log10 of the error, evolved: {ours.mean():.2f} ± {stats.sem(ours.mean(axis=1)):.2f}")
    for name, own in errors.items():
        lead = np.array(own) - ours
        error = stats.sem(lead.mean(axis=1))
        figures = f"{np.mean(own):.2f}; ours leads by {lead.mean():.2f} ± {error:.2f}"
        ahead = f"on {(lead.mean(axis=0) > 0).sum()} of {lead.shape[1]} functions"
        p = stats.ttest_1samp(lead.mean(axis=1), 0, alternative="greater").pvalue
        verdict(f"{name}: {figures}, {ahead}", p < 0.025)


if __name__ == "__main__":
    main()
