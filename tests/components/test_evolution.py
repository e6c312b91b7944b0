import itertools

import numpy as np
import pytest
from support import floats, is_permutation, new_model, part, status_of

import heursmith
from heursmith.components.core.members import new_population
from heursmith.components.search.population.parents import Parents
from heursmith.components.search.population.replacement import Replacement
from heursmith.components.search.templates.search import Search


def test_a_tournament_of_two_picks_by_rank():
    parents, costs = part("tournament(size=2)", Parents), floats([3, 1, 2])
    shares = np.bincount([parents.choose(costs, 0) for _ in range(9000)]) / 9000
    assert shares == pytest.approx([1 / 9, 5 / 9, 3 / 9], abs=0.02)


@pytest.mark.parametrize(
    ("children", "survivors"), [([6, 9, 5], [6, 2, 5]), ([6, 9, 2], [6, 9, 2])]
)
def test_the_elite_replaces_the_worst_child_unless_it_is_matched(children, survivors):
    replacement = part("generational", Replacement)
    members = new_population(replacement.model, 3)
    members.costs[:] = [4, 2, 7, *children]
    replacement.close(status_of(replacement), members, 0, 3)
    assert members.costs[:3].tolist() == survivors


def test_members_stay_valid_and_keep_true_costs():
    text = "ea(population=9, crossover=adaptive([ox, pmx, cx]), mutation=shift, mutation_rate=0.5)"
    ea = part(text, Search, new_model(15))
    ea.search(1.0, 20)
    members = ea.members
    for slot in range(9):
        genes = members.genes[members.rows[slot]]
        assert is_permutation(genes)
        assert members.costs[slot] == ea.model.evaluate(genes)
    assert ea.model.cost == members.costs[:9].min() == ea.model.evaluate(ea.model.genes)


def test_the_ea_finds_the_optimum_of_eight_cities():
    model = new_model(8, seed=3)
    tours = (np.array([0, *rest], np.int32) for rest in itertools.permutations(range(1, 8)))
    result = heursmith.solve("tsp", model.instance, "alg2", iterations=200)
    assert result.objective == min(map(model.evaluate, tours))
