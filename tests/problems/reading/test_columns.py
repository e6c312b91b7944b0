"""A table's columns have roles and its cells have types, and a doubt is never settled silently."""

import datetime
import json
import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Font

import heursmith
from heursmith import InputError
from heursmith.files.tabular.cells import CellKind, UnworkedFormula, cell_kind
from heursmith.files.tabular.sheet import read_sheets

PLAIN = "job,machine,time\nF7,drill,12\nF7,oven,30\nF9,oven,25\nF9,drill,4\n"
EXPORT = """Routings of plant 4;;;;;;;
Plant;FA;Vorg.;Text;ArbPl;Rüsten;Bearb., netto;Time
4;F7;0020;bake;oven;;30;08:00
4;F7;0010;bore;drill;2;10;#NV
;F7 Summe;;;;2;40;
4;F9;0010;bake;oven;5;20;09:00
4;F9;0020;bore;drill;1;3;09:30
End of report;;;;;;;
"""
NAMES = "job=FA,step=Vorg.,machine=ArbPl,time=Rüsten+Bearb., netto"


def times_of(shop):
    return [time / shop.scale for operation in shop.operations for time in operation.times.values()]


def workbook(path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        (CellKind.NUMBER, ["7", "1,5", "\u22122.5", "3e2"]),
        (CellKind.DURATION, ["2:15", "0:02:15.5", "40 min", "2h 5m", "PT45S", "3 days 01:00:00"]),
        (CellKind.TEXT, ["#4", "#Dock", "=B2", "3 axis", "M1", "5 mm"]),
        (CellKind.ERROR, ["#DIV/0!", "#NAME?", "#NV", "#¡VALOR!", "#ЗНАЧ!", "#####", "Err:522"]),
        (CellKind.FORMULA, [UnworkedFormula("=B2")]),
    ],
)
def test_each_cell_has_a_type(kind, cells):
    assert set(map(cell_kind, cells)) == {kind}


@pytest.mark.parametrize("problem", ["jobshop", "flexible-jobshop", "blocking-jobshop"])
@pytest.mark.parametrize(
    "columns",
    [
        NAMES,
        "JOB = fa, step=3, machine=5, time=6+7",
        {"job": "FA", "step": "Vorg.", "machine": "ArbPl", "time": ["Rüsten", 7]},
    ],
)
def test_an_export_is_read_as_it_is_once_its_columns_are_named(write, problem, columns):
    expected = heursmith.read(problem, write(PLAIN, "plain.csv")).fingerprint
    shop = heursmith.read(problem, write(EXPORT), columns=columns)
    assert shop.fingerprint == expected and "skipped as totals or remarks: lines 5, 8" in shop.notes
    assert "2 jobs from column FA" in shop.summary and "not read: Plant, Text, Time" in shop.summary
    with pytest.raises(InputError, match="--columns"):
        heursmith.read(problem, write(EXPORT))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (PLAIN.partition("\n")[2], "job=1,machine=2,time=3"),
        (PLAIN.replace("job,machine", "machine,job"), "job=machine,machine=job"),
        (PLAIN.replace("time", "a+b"), "time=a+b"),
        (PLAIN.replace("job", "wo,line").replace("F", "F,"), "job=wo+line"),
        (PLAIN.replace("F9,oven", "job,machine,time\nF9,oven"), "job=job"),
        ("2 2\n0 12 1 30\n1 25 0 4\n", "job=FA"),
    ],
)
def test_ways_to_name_a_column(write, text, columns):
    expected = heursmith.read("jobshop", write(PLAIN, "plain.csv")).fingerprint
    assert heursmith.read("jobshop", write(text), columns=columns).fingerprint == expected


@pytest.mark.parametrize(
    ("problem", "columns", "message"),
    [
        ("jobshop", "job=FB,time=Time", r":2: --columns names 'FB', but no .*it has Plant, FA"),
        ("jobshop", "jobs=FA", "did you mean job"),
        ("jobshop", "FA", "each role once"),
        ("jobshop", "job=FA,job=Text", "each role once"),
        ("jobshop", "job=FA,machine=FA,time=7", "'FA' as both job and machine"),
        ("tmdsp", "job=FA", "takes no --columns"),
    ],
)
def test_faults_in_the_names_of_columns(write, problem, columns, message):
    with pytest.raises(InputError, match=message):
        heursmith.read(problem, write(EXPORT), columns=columns)


