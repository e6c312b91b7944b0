"""One table comes out, however it was saved."""

import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from heursmith import InputError
from heursmith.files.tabular.roles import ColumnRole
from heursmith.files.tabular.sheet import read_sheets
from heursmith.files.tabular.table import find_table

WIDTH, HEIGHT = ColumnRole("width", ["width|w"], True), ColumnRole("height", ["height"], True)
CLEAN = "name,width,height\nshelf,1.5,20\ndoor,3,40\n"
FRAME = pd.read_csv(io.StringIO(CLEAN))


def table_of(source):
    (sheet,) = read_sheets(source)
    return find_table(sheet, [WIDTH, HEIGHT])


def sizes(table):
    return table.numbers([table.column(WIDTH), table.column(HEIGHT)], "a size").tolist()


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (CLEAN.replace(",", "\t"), None),
        (CLEAN.replace(",", " "), None),
        (CLEAN.replace(",", ";").replace("1.5", "1,5"), None),
        (CLEAN.replace("1.5", '"1,5"'), None),
        ("sep=;\n" + CLEAN.replace(",", ";"), None),
        ("NAME , W (cm) , Height [cm] ,\n\nshelf , 1.5 , 2e1 ,\n,,,\ndoor,3,40,\n", None),
        (",,name,,width,height\n,,shelf,,1.5,20\n,,door,,3,40\n", None),
        ("# " + CLEAN, None),
        ('# made by "hand, mostly\n' + CLEAN + "# the end\n", None),
        (FRAME.to_csv(), None),
        ("| name | width | height |\n|--|---|---|\n| shelf | 1.5 | 20 |\n| door | 3 | 40 |", None),
        ("Stock list,,\nPrinted,2031,\n,,\n" + CLEAN, "title: lines 1, 2"),
        (CLEAN.replace("height\n", "height\n,(cm),(cm)\n"), "line 2 is read as the units"),
    ],
)
def test_spellings_of_one_table(write, text, note):
    table = table_of(write(text))
    assert (table.labels(0), sizes(table)) == (["shelf", "door"], [[1.5, 20], [3, 40]])
    assert [note in said for said in table.notes] == [True] * bool(note)


def test_a_workbook_and_a_frame_give_the_table_of_their_csv(write, tmp_path):
    FRAME.to_excel(tmp_path / "plain.xlsx")
    FRAME.to_excel(tmp_path / "moved.xlsx", index=False, startrow=3, startcol=2)
    packed = write(gzip.compress((tmp_path / "plain.xlsx").read_bytes()), "no-suffix")
    expected = table_of(write(CLEAN))
    for source in (
        *tmp_path.glob("*.xlsx"),
        packed,
        FRAME,
        FRAME.set_index("name"),
        FRAME.astype({"width": np.float32, "height": "Int64"}),
        pd.read_csv(io.StringIO(FRAME.to_csv())),
        pd.read_excel(tmp_path / "moved.xlsx"),
    ):
        table = table_of(source)
        assert table.header == expected.header
        assert [row.cells for row in table.rows] == [row.cells for row in expected.rows]


def test_a_hash_begins_a_comment_only_where_the_line_cannot_be_data(write):
    table = table_of(write(CLEAN + "#7 bin,5,6\n# checked, twice, today\n"))
    assert table.labels(0) == ["shelf", "door", "#7 bin"]
    assert table.notes == ["read as data, not as a comment: line 4"]
    table = table_of(write("width,height\n1,2\n#3,4\n"))
    assert (sizes(table), table.notes) == ([[1, 2]], ["skipped as a comment: line 3"])
    assert table_of(write("#,width,height\n1,2,3\n")).header == ["#", "width", "height"]


def test_the_default_header_of_pandas_is_not_taken_for_data(write):
    frame = pd.DataFrame([[2.5, 3.5], [4.5, 5.5]])
    for source in (frame, write(frame.to_csv(), "a"), write(frame.to_csv(index=False), "b")):
        table = table_of(source)
        assert (table.header, table.numbers([0, 1], "it").tolist()) == ([], frame.values.tolist())
    assert table_of(write("0,1\n2,3\n")).counts_columns


def test_a_stray_byte_leaves_the_other_letters_alone(write):
    table = table_of(write("name,width\nSäge,1\n".encode() + "Säge,2\n".encode("cp1252")))
    assert table.labels(0) == ["Säge", "Säge"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "Total,4.5,60\n", ":4: .*row of totals"),
        (CLEAN + "lid,1,2,3\n", ":4: expected 3 columns"),
        (CLEAN + "lid,1\n", ":4: .*cell is empty"),
        (CLEAN + "#4,1,n/a\n", ":4: .*not 'n/a'"),
        (CLEAN.replace("shelf", '"shelf'), ":2: a quote is opened"),
        ("width;height\n2.400;7\n", ":2: the point in '2.400' may mark thousands"),
        ("width;height\n2,400;7\n", ":2: the comma in '2,400' may mark thousands"),
        ("w,width,height\n1,2,3\n", ":1: the columns 'w' and 'width' may both"),
        (b"\xd0\xcf\x11\xe0 and so on", "old .xls workbook"),
        (b"PK\x03\x04 and no more", "cut short or damaged"),
    ],
)
def test_faults_are_named(write, text, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        sizes(table_of(write(text)))


def test_rows_beyond_the_extent_that_a_workbook_states_are_read(tmp_path):
    FRAME.to_excel(tmp_path / "true.xlsx", index=False)
    with (
        zipfile.ZipFile(tmp_path / "true.xlsx") as old,
        zipfile.ZipFile(tmp_path / "a", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"A1:C3", b"A1:C2"))
    assert len(table_of(tmp_path / "a").rows) == 2


def test_hidden_and_empty_sheets_are_no_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("shown").append([1, 2])
    book.create_sheet("hidden").append([3, 4])
    book["hidden"].sheet_state = "hidden"
    book.save(tmp_path / "book.xlsx")
    assert [sheet.text for sheet in read_sheets(tmp_path / "book.xlsx")] == ["1\t2"]


def test_a_formula_with_no_saved_value_is_not_an_empty_cell(tmp_path):
    FRAME.assign(height=[20, "=C2*2"]).to_excel(tmp_path / "book.xlsx", index=False)
    with pytest.raises(InputError, match=r":3: .*'=C2\*2'; open and save"):
        sizes(table_of(tmp_path / "book.xlsx"))
