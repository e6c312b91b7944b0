"""Loads plugins, and solves and checks their problems."""

import heursmith

jobs = heursmith.load_plugin("inputs/plugins/jobs.py")
assert heursmith.load_plugin(jobs) is jobs
data = jobs.jobs_of([2, 1], [1.0, 1.0])
result = heursmith.solve("weighted-completion", data, "smith", iterations=1)
assert (result.solution, result.objective) == ({"order": [1, 0]}, 5.625)
assert {"by_ratio", "block_swap", "fitter", "fading"} <= set(
    heursmith.catalogue("weighted-completion").name
)
assert (
    heursmith.check_problem(
        "weighted-completion", ["inputs/jobs.txt"], grammar="inputs/grammars/jobs.bnf", samples=4
    )
    == []
)

targets = heursmith.load_plugin("inputs/plugins/targets.py")
data = targets.Targets(at=[0.25, 0.5])
result = heursmith.solve("targets", data, work=0.0002)
assert len(result.solution["keys"]) == 2
assert heursmith.check("targets", data, {"keys": [0.25, 0.0]}) == 0.25

machines = heursmith.load_plugin("inputs/plugins/uniform_machines.py")
shop = machines.generate(6, 0)
result = heursmith.solve("uniform-machines", shop, "lpt-and-swap", iterations=1)
assert heursmith.check("uniform-machines", shop, result) == result.objective
