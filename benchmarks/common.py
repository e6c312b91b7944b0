"""What the benchmarks share."""

import argparse
import csv
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

HEURSMITH = [sys.executable, "-m", "heursmith"]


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


def best_known(data, problem):
    with (data / "best_known.csv").open() as file:
        rows = csv.DictReader(file)
        return {r["instance"]: float(r["best_known"]) for r in rows if r["problem"] == problem}


def gap(objective, reference):
    return 100 * (objective - reference) / reference


def measured(command, **options):
    """Runs a command. Returns its output, its seconds, and its peak memory in MB."""
    began = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, text=True, **options
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def verdict(claim, holds):
    print(f"{'met   ' if holds else 'MISSED'} {claim}")
