import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heursmith import InputError
from heursmith.generator.mapper import Mapper
from heursmith.grammars.loader import load_grammar


def alternatives(text):
    mapper = Mapper(load_grammar(text))
    return [mapper.derive([choice]).text for choice in range(mapper.grammar.rules[-1].choices)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<s> ::= a | b  c |d", ["a", "b c", "d"]),
        ("# top\n<s>::=\n  | a # one\n  # two\n  | b |\n c", ["a", "b", "c"]),
        (
            """<s> ::= "a|#<" | 'b' "c" | "" | "\\"\\n" | don't""",
            ["a|#<", "bc", "", '"\n', "don't"],
        ),
        ("<s> ::= f(<a b>)\n<a b> ::= x > 1 | y", ["f(x > 1)", "f(y)"]),
        ("<s> ::= <t>\n<t>\n  ::= x | x | y", ["x", "x", "y"]),
        ("<s> ::= -1..2", ["-1", "0", "1", "2"]),
        ("<s> ::= k2=0.1..0.35 step 0.1", ["k2=0.1", "k2=0.2", "k2=0.3"]),
        ("<s> ::= 0.08 .. 0.1", ["0.08", "0.09", "0.10"]),
    ],
)
def test_bnf_as_people_write_it(text, expected):
    assert alternatives(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<s> ::= a <rate>\n<rates> ::= 1", ":1:11: <rate> is not defined; did you mean <rates>"),
        ("<s> ::= <t> | a\n<t> ::= <t>a", ":2:1: <t> never ends"),
        ("<s> ::= <a>\n<a> ::= <b>\n<b> ::= <a>", ":2:1: <a> never ends"),
        ("<s> ::= a\n<s> ::= b", ":2:1: <s> was already defined on line 1"),
        ("<s> ::= a | | b", ":1:11: <s> has an empty alternative"),
        ("<s> ::=", ":1:1: <s> has an empty alternative"),
        ("<s> ::= a\n<t> := b", ":2:1: a rule is defined with ::="),
        ("<s> ::= a\nt ::= b", ":2:3: ::= must follow a name"),
        ('<s> ::= "a', ":1:9: this quote is not closed"),
        ("<s> ::= <a", ":1:9: this < opens no name"),
        ("<s> ::= 5..1", ":1:9: a range goes from its lower end"),
        ("<s> ::= 1..", ":1:10: a range has a number on each side"),
        ("# nothing ::=", ":1:1: there are no rules"),
    ],
)
def test_errors_have_line_and_column(text, message):
    with pytest.raises(InputError, match=f"grammar{message}"):
        load_grammar(text)


def test_an_unknown_shipped_name_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean ge-adea"):
        load_grammar("ge-adae")


PIECES = [
    "<s>",
    "<t>",
    "::=",
    "|=",
    "|",
    " ",
    "\n",
    "a",
    '"',
    "'",
    "#",
    "<",
    "1",
    "..",
    "step",
    "\\",
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=14))
def test_any_text_is_a_grammar_or_our_error(pieces):
    try:
        assert load_grammar("<s> ::= " + "".join(pieces)).start.depth >= 1
    except InputError as error:
        assert error.line
