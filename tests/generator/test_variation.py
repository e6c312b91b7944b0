import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heursmith.generator.pruning import prunings
from heursmith.generator.reverse import find_derivation, replay
from heursmith.generator.sampling import grow_tree
from heursmith.generator.variation import TreeBreeder, height
from heursmith.grammars.loader import load_grammar

SUMS = load_grammar("<e> ::= <e>+<v> | (<e>*<e>) | <v>\n<v> ::= x | y | 1..9")


@given(st.randoms(use_true_random=True))
def test_children_are_derivations_within_the_depth(rng):
    mother, father = (grow_tree(SUMS.start, 6, rng) for _ in range(2))
    child, _ = TreeBreeder(rng, 6).breed(mother, father)
    assert replay(SUMS.start, iter(child.choices())) == child
    assert height(child) <= 6


@pytest.mark.parametrize("rule", ["0..100", " | ".join(map(str, range(101)))])
def test_numbers_take_small_steps(rule):
    grammar, breeder = load_grammar(f"<n> ::= {rule}"), TreeBreeder(random.Random(0), 5)
    tree = find_derivation(
        grammar, lambda text, done: "50".startswith(text) and done == (text == "50"), ["50"]
    )
    steps = sorted(abs(int(breeder.mutate(tree).text) - 50) for _ in range(200))
    assert steps[0] == 1
    assert steps[100] < 15


def test_another_alternative_keeps_the_parts_that_it_shares():
    grammar = load_grammar("<s> ::= a<p> | b<q>\n<q> ::= <p>!\n<p> ::= 0..999")
    tree, breeder = replay(grammar.start, iter([0, 0, 123])), TreeBreeder(random.Random(0), 5)
    assert Counter(breeder.mutate(tree).text for _ in range(50)).most_common(1)[0][0] == "b123!"


@given(st.randoms(use_true_random=True))
def test_a_text_maps_back_even_with_left_recursion(rng):
    wanted = grow_tree(SUMS.start, 4, rng).text

    def fits(text, finished):
        return text == wanted if finished else wanted.startswith(text)

    assert find_derivation(SUMS, fits, "123456789", depth=4).text == wanted


@given(st.randoms(use_true_random=True))
def test_prunings_are_shorter_derivations(rng):
    tree = grow_tree(SUMS.start, 5, rng)
    for pruned in prunings(tree):
        assert replay(SUMS.start, iter(pruned.choices())) == pruned
        assert len(pruned.text) < len(tree.text)
