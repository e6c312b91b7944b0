import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heursmith import InputError
from heursmith.evaluators.language.checker import check_design
from heursmith.plugins.table import find_problem


def checked(text):
    return check_design(text, find_problem("tsp"), "d")


def test_spellings_of_one_design_share_a_canonical_text():
    spellings = [
        "ea(mutation=shift, mutation_rate=0.5)",
        "EA( mutation_rate=5e-1, # a comment\n mutation=Shift(), population=100.0, start=none,)",
    ]
    assert len({checked(text).text for text in spellings}) == 1
    assert checked("ea(mutation=shift, mutation_rate=0.6)").text != checked(spellings[0]).text


def test_canonical_and_file_texts_read_back():
    design = checked("ea(mutation=adaptive([shift, two_opt], select=proportional(floor=1e-7)))")
    assert checked(design.text) == checked(design.file_text()) == design


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ea(crossover=pmz)", "1:14: .*offers none called pmz; did you mean pmx"),
        ("ea(\n crossover=shift)", "2:12: .*must be a crossover, but shift is of kind"),
        ("ea(crossover=adaptive([ox, shift]))", "1:28: .*must be a crossover"),
        ("ea(crossover=adaptive([ox, adaptive([cx])]))", "1:14: adaptive cannot choose"),
        ("ea(crossover=adaptive)", "1:14: adaptive needs operators"),
        ("ea(crossover=adaptive([]))", "1:23: .*not empty"),
        ("ea(populaton=5)", "1:14: .*did you mean population"),
        ("ea(population=1)", "1:15: .*from 2 to 100000, not 1"),
        ("ea(population=2.5)", "1:15: .*whole number"),
        ("ea(population=1e999)", "1:15: .*finite"),
        ("ea(mutation_rate=-0.1)", "1:18: .*from 0 to 1"),
        ("ea(population=5, population=6)", "1:29: .*given twice"),
        ("ea(5)", "1:4: .*write name=value"),
        ("ea(population=5", "1:15: .*bracket still open"),
        ("ox", "1:1: a design must be a search"),
        ("__import__('os')", "1:12: unexpected character"),
        ("ea(start=" * 500 + "x" + ")" * 500, "1:.*nested more than"),
        ("# heursmith design, format 99\nea", "1: design format 99 needs a newer"),
    ],
    ids=lambda value: value[:30],
)
def test_mistakes_are_named_by_line_and_column(text, message):
    with pytest.raises(InputError, match=f"d:{message}"):
        checked(text)


WORDS = (
    "ea ( ) [ ] , = - * + 1 0.5 none adaptive ox crossover mutation_rate population formula size"
)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS.split()) | st.text(max_size=1), max_size=10))
def test_any_text_is_a_design_or_our_error(words):
    try:
        design = checked(f"ea({' '.join(words)})")
    except InputError as error:
        assert error.line
    else:
        assert checked(design.text) == design
