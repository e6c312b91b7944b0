"""Points and distances as people keep them in tables."""

import csv
import io
import json
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import heursmith
from heursmith import InputError

CORNERS = [[5, 5], [85, 5], [85, 65], [5, 65]]
TOWNS = ["Ayr", "Bath", "Cork", "Deal"]
BOTH_WAYS = [[0, 7, 2, 9], [7, 0, 4, 5], [2, 4, 0, 6], [9, 5, 6, 0]]
ONE_WAY = [[0, 7, 2, 9], [1, 0, 4, 5], [8, 3, 0, 6], [9, 5, 2, 0]]
NAMES = ["Ayr", "#2 Dock", "St. Ives", "Łódź", "=A1", "Hull, east", "x", "7 Elms", "d", "Total"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.fixture
def read(write):
    """Of a table whose lines are set apart by slashes."""
    return lambda text, **options: heursmith.read("tsp", write(text.replace("/", "\n")), **options)


def saved(rows, folder, separator):
    """As a workbook if there is no separator. Semicolons go with decimal commas."""
    if not separator:
        book = openpyxl.Workbook()
        for line, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str):
                    book.active.cell(line, column, value).data_type = "s"
                else:
                    book.active.cell(line, column, value)
        book.save(folder / "table.xlsx")
        return folder / "table.xlsx"
    text, mark = io.StringIO(), "," if separator == ";" else "."
    csv.writer(text, delimiter=separator).writerows(
        [cell if isinstance(cell, str) else str(cell).replace(".", mark) for cell in row]
        for row in rows
    )
    (folder / "table.csv").write_text(text.getvalue(), "utf-8")
    return folder / "table.csv"


def framed(draw, rows):
    """Perhaps with a title, a comment, empty rows and an empty column."""
    top = draw(st.sampled_from([[], [["Week 12"], []], [["# by road"]], [["Tours", "North"]]]))
    margin = draw(st.sampled_from([[], [""]]))
    return [*top, *([*margin, *row] for row in rows), []]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("stop,x,y/Ayr,5,5/#7,85,5/Cork,85,65/Deal,5,65", ["Ayr", "#7", "Cork", "Deal"]),
        ("# x y/5 5/85 5/# north/85 65/5 65", []),
        ("#,X,Y/07,5,5/08,85,5/09,85,65/10,5,65", ["07", "08", "09", "10"]),
        (",0,1/0,5,5/1,85,5/2,85,65/3,5,65", []),
        (",0,1/Ayr,5,5/Bath,85,5/Cork,85,65/Deal,5,65", TOWNS),
        ("0,1/5.0,5/85.0,5/85.0,65/5.0,65", []),
        ("0,1,2/Ayr,5,5/Bath,85,5/Cork,85,65/Deal,5,65", TOWNS),
        ("0,1,2/0,5,5/1,85,5/2,85,65/3,5,65", ["0", "1", "2", "3"]),
        ("# four corners/1 5 5/2 85 5/3 85 65/4 5 65", ["1", "2", "3", "4"]),
        ("a,b/5,5/85,5/85,65/5,65", []),
        ("Northing (m);Easting (m)/5;5,0/5;85/65;85/65;5", []),
        ("x,y,easting,elevation/5,5,1,1/85,5,1,2/85,65,1,3/5,65,1,4", []),
        ("id,kind,pos_x,pos_y,Ort/1,a,5,5,Ayr/2,a,85,5,Bath/3,b,85,65,Cork/4,a,5,65,Deal", TOWNS),
    ],
)
def test_ways_to_write_points(read, text, names):
    instance = read(text)
    assert (instance.metric, instance.data.tolist()) == ("EUC_2D", CORNERS)
    assert instance.names == names


