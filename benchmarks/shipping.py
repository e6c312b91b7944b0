"""What a user of a solver meets: its length, and what a second worker gains."""

import statistics
import tempfile
from pathlib import Path

from common import arguments, best_known, gap, verdict
from scipy import stats

import heursmith

EXAMPLES = Path(__file__).parents[1] / "examples"
PLUGINS = {"max-cut": "max_cut.py", "home-care": "home_care.py"}
INSTANCES = {
    "jobshop": "ta11 ta12 ta21 ta22 ta31 ta32 ta41 ta42",
    "tsp": "dsj1000 pr1002 u1060 d1291",
}


def file_lines(folder, problem, design, arrays):
    text = heursmith.export(problem, design, folder / "solver.py", arrays=arrays).read_text()
    print(f"{problem}{', --arrays' * arrays}: {len(text.splitlines()):,} lines")
    for title, *rest in map(str.splitlines, text.split("\n# Part ")[1:]):
        print(f"  {len(rest):5}  {title}")


def package_lines(folder, problem):
    plugin = PLUGINS.get(problem)
    files = [f for f in heursmith.export(problem, package=folder).rglob("*") if f.is_file()]
    texts = [f for f in files if f.name != plugin and f.suffix not in (".gz", ".xlsx")]
    counts = {f: f.read_bytes().count(b"\n") for f in texts}
    shared = sum(n for f, n in counts.items() if "_runtime" in f.parts and f.suffix == ".py")
    own = sum(n for f, n in counts.items() if "_runtime" not in f.parts)
    verdict(f"{problem}'s package: {own} lines to review, and {shared:,} in _runtime", own <= 600)


def lines(options):
    for plugin in PLUGINS.values():
        heursmith.load_plugin(EXAMPLES / plugin)
    with tempfile.TemporaryDirectory() as folder:
        for arrays in (False, True):
            file_lines(Path(folder), "tsp", "local_search(two_opt)", arrays)
        for problem in PLUGINS:
            file_lines(Path(folder), problem, None, False)
        for problem in ("tsp", "print-shop", *PLUGINS):
            package_lines(Path(folder, problem), problem)


def workers(options):
    for problem, names in INSTANCES.items():
        best, runs = best_known(problem), {1: [], 2: []}
        for name in names.split():
            instance = heursmith.read(problem, next((options.data / problem).glob(f"{name}.*")))
            for seed in range(24 // len(names.split())):
                for count, results in runs.items():
                    result = heursmith.solve(problem, instance, time=0.5, seed=seed, workers=count)
                    results.append(gap(result.objective, best[name]))
        one, two = map(statistics.fmean, runs.values())
        p = stats.ttest_rel(*runs.values()).pvalue
        claim = f"{problem}, 0.5 s: {one:.2f}% with one worker, {two:.2f}% with two (p = {p:.2g})"
        verdict(claim, two < one and p < 0.05)


def main():
    parts = {part.__name__: part for part in (lines, workers)}
    options = arguments(__doc__, parts=list(parts))
    for part in options.parts:
        parts[part](options)


if __name__ == "__main__":
    main()