def test_the_commands_take_columns(command, write, tmp_path):
    file, flag = write(EXPORT), ("--columns", NAMES)
    status, printed, said = command("solve", "jobshop", file, *flag, "--work", 0.002, "--json")
    assert (status, json.loads(printed)["objective"]) == (0, 55) and "from column FA" in said
    assert command("check", "jobshop", file, write(printed, "result.json"), *flag)[0] == 0
    both = heursmith.compare("jobshop", file, ["tabu"], columns=NAMES, seeds=1, work=0.002)
    assert both.results.objective.tolist() == [55]


def test_a_study_remembers_its_columns(write, tmp_path):
    columns = {"job": "FA", "machine": "ArbPl", "time": [6, 7]}
    files = [write(EXPORT.replace("30", f"3{n}"), f"{n}.csv") for n in range(2)]
    settings = {"work": 0.001, "workers": 1, "out": tmp_path / "run"}
    first = heursmith.design("jobshop", train=files, columns=columns, runs=60, **settings)
    before = first.as_dict()["runs"]
    assert heursmith.design(resume=True, runs=200, **settings).as_dict()["runs"] > before


@pytest.mark.parametrize(
    ("title", "cells", "times", "unit"),
    [
        ("Minutes", ["0:02:30", "1:00:00"], [2.5, 60], "minutes"),
        ("Minutes", ["2:30", "1:00:00"], [2.5, 60], "minutes"),
        ("RunSeconds", ["0:02:30", "0:00:01.5"], [150, 1.5], "seconds"),
        ("Duration", ["0:30:00", "1 day, 0:00:00"], [0.5, 24], "hours"),
        ("Duration", ["45 min", "1,5 h"], [45, 90], "minutes"),
        ("Time (h)", ["1h 15m", "PT30M"], [1.25, 0.5], "hours"),
        ("Time (mm:ss)", ["2:30", "0"], [2.5, 0], "minutes"),
        ("Days", pd.to_timedelta(["36h", "6h"]), [1.5, 0.25], "days"),
        ("Minutes", [datetime.timedelta(hours=2), datetime.time(0, 3)], [120, 3], "minutes"),
    ],
)
def test_durations_are_read_in_the_title_s_unit(title, cells, times, unit):
    frame = pd.DataFrame({"job": "a", "machine": 1, title: cells})
    shop = heursmith.read("jobshop", frame, columns={"time": title})
    assert times_of(shop) == times and f"times in {unit}" in shop.summary


def test_a_column_may_give_each_row_s_unit(write):
    shop = heursmith.read("jobshop", write("job,machine,time,unit\na,m,2,H\na,n,20,MIN\n"))
    assert (times_of(shop), shop.terms.unit) == ([120, 20], "minutes")
    shop = heursmith.read("jobshop", write("job,machine,time,unit\na,m,2,m\na,n,20,pcs\n"))
    assert (times_of(shop), shop.terms.unit) == ([2, 20], "")
    shop = heursmith.read("jobshop", write("job,machine,time,unit\na,m,0:02:30,min\n"))
    assert (times_of(shop), shop.terms.unit) == ([2.5], "minutes")


@pytest.mark.parametrize(
    ("title", "steps", "times"),
    [
        ("step", ["2.9", "2.10", "2.11"], [1, 2, 3]),
        ("step", ["2.1", "2.2", "2.10"], [1, 2, 3]),
        ("step", ["1.10.1", "1.2.1", "1.2"], [3, 2, 1]),
        ("step", ["1.25", "1.5", "2"], [1, 2, 3]),
        ("step", ["2.5", "1", "2"], [2, 3, 1]),
        ("operation", ["Op 30", "Op 4", "Op 20"], [2, 3, 1]),
        ("operation", ["a-30", "a-4", "a-20"], [2, 3, 1]),
        ("operation", ["Sand 240", "Sand 60", "Sand 100"], [1, 2, 3]),
        ("step", ["2,9", "2,10", "2,11"], [1, 2, 3]),
        ("operation", ["Vorgang 3", "Vorgang 1", "Vorgang 2"], [2, 3, 1]),
        ("operation", ["M8", "M6", "M4"], [1, 2, 3]),
    ],
)
def test_the_order_of_steps(title, steps, times):
    frame = pd.DataFrame({"job": "a", title: steps, "machine": 1, "time": [1, 2, 3]})
    assert times_of(heursmith.read("jobshop", frame)) == times


