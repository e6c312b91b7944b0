import pytest

from heursmith import InputError
from heursmith.generator.mapper import Mapper
from heursmith.grammars.loader import load_grammar


def texts(path):
    mapper = Mapper(load_grammar(path))
    return {mapper.derive([a, b]).text for a in range(6) for b in range(6)}


def test_a_grammar_completes_replaces_and_extends_what_it_includes(write):
    write("<s> ::= <a><b><c>\n<a> ::= 1 | 2\n<b> ::= x | y", "base.bnf")
    main = write('%include "base.bnf"\n<a> |= 3\n<b> ::= z\n<c> ::= !', "main.bnf")
    assert texts(main) == {"1z!", "2z!", "3z!"}


def test_a_shipped_grammar_can_be_narrowed(write):
    text = "%include ge-adea\n<design> ::= <feedback>"
    assert texts(write(text)) == {"phenotype", "genotype"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("%include input.txt", "input.txt:1:1: cannot include input.txt: it includes itself"),
        ("<s> ::= a\n%include tps", "input.txt:2:1: cannot include .*did you mean tsp"),
        ("<s> ::= a\n<t> |= b", "input.txt:2:1: there is no <t> to extend"),
        ("%include metaheuristics", r"metaheuristics.bnf:\d+:\d+: <start> is not defined"),
        ("%include ge-adea\n" * 60, "at most 50 inclusions"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_inclusions(write, text, message):
    with pytest.raises(InputError, match=message):
        load_grammar(write(text))
