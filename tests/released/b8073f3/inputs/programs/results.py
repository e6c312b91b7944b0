"""Reads tables, steers a run, and uses each attribute of what the calls return."""

import json
import subprocess
import sys

import pandas as pd

import heursmith

plan = heursmith.read("jobshop", "inputs/tables/plan.csv", layout="operations")
assert (plan.name, plan.size) == ("plan", 4) and plan.summary and len(plan.notes) == 0
assert heursmith.read("jobshop", pd.read_csv("inputs/tables/plan.csv")).fingerprint == plan.fingerprint
second = heursmith.read("jobshop", "inputs/tables/two-shops.txt", pick=2)
assert heursmith.read("jobshop", "inputs/tables/two-shops.txt", pick="large").size == second.size == 6

heard = []
cities = heursmith.generate("tsp", size=12)
first = heursmith.solve("tsp", cities, "sge", work=0.0002, callback=heard.append)
assert isinstance(heard[-1], heursmith.BestSoFar)
assert heard[-1].objective == first.objective and heard[-1].seconds >= 0
assert first.feasible and first.violation is None and first.workers is None
assert heursmith.solve("tsp", cities, "sge", time=1e6, callback=lambda best: True).objective
assert heursmith.solve("tsp", cities, "sge", time=1e6, target=first.objective * 9).objective
for start in (first, first.solution):
    again = heursmith.solve("tsp", cities, "sge", iterations=1, start_from=start, workers=2)
    assert again.objective <= first.objective and again.workers == 2

study = heursmith.Study("stored/finished")
assert study.time_factor.keys() >= {"factor", "low", "high", "pairs", "tried"}
assert study.as_dict().keys() >= json.load(open("stored/study.json")).keys()
for table, columns in {
    "designs": "text origin mother father choices",
    "instances": "role name size fingerprint",
    "results": "phase design instance seed objective work seconds failure epoch share",
    "elites": "runs place design epoch",
    "epochs": "version code earlier_runs elites retried ending",
    "verdict": "baseline gain low high pairs unit",
}.items():
    assert set(getattr(study, table).columns) >= set(columns.split()), table

heursmith.export("tsp", "sge", "arrays_only.py", arrays=True)
heursmith.export("tsp", "sge", "solver.py")
program = """
import arrays_only, numpy, solver
square = numpy.array([[0, 0], [0, 3], [4, 3], [4, 0]])
first = arrays_only.solve(square, seed=1, work=0.0002)
assert first.objective == 14
again = solver.solve(square, iterations=1, start_from=first.solution, workers=2, target=14)
assert again.objective == 14
"""
subprocess.run([sys.executable, "-c", program], check=True)
line = "solver.py inputs/tables/stops.csv --layout points --instance 1 --work 0.0002 --out a.json"
for more in ("", "--from a.json --workers 2 --target 1 --json"):
    subprocess.run([sys.executable, *line.split(), *more.split()], check=True)
assert heursmith.check("tsp", "inputs/tables/stops.csv", "a.json", pick=1, layout="points") == 140
