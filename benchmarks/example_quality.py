"""The example plugins on public instances: what each step buys, and specialists beside them.

`objective` is the example with its objective alone, `generic` the design that follows from its
declarations, and `winner` that of its study; any other variant is a design's name or file.
Figures are gaps in percent; those of `colouring` are conflicts.
"""

import math
import re
import statistics
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from common import EXAMPLES, arguments, best_known, gap, verdict
from peers import PEERS

import heursmith

# No study saw any public instance. Those in brackets guided the hand-written parts.
INSTANCES = {
    "cvrp": "X-n101-k25 X-n139-k10 X-n167-k10 X-n195-k51 X-n223-k34 X-n261-k13 X-n298-k31"
    " X-n327-k20 X-n351-k40 X-n401-k29",
    "max-cut": "G6 G16 G18 G24 G27 G32 G36 G39 G43 G51",
    "qap": "wil50 lipa50a tai50b sko56 tai60a tai60b sko72 tai100a tai100b sko100b",
    "assignment": "c05100 c20100 c20400 d05100 d20100 d20400 e05100 e20100 e20400",
    "orienteering": "p4.2.h p4.2.l p4.2.r p4.4.j p4.4.p p4.4.t p7.2.l p7.2.t p7.4.n p7.4.t",
    "knapsack": "(5.250:1) (5.250:2) 5.250:3 (10.500:1) (10.500:2) 10.500:3 (30.250:1) (30.250:2)"
    " 30.250:3",
    "colouring": "(DSJC250.1) (DSJC250.9) (le450_15a) (le450_15d) (le450_25c) queen11_11",
    "rostering": "(Instance1) (Instance2) Instance3 (Instance5) (Instance6) Instance8 (Instance9)"
    " (Instance11) Instance12",
    "project": "(j120_6_1) (j120_12_1) j120_16_1 (j120_26_1) (j120_32_1) j120_37_1 (j120_46_1)"
    " (j120_51_1) j120_57_1",
    "vrptw": "(C2_10_3) (R1_10_5) RC1_10_2 (R2_10_2) (RC2_10_6)",
}
# Of `winner`, or else of `generic`. Where there is a peer, that must be matched too.
WINNER_TARGETS = {"assignment": 0.5, "orienteering": 0.1, "cvrp": 100, "max-cut": 100}
GENERIC_TARGETS = {"knapsack": 0.2, "colouring": 100, "rostering": 10, "project": 4, "vrptw": 100}
GENERIC_TARGETS["qap"] = 0.45
MAXIMISED = ("max-cut", "orienteering", "knapsack")


class Case(NamedTuple):
    problem: str
    name: str
    file: Path
    # The best known objective; of a colouring, its number of colours.
    best: float
    seen: bool
    plugin: Path

    def read(self):
        heursmith.load_plugin(self.plugin)
        parameters = {"colours": int(self.best)} if "colouring" in self.problem else None
        pick = self.name.partition(":")[2] or None
        return heursmith.read(self.problem, self.file, pick=pick, parameters=parameters)

    def score(self, objective):
        sign = -1 if self.problem in MAXIMISED else 1
        return objective if self.problem == "colouring" else sign * gap(objective, self.best) + 0.0


def ours(case, seconds, seed, design):
    target = 0 if "colouring" in case.problem else None
    instance = case.read()
    result = heursmith.solve(case.problem, instance, design, time=seconds, seed=seed, target=target)
    return result.objective if result.feasible else None


def cases_of(options, problem):
    best = best_known(problem)
    for word in INSTANCES[problem].split():
        name, seen = word.strip("()"), word.startswith("(")
        file = next((options.data / problem).glob(f"{name.partition(':')[0]}.*"))
        if options.part in ("all", "seen" if seen else "unseen"):
            yield Case(problem, name, file, best[name], seen, EXAMPLES[problem])


def without_extras(case, scratch):
    plugin, name = scratch / case.plugin.name, f"bare-{case.problem}"
    text = re.sub(r"(?m)^@\w+\..*\n", "", case.plugin.read_text())
    if not plugin.exists():
        plugin.write_text(text.replace(f'"{case.problem}"', f'"{name}"'))
    return case._replace(problem=name, plugin=plugin)


def measure(options, problem, variant, pool, scratch):
    """Returns the mean, and how many runs ended infeasible."""
    cases, seeds = (
        list(cases_of(options, problem)),
        range(options.seed, options.seed + options.seeds),
    )
    runs, design = {}, "generic" if variant == "objective" else variant
    if variant == "winner":
        stored = Path(__file__).with_name("examples") / f"{problem}-winner.design"
        design = stored if stored.exists() else "default"
    for case in cases:
        given = without_extras(case, scratch) if variant == "objective" else case
        solver, *rest = (PEERS[problem],) if variant == "peer" else (ours, design)
        runs[case] = [pool.submit(solver, given, options.time, seed, *rest) for seed in seeds]
    scores = {
        case: [case.score(run.result()) for run in own if run.result() is not None]
        for case, own in runs.items()
    }
    means = {case: statistics.fmean(own) for case, own in scores.items() if own}
    infeasible = len(cases) * len(seeds) - sum(map(len, scores.values()))
    mean, unseen = (
        statistics.fmean(
            [own for case, own in means.items() if every or not case.seen] or [math.nan]
        )
        for every in (True, False)
    )
    each = " ".join(f"{case.name} {own:.2f}" for case, own in means.items())
    print(f"{problem} {variant}: {mean:.3f}, unseen {unseen:.3f}, {infeasible} infeasible; {each}")
    return mean, infeasible


if __name__ == "__main__":
    options = arguments(
        __doc__,
        problems=list(INSTANCES),
        variants=["objective", "generic", "winner", "peer"],
        part="all",
        time=10.0,
        seed=0,
        seeds=3,
        jobs=1,
    )
    with ProcessPoolExecutor(options.jobs) as pool, tempfile.TemporaryDirectory() as scratch:
        for problem in options.problems:
            variants = [v for v in options.variants if v != "peer" or problem in PEERS]
            means = {v: measure(options, problem, v, pool, Path(scratch)) for v in variants}
            judged = "generic" if problem in GENERIC_TARGETS else "winner"
            target = (GENERIC_TARGETS | WINNER_TARGETS)[problem]
            target = min(target, means.get("peer", [target])[0])
            if judged in means and target < 100:
                holds = means[judged][0] <= target and not means[judged][1]
                verdict(f"{problem} {judged}: at most {target:.3f}, all feasible", holds)
