"""Whole solvers from studies with no initial design, beside the shipped designs at the same work.

Each study has 3,000 runs and otherwise the default settings. Winners are judged on generated
instances that no study saw, all with the same seeds. Studies that are in OUT are not made again.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from common import EXAMPLES, verdict
from scipy import stats

import heursmith
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import generated_instances
from heursmith.studies.settings import DEFAULT_RUN_WORK

RUNS, INSTANCES, FIRST_SEED = 3000, 60, 9000
# At this work, each `default` is the winner of earlier studies, which began from good designs. The
# others are written by hand, and the first of them is the default for long runs or new problems.
RIVALS = {
    "tsp": ("ils-eax", "ils", "default"),
    "jobshop": ("learnt-memetic", "tabu", "default"),
    "cvrp": ("generic", "default"),
}


def winner(name, seed, out):
    folder = out / f"{name}-{seed}"
    if not (folder / "best.design").exists():
        heursmith.design(name, runs=RUNS, initial=[], seed=seed, workers=1, out=folder)
    return heursmith.Study(folder).design


def measure(name, seeds, out):
    instances = generated_instances(find_problem(name), INSTANCES, FIRST_SEED, None)

    def levels(design):
        runs = (heursmith.solve(name, i, design, work=DEFAULT_RUN_WORK) for i in instances)
        return 100 * np.log([run.objective if run.feasible else np.nan for run in runs])

    ours = np.array([levels(winner(name, seed, out)) for seed in seeds])
    # An infeasible run counts as the worst that any winner or rival made on that instance.
    theirs = np.array([levels(rival) for rival in RIVALS[name]])
    worst = np.nanmax([*ours, *theirs], axis=0)
    print(f"{name}: {np.isnan(ours).sum()} runs of the winners are infeasible")
    ours, theirs = (np.where(np.isnan(side), worst, side) for side in (ours, theirs))
    for rival, own in zip(RIVALS[name], theirs, strict=True):
        gains = own - ours
        each = [stats.ttest_1samp(row, 0).confidence_interval() for row in gains]
        print("  " + ", ".join(f"{(a + b) / 2:+.2f}% ± {(b - a) / 2:.2f}" for a, b in each))
        ahead = sum(low > 0 for low, _ in each)
        claim = f"{name}: {ahead} of {len(each)} winners beat {rival}; mean {gains.mean():+.2f}%"
        verdict(claim, 2 * ahead > len(each))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the studies")
    parser.add_argument("--problems", nargs="*", default=list(RIVALS), choices=list(RIVALS))
    parser.add_argument("--seeds", nargs="*", default=[0, 1, 2], type=int)
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    heursmith.load_plugin(EXAMPLES["cvrp"])
    for problem in options.problems:
        measure(problem, options.seeds, options.out)
