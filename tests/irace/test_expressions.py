"""R's expressions: how they are parsed, and what they come to."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heursmith.evaluators.irace.expressions import FUNCTIONS, evaluate, names_in
from heursmith.evaluators.irace.syntax import parse_expression, parse_statements
from heursmith.files.errors import InputError

# From the loosest to the tightest, as R's manual has them.
LEVELS = (("|", "||"), ("&", "&&"), ("!",), ("==", "<="), ("+", "-"), ("*", "/"), ("%in%", "%%"))
LEVELS += ((":",), ("negative",), ("^",))
LEVEL = {sign: level for level, signs in enumerate(LEVELS) for sign in signs}
UNARY = ("!", "negative")
UNCHAINED = ("^", "==", "<=", "|", "||", "&", "&&")
TREES = st.recursive(
    st.sampled_from(["a", "b.c", "if_"]),
    lambda trees: (
        st.tuples(st.sampled_from(UNARY), trees)
        | st.tuples(st.sampled_from([sign for sign in LEVEL if sign not in UNARY]), trees, trees)
    ),
    max_leaves=8,
)


def written(tree, gap, least=0):
    """With only the brackets that it needs."""
    if isinstance(tree, str):
        return tree
    sign, level = tree[0], LEVEL[tree[0]]
    if sign in UNARY:
        text = sign.replace("negative", "-") + gap + written(tree[1], gap, level)
    else:
        left = written(tree[1], gap, level + (sign in UNCHAINED))
        text = f"{left} {sign}{gap}{written(tree[2], gap, level + (sign != '^'))}"
    return f"({text}{gap})" if level < least else text


def shape(node):
    if node.kind == "name" or node.word == "(":
        return shape(node.parts[0]) if node.parts else node.word
    sign = "negative" if node.word == "-" and len(node.parts) == 1 else node.word
    return (sign, *map(shape, node.parts))


@settings(max_examples=60)
@given(TREES, st.sampled_from(["", " ", "\n", " # ) a comment\n\n\t"]))
def test_operators_bind_as_in_r_however_they_are_laid_out(tree, gap):
    assert shape(parse_expression(written(tree, gap), "file", 1)) == tree


WORDS = [*FUNCTIONS, *"()),={}[]$'a0\n", "-1", "1e308", "NA", "NULL", "'x'", "if", "else"]
CALLS = st.recursive(
    st.sampled_from(["a", "0", "-1", "1e308", "NA", "NULL", "Inf", "'x'", "'%d'", "TRUE", "1:3"]),
    lambda parts: st.builds(
        lambda name, given: f"`{name}`({', '.join(given)})",
        st.sampled_from(list(FUNCTIONS)),
        st.lists(parts, max_size=3),
    ),
    max_leaves=4,
)


@settings(max_examples=200)
@given(st.lists(st.sampled_from(WORDS), max_size=7).map(" ".join) | CALLS)
def test_any_text_gives_values_or_an_input_error(text):
    with contextlib.suppress(InputError):
        for node in parse_statements(text, "file"):
            value = evaluate(node, {"a": [2.0]})
            assert all(item is None or isinstance(item, bool | float | str) for item in value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('system("touch made")', "the function system needs R"),
        ("a = 1", "to compare, write =="),
        ("a[1] > 2", r"\[ \] needs R"),
        ("a ==", "unfinished"),
        ("a b", "'b' is out of place"),
        ('a == "b', "never closed"),
        ("(" * 5000 + "a" + ")" * 5000, "nests at most"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_worked_out_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=f"file:7: .*{cause}"):
        names_in(parse_expression(text, "file", 7))


def test_a_condition_may_list_hundreds_of_cases():
    node = parse_expression(" | ".join(f"a == {case}" for case in range(2000)), "file", 1)
    assert evaluate(node, {"a": [1999.0]}) == [True]
    assert set(names_in(node)) == {"a"}


def test_a_vector_is_refused_before_it_is_made():
    with pytest.raises(InputError, match="at most 1,000,000"):
        evaluate(parse_expression("1:1e12", "file", 1), {})
