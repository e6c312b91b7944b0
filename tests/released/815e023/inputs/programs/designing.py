"""Designs, stops, resumes, reports and compares."""

import heursmith

train = [heursmith.generate("tsp", size=12, seed=seed) for seed in range(2)]
settings = {"train": train, "grammar": "inputs/grammars/narrow.bnf", "runs": 60, "workers": 1}


def press_ctrl_c(share, note):
    if share > 0.6:
        raise KeyboardInterrupt


try:
    heursmith.design("tsp", **settings, iterations=3, out="run", progress=press_ctrl_c)
except heursmith.Interrupted as stop:
    assert isinstance(stop, KeyboardInterrupt)
    assert stop.result.design and not stop.result.finished
else:
    raise AssertionError("the study was not interrupted")

study = heursmith.design(train=train, out="run", resume=True)
assert isinstance(study, heursmith.Study)
assert study.finished and study.conclusion and study.solver.is_file()
assert study.as_dict()["design"] == study.design
assert heursmith.report(study.folder, runs=8, workers=1, progress=lambda share, note: None).is_file()

comparison = heursmith.compare(
    "tsp",
    train,
    [study.folder / "best.design", "sge", "ea(population=4)"],
    seeds=3,
    seed=1,
    work=0.0002,
    workers=1,
    progress=lambda share, note: None,
)
assert isinstance(comparison, heursmith.Comparison)
assert comparison.unit == "runs"
assert comparison.friedman_p is None or 0 <= comparison.friedman_p <= 1
assert (len(comparison.results), len(comparison.by_instance), len(comparison.summary)) == (18, 6, 3)
assert (len(comparison.wilcoxon), len(comparison.t_tests)) == (3, 6)
assert comparison.as_dict()["unit"] == "runs"
