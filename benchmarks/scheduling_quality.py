"""The defaults for flow shop, common server and blocking job shop, and what `--exact` proves."""

import statistics

from common import Suite, arguments, gap, verdict

import heursmith

BLOCKING = "blocking-jobshop"
LAWRENCE = [f"la{number:02}" for number in (*range(1, 6), *range(16, 21))]
# Far more than the paper's ILS needs to end by itself.
FULL_RUN_SECONDS = 3600


def flowshop(options):
    suite = Suite(options, "flowshop")
    found = suite.mean_gap(sorted(suite.best), 10)
    verdict(f"flow shop: mean gap {found:.2f}% (target 0.3)", found <= 0.3)


def server(options):
    suite = Suite(options, "common-server")
    found = suite.objectives(["example12"], 10)["example12"]
    verdict(f"example12: {found} (target 271)", found == 271)
    for seed in options.instances:
        instance = heursmith.generate(suite.problem, size=100, machines=10, seed=seed)
        ours = heursmith.solve(suite.problem, instance, time=10 * options.scale)
        theirs = heursmith.solve(suite.problem, instance, "ils", time=FULL_RUN_SECONDS)
        verdict(
            f"{instance.name}: {ours.objective}; ils {theirs.objective} in {theirs.seconds:.0f} s",
            ours.objective <= theirs.objective,
        )


def lawrence(options):
    """CP-SAT starts from `psa`, so that its values owe nothing to the default."""
    gaps = []
    for name in LAWRENCE:
        instance = heursmith.generate(BLOCKING, base=options.data / "jobshop" / f"{name}.txt")
        ours = heursmith.solve(BLOCKING, instance, time=10 * options.scale).objective
        exact = heursmith.solve(BLOCKING, instance, "psa", exact=True, time=options.proof_seconds)
        print(f"  {name}: {ours}; CP-SAT {exact.objective}, bound {exact.bound}")
        gaps += [gap(ours, exact.objective)] * exact.optimal
    mean = statistics.fmean(gaps or [float("nan")])
    verdict(
        f"blocking: mean gap {mean:.2f}% to the {len(gaps)} proved optima (target 1, to all 10)",
        mean <= 1 and len(gaps) == len(LAWRENCE),
    )


def blocking(options):
    for seed in options.instances:
        instance = heursmith.generate(BLOCKING, size=30, machines=10, seed=seed)
        ours, psa, exact = (
            heursmith.solve(BLOCKING, instance, time=30 * options.scale, **way).objective
            for way in ({}, {"design": "psa"}, {"design": "psa", "exact": True})
        )
        verdict(f"{instance.name}: {ours}; psa {psa}, CP-SAT {exact}", ours < min(psa, exact))


def proofs(options):
    for problem, wanted in (
        ("common-server", lambda name: True),
        ("print-shop", lambda name: name.startswith("sops") and int(name[4:]) <= 20),
        ("tmdsp", lambda name: name.startswith("sy_tight_j20")),
    ):
        suite, seconds = Suite(options, problem), []
        for name in (names := list(filter(wanted, suite.best))):
            found = heursmith.solve(
                problem, suite.read(name), exact=True, time=options.proof_seconds
            )
            if found.optimal and found.objective == suite.best[name]:
                seconds.append(found.seconds)
            else:
                print(f"  {name}: {found.objective}, bound {found.bound}, not {suite.best[name]}")
        verdict(
            f"{problem}: {len(seconds)} of {len(names)} published optima proved, the slowest in"
            f" {max(seconds, default=0):.1f} s",
            0 < len(seconds) == len(names),
        )


def main():
    parts = {part.__name__: part for part in (flowshop, server, blocking, lawrence, proofs)}
    options = arguments(
        __doc__, parts=list(parts), instances=[11, 12, 13], proof_seconds=60.0, **Suite.OPTIONS
    )
    for part in options.parts:
        parts[part](options)


if __name__ == "__main__":
    main()
