import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heursmith import Grammar, InputError

EXAMPLE = "<s> ::= <a><u><a>\n<a> ::= x | y\n<u> ::= -"
ARITHMETIC = (
    "<e> ::= add(<e>, <e>) |\tneg( <e> )\n   | <v>|<k>\n<k> ::= <d>.<d>\n<v> ::= 'x'#0"
    " | a < b |\n<d> ::= 0 | 1 | 2"
)


@pytest.mark.parametrize(
    ("dialect", "text"), [("ponyge", "y-y"), ("grape", "y-y"), ("grape-lazy", "x-y")]
)
def test_whether_a_rule_with_one_alternative_uses_a_codon(dialect, text):
    assert Grammar(EXAMPLE, dialect=dialect).map([0, 1, 0, 1]) == text


@pytest.mark.parametrize(
    ("dialect", "text", "expected"),
    [
        (
            "ponyge",
            '# <old> ::= z\n<0_9>::= "a|#<b>" | | it\'s # note\n | "" |',
            ["a|#<b>", "it's", ""],
        ),
        (
            "ponyge",
            "<s> ::= a  < b\n    c | \\t\\d '\\n' | \"\\\"",
            ["a  < b\nc", "\t\\d \n", "\\"],
        ),
        (
            "ponyge",
            "<s> ::= x | GE_RANGE:2 | GE_RANGE:dataset_n_vars",
            ["x", "0", "1", "0", "1", "2"],
        ),
        ("ponyge", "<s> ::= a | <code>\n<code> ::= b", ["a", "b"]),
        ("grape", '<s> ::= "a"  #\tb | | a < b |', ['"a" # b', "", "a < b", ""]),
    ],
)
def test_alternatives_as_each_tool_reads_them(dialect, text, expected):
    grammar = Grammar(text, dialect=dialect, constants={"dataset_n_vars": 3})
    assert [grammar.map([choice, 0]) for choice in range(len(expected) + 1)] == [
        *expected,
        expected[0],
    ]


def test_ponyge_wraps_ranges_and_indents(write):
    grammar = Grammar("<s> ::= <n>,<n>\n<n> ::= GE_RANGE:1000000000", dialect="ponyge")
    assert (grammar.map([7, 999]), grammar.map([7, 999], wraps=1)) == (None, "999,7")
    code = Grammar(write("<s> ::= if a:{:if b:{:c:}d:}e", "code.pybnf"), dialect="ponyge")
    assert code.map([0]) == "if a:\n  if b:\n    c\n  d\ne"


@pytest.mark.parametrize("dialect", ["ponyge", "grape"])
def test_their_hangs_and_crashes_are_errors_here(dialect):
    with pytest.raises(InputError, match=r"(?s)1:1: <s> never ends.*2:9: <u> is not defined"):
        Grammar("<s> ::= <s>a<t>\n<t> ::= <u>", dialect=dialect)


@pytest.mark.parametrize(
    ("dialect", "mapper"), [("grape", "mapper_eager"), ("grape-lazy", "mapper_lazy")]
)
def test_random_genomes_map_as_in_grape_itself(write, dialect, mapper):
    grape = pytest.importorskip("grape")
    path, rng, valid = write(ARITHMETIC), random.Random(0), 0
    ours, theirs = Grammar(path, dialect=dialect), grape.Grammar(str(path))
    for _ in range(2000):
        genome = [rng.randrange(256) for _ in range(rng.randint(1, 30))]
        text, _, _, _, invalid, *_ = getattr(grape, mapper)(genome, theirs, 100)
        assert ours.map(genome) == (None if invalid else text)
        valid += not invalid
    assert 1000 < valid < 2000


PIECES = [
    "<s>",
    "<t>",
    "::=",
    "|",
    " ",
    "\n",
    "a",
    '"',
    "'",
    "#",
    "<",
    "\\",
    "\\x4",
    "\\U99999999",
    "GE_RANGE:",
    "3",
    "{:",
]


@pytest.mark.parametrize("dialect", ["ponyge", "grape"])
@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=14))
def test_any_text_is_a_grammar_or_our_error(dialect, pieces):
    try:
        assert isinstance(Grammar("<s> ::= " + "".join(pieces), dialect=dialect).sample()[0], str)
    except InputError as error:
        assert error.line
