"""Five default studies of `onemax`, from nothing, beside the published policies.

The winner that does best on further seeds at the sizes of training is shipped. All are then judged
on seeds of their own, also at a size that no study saw. Studies that are in OUT are not made again.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from common import EXAMPLES, verdict
from scipy import stats

import heursmith

onemax = heursmith.load_plugin(EXAMPLES["onemax"])
# The evaluations for each bit of the policy that was distilled from deep reinforcement learning.
TARGETS = {500: 4.56, 2000: 4.74}
UNSEEN_SIZE, SHIPPED_LEAD = 10_000, 0.05
CHOOSING_SEEDS, TEST_SEEDS = range(10_000, 10_300), range(20_000, 21_000)


def evaluations(design, n, seeds):
    bits = heursmith.read("onemax", onemax.Bits(n))
    return [heursmith.solve("onemax", bits, design, seed=seed).objective for seed in seeds]


def winner(seed, options):
    folder, began = options.out / f"onemax-{seed}", time.perf_counter()
    if not (folder / "best.design").exists():
        heursmith.design("onemax", initial=[], seed=seed, workers=options.workers, out=folder)
        print(f"seed {seed}: {time.perf_counter() - began:.0f} s")
    study = heursmith.Study(folder)
    print(f"seed {seed}: {study.runs:,} runs, {study.as_dict()['laws']}")
    return study.design


def figures(label, design):
    runs = {n: evaluations(design, n, TEST_SEEDS) for n in TARGETS}
    runs[UNSEEN_SIZE] = evaluations(design, UNSEEN_SIZE, TEST_SEEDS[:200])
    words = (f"{n}: {np.mean(own):.2f} ± {2 * stats.sem(own):.2f}" for n, own in runs.items())
    print(f"{label:10} {', '.join(words)}")
    return {n: np.mean(own) for n, own in runs.items()}


def main(options):
    winners = {seed: winner(seed, options) for seed in options.seeds}
    merits = {
        seed: sum(np.mean(evaluations(design, n, CHOOSING_SEEDS)) for n in TARGETS)
        for seed, design in winners.items()
    }
    print(f"ship that of seed {min(merits, key=merits.get)}")
    found = [figures(f"seed {seed}", design) for seed, design in winners.items()]
    named = {name: figures(name, name) for name in ("one-bit", "theory", "distilled", "default")}
    for n, target in TARGETS.items():
        median, shipped = np.median([own[n] for own in found]), named["default"][n]
        verdict(f"n = {n}: the median of {median:.2f} is at most {target}", median <= target)
        lead = 1 - shipped / target
        verdict(f"n = {n}: the shipped law is {lead:.1%} below it", lead >= SHIPPED_LEAD)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the studies")
    parser.add_argument("--seeds", nargs="*", default=list(range(5)), type=int)
    parser.add_argument("--workers", default=1, type=int)
    sys.stdout.reconfigure(line_buffering=True)
    main(parser.parse_args())