@pytest.mark.parametrize(
    ("problem", "text", "flag", "contents"),
    [
        (
            "jobshop",
            "part,order,machine,p\nx,1,m,1\nx,2,n,1\nx,3,m,1\ny,1,m,1",
            "job=part,step=order",
            "2 jobs",
        ),
        (
            "jobshop",
            "cake,order,machine,p\nx,1,m,1\nx,2,n,1\nx,3,m,1\ny,1,m,1",
            "job=cake,step=order",
            "2 jobs",
        ),
        ("jobshop", "order,part,machine,p\nA,x,m,1\nA,x,n,1\nA,y,m,1", "job=order+part", "2 jobs"),
        ("jobshop", "job,machine,hours,time\nA,m,1,2", "time=hours", "1 job"),
        ("jobshop", "job,step,machine,p\nA,1.10,m,1\nA,1.9,n,1", "step=", "1 job"),
        ("jobshop", "order,part,machine,p\nA,x,m,1\nA,y,n,1\nB,x,m,1", "job=order+part", "3 jobs"),
        ("flexible-jobshop", "job,step,A,B,Min\nx,1,3,,3\nx,2,5,4,4", "machines=A+B", "1 job, 2"),
        ("flowshop", "loaf,mix,bake\n1,5,2\n2,3,3\n3,1,4", "job=loaf", "3 jobs, 2 machines"),
        ("flowshop", "loaf,mix,bake\n1,5,2\n2,3,3\n3,1,4", "job=", "3 jobs, 3 machines"),
        ("flowshop", "job,A,B,yhteensä\nx,5,2,7\ny,3,3,6\nz,1,4,5", "machines=A+B", "3 jobs, 2 ma"),
    ],
)
def test_two_readings_are_refused_with_the_flag_that_settles_them(
    write, problem, text, flag, contents
):
    with pytest.raises(InputError) as refusal:
        heursmith.read(problem, write(text))
    assert f"--columns {flag}" in str(refusal.value)
    assert heursmith.read(problem, write(text), columns=flag).summary.startswith(contents)


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        (
            "jobshop",
            "job,machine,time\na,m,50:10\na,n,1:10:00",
            ":3: .*mix .*'50:10' and '1:10:00'",
        ),
        ("jobshop", "job,machine,hours\na,m,3\na,n,0:20", ":3: .*mix two forms"),
        ("jobshop", "job,machine,time\na,m,3\na,n,20 min", ":3: .*mix two forms"),
        ("jobshop", "job,machine,seconds\na,m,1:20", ":2: .*or minutes and seconds"),
        ("jobshop", "job,machine,time,unit\na,m,1,h\na,n,2,\n", ":3: .*a unit of time"),
        ("jobshop", PLAIN.replace("F9,oven", "#BEZUG!,oven"), ":4: the job is a spreadsheet's"),
        ("jobshop", PLAIN.replace("oven", "#N/D"), ":3: the machine is a spreadsheet's error"),
        ("jobshop", PLAIN.replace("oven,25", "<b>oven</b>,25"), ":4: .*may be one"),
        ("jobshop", PLAIN.replace("oven", "NULL"), ":3: this row has no machine"),
        ("jobshop", PLAIN.replace("25", "\u221225"), ":4: a duration is negative"),
        ("flexible-jobshop", "job,step,a,b\nx,1,2,#N/A\n", ":2: .*spreadsheet's error"),
        ("flowshop", "job,a,#REF!\nx,1,2\n", ":1: a title is a spreadsheet's error"),
        ("flowshop", "job,a,b\nx,1,2\n#NAME?,3,4\n", ":3: the job is a spreadsheet's error"),
        ("flowshop", "job,a,b\nx,1,2\ny,3,4\nMittelwert,2,3\n", ":4: .*row of totals"),
        ("flowshop", "job,a,b\nx,1,2\ny,3,4\nTotal load,4,6\n", ":4: .*row of totals"),
        ("flowshop", "job,a,b\nx,1,4\ny,3,2\nMax,3,4\n", ":4: .*row of totals"),
        ("flowshop", "job,a,b\nx,1,2\ny,3,4\nz,1,1\nall,5,7\n", ":5: .*row of totals"),
        ("flowshop", "job,a,b\nx,1,2\ny,3,4\nDue date,9,9\n", ":4: .*'Due date' .*no job"),
    ],
)
def test_what_is_no_data_is_refused(write, problem, text, message):
    with pytest.raises(InputError, match=message):
        heursmith.read(problem, write(text))


