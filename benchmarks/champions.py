"""Each evolved champion against the hand-written designs, on public instances that it never saw.

The settings of their studies are in `champions/`.
"""

import math
import tomllib
from pathlib import Path

import pandas as pd
from common import arguments, gap, verdict
from scipy import stats

import heursmith
from heursmith.grammars.shipped import named_designs

# The hand-written design for long runs, the papers' best method, and the instances.
CASES = {
    "tsp": (
        "ils-eax",
        "alg2",
        "lin318 pcb442 att532 ali535 rat575 gr666 rat783 dsj1000 pr1002 u1060 d1291 pr2392",
    ),
    "jobshop": ("memetic", "tabu-de", "ta[0-4][12] abz7 la29 la38 la40"),
    "flexible-jobshop": ("memetic", "tabu-de", "mk0[5-9] mk10 ??a DAFJS*"),
    "print-shop": ("memetic", "tabu-de", "mops1[1-9] mops20 lops[15] lops[12]0"),
    "tmdsp": ("negotiation", "brkga", "fu_* sy_*_j50_*_0[12]"),
}
FOLDER = Path(__file__).with_name("champions")


def contests(problem, instances, work, options):
    """The runs at each multiple of the training budget. The two best hand-written rivals are
    chosen on another seed."""
    written = [name for name in named_designs(problem) if name not in ("champion", "default")]

    def compare(designs, **settings):
        return heursmith.compare(problem, instances, designs, workers=options.workers, **settings)

    screened = compare(written, work=work, seeds=1, seed=100).summary
    rivals = [*screened.nsmallest(2, "mean_gap").design, *CASES[problem][:2]]
    for factor in options.factors:
        seeds = max(1, int(options.seeds / math.sqrt(factor)))
        comparison = compare(
            list(dict.fromkeys(["champion", *rivals])), work=factor * work, seeds=seeds
        )
        yield comparison.results.assign(factor=factor)
        ranking = comparison.summary.sort_values("mean_gap").design
        rivals = [next(name for name in ranking if name != "champion"), *rivals[-2:]]


def judge(problem, options):
    work = tomllib.loads((FOLDER / f"{problem}.toml").read_text())["work"]
    patterns = CASES[problem][2].split()
    files = [f for p in patterns for f in sorted((options.data / problem).glob(f"{p}.*"))]
    runs = pd.concat(contests(problem, [heursmith.read(problem, f) for f in files], work, options))
    best = runs.groupby("instance")[["objective", "best_known"]].min().min(axis=1)
    runs["gap"] = gap(runs.objective, runs.instance.map(best))
    for factor, rows in runs.groupby("factor"):
        gaps = rows.pivot_table(index="instance", columns="design", values="gap", sort=False)
        means = gaps.mean()
        rival = means.drop("champion").idxmin()
        less = 1 - means["champion"] / means[rival]
        p = stats.wilcoxon(gaps.champion, gaps[rival]).pvalue
        figures = ", ".join(f"{name} {mean:.3f}%" for name, mean in means.items())
        claim = (
            f"{problem}, {len(files)} instances, work {factor * work:g}: {figures};"
            f" {less:.0%} less gap than {rival}, p = {p:.2g}"
        )
        if factor == 1:
            verdict(f"{claim} (target 20%, p < 0.05)", less >= 0.2 and p < 0.05)
        else:
            print(f"       {claim}")


def main():
    options = arguments(__doc__, problems=list(CASES), factors=[1, 10], seeds=10, workers=1)
    for problem in options.problems:
        judge(problem, options)


if __name__ == "__main__":
    main()
