"""What each part of the default searches is worth: short studies from nothing, with it and without.

Winners are judged on instances and seeds that no study saw. Their figures are kept in OUT.
"""

import argparse
import contextlib
import json
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from common import EXAMPLES
from scipy import stats

import heursmith
from heursmith.generator import formula_variation
from heursmith.generator.map_elites import MapElites
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import generated_instances

TASKS = {
    "onemax": {"runs": 40_000},
    "cvrp": {"runs": 2000, "work": 0.001, "size": 60},
    "jobshop": {"runs": 20_000, "grammar": "rules", "size": 15},
}
RIVALS = {"cvrp": "generic", "jobshop": "mwkr"}
TEST_RUNS, FIXED_TRIALS = 200, 8
MAY_WIN = MapElites.may_win


def may_go_on(self, candidate, leader):
    early = len(candidate.costs) < FIXED_TRIALS and not candidate.failed
    return early or MAY_WIN(self, candidate, leader)


LONG_RACES = mock.patch.object(MapElites, "may_win", may_go_on)
BLIND_MUTATIONS = mock.patch.multiple(formula_variation, RESHAPING=0, REDRAWING=0, SHORTENING=0)
# Search settings, or a patch for what has no setting.
VARIANTS = {
    "onemax": {
        "the default": {},
        "no niches": {"niches": 0},
        "no tuners": {"tuning": 0},
        "no short races": LONG_RACES,
        "no meaningful mutations": BLIND_MUTATIONS,
        "with the surrogate": {"screening": 4},
    },
    "cvrp": {
        "the default": {},
        "no niches": {"niches": 0},
        "with a tuner": {"tuning": 10},
        "no short races": LONG_RACES,
        "no surrogate": {"screening": 1},
    },
    "jobshop": {"the default": {}, "no tuners": {"tuning": 0}},
}


def quality(name, design):
    """For `onemax`, the evaluations a bit. Otherwise the median excess over a rival, in percent,
    since a run may end infeasible."""
    work, size = TASKS[name].get("work"), TASKS[name].get("size", 2000)
    instances = list(enumerate(generated_instances(find_problem(name), TEST_RUNS, 9000, size)))

    def costs(text):
        runs = (heursmith.solve(name, i, text, seed=seed, work=work) for seed, i in instances)
        return np.array([run.objective if run.feasible else np.inf for run in runs])

    if name == "onemax":
        return costs(design).mean()
    return 100 * np.nanmedian(costs(design) / costs(RIVALS[name]) - 1)


def figure(name, label, seed, out):
    file, variant = out / f"{name}-{label}-{seed}.json", VARIANTS[name][label]
    if not file.exists():
        search = variant if isinstance(variant, dict) else {}
        patch = contextlib.nullcontext() if search is variant else variant
        with patch, tempfile.TemporaryDirectory() as folder:
            settings = TASKS[name] | {"search": search, "seed": seed, "workers": 1, "out": folder}
            design = heursmith.design(name, initial=[], **settings).design
        file.write_text(json.dumps([quality(name, design), design]))
    return json.loads(file.read_text())[0]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the figures")
    parser.add_argument("--tasks", nargs="*", default=list(TASKS), choices=list(TASKS))
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    options.out.mkdir(exist_ok=True)
    sys.stdout.reconfigure(line_buffering=True)
    for task in options.tasks:
        if task in EXAMPLES:
            heursmith.load_plugin(EXAMPLES[task])
        for key in VARIANTS[task]:
            own = np.sort([figure(task, key, seed, options.out) for seed in range(options.seeds)])
            print(f"{task}, {key}: {own.mean():.2f} ± {stats.sem(own):.2f}; all: {own.round(2)}")
