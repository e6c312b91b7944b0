"""What holds for every design: named, or sampled from a shipped grammar."""

import pytest

import heursmith
from heursmith.evaluators.language.sources import load_design
from heursmith.grammars.shipped import named_designs
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS

WORK = 0.002


@pytest.mark.parametrize(
    ("name", "grammar"),
    [*((p, None) for p in PROBLEMS), ("tsp", "ge-adea"), ("tsp", "permutation")],
)
def test_every_problem_keeps_the_contract_with_its_grammar(name, grammar):
    assert heursmith.check_problem(name, grammar=grammar, samples=60 if grammar else 300) == []


@pytest.mark.parametrize(("name", "design"), [(p, d) for p in PROBLEMS for d in named_designs(p)])
def test_named_designs_keep_a_budget_of_iterations(name, design):
    assert (
        heursmith.solve(name, heursmith.generate(name, size=4), design, iterations=3).iterations
        <= 3
    )


@pytest.mark.parametrize("design", named_designs("tsp"))
def test_named_designs_where_cities_coincide_or_lie_in_line(design):
    same = heursmith.solve("tsp", [[7, 7]] * 20, design, work=WORK)
    in_line = heursmith.solve("tsp", [[x % 10, 0] for x in range(30)], design, work=10 * WORK)
    assert same.objective == 0
    assert 18 <= in_line.objective <= 36


@pytest.mark.parametrize("name", [p for p in PROBLEMS if "champion" in named_designs(p)])
def test_a_default_that_chooses_by_budget_holds_the_champion_and_a_named_design(name):
    texts = {d: load_design(find_problem(name), d).text for d in named_designs(name)}
    short, long = load_design(find_problem(name), "default").branches()
    assert short.text == texts["champion"]
    assert long.text in texts.values()
