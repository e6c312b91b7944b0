"""Algebra, behaviour and the shortening of formulas."""

import random

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from heursmith.components.core.clock import Alarm, work_clock
from heursmith.components.formulas.bytecode import OPERATIONS, calculate
from heursmith.evaluators.language.expression import Expression, as_postfix
from heursmith.evaluators.language.laws import law_text
from heursmith.generator.algebra import collected, parts, terms
from heursmith.generator.arithmetic import Unwritable, arithmetic_of, formulas_of, tree_of_text
from heursmith.generator.behaviour import States
from heursmith.generator.methods import METHODS
from heursmith.generator.shortening import lean, roundings, shortenings
from heursmith.grammars.loader import load_grammar

NAMES = ("n", "i")
GRAMMAR = load_grammar(
    "<design> ::= simulate(<formula>, <formula>)\n<variable> ::= n | i\n%include formulas"
)
CALLS = [np.array([[n, i]], float) for n in (50, 100, 200) for i in range(1, n)]
STATES = States(NAMES, CALLS, random.Random(0))


def trees(operations):
    return st.recursive(
        st.sampled_from([*NAMES, *NAMES, 1.0, 2.0, 0.5, 3.0]),
        lambda inner: st.sampled_from(operations).flatmap(
            lambda name: st.tuples(st.just(name), *[inner] * OPERATIONS[name])
        ),
        max_leaves=8,
    )


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("n * (n / (n + n / i) / i)", "n / (i + 1)"),
        ("2 * i - i", "i"),
        ("sqrt(n) * pow(i, -0.5) * 4 / 2", "2 * sqrt(n / i)"),
        ("choose(0.05 - i, square(n) / n, 0)", "n if i < 0.05, else 0"),
        ("choose(i - n, 3 * i, i + i + i)", "3 * i"),
        ("3 * choose(i - 5, 2 * n, 0)", "6 * n if i > 5, else 0"),
        ("n - (i - 1) - n", "1 - i"),
    ],
)
def test_laws_by_hand(text, law):
    assert law_text(collected(tree_of_text(text))) == law


@given(trees(["+", "-", "*", "/", "min", "max", "sqrt", "square"]))
def test_algebra_keeps_the_value_where_every_part_is_positive(tree):
    safe = np.all([STATES.outputs(part) > 1e-3 for _, part in parts(tree)], axis=0)
    assume(safe.any())
    assert STATES.outputs(collected(tree))[safe] == pytest.approx(STATES.outputs(tree)[safe], 1e-6)


@given(trees([name for name in OPERATIONS if name != "cos"]))
def test_behaviour_is_what_the_kernels_calculate(tree):
    program, clock = Expression(as_postfix(tree), NAMES).lower(), work_clock(None, Alarm())
    for index, output in enumerate(STATES.outputs(tree)[:8]):
        program.slots[:2] = [STATES.columns[name][index, 0] for name in NAMES]
        assert output == pytest.approx(calculate(program, clock), rel=1e-6, abs=1e-9)


@given(trees([name for name in OPERATIONS if name != "cos"]))
def test_a_formula_comes_back_from_its_derivation(tree):
    language = arithmetic_of(GRAMMAR.start.productions[0].rules[0])
    assert formulas_of(language.derivation(tree)) == [((), language, tree)]


def test_what_a_grammar_lacks_is_not_written():
    language = arithmetic_of(load_grammar("<f> ::= x | 1 | 5 | (<f> + <f>)").start)
    assert language.derivation(("+", "x", 4.2)).text == "(x + 5)"
    for tree in ("*", "x", "x"), "y":
        with pytest.raises(Unwritable):
            language.derivation(tree)


@given(st.integers(0, 999))
def test_a_mutant_maps_from_its_codons_and_keeps_within_its_size(seed):
    method = METHODS["formulas"]
    breeder = method.evolution(GRAMMAR, None, method.settings({"max_terms": 30}), seed).breeder
    variation, breeder.variation.states = breeder.variation, [STATES]
    genome = variation.individual()
    most = max(30, variation.size(genome.tree.text))
    for _ in range(5):
        variation.mutate(genome)
        assert breeder.coding.mapper.derive(genome).text == genome.tree.text
        assert variation.size(genome.tree.text) <= most


def test_formulas_that_do_the_same_share_a_signature():
    first, same, near, far = (
        STATES.conduct(tree_of_text(text))
        for text in ("n / i", "min(n, 999) / i", "1.001 * n / i", "100 * n / i")
    )
    assert first == same and near.signature != first.signature
    assert len(set(near.traits) & set(first.traits)) > len(set(far.traits) & set(first.traits))


def test_rules_that_choose_are_told_apart_by_their_picks():
    rng = np.random.default_rng(0)
    calls = [rng.random((count, 2)) for count in rng.integers(1, 9, 100)]
    states = States(NAMES, calls, random.Random(0))
    first, same, other = (states.conduct(tree_of_text(t)) for t in ("n", "5 + sqrt(n)", "0 - n"))
    assert first == same
    assert not {trait for trait in first.traits if "n" in trait[0]} & set(other.traits)


def test_idle_parts_and_digits_go():
    assert lean(tree_of_text("max(n / i, 0.2) + 0.0001 * i"), STATES) == ("/", "n", "i")
    clumsy = tree_of_text("0.97 * pow(n, 1.01) / (i + 1.04)")
    assert ("/", "n", ("+", "i", 1.0)) in roundings(clumsy, 1)
    shorter = shortenings(clumsy, STATES)
    assert ("/", "n", ("+", "i", 1.0)) in shorter and max(map(terms, shorter)) < terms(clumsy)
