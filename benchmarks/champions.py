"""Each evolved champion against the hand-written designs, on public instances.

The champions were trained on generated instances, by the settings in `champions/`. Those that are
not shipped as the named design `champion` are kept there too.
"""

import tomllib
from pathlib import Path

from common import arguments, verdict
from scipy import stats

import heursmith
from heursmith.grammars.shipped import named_designs

# The papers' best method, and the instances.
CASES = {
    "tsp": (
        "alg2",
        "lin318 pcb442 att532 ali535 rat575 gr666 rat783 dsj1000 pr1002 u1060 d1291 pr2392",
    ),
    "jobshop": ("tabu-de", "ta[0-4][12] abz7 la29 la38 la40"),
    "flexible-jobshop": ("tabu-de", "mk0[5-9] mk10 ??a DAFJS*"),
    "print-shop": ("tabu-de", "mops1[1-9] mops20 lops[15] lops[12]0"),
    "tmdsp": ("brkga", "fu_* sy_*_j50_*_0[12]"),
}
PATIENT = 10
FOLDER = Path(__file__).with_name("champions")


def mean_gaps(problem, files, designs, **settings):
    """A column for each design, and a row for each instance."""
    champion = named_designs(problem).get("champion", FOLDER / f"{problem}.design")
    designs = [champion if name == "champion" else name for name in designs]
    table = heursmith.compare(problem, files, designs, **settings).by_instance
    table["design"] = table.design.replace(problem, "champion")
    return table.pivot(index="instance", columns="design", values="mean_gap")


def judge(problem, options):
    settings = tomllib.loads((FOLDER / f"{problem}.toml").read_text())
    paper, patterns = CASES[problem]
    files = [f for p in patterns.split() for f in sorted((options.data / problem).glob(f"{p}.*"))]
    instances = [heursmith.read(problem, file) for file in files]
    shared = {"workers": options.workers, "work": settings["work"]}
    written = [name for name in named_designs(problem) if name != "champion"]
    # The rivals are chosen on one seed, and then meet the champion on others.
    screened = mean_gaps(problem, instances, written, seeds=1, seed=100, **shared).mean()
    rivals = list(screened.nsmallest(2).index)
    for factor, seeds in ((1, options.seeds), (PATIENT, 1)):
        shared["work"] = factor * settings["work"]
        designs = list(dict.fromkeys(["champion", *rivals, "default", paper]))
        gaps = mean_gaps(problem, instances, designs, seeds=seeds, **shared)
        means = gaps.mean()
        best = means.drop("champion").idxmin()
        less, p = (
            1 - means["champion"] / means[best],
            stats.wilcoxon(gaps.champion, gaps[best]).pvalue,
        )
        figures = ", ".join(f"{name} {means[name]:.2f}%" for name in designs)
        claim = (
            f"{problem}, {len(files)} instances, work {shared['work']:g}: {figures};"
            f" {less:.0%} less gap than {best}, p = {p:.2g}"
        )
        if factor == 1:
            verdict(f"{claim} (target 20%, p < 0.05)", less >= 0.2 and p < 0.05)
        else:
            print(f"       {claim}")
        rivals = [best]


def main():
    options = arguments(__doc__, problems=list(CASES), seeds=4, workers=1)
    for problem in options.problems:
        judge(problem, options)


if __name__ == "__main__":
    main()
