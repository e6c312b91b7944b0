"""heursmith against irace and Optuna's TPE: one space, one evaluator, one number of solver runs.

The space is what `grammar export --irace` makes of the shipped grammar. Winners are judged on
generated instances that no tuner saw. It needs Rscript with irace, and the package optuna.
"""

import argparse
import math
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import optuna
from common import verdict
from scipy import stats

import heursmith
from heursmith.authoring.irace import export_irace
from heursmith.components.clock import Alarm
from heursmith.evaluators.running.jobs import Job, perform
from heursmith.evaluators.running.runtime import Budget
from heursmith.generator.parameters import ParameterSpace
from heursmith.generator.trees import is_scale
from heursmith.grammars.loader import load_grammar
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import generated_instances

SIZES = {"tsp": 300, "jobshop": 15, "tmdsp": 100}
TRAINING, TESTING = 24, 12
# Optuna does not race: each of its designs meets the same instances, with the same seeds.
OPTUNA_TRIALS = 4
# Gaps are to the best result of any winner, or of the default design at this multiple of the work.
REFERENCE_FACTOR = 50


class Contest:
    def __init__(self, name, folder, options):
        self.problem, self.folder, self.options = find_problem(name), folder, options
        self.train = generated_instances(self.problem, TRAINING, 1000, SIZES[name])
        count = export_irace(name, name, folder, None, options.work, options.runs, options.nesting)
        print(f"{name}: {count} parameters")
        self.space = ParameterSpace(load_grammar(folder / "space.bnf"))

    def cost(self, design, index, seed):
        budget = Budget(work=self.options.work)
        job = Job(design, index, seed)
        return perform(self.problem, job, self.train[index], budget, Alarm()).objective

    def heursmith(self, seed):
        return heursmith.design(
            self.problem.name,
            grammar=self.folder / "space.bnf",
            train=self.train,
            initial=[],
            work=self.options.work,
            runs=self.options.runs,
            seed=seed,
            workers=1,
            out=self.folder / f"study{seed}",
        ).design

    def irace(self, seed):
        command = ["Rscript", Path(__file__).absolute().with_suffix(".R"), str(seed + 1)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, cwd=self.folder, **pipes) as process:
            for line in process.stdout:
                word, *rest = line.split() or [""]
                if word == "BEST":
                    return self.configured(rest)
                if word == "RUN":
                    index, run_seed, *switches = rest
                    cost = self.cost(self.configured(switches), int(index) - 1, int(run_seed))
                    print(cost, file=process.stdin, flush=True)
        raise RuntimeError("irace failed")

    def configured(self, switches):
        values = dict(switch.split("=") for switch in switches)
        return self.space.derive(lambda parameter: int(values[parameter.name])).text

    def optuna(self, seed):
        def objective(trial):
            def value_of(parameter):
                name, rule = parameter
                if is_scale(rule):
                    return trial.suggest_int(name, 0, rule.choices - 1)
                return trial.suggest_categorical(name, range(rule.choices))

            trial.set_user_attr("design", design := self.space.derive(value_of).text)
            trials = range(OPTUNA_TRIALS * seed, OPTUNA_TRIALS * (seed + 1))
            return sum(math.log(self.cost(design, i % TRAINING, i)) for i in trials)

        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
        study.optimize(objective, n_trials=self.options.runs // OPTUNA_TRIALS)
        return study.best_trial.user_attrs["design"]


def unseen_gaps(problem, winners, work):
    instances = generated_instances(problem, TESTING, 3000, SIZES[problem.name])
    costs = {
        design: [
            [
                heursmith.solve(problem.name, i, design, seed=s, work=work).objective
                for s in range(5)
            ]
            for i in instances
        ]
        for design in winners
    }
    best = [
        min(
            heursmith.solve(problem.name, instance, work=REFERENCE_FACTOR * work).objective,
            *(min(rows[index]) for rows in costs.values()),
        )
        for index, instance in enumerate(instances)
    ]
    return {
        design: statistics.fmean(
            100 * (statistics.fmean(row) / least - 1) for row, least in zip(rows, best, strict=True)
        )
        for design, rows in costs.items()
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(SIZES))
    for name, default in {"seeds": 5, "runs": 1000, "work": 0.01, "nesting": 1}.items():
        parser.add_argument(f"--{name}", type=type(default), default=default)
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    for name in options.problems:
        winners, seconds = {}, {}
        with tempfile.TemporaryDirectory() as folder:
            contest = Contest(name, Path(folder), options)
            for tuner in ("heursmith", "irace", "optuna"):
                began = time.perf_counter()
                winners[tuner] = [getattr(contest, tuner)(seed) for seed in range(options.seeds)]
                seconds[tuner] = (time.perf_counter() - began) / options.seeds
        found = unseen_gaps(
            contest.problem, {d for ds in winners.values() for d in ds}, options.work
        )
        gaps = {tuner: [found[design] for design in designs] for tuner, designs in winners.items()}
        for tuner, own in gaps.items():
            figures = " ".join(f"{gap:.2f}" for gap in own)
            print(
                f"  {tuner:9} {statistics.fmean(own):.2f}% ({figures}), {seconds[tuner]:.0f} s each"
            )
        ours = gaps.pop("heursmith")
        for tuner, theirs in gaps.items():
            p = stats.mannwhitneyu(ours, theirs).pvalue
            verdict(f"{name}: lower mean gap than {tuner} (p = {p:.2g})", sum(ours) < sum(theirs))


if __name__ == "__main__":
    main()
