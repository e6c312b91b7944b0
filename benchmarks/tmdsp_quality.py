"""The default TMDSP design on the published instances, and how it scales."""

import json
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

from common import HEURSMITH, Suite, arguments, gap, measured, verdict
from tmdsp_proofs import Relaxation, descend_with_skips

import heursmith

# The mean of the paper's average deviations for BRKGA (Tables C.13 and C.14), over instances 01 to
# 05 of its four groups of 50 jobs.
PAPER_BRKGA = statistics.fmean(
    [1.92, 0.12, 0, 1.40, 1.12, 0.34, 3.79, 2.32, 1.92, 2.21,
     0.68, 0.32, 0.05, 0, 2.46, 0, 0.03, 0, 0.08, 0]
)  # fmt: skip
PROOF_SECONDS = 35


def named(suite, part):
    return [name for name in suite.best if part in name]


def synthetic(suite):
    found = suite.objectives(named(suite, "_j20_"), 1)
    reached = sum(value <= suite.best[name] for name, value in found.items())
    verdict(f"20 jobs: {reached} of {len(found)} reach the published value", reached == len(found))
    mean = suite.mean_gap(named(suite, "_j50_"), 10)
    verdict(
        f"50 jobs: mean gap {mean:.2f}% (the paper's BRKGA: {PAPER_BRKGA:.2f})", mean <= PAPER_BRKGA
    )


def proofs(suite):
    """Whether the published values that the default misses on 50 jobs exist under our rules."""
    gaps, floors, outcomes = [], [], Counter()
    for name in named(suite, "_j50_"):
        instance, published = suite.read(name), int(suite.best[name])
        result = heursmith.solve(
            "tmdsp", instance, work=5 * suite.options.scale, seed=suite.options.seed
        )
        found, model = int(result.objective), Relaxation(instance, result.solution["makespan"])
        bound, outcome, skips = model.bound, "reached", ""
        if found > published:
            outcome = "unsettled"
            if model.rules_out(published, PROOF_SECONDS):
                bound, outcome = max(bound, published + 1), "impossible"
            cost = descend_with_skips(instance, result.solution["starts"], published)
            outcomes["reached with skips"] += cost <= published
            skips = f"; with skips {cost}"
        # No loose instance was proved optimal in such a time.
        if "tight" in name and model.rules_out(found - 1, PROOF_SECONDS):
            bound = found
        outcomes.update([outcome] + ["optimal"] * (bound == found))
        gaps.append(gap(found, published))
        floors.append(gap(bound, published))
        print(f"  {name}: {published} is {outcome}; found {found}, bound {bound}{skips}")
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
    print(f"mean gap {statistics.fmean(gaps):.2f}%; of the bounds, {statistics.fmean(floors):.2f}%")
    verdict("every published value is reached or impossible", not outcomes["unsettled"])


def fleets(suite):
    names = named(suite, "fu_")
    results = suite.map(lambda name: suite.solve(name, 60, "default"), names)
    gaps = [gap(result["objective"], suite.best[result["instance"]]) for result in results]
    for result, found in zip(results, gaps, strict=True):
        above = gap(result["objective"], result["solution"]["lower_bound"])
        print(f"  {result['instance']}: {found:+.2f}%, and {above:.1f}% above its lower bound")
    mean = statistics.fmean(gaps)
    verdict(
        f"mean {mean:+.2f}% (target -4), worst {max(gaps):+.2f}% (target +1)",
        mean <= -4 and max(gaps) <= 1,
    )


def brkga(suite):
    print(f"brkga: mean {suite.mean_gap(named(suite, 'fu_'), 60, 'brkga'):+.2f}%")


def loading(suite):
    seconds = []
    for name in named(suite, "fu_"):
        began = time.perf_counter()
        suite.read(name)
        seconds.append(time.perf_counter() - began)
    verdict(f"the slowest file loads in {max(seconds):.1f} s (target 3)", max(seconds) < 3)


def scale(suite):
    """The least work builds one schedule and stops, so the time is that to a first valid one."""
    for jobs, machines in ((3300, 1000), (33_000, 10_000)):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "fleet.dat")
            measured(
                [
                    *HEURSMITH,
                    "generate",
                    "tmdsp",
                    "--size",
                    jobs,
                    "--machines",
                    machines,
                    "--out",
                    file,
                ]
            )
            for budget in (("--work", 1e-6), ("--time", 30)):
                output, seconds, megabytes = measured(
                    [*HEURSMITH, "solve", "tmdsp", file, *budget, "--json"]
                )
                result = json.loads(output)
                above = gap(result["objective"], result["solution"]["lower_bound"])
                claim = (
                    f"{jobs:,} jobs, {budget}: {seconds:.1f} s in all, {megabytes:.0f} MB,"
                    f" {above:.1f}% above its bound"
                )
                verdict(claim, seconds < 60 and megabytes < 4000)


def main():
    parts = {part.__name__: part for part in (scale, loading, synthetic, proofs, fleets, brkga)}
    options = arguments(__doc__, parts=list(parts), **Suite.OPTIONS)
    for part in options.parts:
        parts[part](Suite(options, "tmdsp"))


if __name__ == "__main__":
    main()