@pytest.mark.parametrize("header", ["#,lat,lon", "stop_id,stop_lat,stop_lon", "Nr,Breite,Länge"])
def test_degrees_are_measured_on_the_globe(read, header):
    assert heursmith.check("tsp", read(f"{header}/1,0,20/2,1,20"), {"tour": [1, 2]}) == 222_390


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("4/0 7 2 9/7 0 4 5/2 4 0 6/9 5 6 0", []),
        (",7,2,9/7,,4,5/2,4,,6/9,5,6,", []),
        ("0,1,2,3/0,7,2,9/7,0,4,5/2,4,0,6/9,5,6,0", []),
        ("0 7 2 9/0 4 5/0 6/0", []),
        ("7 2 9/4 5/6", []),
        ("7/2 4/9 5 6", []),
        ("0,7,2,9/0,0,4,5/0,0,0,6/0,0,0,0", []),
        ("Week 12/   Ayr Bath Cork Deal/Ayr 0 7 2 9/Bath 7 0 4 5/Cork 2 4 0 6/Deal 9 5 6 0", TOWNS),
        ("# Ayr Bath Cork Deal/0 7 2 9/7 0 4 5/2 4 0 6/9 5 6 0", TOWNS),
        ("km,Ayr,Bath,Cork/Bath,7/Cork,2,4/Deal,9,5,6", TOWNS),
        ("km,Bath,Cork,Deal/Ayr,7,2,9/Bath,,4,5/Cork,,,6", TOWNS),
        ("4/Ayr/Bath 7/Cork 2 4/Deal 9 5 6", TOWNS),
        ("4/Ayr 0/Bath 7 0/Cork 2 4 0/Deal 9 5 6 0", TOWNS),
        ("4/1 0/2 7 0/3 2 4 0/4 9 5 6 0", [*"1234"]),
        ("km,1,2,3/0,7,2,9/1,,4,5/2,,,6", [*"0123"]),
        ("km,1,2,3,4/0,0,7,2,9/1,,0,4,5/2,,,0,6/3,,,,0", [*"0123"]),
        (",1,2,3,4/5,0,7,2,9/8,7,0,4,5/7,2,4,0,6/6,9,5,6,0", [*"5876"]),
        (",AYR,BATH,CORK,DEAL/Ayr,0,7,2,9/Bath,7,0,4,5/Cork,2,4,0,6/Deal,9,5,6,0", TOWNS),
        (",1,2,3,4/Ayr,0,7,2,9/Bath,7,0,4,5/Cork,2,4,0,6/Deal,9,5,6,0", TOWNS),
    ],
)
def test_ways_to_write_distances(read, text, names):
    instance = read(text)
    assert (instance.data.tolist(), instance.names) == (BOTH_WAYS, names)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5;5/2.400;5/2.400;65", ":2: the point in '2.400' may mark thousands"),
        (";a;b;c/a;0;1,250;3/b;4;0;5/c;6;7;0", ":2: the comma in '1,250' may mark thousands"),
        ("0,1/5,5/85,5/85,65", ":1: this line may be a city, or the header that pandas"),
        ("lat,lon/50,8/120,9", ":3: this city is not on the globe"),
        ("x,y,lat,lon/1,2,3,4", ":1: the header has x, y, lat, lon; give --columns"),
        ("instance,best,seconds/a,7,2/b,9,3", "expected .* a header with x and y"),
        (",a,b,c/a,0,1,2/b,3,0,/c,5,6,0", ":3: the distance from 'b' to 'c' is missing"),
        (",a,b,c/a,0,1,2/b,inf,0,4/c,5,6,0", ":3: the distance from 'b' to 'a' is missing"),
        (",a,b,c/a,0,1,2/b,3,0,4/c,-5,6,0", ":4: the distance from 'c' to 'a' is negative"),
        (",a,b,c/a,0,1,2km/b,3,0,4/c,5,6,0", ":2: a distance must be a finite number, not '2km'"),
        (",a,b,c/a,0,1,2/b,3,0,4,8/c,5,6,0", ":3: expected 3 distances, but found 4"),
        (",a,b,c/a,0,1,2/e,3,0,4/c,5,6,0", ":3: 'e' has a row but no column"),
        (",a,b,c/a,0,1,2/b,3,0,4", ":1: 'c' has a column but no row"),
        (",a,b,c/a,0,1,2/b,3,0,4/b,5,6,0", ":4: 2 rows are called 'b'"),
        ("0,7,2,9/7,0,4/2,4,0,6/9,5,6,0", ":2: the distance from city 2 to city 4 is missing"),
        ("0,7,2,9/7,0,4,5/2,4,0,6", ":1: expected a square table .* 3 rows of 4 numbers"),
        ("1,5,5,2/2,85,5,3/3,85,65,1/4,5,65,8", "with zeros on its diagonal"),
        (",1,2,3/1,,4,5/2,4,,6/3,5,6,", ":1: this line may number the cities"),
        ("km,b,c,d/a,0,1,2/b,,0,4/c,,,0", ":2: 'a' has a row but no column"),
        ("4/Bath 7/Cork 2 4/Deal 9 5 6", "there are 3 names for 4 cities"),
        ("999,7/7,999", "--layout matrix .* --layout points"),
    ],
)
def test_faults_and_doubts_are_named(read, text, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("0,1/30,1/30,41/0,41", "line 1 may be a city"),
        (",11,25,40/11,,4,5/25,4,,6/40,5,6,", "line 1 may number the cities"),
        (",25,11,40/25,,4,5/11,4,,6/40,5,6,", "line 1 may number the cities"),
        ("0,25,11,40/25,-,4,5/11,4,-,6/40,5,6,-", "line 1 may number the cities"),
        ("0,1,2,3,4/1,0,1,2,3/2,1,0,1,2/3,2,1,0,1/4,3,2,1,0", "line 1 may number the cities"),
        ("11/25,7/40,2,4", "is read as distances of 4 cities"),
        ("5,7,2,9/7,1,4,5/2,4,8,6/9,5,6,3", "the diagonal is uneven"),
        ("Depots/x,y/5,5/85,5", "skipped as a title: line 1"),
        ("x,y/0,0/1,0/1,1/0,1/2,2", "rounding may decide the tour"),
        ("0,0,0,0/7,0,0,0/2,4,0,0/9,5,6,0", "half of the matrix is zeros"),
    ],
)
def test_what_may_surprise_is_noted(read, text, note):
    assert any(note in line for line in read(text).notes)