@pytest.mark.parametrize(
    "text",
    [
        "stage,rye,oat,bun\nmix,6,1,4\nbake,2,7,3\nDeadline,9,20,15\nPriority,1,2,1\n",
        "job,mix,bake,Average,due\nrye,6,2,4,9\noat,1,7,4,20\nMax,4,3,3.5,15\n",
        "Loaf \\ Oven,1,2,due\n7,6,2,9\n3,1,7,20\n5,4,3,15\n",
        "Job/Machine,40,10,due\nrye,6,2,9\noat,1,7,20\nbun,4,3,15\n",
        "Machine,110,120,130\nmix,6,1,4\nbake,2,7,3\ndue,9,20,15\n",
        "Operation/Job,1,2,3\n1,6,1,4\n2,2,7,3\ndue,9,20,15\n",
    ],
)
def test_what_stands_beside_a_flow_shop_s_times(write, text):
    times = [[6, 2], [1, 7], [4, 3]]
    assert heursmith.read("flowshop", write(text)).times.tolist() == times
    expected = heursmith.read("flowshop:tardiness", {"times": times, "due": [9, 20, 15]})
    assert heursmith.read("flowshop:tardiness", write(text)).fingerprint == expected.fingerprint


@pytest.mark.parametrize(
    ("problem", "text", "contents", "flag"),
    [
        (
            "jobshop",
            "order,text,machine,p\n1,cut,m,1\n1,dry,n,2\n2,cut,m,3\n2,dry,n,4\n3,cut,m,5",
            "3 jobs",
            "job=text,step=order",
        ),
        ("flowshop", "mix,bake\n4,9\n5,2\n6,7", "3 jobs, 2 machines", "job=mix"),
        (
            "flexible-jobshop",
            "job,step,saw,mill,spare\nx,1,3,,3\nx,2,,4,4\ny,1,5,,5",
            "2 jobs, 3 machines",
            "machines=",
        ),
    ],
)
def test_an_unlikely_second_reading_gets_only_a_note(write, problem, text, contents, flag):
    instance = heursmith.read(problem, write(text))
    assert instance.summary.startswith(contents) and f"--columns {flag}" in instance.notes[0]


@pytest.mark.parametrize("text", [",a,b\nx,1:30,0:30\ny,2:00,1:00", "a,b\n1:30,0:30\n2:00,1:00"])
def test_a_first_column_of_clock_times_names_no_jobs(write, text):
    flow = heursmith.read("flowshop", write(text))
    assert (flow.times / flow.scale).tolist() == [[1.5, 0.5], [2, 1]]


def test_a_merged_cell_stands_for_all_that_it_covers(tmp_path):
    def merge(sheet):
        for cells in ("A1:D1", "A3:A4", "C4:D4"):
            sheet.merge_cells(cells)

    rows = [["Plan"], ["job", "step", "a", "b"], ["x", 1, 3], [None, 2, 8]]
    shop = heursmith.read("flexible-jobshop", workbook(tmp_path / "a.xlsx", rows, merge))
    assert [operation.times for operation in shop.operations] == [{0: 3}, {0: 8, 1: 8}]


def test_what_a_workbook_hides_gets_a_note(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions.group("B", "C", hidden=True)
        sheet.parent.create_sheet("old").sheet_state = "hidden"

    rows = [line.split(",") for line in PLAIN.split()]
    assert heursmith.read("jobshop", workbook(tmp_path / "a.xlsx", rows, hide)).notes == (
        "hidden rows are read like all others: 3",
        "hidden columns are read like all others: B, C",
        "hidden sheets are not read: 'old'",
    )


def test_the_zero_that_a_script_saves_for_a_formula_is_no_value(tmp_path):
    rows = [["job", "machine", "time"], ["a", "m", "=2-2"]]
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", rows)) as old:
        for name, flag in (("script", b'fullCalcOnLoad="1"'), ("saved", b"")):
            with zipfile.ZipFile(tmp_path / name, "w") as new:
                for part in old.namelist():
                    data = old.read(part).replace(b'fullCalcOnLoad="1"', flag)
                    new.writestr(part, data.replace(b"</f>", b"</f><v>0</v>"))
    assert times_of(heursmith.read("jobshop", tmp_path / "saved")) == [0]
    with pytest.raises(InputError, match=r":2: .*never worked out"):
        heursmith.read("jobshop", tmp_path / "script")


def test_a_far_column_does_not_widen_the_rows(tmp_path):
    def reach(sheet):
        for row in range(1, 4000):
            sheet.cell(row, 16_000).font = Font(bold=True)
            sheet.cell(row, 15_000, "x")

    (sheet,) = read_sheets(workbook(tmp_path / "a.xlsx", [[1, 2]], reach))
    assert len(sheet.rows) == 3999 and max(len(row.cells) for row in sheet.rows) < 20


def test_a_file_that_is_not_unicode_gets_a_note(write):
    text = PLAIN.replace("oven", "φούρνος")
    assert "Windows-1252" in heursmith.read("jobshop", write(text.encode("cp1253"))).notes[0]
    for data in (text.encode(), text.encode("utf-16"), f"# café\n{PLAIN}".encode("cp1252")):
        assert not heursmith.read("jobshop", write(data)).notes
