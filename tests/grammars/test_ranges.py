import itertools
import json
import random
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import heursmith
from heursmith.generator.genome import Coding
from heursmith.generator.mapper import Mapper
from heursmith.generator.settings import SearchSettings
from heursmith.generator.variation import SubtreeVariation
from heursmith.grammars.grammar import Derivation
from heursmith.grammars.loader import load_grammar
from heursmith.grammars.unrolling import unrolled_text


def values(alternative):
    """The text for each choice of the one range."""
    grammar = load_grammar(f"<s> ::= {alternative}")
    (rule,) = grammar.rules[1:]
    return [Derivation(grammar.start, 0, (Derivation(rule, c),)).text for c in range(rule.choices)]


@pytest.mark.parametrize(
    ("spelt", "plain"),
    [
        ("0..1 step 1e-2", "0..1 step 0.01"),
        ("2..2E+1", "2..20"),
        ("1e1..1e2", "10..100"),
        ("1e-3..1e-1", "0.001..0.1"),
        ("-2.5e-1..1.e0 STEP .25", "-0.25..1 step 0.25"),
        (".5..2.", "0.5..2"),
        (".1...5", "0.1..0.5"),
        ("1. .. 5. step 2.", "1..5 step 2"),
        ("+1..+5 step +2", "1..5 step 2"),
        ("\N{MINUS SIGN}1..1", "-1..1"),
        ("1_000..1_010", "1000..1010"),
        ('"r=".25..0.5', "r=0.25..0.5"),
    ],
)
def test_every_spelling_of_a_number_gives_the_same_values(spelt, plain):
    assert values(spelt) == values(plain)
    assert values(unrolled_text(load_grammar(f"<s> ::= {spelt}"), 1)[8:]) == values(plain)


@pytest.mark.parametrize(
    ("alternative", "first"),
    [
        ("x+1..3", "x+1"),
        ("1..3.", "1."),
        ('"7".0..9', "7.0"),
        ("1e-5..-1", "1e-5"),
        ('1..9"e-3"', "1e-3"),
        ("1..3px", "1px"),
        ("1..3 steps", "1 steps"),
        ("1..3 log(x)", "1 log(x)"),
        ("f(1..3, step=2, log)", "f(1, step=2, log)"),
        ("f(1..3,100)", "f(1,100)"),
    ],
)
def test_text_beside_a_range_stays_text(alternative, first):
    assert values(alternative)[0] == first


@pytest.mark.parametrize(
    ("alternative", "remedy"),
    [
        *(
            (f"0..1{tail}", "write 1..10, 0..1 step 0.25")
            for tail in (" step", " step x", "step0.1", " step=.1", " stpe 2", " by 2", ", step 2")
        ),
        ("0..1\n  step 0.1", "write 1..10"),
        ("1..9 step 2 log", "write 1..10"),
        ("1..9 log step 2", "write 1..10"),
        ("0..1 step 1/4", "write them as 0.25"),
        ("0...5", "write 0..5 or 0..0.5"),
        ("1..2e", "write it as 1e-3"),
        ("0..1.5.2", "write it as 1000"),
        ("1..2,000", "write it as 1000"),
        ("1..1,500", "no comma"),
        ("1e-1..1e-3", "swap them"),
        ("1..1e99999999999999999999", "shorten"),
        ("1..1e30", "larger step"),
        ("0..1 log", "above 0"),
        ("1..5 log 9", "write the lower end as 1.0"),
        ("1..9 log 2.5", "number of values"),
    ],
)
def test_a_near_miss_is_an_error_with_its_place_and_remedy(alternative, remedy):
    with pytest.raises(heursmith.InputError, match=f"grammar:2:9: .*{remedy}"):
        heursmith.Grammar(f"<s> ::= <t>\n<t> ::= {alternative}")


@pytest.mark.parametrize("alternative", ["1\N{HORIZONTAL ELLIPSIS}5", "10^-3..10^-1", "1..2..3"])
def test_other_notations_for_a_range_are_errors(alternative):
    with pytest.raises(heursmith.InputError, match=r"grammar:1:\d+: .*range"):
        heursmith.Grammar(f"<s> ::= {alternative}")


def test_logarithmic_ranges_go_in_equal_ratios():
    assert values("1e-3..1e-1 log 5") == ["0.001", "0.00316", "0.01", "0.0316", "0.1"]
    assert values("1..1024 log 11") == [str(2**power) for power in range(11)]
    assert values("1e-6..1 log")[::10] == [f"{Decimal(10) ** power:f}" for power in range(-6, 1)]
    assert values("1..5 log") == values("1..5")


@given(st.integers(1, 999), st.integers(1, 10**6), st.integers(2, 200), st.sampled_from([0, -7]))
def test_logarithmic_values_rise_from_end_to_end(low, width, count, power):
    count = count if power else min(count, width + 1)
    ends = f"{low}e{power}", f"{low + width}e{power}"
    numbers = list(map(Decimal, values(f"{ends[0]}..{ends[1]} log {count}")))
    assert (len(numbers), numbers[0], numbers[-1]) == (count, *map(Decimal, ends))
    assert all(a < b for a, b in itertools.pairwise(numbers))
    assert power or all(number == int(number) for number in numbers)


@pytest.mark.parametrize("numbers", ["1e-30..1 log", "1..1e9 log", "1e-30..1e-28"])
def test_every_value_has_a_genome(numbers):
    grammar = heursmith.Grammar(f"<s> ::= f({numbers})")
    for text in grammar.sample(20):
        assert grammar.map(grammar.unmap(text)) == text


def test_the_tools_know_a_logarithmic_range(command, write):
    file = write("<s> ::= ea(population=+2..20, mutation=swap, mutation_rate=1e-6..1e-2 log 5)")
    assert command("grammar", "check", file, "--problem", "tsp")[0] == 0
    assert json.loads(command("grammar", "stats", file, "--json")[1])["derivations"] == 19 * 5
    assert "1e-6..1e-2 log 5" in command("grammar", "diagram", file)[1]
    design = "ea(mutation_rate=1e-5, mutation=swap, population=4)"
    assert command("grammar", "unmap", file, design, "--problem", "tsp")[1] == "2 1\n"
    assert command("grammar", "unmap", file, design.replace("1e", "2e"), "--problem", "tsp")[0] == 2


def test_mutation_takes_small_steps_along_the_ratios():
    grammar, rng = load_grammar("<s> ::= 1e-12..1 log"), random.Random(0)
    variation = SubtreeVariation(Coding(Mapper(grammar), rng), SearchSettings(), rng)
    mutants = [float(variation.nudged(Derivation(grammar.rules[1], 60)).text) for _ in range(200)]
    assert 1e-6 not in mutants
    assert 1e-8 < sorted(mutants)[50] < 1e-6 < sorted(mutants)[150] < 1e-4
