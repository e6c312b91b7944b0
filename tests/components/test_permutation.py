import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ints, is_permutation, new_model, part, status_of

from heursmith.components.core.rng import Rng, cut_points
from heursmith.components.search.variation import Crossover, Mutation

PARENTS = st.integers(1, 14).flatmap(lambda n: st.tuples(*[st.permutations(range(n))] * 2))
SEEDS = st.integers(0, 999)


def plain_ox(mother, father, low, high):
    rest = [gene for gene in father[high:] + father[:high] if gene not in mother[low:high]]
    tail = len(mother) - high
    return rest[tail:] + mother[low:high] + rest[:tail]


def plain_pmx(mother, father, low, high):
    mapping = dict(zip(mother[low:high], father[low:high], strict=True))

    def outside(gene):
        return outside(mapping[gene]) if gene in mapping else gene

    return [mother[i] if low <= i < high else outside(g) for i, g in enumerate(father)]


def crossed(name, mother, father, seed=0):
    operator = part(name, Crossover, new_model(len(mother), seed))
    cuts = cut_points(Rng(state=operator.rng.state), len(mother))
    child = ints([-1] * len(mother))
    operator.cross(status_of(operator), ints(mother), ints(father), child)
    return child.tolist(), cuts


@pytest.mark.parametrize(("name", "plain"), [("ox", plain_ox), ("pmx", plain_pmx)])
@given(PARENTS, SEEDS)
def test_crossovers_match_their_textbook_form(name, plain, parents, seed):
    child, cuts = crossed(name, *parents, seed)
    assert child == plain(*parents, *cuts)


def test_cycle_crossover_alternates_cycles():
    child, _ = crossed("cx", [0, 1, 2, 3, 4, 5, 6], [1, 0, 2, 4, 3, 6, 5])
    assert child == [0, 1, 2, 4, 3, 5, 6]


@given(PARENTS)
def test_cycle_crossover_keeps_positions(parents):
    child, _ = crossed("cx", *parents)
    assert is_permutation(child)
    assert all(gene in pair for gene, *pair in zip(child, *parents, strict=True))


def mutants(name, size):
    operator, found = part(name, Mutation, new_model(size)), set()
    status = status_of(operator)
    for _ in range(3000):
        genes = ints(range(size))
        operator.mutate(status, genes, 0.0)
        found.add(tuple(genes.tolist()))
    return found


def test_mutations_reach_exactly_their_neighbourhoods():
    base, pairs = tuple(range(5)), list(itertools.product(range(6), repeat=2))
    reversals = {base[:a] + base[a:b][::-1] + base[b:] for a, b in pairs if a <= b}
    without = [base[:a] + base[a + 1 :] for a in base]
    assert mutants("two_opt", 5) == reversals
    assert mutants("shift", 5) == {(*without[a][:b], a, *without[a][b:]) for a, b in pairs if a < 5}
    assert mutants("sublist", 4) == set(itertools.permutations(range(4)))
