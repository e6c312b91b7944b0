"""Runs an operator of one's own of each kind."""

import heursmith

heursmith.load_plugin("inputs/examples/kinds.py")
for problem, design in (
    ("path", "annealing(rotate)"),
    ("path", "ils(rebuild(random, keep))"),
    ("groups", "ea(start=together, crossover=father, mutation=alone, population=4)"),
    ("groups", "ils(rebuild(first_list(repeat=0), cheaper_end), improve=annealing(turn_round, sweeps=1))"),
    ("corner", "penalised(ea(mutation=halve), weight=feasibility_rule(target=0.1))"),
):
    instance = heursmith.generate(problem, size=6)
    result = heursmith.solve(problem, instance, design, work=0.0002)
    assert result.feasible or result.violation > 0
    assert not result.feasible or heursmith.check(problem, instance, result) == result.objective
