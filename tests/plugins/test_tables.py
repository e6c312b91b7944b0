"""A user's data from tables. The problems are in plain Python, and are only read."""

from typing import NamedTuple

import pandas as pd
import pytest

import heursmith
from heursmith.files.errors import InputError
from heursmith.plugin import Floats, FloatTable, Ints, Names, problem

pytestmark = pytest.mark.usefixtures("forget_plugins")

JOBS = pd.DataFrame({"Name": ["Beam", "Zoë"], "Hours": [1.5, 2], "Due date": [3, 4]})
SUMMARY = pd.DataFrame({"What": ["Jobs", "Total"], "Count": [2, 2]})
ROADS = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], list("ABC"), list("ABC"))


class Jobs(NamedTuple):
    names: Names
    hours: Floats
    due_dates: Ints


class Towns(NamedTuple):
    towns: Names
    distances: FloatTable


class Shop(NamedTuple):
    times: FloatTable


class Line(NamedTuple):
    times: FloatTable
    setups: FloatTable


def read_jobs(sheets):
    jobs = sheets["jobs"]
    return Jobs(jobs["name"], jobs.hours, jobs.due_date)


@pytest.fixture
def read(write):
    def read(source, data=Jobs, **keywords):
        keywords |= {"names": lambda jobs: jobs.names} if data is Jobs else {"size": lambda _: 2}

        @problem("tables", python=True, data=data, **keywords)
        def cost(data, order):
            return order[0]

        return heursmith.read(cost, write(source, "in.csv") if isinstance(source, str) else source)

    return read


def is_jobs(instance):
    fields = {key: value.tolist() for key, value in instance.fields.items()}
    return (instance.names, fields) == (["Beam", "Zoë"], {"hours": [1.5, 2], "due_dates": [3, 4]})


@pytest.mark.parametrize("reader", [None, read_jobs])
@pytest.mark.parametrize(
    "source",
    [
        "Name,Hours,Due date\nBeam,1.5,3\nZoë,2,4\n",
        "Week 12\n\nDUE DATE;name;Hours;Fee\n3;Beam;1,5;#N/A\n4;Zoë;2;1,200\n",
        JOBS,
        JOBS.set_index("Name"),
        {"Job": JOBS, "Summary": SUMMARY},
    ],
)
def test_tables_as_people_keep_them(read, source, reader):
    assert is_jobs(read(source, read_tables=reader))


@pytest.mark.parametrize(
    "source",
    [
        "Name,Hours (h),DueDate [days]\nBeam,1.5,3\nZoë,2,4\n",
        "Name,Hours (planned),Hours,Due date\nBeam,9,1.5,3\nZoë,9,2,4\n",
        {title: JOBS[[title]] for title in JOBS},
    ],
)
def test_a_field_finds_its_column(read, source):
    assert is_jobs(read(source))


def test_a_workbook_may_have_sheets_of_one_column_and_a_summary(read, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "jobs.xlsx") as book:
        for title, frame in {"A": JOBS[["Name"]], "B": JOBS.iloc[:, 1:], "C": SUMMARY}.items():
            frame.to_excel(book, sheet_name=title, index=False)
    instance = read(path)
    assert is_jobs(instance)
    assert instance.notes[0].startswith("c: not read: this looks like a row of totals")


@pytest.mark.parametrize("reader", [None, read_jobs])
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", r"in\.csv: there are no rows of data"),
        ("Name,Hours,Due date\n", "there are no rows of data"),
        ("Name,Hours\nBeam,1\n", "due_date.*the table has name, hours"),
        ("Name,Hours,Due date\nBeam,1,3\nZoë,soon,4\n", r"in\.csv:3: hours .*'soon'"),
        ("Name,Hours,Due date\nBeam,1,3\nZoë,2,4.5\n", r"in\.csv:3: .*whole number.*4\.5"),
        ("Name;Hours;Due date\nBeam;1;3\nZoë;1,200;4\n", r"in\.csv:3: .*may mark thousands"),
        ("Hours,Name,Due date\n1,Beam,3\n2,#N/A,4\n", r"in\.csv:3: .*spreadsheet's error"),
        ("Name,Hours,Due date\n7,1,3\n,2,4\n", "has no Name|a name is empty"),
        ({"Jobs": SUMMARY, "Other": ROADS}, r"\[Jobs\]:2: this looks like a row of totals"),
    ],
)
def test_a_fault_is_named(read, source, cause, reader):
    with pytest.raises(InputError, match=cause):
        read(source, read_tables=reader)


def test_a_missing_field_is_named(read):
    with pytest.raises(InputError, match="lacks 'due_dates'; it has names, hours"):
        read({"names": ["Beam"], "hours": [1]})


def test_a_word_among_numbers_is_noted(read):
    instance = read("Name,Hours,Due date,Fee\nA,1,3,5\nB,2,4,n/a\nC,2,4,6\n", read_tables=read_jobs)
    assert instance.notes == ("Fee is read as text, since line 3 has 'n/a'",)


@pytest.mark.parametrize(
    "source",
    [
        "Town,A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0\n",
        "C,B,A,Town\n2,1,0,A\n4,0,3,B\n0,6,5,C\n",
        {"Towns": pd.DataFrame({"Town": list("ABC")}), "Distances": ROADS.iloc[::-1, [1, 2, 0]]},
        {"Towns": pd.DataFrame({"Town": list("ABC")}), "Distances": ROADS.rename_axis("Town")},
        {
            "Towns": pd.DataFrame({"Town": [11, 12, 13]}),
            "Distances": pd.DataFrame(ROADS.to_numpy(), [11, 12, 13], [11, 12, 13]),
        },
    ],
)
def test_a_table_follows_its_labels(read, source):
    assert read(source, Towns).fields["distances"].tolist() == ROADS.to_numpy().tolist()


def test_a_column_that_counts_the_rows_is_noted(read):
    instance = read("Job,Saw,Drill\n1,5,6\n2,7,8\n3,9,4\n", Shop)
    assert "'Job' counts the rows" in instance.notes[0]
    assert read(",Saw,Drill\n1,5,6\n2,7,8\n3,9,4\n", Shop).fields["times"].shape == (3, 2)


def test_one_table_does_not_serve_two_fields(read):
    with pytest.raises(InputError, match="no sheet is called 'times'"):
        read(ROADS, Line)
