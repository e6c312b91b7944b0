"""The studies that made the shipped rules: five seeds of each, on generated instances alone.

Of the five winners, the one that does best on 100 further generated instances is shipped.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from common import EXAMPLES

import heursmith

ROOM_ALONE = Path(__file__).parent / "rules" / "room-alone.bnf"
JUST_IN_TIME_SIZES = (15, 20, 30, 50, 80, 100, 150, 200)
packing = heursmith.load_plugin(EXAMPLES["bin-packing"])
just_in_time = heursmith.load_plugin(EXAMPLES["just-in-time"])


def weibull_stream(seed):
    return packing.generate(5000, seed)


def uniform_stream(seed):
    """As Falkenauer's u500, but not sorted."""
    return packing.Stream(150, np.random.default_rng(seed).integers(20, 101, 500))


def job_shop(seed):
    jobs, machines = ((15, 15), (20, 15), (20, 20), (30, 15), (30, 20))[seed % 5]
    return heursmith.generate("jobshop", size=jobs, machines=machines, seed=seed)


def jobs_with_dates(seed):
    return just_in_time.generate(JUST_IN_TIME_SIZES[seed // 4 % 8], seed)


# By problem and design: the instance of a seed, and the settings that are not the defaults.
STUDIES = {
    "bin-packing/evolved": (weibull_stream, {"grammar": ROOM_ALONE}),
    "bin-packing/evolved-counts": (weibull_stream, {}),
    "bin-packing/evolved-uniform": (uniform_stream, {"grammar": ROOM_ALONE, "runs": 200_000}),
    "jobshop/evolved-rule": (job_shop, {"grammar": "rules"}),
    "just-in-time/evolved": (jobs_with_dates, {"grammar": "rules", "runs": 200_000}),
}
SEEDS = {"train": range(1000, 1240), "validation": range(2000, 2240)}
CHOOSING_SEEDS = range(3000, 3100)


def study_folder(out, name, seed):
    return out / f"{name.replace('/', '-')}-{seed}"


def run_studies(name, options):
    problem, (instance, settings) = name.split("/")[0], STUDIES[name]
    sets = {role: [instance(seed) for seed in seeds] for role, seeds in SEEDS.items()}
    choosing = [heursmith.read(problem, instance(seed)) for seed in CHOOSING_SEEDS]
    merits = {}
    for seed in options.seeds:
        folder, began = study_folder(options.out, name, seed), time.perf_counter()
        if not (folder / "best.design").exists():
            heursmith.design(
                problem, seed=seed, workers=options.workers, out=folder, **sets, **settings
            )
        seconds, design = time.perf_counter() - began, heursmith.Study(folder).design
        costs = [heursmith.solve(problem, item, design).objective for item in choosing]
        merits[seed] = np.exp(np.log(costs).mean())
        print(f"{name}, seed {seed}: {merits[seed]:.2f} in {seconds:.0f} s, {design}", flush=True)
    print(f"{name}: ship that of seed {min(merits, key=merits.get)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the studies")
    parser.add_argument("--studies", nargs="*", default=list(STUDIES), choices=list(STUDIES))
    parser.add_argument("--seeds", nargs="*", default=list(range(5)), type=int)
    parser.add_argument("--workers", default=1, type=int)
    parsed = parser.parse_args()
    for study in parsed.studies:
        run_studies(study, parsed)
