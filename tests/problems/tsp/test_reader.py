import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SQUARE

import heursmith
from heursmith import InputError
from heursmith.problems.tsp.formats.tsplib import parse_tsplib

POINTS = [[0, 0], [30, 40], [30, 0], [0, 40]]
TABLE = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


def explicit(layout, numbers):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{numbers}\n"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_all_nine_layouts(write, layout):
    assert heursmith.read("tsp", write(explicit(layout, LAYOUTS[layout]))).data.tolist() == TABLE


@pytest.mark.parametrize(
    "text",
    [
        SQUARE.lower(),
        SQUARE.replace(" ", "\t").replace("\n", "\r\n\r\n").replace("EOF", ""),
        SQUARE.replace("TSP", "TSP (by someone)\nCOMMENT: a\nCOMMENT : b\n# note"),
        SQUARE.replace("1 0 0\n2 30 40", "2 3.0e+01 4e1\n1 -0 0."),
        "0,0\n30,40\n30,0\n0,40",
        "1 0 0\n2 30 40\n3 30 0\n4 0 40",
        'Depots\n\nY;Name;X\n0;"a;b";0\n40,0;c;30\n0;d;30\n40;e;0\n;;\n',
        "a,0,0\nb,30,40\nc,30,0\nd,0,40\n",
    ],
)
def test_spellings_of_one_instance(write, text):
    assert (
        heursmith.read("tsp", write(text)).fingerprint == heursmith.read("tsp", POINTS).fingerprint
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace("4 0 40\n", ""), ":8: DIMENSION is 4, but .* 3 cities"),
        (SQUARE.replace("4 0 40", "3 0 40"), ":9: city 3 was already given on line 8"),
        (SQUARE.replace("4 0 40", "5 0 40"), ":9: cities are numbered from 1 to 4"),
        (SQUARE.replace("4 0 40", "4 0"), ":9: expected a city's number and 2"),
        (SQUARE.replace("30 40", "nan 40"), ":7: a coordinate must be a finite number"),
        (SQUARE.replace("30 40", "1e12 40"), "divide the coordinates"),
        (SQUARE.replace(": 4", ": 99999999999"), ":3: DIMENSION must be from 1 to"),
        (SQUARE.replace(": TSP", ": SOP"), ":2: TYPE is 'SOP'"),
        (SQUARE.replace("EUC_2D", "EUC2D"), ":4: .*did you mean EUC_2D"),
        (SQUARE.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), ":10: FIXED_EDGES_SECTION"),
        (SQUARE + SQUARE, ":11: text after EOF"),
        (explicit("UPPER_ROW", "1 2 3 4 5"), ":5: .*has 6 numbers, but there are 5"),
        (explicit("UPPER_ROW", "1 2 3\n-4 5 6"), ":6: a distance is negative"),
        ("", "no cities"),
        ("7,0,0\n3,30,40\n", ":1: .*cannot tell which"),
        ("x,y\n1,2\n3\n", ":3: a coordinate .* its cell is empty"),
        ("x;y\n1,200;2\n", ":2: the comma in '1,200' may mark thousands"),
        ("2 2\n0 3 1 4\n1 2 0 5\n", "looks like a job shop"),
        ("2 2 1.5\n1 2 1 3 2 4\n1 1 1 5\n", "looks like a flexible job shop"),
    ],
)
def test_bad_files_name_line_and_cause(write, text, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        heursmith.read("tsp", write(text))


def test_an_atsp_file_keeps_its_directions(write):
    numbers = "9999 9 2 3\n1 9999 4 5 2 4\n9999 6 3 5 6 9999"
    instance = heursmith.read("tsp", write("TYPE: ATSP\n" + explicit("FULL_MATRIX", numbers)))
    assert instance.data.tolist() == [[0, 9, 2, 3], *TABLE[1:]]
    lengths = [heursmith.check("tsp", instance, {"tour": t}) for t in ([1, 2, 3, 4], [4, 3, 2, 1])]
    assert lengths == [22, 14]


def test_a_small_array_that_may_be_a_matrix_needs_its_layout():
    array = [[0, 1, 9], [8, 0, 2], [3, 7, 0]]
    with pytest.raises(InputError, match="ambiguous"):
        heursmith.read("tsp", array)
    assert heursmith.read("tsp", array, layout="matrix").directed
    assert heursmith.read("tsp", array, layout="points").metric == "EUC_3D"
    assert heursmith.read("tsp", np.eye(3)).metric == "EUC_3D"


def test_arrays_are_points_or_distances():
    assert heursmith.read("tsp", np.array(TABLE)).metric == "EXPLICIT"
    assert heursmith.read("tsp", np.array(POINTS) / 100).metric == "EXACT_2D"
    assert heursmith.read("tsp", {"points": POINTS, "metric": "man_2d"}).metric == "MAN_2D"
    for bad in ([[0, 1], [1, 0]], [1, 2], [[np.inf, 0]], np.ones((5, 4)), {"cities": POINTS}):
        with pytest.raises(InputError):
            heursmith.read("tsp", bad)


@given(
    st.integers(0, len(SQUARE)), st.integers(0, 40), st.text('0123456789 \n,;"-.eEx:', max_size=9)
)
def test_damaged_text_is_read_or_refused(at, cut, junk):
    try:
        assert parse_tsplib(SQUARE[:at] + junk + SQUARE[at + cut :], "name", "file").size >= 1
    except InputError as error:
        assert error.source == "file"