@pytest.mark.parametrize(
    ("text", "columns", "size"),
    [
        ("1/2,7/3,2,4/4,9,5,6", "name=1", 4),
        ("1/2,7/3,2,4/4,9,5,6", "name=", 5),
        ("1 7 2 9/2 4 5/3 6/4", "name=1", 4),
        ("1,2,3,4/7,2,9/4,5/6", "name=", 5),
        ("4/1/2,7/3,2,4/4,9,5,6", "name=1", 4),
        ("4/11/25,7/40,2,4/32,9,5,6", "name=1", 4),
        ("0,1,2,3,4/1,0,7,2,9/2,7,0,4,5/3,2,4,0,6/4,9,5,6,0", "name=", 5),
        ("km,b,c,d/b,7/c,2,4/d,9,5,6", "name=km", 3),
    ],
)
def test_an_edge_that_may_be_names_or_distances_needs_the_flag(read, text, columns, size):
    for layout in (None, "matrix"):
        with pytest.raises(InputError, match=f"may .*, or .*--columns {columns[:5]}"):
            read(text, layout=layout)
    instance = read(text, columns=columns)
    assert instance.size == size
    assert not any("may" in note for note in instance.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Ayr 7/Bath",
        "2/Ayr/Bath 7",
        "2/Ayr,-,7/Bath,-",
        "999/7 999",
        "km,1,2/0,0,7/1,,0",
        "2/,1,2/A,0,7/B,7,0",
    ],
)
def test_two_cities_stay_two(read, text):
    assert read(text).data.tolist() == [[0, 7], [7, 0]]


def test_whole_coordinates_need_not_be_rounded(read):
    instance = read("x,y/0,0/1,0/1,1/0,1", layout="exact-points")
    assert (instance.metric, instance.notes) == ("EXACT_2D", ())
    assert read("x,y/5,5/85,5/85,65/5,65").notes == ()


