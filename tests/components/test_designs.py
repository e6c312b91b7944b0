"""What holds for every design: named, or sampled from a shipped grammar."""

import random

import pytest

import heursmith
from heursmith.components.clock import Alarm
from heursmith.evaluators.checker import check_design
from heursmith.evaluators.runtime import Budget, Run
from heursmith.generator.sampling import grow_tree
from heursmith.grammars.loader import load_grammar
from heursmith.grammars.shipped import named_designs, shipped_grammars
from heursmith.problems.problem import PROBLEMS, find_problem
from heursmith.studies.inputs import load_design

SIZES = (1, 2, 3, 4, 5, 6, 8, 13, 40)
WORK = 0.002


def assert_sound(problem, design, size, seed, budget):
    """The solution is valid, the search knows its true cost, and the budget is kept."""
    kind = problem.kinds[seed % len(problem.kinds)]
    run = Run(
        problem.rules,
        design.lower(),
        problem.generate(kind, size, seed, None),
        seed,
        budget,
        Alarm(),
    )
    run.go()
    result, where = run.result(design.text, 0), f"{design.text} on size {size}, seed {seed}"
    assert result.objective == run.search.model.cost, where
    assert budget.work is None or result.work < 1.25 * budget.work, where
    assert budget.iterations is None or result.iterations <= budget.iterations, where


@pytest.mark.parametrize("name", shipped_grammars())
def test_samples_of_a_shipped_grammar_compile_and_keep_their_budget(name):
    problem = find_problem(name if name in PROBLEMS else "tsp")
    grammar, rng = load_grammar(name), random.Random(0)
    for seed in range(100 if name == "ge-adea" else 450):
        design = check_design(grow_tree(grammar.start, 12, rng).text, problem)
        assert check_design(design.text, problem).text == design.text
        assert_sound(problem, design, SIZES[seed % len(SIZES)], seed, Budget(work=WORK))


@pytest.mark.parametrize(("name", "design"), [(p, d) for p in PROBLEMS for d in named_designs(p)])
def test_named_designs_on_every_size(name, design):
    problem = find_problem(name)
    for size in SIZES:
        assert_sound(problem, load_design(problem, design), size, size, Budget(work=WORK))
    assert_sound(problem, load_design(problem, design), 5, 0, Budget(iterations=3))


@pytest.mark.parametrize("design", named_designs("tsp"))
def test_named_designs_where_cities_coincide_or_lie_in_line(design):
    same = heursmith.solve("tsp", [[7, 7]] * 20, design, work=WORK)
    in_line = heursmith.solve("tsp", [[x % 10, 0] for x in range(30)], design, work=10 * WORK)
    assert same.objective == 0
    assert 18 <= in_line.objective <= 36
