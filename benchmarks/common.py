"""What the benchmarks share."""

import argparse
import csv
import json
import os
import platform
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import MappingProxyType

HEURSMITH = [sys.executable, "-m", "heursmith"]
# The public instances, each with its best known value and where that is from.
LISTING = Path(__file__).with_name("instances.csv")
EXAMPLES = {
    file.stem.replace("_", "-"): file
    for file in (Path(__file__).parents[1] / "examples").glob("*.py")
}


def arguments(description, **options):
    """Parses the data folder and the given options, whose values are their defaults."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    for name, default in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(default, list):
            parser.add_argument(flag, nargs="*", default=default, type=type(default[0]))
        else:
            parser.add_argument(flag, default=default, type=type(default))
    parsed = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    return parsed


def best_known(folder):
    with LISTING.open() as file:
        rows = [row for row in csv.DictReader(file) if row["folder"] == folder]
    # A file of several instances has a row for each, such as 5.250.txt:2.
    return {re.sub(r"\.[a-z]+(\.bz2)?(?=:|$)", "", r["file"]): float(r["best_known"]) for r in rows}


def gap(objective, reference):
    return 100 * (objective - reference) / reference


def measured(command, check=True, **options):
    """Runs a command. Returns its output, its seconds, and its peak memory in MB."""
    began = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, text=True, **options
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status and check:
        raise RuntimeError(f"{command} failed")
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def verdict(claim, holds):
    print(f"{'met   ' if holds else 'MISSED'} {claim}")


class Suite:
    """Solves public instances by name, through the command line.

    `scale` shortens all time limits for a quick look, and `jobs` runs several instances at once.
    """

    OPTIONS = MappingProxyType({"scale": 1.0, "jobs": 1, "seed": 0})

    def __init__(self, options, problem):
        self.options, self.problem = options, problem
        self.best = best_known(problem)

    def file(self, name):
        return next((self.options.data / self.problem).glob(f"{name}.*"))

    def read(self, name):
        import heursmith

        return heursmith.read(self.problem, self.file(name))

    def map(self, function, items):
        with ThreadPoolExecutor(self.options.jobs) as pool:
            return list(pool.map(function, items))

    def solve(self, name, seconds, design):
        command = [*HEURSMITH, "solve", self.problem, self.file(name), "--design", design, "--json"]
        output, _, _ = measured(
            [*command, "--time", seconds * self.options.scale, "--seed", self.options.seed]
        )
        return json.loads(output)

    def objectives(self, names, seconds, design="default"):
        results = self.map(lambda name: self.solve(name, seconds, design), names)
        found = {name: result["objective"] for name, result in zip(names, results, strict=True)}
        print(
            f"  {design}:",
            ", ".join(f"{n} {v} ({gap(v, self.best[n]):+.2f}%)" for n, v in found.items()),
        )
        return found

    def mean_gap(self, names, seconds, design="default"):
        found = self.objectives(names, seconds, design)
        return statistics.fmean(gap(value, self.best[name]) for name, value in found.items())
