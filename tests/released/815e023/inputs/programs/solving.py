"""Reads, solves, checks and exports."""

import json
from pathlib import Path

import numpy as np

import heursmith

DESIGN = "ea(population=4, mutation=two_opt)"
cities = np.array([[0, 0], [0, 3], [4, 3], [4, 0]])
distances = np.abs(cities[:, None] - cities).sum(axis=2)
for source in (cities, distances, {"points": cities, "metric": "MAN_2D"}, {"distances": distances}):
    assert heursmith.check("tsp", source, {"tour": [1, 2, 3, 4]}) == 14

instance = heursmith.read("tsp", "stored/results/tsp.tsp")
assert isinstance(instance, heursmith.Instance)
assert instance.name and instance.size == 12 and instance.fingerprint
assert heursmith.generate("tsp", size=9, kind="clustered", seed=2).size == 9
assert heursmith.generate("flowshop", size=4, machines=2).size == 4
assert heursmith.generate("flowshop", base=next(Path("stored/results").glob("flowshop.t*"))).size

for design in ("sge", DESIGN, Path("stored/finished/best.design")):
    for budget in ({"time": 0.01}, {"work": 0.0002}, {"iterations": 3}):
        result = heursmith.solve("tsp", instance, design=design, seed=5, **budget)
        assert isinstance(result, heursmith.Result)
        assert heursmith.check("tsp", instance, result) == result.objective
assert (result.problem, result.instance, result.seed) == ("tsp", instance.name, 5)
assert result.design.startswith("ea(") and result.iterations == 3
assert result.work > 0 and result.seconds >= 0
assert result.bound is None and not result.optimal
assert sorted(result.solution["tour"]) == list(range(1, 13))
assert result.as_dict().keys() >= json.loads(Path("stored/results/tsp.json").read_text()).keys()

try:
    heursmith.check("tsp", instance, result.as_dict() | {"objective": 1})
except heursmith.InfeasibleError:
    pass
else:
    raise AssertionError("a wrong objective passed")

Path("wrong.design").write_text("# A comment.\nea(populace=4)")
try:
    heursmith.solve("tsp", instance, "wrong.design")
except heursmith.InputError as error:
    assert "populace" in error.cause and "wrong.design" in str(error.source)
    assert error.line == 2 and error.column > 0
else:
    raise AssertionError("a wrong design passed")

assert heursmith.export("tsp", DESIGN, out="solver.py").is_file()
assert {"kind", "name", "help", "citation", "parameters", "problems"} <= set(
    heursmith.catalogue("tsp").columns
)
