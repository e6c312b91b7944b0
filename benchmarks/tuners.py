"""Test quality against solver runs: the default designer, random search, irace and Optuna.

All have one space, what `grammar export --irace` makes of the shipped grammar, and one evaluator.
Winners are judged on generated instances that no tuner saw, all with the same seeds. It needs
Rscript with irace. Winners are kept in OUT, so a contest that was stopped goes on.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import optuna
from common import EXAMPLES, gap, verdict
from matplotlib.figure import Figure
from scipy import stats

import heursmith
from heursmith.authoring.irace import export_irace
from heursmith.components.core.clock import Alarm
from heursmith.evaluators.running.jobs import Job, perform
from heursmith.evaluators.running.runtime import Budget
from heursmith.generator.parameters import ParameterSpace
from heursmith.generator.trees import is_scale
from heursmith.grammars.loader import load_grammar
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import generated_instances

SIZES = {"tsp": 120, "jobshop": 10, "qap": 30}
BUDGETS = (333, 1000, 3000)
TUNERS = ("niches", "racing", "random", "irace", "optuna")
WORK, TRAINING, TESTING, TEST_SEEDS = 0.001, 24, 24, 4
# A rival is matched if the interval rules out a gap that is larger than its own by this share.
MARGIN = 0.1
# Gaps are to the best result of any winner, or of the default design at this multiple of the work.
REFERENCE_FACTOR = 100


def signed_rank_test(differences, scipys=stats.wilcoxon, **options):
    """SciPy's exact p-value for Optuna's pruner. With ties, SciPy takes longer than 100 runs."""
    if len(differences) > 13 or options["alternative"] != "greater":
        return scipys(differences, **options)
    differences, sums = np.array(differences), np.zeros(1)
    ranks = stats.rankdata(np.abs(differences))
    for rank in ranks[differences != 0]:
        sums = np.concatenate([sums, sums + rank])
    return SimpleNamespace(pvalue=np.mean(sums >= ranks[differences > 0].sum()))


def qaplib_files(instances, folder):
    """irace wants files, and a plugin has no writer."""
    for index, instance in enumerate(instances):
        numbers = [
            instance.size,
            *np.ravel([instance.fields["flows"], instance.fields["distances"]]),
        ]
        (folder / f"{index}.dat").write_text(" ".join(map(str, numbers)))
    return [folder]


class Contest:
    def __init__(self, name, folder):
        self.problem, self.folder = find_problem(name), folder / "scenario"
        self.train = generated_instances(self.problem, TRAINING, 1000, SIZES[name])
        files = qaplib_files(self.train, folder) if name == "qap" else None
        count = export_irace(None, name, self.folder, files, WORK, BUDGETS[-1], 1)
        print(f"{name}: {count} parameters")
        self.space = ParameterSpace(load_grammar(self.folder / "space.bnf"))

    def cost(self, design, index, seed):
        job = Job(design, index, seed)
        return perform(self.problem, job, self.train[index], Budget(work=WORK), Alarm()).objective

    def winners(self, tuner, seed):
        """One for each budget. Our methods make a study of their own for each."""
        if tuner in ("irace", "optuna"):
            leaders = list(getattr(self, tuner)(seed))
            return [max((p for p in leaders if p[0] <= b), default=leaders[0])[1] for b in BUDGETS]
        settings = {"train": self.train, "initial": [], "work": WORK, "seed": seed, "workers": 1}
        return [
            heursmith.design(
                self.problem.name,
                grammar=self.folder / "space.bnf",
                method=tuner,
                runs=runs,
                out=self.folder / f"{tuner}-{seed}-{runs}",
                **settings,
            ).design
            for runs in BUDGETS
        ]

    def irace(self, seed):
        """The runs and the leader after each of its races."""
        command = ["Rscript", Path(__file__).absolute().with_suffix(".R"), str(seed + 1)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        runs, designs = 0, {}
        with subprocess.Popen(command, cwd=self.folder, **pipes) as process:
            for line in process.stdout:
                word, *rest = line.split() or [""]
                if word == "Best-so-far":
                    yield runs, designs[rest[1]]
                if word == "RUN":
                    number, index, run_seed, *switches = rest
                    runs, designs[number] = runs + 1, self.configured(switches)
                    cost = self.cost(designs[number], int(index) - 1, int(run_seed))
                    print(cost, file=process.stdin, flush=True)
        if process.returncode:
            raise RuntimeError("irace failed")

    def configured(self, switches):
        values = dict(switch.split("=") for switch in switches)
        return self.space.derive(lambda parameter: int(values[parameter.name])).text

    def optuna(self, seed):
        """As its manual advises for the pruner: instances in a new order for each design, and an
        estimate returned for a pruned one. Costs count from the default design's, at no charge, so
        that such an estimate does not depend on which instances were met."""
        rng, runs = random.Random(seed), 0
        usual = [heursmith.solve(self.problem.name, i, work=WORK).objective for i in self.train]

        def objective(trial):
            nonlocal runs

            def value_of(parameter):
                name, rule = parameter
                if is_scale(rule):
                    return trial.suggest_int(name, 0, rule.choices - 1)
                return trial.suggest_categorical(name, range(rule.choices))

            trial.set_user_attr("design", design := self.space.derive(value_of).text)
            costs = []
            for index in rng.sample(range(TRAINING), TRAINING):
                runs += 1
                costs.append(math.log(min(self.cost(design, index, seed), 1e30) / usual[index]))
                trial.report(costs[-1], index)
                if trial.should_prune():
                    break
            return statistics.fmean(costs)

        study = optuna.create_study(
            sampler=optuna.samplers.TPESampler(seed=seed), pruner=optuna.pruners.WilcoxonPruner()
        )
        for budget in BUDGETS:
            while runs < budget:
                study.optimize(objective, n_trials=1)
            whole = [trial for trial in study.trials if len(trial.intermediate_values) == TRAINING]
            yield budget, min(whole, key=lambda trial: trial.value).user_attrs["design"]


def unseen_gaps(problem, winners):
    instances = generated_instances(problem, TESTING, 3000, SIZES[problem.name])

    def cost(instance, design, seed=0, work=WORK):
        return heursmith.solve(problem.name, instance, design, seed=seed, work=work).objective

    costs = np.array(
        [[[cost(i, d, seed) for i in instances] for seed in range(TEST_SEEDS)] for d in winners]
    )
    longer = [cost(instance, "default", work=REFERENCE_FACTOR * WORK) for instance in instances]
    best = np.minimum(longer, costs.min(axis=(0, 1)))
    return dict(zip(winners, gap(costs, best).mean(axis=(1, 2)), strict=True))


def stored_winners(contest, tuner, seed, folder):
    file = folder / f"{contest.problem.name}-{tuner}-{seed}.json"
    if not file.exists():
        file.write_text(json.dumps(contest.winners(tuner, seed)))
    return json.loads(file.read_text())


def judge(name, gaps):
    """`gaps` has a table for each tuner: a row for each seed, and a column for each budget."""
    for tuner, own in gaps.items():
        means, errors = own.mean(axis=0), stats.sem(own)
        figures = (
            f"{b}: {m:.2f}% ± {e:.2f}" for b, m, e in zip(BUDGETS, means, errors, strict=True)
        )
        print(f"  {tuner:7} {', '.join(figures)}")
    ours = gaps["niches"]
    for tuner, theirs in list(gaps.items())[1:]:
        for column, claim in (-2, "matches, with a third of its runs,"), (-1, "beats"):
            test = stats.ttest_ind(ours[:, column], theirs[:, -1], equal_var=False)
            low, high = test.confidence_interval()
            limit = MARGIN * theirs[:, -1].mean() * (claim != "beats")
            verdict(f"{name}: {claim} {tuner}; difference {low:+.2f} to {high:+.2f}", high < limit)


def draw(curves, file):
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    panels = figure.subplots(1, len(curves), squeeze=False)[0]
    for axes, (name, gaps) in zip(panels, curves.items(), strict=True):
        for tuner, own in gaps.items():
            means, errors = own.mean(axis=0), stats.sem(own)
            axes.plot(BUDGETS, means, "o-", label=tuner, lw=2.5 if tuner == "niches" else 1.2)
            axes.fill_between(BUDGETS, means - errors, means + errors, alpha=0.15)
        axes.set(title=name, xscale="log", xlabel="solver runs", ylabel="gap on test instances, %")
        axes.set_xticks(BUDGETS, map(str, BUDGETS))
        axes.minorticks_off()
    panels[0].legend(frameon=False)
    figure.savefig(file, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that gets the winners and curves.png")
    parser.add_argument("--problems", nargs="*", default=list(SIZES))
    parser.add_argument("--tuners", nargs="*", default=TUNERS, choices=TUNERS)
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    options.out.mkdir(exist_ok=True)
    sys.stdout.reconfigure(line_buffering=True)
    stats.wilcoxon = signed_rank_test
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    heursmith.load_plugin(EXAMPLES["qap"])
    curves = {}
    for name in options.problems:
        with tempfile.TemporaryDirectory() as folder:
            contest, seeds = Contest(name, Path(folder)), range(options.seeds)
            winners = {
                tuner: [stored_winners(contest, tuner, seed, options.out) for seed in seeds]
                for tuner in options.tuners
            }
        if "niches" in winners:
            found = unseen_gaps(contest.problem, sorted(set(np.ravel([*winners.values()]))))
            curves[name] = {tuner: np.vectorize(found.get)(own) for tuner, own in winners.items()}
            judge(name, curves[name])
    if curves:
        draw(curves, options.out / "curves.png")


if __name__ == "__main__":
    main()