@pytest.mark.parametrize("text", ["0,6/6,0", "0,30,40/1,0,50/2,60,0"])
def test_a_table_that_fits_both_layouts_needs_the_flag(read, text):
    with pytest.raises(InputError, match=r"--layout matrix .* --layout points"):
        read(text)
    assert read(text, layout="matrix").metric == "EXPLICIT"
    assert read(text, layout="points").metric == "EUC_2D"


@given(st.data(), st.integers(3, 10), st.sampled_from([",", ";", "\t", ""]), st.booleans())
def test_points_are_read_back(folder, data, size, separator, fractions):
    draw = data.draw
    points = np.random.default_rng(draw(st.integers(0, 99))).integers(-80, 80, (size, 2))
    points = points / 4 if fractions else points
    axes = draw(
        st.sampled_from([("x", "y"), ("X [m]", "Y [m]"), ("Lat", "LNG"), ("East", "North")])
    )
    names = draw(st.permutations([*NAMES[:-1], "Eye"]))[:size]
    columns = {"Stop": names, axes[0]: points[:, 0].tolist(), axes[1]: points[:, 1].tolist()}
    columns["load"] = [3] * size
    frame = pd.DataFrame({title: columns[title] for title in draw(st.permutations(list(columns)))})
    rows = [list(frame), *frame.astype(object).to_numpy().tolist()]
    expected = heursmith.read("tsp", {"points": points, "metric": "SPHERE" * ("Lat" in axes)})
    frame.to_csv(folder / "indexed.csv")
    for source in (saved(framed(draw, rows), folder, separator), frame, folder / "indexed.csv"):
        instance = heursmith.read("tsp", source)
        assert (instance.fingerprint, instance.names) == (expected.fingerprint, names)


@settings(max_examples=300)
@given(
    st.data(),
    st.integers(4, 10),
    st.sampled_from([",", ";", "\t", "|", ""]),
    st.sampled_from(["one-way", "both ways", "lower", "upper"]),
    st.sampled_from([0, "", "-", "x", 9999]),
    st.sampled_from(["none", "above", "beside", "both", "shuffled", "numbers"]),
)
def test_distances_are_read_back(folder, data, size, separator, shape, diagonal, naming):
    draw = data.draw
    matrix = np.random.default_rng(draw(st.integers(0, 99))).integers(20, 400, (size, size))
    matrix = (matrix if shape == "one-way" else matrix + matrix.T) / draw(st.sampled_from([1, 4]))
    np.fill_diagonal(matrix, 0)
    names = draw(st.permutations(NAMES))[:size]
    names = [str(city + 1) for city in range(size)] if naming == "numbers" else names
    order = draw(st.permutations(range(size))) if naming == "shuffled" else range(size)

    def cell(a, b):
        if (shape == "lower" and b > a) or (shape == "upper" and b < a):
            return ""
        return diagonal if a == b else int(matrix[a, b]) if matrix[a, b] % 1 == 0 else matrix[a, b]

    beside, above = naming not in ("none", "above"), naming not in ("none", "beside")
    rows = [[names[a]] * beside + [cell(a, b) for b in order] for a in range(size)]
    corner = [draw(st.sampled_from(["", "from", "km"]))] * beside
    rows = [corner + [names[b] for b in order]] * above + rows
    instance = heursmith.read("tsp", saved(framed(draw, rows), folder, separator))
    assert instance.data.tolist() == matrix.tolist()
    assert instance.names == (names if naming != "none" else [])


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"id": [1, 2, 3], "x": [0, 0.25, 0.5], "y": [0, 0.75, 0]}),
        pd.DataFrame({"lon": [8.5, 9.5], "lat": [50, 51]}, index=["Ayr", "Bath"]),
        pd.DataFrame(CORNERS),
        pd.DataFrame(CORNERS, index=[7, 3, 9, 4]),
        pd.DataFrame(ONE_WAY),
        pd.DataFrame(ONE_WAY, TOWNS, TOWNS),
        pd.DataFrame(ONE_WAY, TOWNS, TOWNS).reset_index(),
        pd.DataFrame(ONE_WAY, TOWNS, TOWNS).iloc[:, ::-1],
        pd.DataFrame(ONE_WAY).iloc[:, ::-1],
        pd.DataFrame(ONE_WAY, columns=TOWNS),
        pd.DataFrame(ONE_WAY, index=TOWNS),
        pd.DataFrame(ONE_WAY, [30, 10, 20, 40], [30, 10, 20, 40]),
        pd.DataFrame(ONE_WAY, TOWNS, TOWNS).replace(0, np.nan),
    ],
)
def test_a_frame_equals_its_file(write, frame):
    file = write(frame.to_csv())
    sources = (frame, file, pd.read_csv(file), pd.read_csv(file, index_col=0))
    instances = [heursmith.read("tsp", source) for source in sources]
    assert len({instance.fingerprint for instance in instances}) == 1
    assert instances[0].names == instances[1].names
    if frame.shape[1] > 3:
        assert instances[0].data.tolist() == ONE_WAY


