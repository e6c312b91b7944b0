"""irace, Optuna and heursmith configure two programs that are not ours: MiniSat, and SciPy's
differential evolution.

All read one irace scenario and call its target runner. Winners are tested on the same unseen
instances and seeds. It needs minisat, and Rscript with irace. Results are kept in OUT, so a contest
that was stopped goes on.
"""

import argparse
import contextlib
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import HEURSMITH
from scipy import stats

from heursmith.evaluators.irace.scenario import ScenarioTarget

SCENARIOS = Path(__file__).with_name("scenarios")
# The programs' own defaults.
DEFAULTS = {
    "minisat": "",
    "evolution": "base=best1 crossover=bin popsize=15 recombination=0.7 dither=yes low=0.5"
    " width=0.5 init=latinhypercube",
}
CONTESTANTS = ("heursmith:300", "irace:600", "optuna:300")
TRAINING, TESTING, OPTUNA_INSTANCES = 50, 100, 5


def formula_file(number, folder):
    """Random 3-SAT at the threshold, where the effort varies most."""
    rng, file = random.Random(number), folder / f"{number}.cnf"
    size = rng.randint(100, 150)
    clauses = [rng.sample(range(1, size + 1), 3) for _ in range(round(4.26 * size))]
    lines = [" ".join(str(rng.choice((v, -v))) for v in clause) + " 0\n" for clause in clauses]
    file.write_text(f"p cnf {size} {len(lines)}\n" + "".join(lines))
    return file


class Contest:
    def __init__(self, name, folder, first_instance):
        self.folder = shutil.copytree(SCENARIOS / name, folder / name)
        numbers = range(first_instance, first_instance + TRAINING + TESTING)
        instances = [str(formula_file(n, self.folder) if name == "minisat" else n) for n in numbers]
        self.train, self.test = instances[:TRAINING], instances[TRAINING:]
        (self.folder / "train.txt").write_text("\n".join(self.train) + "\n")

    @contextlib.contextmanager
    def served(self):
        if not (self.folder / "server.py").exists():
            yield
            return
        os.mkfifo(self.folder / "requests")
        os.mkfifo(self.folder / "replies")
        with subprocess.Popen([sys.executable, "server.py"], cwd=self.folder) as server:
            try:
                yield
            finally:
                server.kill()

    def output(self, *command):
        words = list(map(str, command))
        return subprocess.check_output(words, cwd=self.folder, text=True)

    def cost(self, switches, instance, seed):
        return float(self.output("./target-runner", 1, 1, seed, instance, *switches.split()))

    def unseen_cost(self, switches):
        return statistics.fmean(self.cost(switches, i, seed) for seed, i in enumerate(self.test, 1))

    def irace(self, runs, seed):
        options = ["--max-experiments", runs, "--seed", seed, "--log-file", "irace.Rdata"]
        text = self.output("Rscript", "-e", "irace::irace.cmdline()", *options)
        best = text.split("# Best configurations as commandlines")[1].splitlines()[1]
        return " ".join(best.split()[1:])

    def heursmith(self, runs, seed, *options):
        out = self.folder / f"study-{runs}-{seed}-{len(options)}"
        options = ["--runs", runs, "--seed", seed, "--out", out, "--json", *options]
        text = self.output(*HEURSMITH, "design", "--irace", "scenario.txt", *options)
        return json.loads(text)["command"]

    def niches(self, runs, seed):
        return self.heursmith(runs, seed, "--method", "niches")

    def optuna(self, runs, seed):
        """TPE as it comes, on the mean cost of a few instances that all its trials share."""
        import optuna

        space = ScenarioTarget(str(self.folder / "scenario.txt"), None).space
        rng = random.Random(seed)
        trials = [(i, rng.randrange(1, 2**31)) for i in rng.sample(self.train, OPTUNA_INSTANCES)]

        def suggested(trial, own):
            if not own.bounds:
                return trial.suggest_categorical(own.name, own.values)
            low, high = space.domains[own.name]
            if own.kind == "i":
                return str(trial.suggest_int(own.name, int(low), int(high), log=own.log))
            return f"{trial.suggest_float(own.name, float(low), float(high), log=own.log):.4f}"

        def objective(trial):
            values = {}
            for own in space.order:
                if space.is_active(own, space.variables(values)):
                    values[own.name] = suggested(trial, own)
            switches = " ".join(space.parameters[name].switch + v for name, v in values.items())
            trial.set_user_attr("switches", switches)
            return statistics.fmean(self.cost(switches, *own) for own in trials)

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
        study.optimize(objective, n_trials=runs // OPTUNA_INSTANCES)
        return study.best_trial.user_attrs["switches"]

    def result(self, contestant, seed, file):
        if not file.exists():
            tuner, runs = contestant.split(":")
            switches = getattr(self, tuner)(int(runs), seed)
            file.write_text(json.dumps({"switches": switches, "cost": self.unseen_cost(switches)}))
        return json.loads(file.read_text())["cost"]


def judge(costs):
    """The first contestant against each other one, paired by seed."""
    (first, ours), *rivals = costs.items()
    for contestant, own in costs.items():
        print(f"  {contestant:14} {own.mean():.5g} ± {stats.sem(own):.2g}")
    for rival, theirs in rivals:
        lead, (low, high) = ours - theirs, stats.ttest_rel(ours, theirs).confidence_interval()
        difference = f"{lead.mean():+.4g} ± {stats.sem(lead):.2g}, 95%: {low:+.4g} to {high:+.4g}"
        outcome = "beats" if high < 0 else "loses to" if low > 0 else "cannot be told from"
        print(f"  {first} {outcome} {rival}: {difference}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the winners and their costs")
    parser.add_argument("--programs", nargs="*", default=list(DEFAULTS), choices=list(DEFAULTS))
    parser.add_argument("--contestants", nargs="*", default=CONTESTANTS, metavar="TUNER:RUNS")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first", type=int, default=1, help="the first seed, and instance")
    options = parser.parse_args()
    options.out.mkdir(exist_ok=True)
    sys.stdout.reconfigure(line_buffering=True)
    seeds = range(options.first, options.first + options.seeds)
    for name in options.programs:
        with tempfile.TemporaryDirectory() as folder:
            contest, costs = Contest(name, Path(folder), options.first), {}
            with contest.served():
                print(f"{name}: its defaults cost {contest.unseen_cost(DEFAULTS[name]):.5g}")
                for own in options.contestants:
                    stem = f"{name}-{options.first}-{own.replace(':', '-')}"
                    files = {seed: options.out / f"{stem}-{seed}.json" for seed in seeds}
                    costs[own] = np.array([contest.result(own, *item) for item in files.items()])
        judge(costs)


if __name__ == "__main__":
    main()
