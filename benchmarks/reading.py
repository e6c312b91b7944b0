"""Reading time at a usual size and at ten times that, for each layout.

python benchmarks/reading.py [--operations 20000] [--repeats 3]
"""

import argparse
import io
import os
import platform
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import heursmith
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import load_instances

MACHINES = 20


def lines(*rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def workbook(frame):
    data = io.BytesIO()
    frame.to_excel(data, index=False)
    return data.getvalue()


def generated(problem, size, **options):
    return find_problem(problem).instance_text(heursmith.generate(problem, size=size, **options))


def samples(operations):
    """The problem, the layout, and the content of a file or a DataFrame."""
    jobs, rng = operations // MACHINES, np.random.default_rng(0)
    times = rng.integers(1, 100, (jobs, MACHINES))
    routes = rng.permuted(np.tile(np.arange(MACHINES), (jobs, 1)), axis=1)
    pairs = np.stack([routes, times], axis=2).reshape(jobs, -1)
    counts, names = [jobs, MACHINES], [f"Order {job}" for job in range(jobs)]
    table = pd.DataFrame(
        {
            "Order": np.repeat(names, MACHINES),
            "Seq": np.tile(np.arange(MACHINES), jobs),
            "Machine": [f"Cell {machine}" for machine in routes.flat],
            "Hours": times.ravel() / 4,
        }
    ).sample(frac=1, random_state=0)
    yield "jobshop", "pairs", lines(counts, *pairs)
    yield "jobshop", "pairs with end marks", lines(counts, *([*row, -1, -1] for row in pairs))
    yield "jobshop", "Taillard's matrices", lines(counts, *times, *routes + 1)
    several = [lines([10, MACHINES], *part) for part in np.split(pairs, jobs // 10)]
    yield "jobshop", "instances of 10 jobs", "".join(f"instance a\n{text}" for text in several)
    yield "jobshop", "the same with no text between", "".join(several)
    yield "jobshop", "CSV", table.to_csv(index=False)
    yield "jobshop", "CSV with decimal commas", table.to_csv(sep=";", decimal=",")
    yield "jobshop", "workbook", workbook(table)
    yield "jobshop", "DataFrame", table
    yield "blocking-jobshop", "pairs with dates", lines(counts, *pairs, ["due:", *times.sum(1)])
    choices = pd.concat([table, table.assign(Machine="Spare")])
    yield "flexible-jobshop", "CSV", choices.to_csv(index=False)
    for layout, kind in (("Brandimarte's", "chains"), ("Birgin's", "graphs")):
        yield (
            "flexible-jobshop",
            layout,
            generated("flexible-jobshop", jobs, kind=kind, machines=10),
        )
    yield "flowshop", "Taillard's matrix", lines(counts, *times.T)
    yield "flowshop", "CSV", pd.DataFrame(times / 4, names).add_prefix("M").to_csv()
    yield "print-shop", "JSON", generated("print-shop", jobs // 10, machines=10)
    yield "common-server", "JSON", generated("common-server", round((2 * operations) ** 0.5))
    yield "tmdsp", "sections", generated("tmdsp", jobs // 10, machines=10)
    points = pd.DataFrame(rng.random((operations, 2)), columns=["x", "y"])
    yield "tsp", "CSV of points", points.to_csv(index=False)
    yield "tsp", "TSPLIB", generated("tsp", operations)


def seconds(problem, content, folder, repeats):
    """The least processor time, which other work on the machine disturbs least."""
    source = content
    if not isinstance(content, pd.DataFrame):
        source = Path(folder, "instance")
        source.write_bytes(content if isinstance(content, bytes) else content.encode())
    spans = []
    for _ in range(repeats):
        began = time.process_time()
        load_instances(find_problem(problem), [source])
        spans.append(time.process_time() - began)
    return min(spans)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=20_000, help="a multiple of 200")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print("| Problem | Layout | Seconds | At ten times the size | Growth for each byte or row |")
    print("|---|---|---|---|---|")
    usual, large = samples(options.operations), samples(10 * options.operations)
    with tempfile.TemporaryDirectory() as folder:
        for (problem, layout, small), (_, _, big) in zip(usual, large, strict=True):
            short, long = (seconds(problem, c, folder, options.repeats) for c in (small, big))
            growth = long / len(big) / (short / len(small))
            print(f"| {problem} | {layout} | {short:.3f} | {long:.2f} | {growth:.2f} |", flush=True)


if __name__ == "__main__":
    main()
