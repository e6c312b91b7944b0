"""What a plain study gains on a family that the defaults were not made for.

The job shops are like those of Demirkol, Mehta and Uzsoy (1998): each job visits one half of the
machines and then the other. The winners meet generated ones that no study saw.
"""

import argparse
import math
from pathlib import Path

import numpy as np
from common import gap, verdict

import heursmith
from heursmith.studies.time_factor import factor_note, time_factor

SHAPES = ((20, 15), (20, 20), (30, 15), (30, 20))
WORK, SHARES, LONG_WORK = 0.1, (1, 3, 6, 12), 10


def two_stage_shop(seed):
    (jobs, machines), rng = SHAPES[seed % len(SHAPES)], np.random.default_rng(seed)
    halves = np.array_split(np.arange(machines), [machines // 2])
    routes = [np.concatenate([rng.permutation(half) for half in halves]) for _ in range(jobs)]
    times = rng.integers(1, 201, (jobs, machines))
    return heursmith.read("jobshop", {"machines": routes, "times": times})


def winner(options, seed):
    folder = options.out / f"two-stage-{seed}"
    if not (folder / "best.design").exists():
        train = [two_stage_shop(1000 + index) for index in range(48)]
        settings = {"work": WORK, "runs": 6000, "seed": seed, "workers": options.workers}
        heursmith.design("jobshop", train=train, out=folder, **settings)
    return heursmith.Study(folder).design


def makespans(shops, design, work):
    return [heursmith.solve("jobshop", shop, design, work=work).objective for shop in shops]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the studies")
    parser.add_argument("--seeds", nargs="*", default=[0, 1, 2], type=int)
    parser.add_argument("--shops", default=40, type=int, help="that meet short runs")
    parser.add_argument("--long-shops", default=8, type=int, help="that meet long runs")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    winners = {seed: winner(options, seed) for seed in options.seeds}
    shops = [two_stage_shop(9000 + index) for index in range(options.shops)]
    memetic = {s: dict(enumerate(makespans(shops, "memetic", s * WORK))) for s in SHARES}
    for seed, design in winners.items():
        found = time_factor(dict(enumerate(makespans(shops, design, WORK))), memetic, len(shops))
        print(f"seed {seed}: {design}")
        verdict(f"a time factor of 6.{factor_note('memetic', found)}", found["low"] >= 6)
    if shops := shops[: options.long_shops]:
        theirs = np.array(makespans(shops, "memetic", LONG_WORK))
        for seed, design in winners.items():
            gaps = gap(np.array(makespans(shops, design, LONG_WORK)), theirs)
            error = gaps.std(ddof=1) / math.sqrt(len(gaps))
            print(f"seed {seed}, 10 work: {gaps.mean():+.2f}% on memetic's, error {error:.2f}")


if __name__ == "__main__":
    main()
