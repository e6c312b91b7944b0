import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heursmith.generator.formula_variation import FormulaVariation
from heursmith.generator.genome import Coding, Genome
from heursmith.generator.mapper import Mapper
from heursmith.generator.pruning import prunings
from heursmith.generator.reverse import find_derivation, replay
from heursmith.generator.sampling import grow_tree
from heursmith.generator.settings import SearchSettings
from heursmith.generator.trees import height
from heursmith.generator.variation import SubtreeVariation
from heursmith.grammars.loader import load_grammar

SUMS = load_grammar("<e> ::= <e>+<v> | (<e>*<e>) | <v>\n<v> ::= x | y | 1..9")


def variation_for(grammar, rng, depth, kind=SubtreeVariation, codon_values=256):
    return kind(Coding(Mapper(grammar, 3, depth, codon_values), rng), SearchSettings(), rng)


def mutants(grammar, tree, count):
    variation = variation_for(grammar, random.Random(0), 5)
    for _ in range(count):
        genome = variation.coding.genome_of(tree)
        variation.choose_anew(genome)
        yield variation.coding.mapper.text(genome)


@pytest.mark.parametrize("kind", [SubtreeVariation, FormulaVariation])
@given(rng=st.randoms(use_true_random=True), codon_values=st.sampled_from([4, 256]))
def test_a_childs_codons_map_to_its_tree_within_the_depth(kind, rng, codon_values):
    variation = variation_for(SUMS, rng, 6, kind, codon_values)
    child, _ = variation.mate(variation.individual(), variation.individual())
    assert variation.coding.mapper.derive(child) == child.tree
    (child,) = variation.mutate(child)
    assert variation.coding.mapper.derive(child) == child.tree
    assert height(child.tree) <= 6


def test_a_graft_changes_one_slice_of_a_genome_that_wraps():
    grammar = load_grammar("<s> ::= <d><d><d><d>\n<d> ::= 0..9")
    coding, genome = variation_for(grammar, random.Random(0), 5).coding, Genome([11, 22])
    digit = coding.tree_of(genome).children[2]
    coding.graft(genome, (2,), replay(digit.rule, iter([0, 7])))
    assert coding.mapper.text(genome) == "1272"
    assert (genome[:2], genome[3:]) == ([11, 22], [22])


@pytest.mark.parametrize("rule", ["0..100", " | ".join(map(str, range(101)))])
def test_numbers_take_small_steps(rule):
    grammar = load_grammar(f"<n> ::= {rule}")
    tree = find_derivation(
        grammar, lambda text, done: "50".startswith(text) and done == (text == "50"), ["50"]
    )
    steps = sorted(abs(int(text) - 50) for text in mutants(grammar, tree, 200))
    assert steps[0] == 1
    assert steps[100] < 15


def test_another_alternative_keeps_the_parts_that_it_shares():
    grammar = load_grammar("<s> ::= a<p> | b<q>\n<q> ::= <p>!\n<p> ::= 0..999")
    tree = replay(grammar.start, iter([0, 0, 123]))
    assert Counter(mutants(grammar, tree, 50)).most_common(1)[0][0] == "b123!"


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
