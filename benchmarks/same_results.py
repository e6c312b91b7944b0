"""Do two installs give the same solutions and the same winner for fixed seeds?

    OLD/python benchmarks/same_results.py > old.json
    NEW/python benchmarks/same_results.py old.json

It uses the public interface alone, so it runs on any release. A refactoring must change nothing.
"""

import hashlib
import json
import sys
import tempfile
from pathlib import Path

import heursmith

DESIGNS = {
    "tsp": ("default", "ils-eax", "alns", "mmas", "brkga", "tabu", "rl-sa"),
    "jobshop": ("default", "memetic", "tabu-de"),
    "flexible-jobshop": ("default", "ils"),
    "print-shop": ("default",),
    "tmdsp": ("default", "negotiation"),
    "common-server": ("default",),
    "blocking-jobshop": ("default",),
    "flowshop": ("default", "tabu"),
}


def outcomes() -> dict[str, str]:
    found = {}
    for problem, designs in DESIGNS.items():
        instance = heursmith.generate(problem, seed=1)
        for design in designs:
            for seed in range(3):
                result = heursmith.solve(problem, instance, design, seed=seed, work=0.05)
                text = json.dumps([result.solution, result.work, result.iterations])
                found[f"{problem} {design} {seed}"] = hashlib.sha256(text.encode()).hexdigest()
    for method in ("niches", "racing", "classic", "random"):
        with tempfile.TemporaryDirectory() as folder:
            study = heursmith.design(
                "tsp", grammar="ge-adea", method=method, size=30, work=0.002, runs=800, out=folder
            )
            found[f"{method} study"] = f"{study.design} {study.conclusion}"
    return found


if __name__ == "__main__":
    now = outcomes()
    if len(sys.argv) == 1:
        print(json.dumps(now, indent=1))
    else:
        before = json.loads(Path(sys.argv[1]).read_text())
        differing = [name for name in before if before[name] != now.get(name)]
        print(f"{len(before) - len(differing)} of {len(before)} are the same", *differing, sep="\n")
        sys.exit(bool(differing))
