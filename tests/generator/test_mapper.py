import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heursmith.generator.mapper import Mapper
from heursmith.generator.sampling import grow_tree
from heursmith.grammars.loader import load_grammar

SUMS = load_grammar("<e> ::= (<e><o><e>) | <v>\n<o> ::= +\n<v> ::= x | y | 1..1000")


def height(tree):
    return 0 if tree.rule.numbers else 1 + max(map(height, tree.children), default=0)


@pytest.mark.parametrize(
    ("codons", "options", "text"),
    [
        ([2, 3, 3, 5, 4], {}, "(x+y)"),
        ([1, 2, 1, 44], {}, "301"),
        ([0, 1, 0, 1], {"wraps": 0}, None),
        ([0, 1, 0, 1], {"wraps": 1}, "(x+x)"),
        ([0, 1, 0, 1, 0], {"max_depth": 2}, None),
        ([0], {}, None),
        ([], {}, None),
    ],
)
def test_leftmost_mapping_by_hand(codons, options, text):
    tree = Mapper(SUMS, **options).derive(codons)
    assert (tree and tree.text) == text


@given(st.randoms(use_true_random=True), st.integers(2, 7), st.booleans())
def test_a_grown_tree_keeps_its_depth_and_survives_encoding(rng, depth, full):
    tree, mapper = grow_tree(SUMS.start, depth, rng, full), Mapper(SUMS, wraps=0)
    assert height(tree) == depth if full else height(tree) <= depth
    codons = mapper.encode(tree, random.Random(0))
    assert all(0 <= codon < 256 for codon in codons)
    assert mapper.derive(codons) == tree


def test_a_text_that_doubles_at_every_level_is_given_up():
    rules = "".join(f"<r{k}> ::= <r{k + 1}><r{k + 1}> | a\n" for k in range(60))
    mapper = Mapper(load_grammar(rules + "<r60> ::= a"), max_depth=99)
    assert mapper.derive([0] * 100_000) is None