def test_a_frame_without_titles_is_an_array():
    for array in np.random.default_rng(0).random((2, 9, 3)):
        instances = [heursmith.read("tsp", source) for source in (array, pd.DataFrame(array))]
        assert instances[0].fingerprint == instances[1].fingerprint


def test_a_tour_comes_back_with_its_names(command, write, tmp_path):
    file = write("from,007,=B2,$a$\n007,-,1,9\n=B2,8,-,2.5\n$a$,3,7,-\n", "times.csv")
    outputs = ["--out", tmp_path / "tour.csv", "--plot", tmp_path / "tour.svg"]
    options = ["--design", "ils", "--iterations", 5, "--json"]
    status, out, errors = command("solve", "tsp", file, *options, *outputs)
    assert status == 0 and "3 cities, asymmetric distances" in errors
    assert json.loads(out)["solution"] == {"tour": [1, 2, 3], "names": ["007", "=B2", "$a$"]}
    lines = ["stop,city,name,to_next", "1,1,007,1", "2,2,'=B2,2.5", "3,3,$a$,3"]
    assert (tmp_path / "tour.csv").read_text().splitlines() == lines
    assert "$a$" in (tmp_path / "tour.svg").read_text()
    assert command("check", "tsp", file, write(out))[0] == 0


FUZZED = [
    "Stops\nname,x,y\na,0,0\n#2,30,40\nc,30,0\nd,0,40\n",
    ",0,1\n0,5,5\n1,85,5\n2,85,65\n",
    "from;a;b;c\na;-;1,5;9\nb;8;-;2\nc;3;7;-\n",
    ",0,1,2,3\n0,0,7,2,9\n1,7,0,4,5\n2,2,4,0,6\n3,9,5,6,0\n",
    "4\n0 7 2 9\n0 4 5\n0 6\n0\n",
    "km,a,b,c\nb,7\nc,2,4\nd,9,5,6\n",
]
JUNK = [*'0123,,,;;\n\n\n \t#"-.xa', "", "", "", "1e999", "1e300", "nan", "Unnamed: 0", "lat", "²"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", FUZZED)
def test_a_damaged_table_is_read_or_refused(write, text, rounds=400):
    rng = random.Random(text)
    for _ in range(rounds):
        damaged = text
        for _ in range(rng.randint(1, 5)):
            at = rng.randint(0, len(damaged))
            damaged = damaged[:at] + rng.choice(JUNK) + damaged[at + rng.choice([0, 1, 1, 2, 9]) :]
        file, layout = write(damaged), rng.choice([None, None, "matrix", "points"])
        try:
            instance = heursmith.read("tsp", file, layout=layout)
        except InputError as error:
            assert error.source == str(file), damaged
        else:
            assert len(instance.names) in (0, instance.size), damaged
