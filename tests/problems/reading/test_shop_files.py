"""Each kind of file that people have gives the right instance, or the right cause."""

import numpy as np
import pandas as pd
import pytest

import heursmith
from heursmith import InputError
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import load_instances

SHOP = {"machines": [[0, 1, 2], [2, 0, 1]], "times": [[7, 4, 6], [5, 8, 9]]}
PAIRS = "2 3\n0 7 1 4 2 6\n2 5 0 8 1 9\n"
TIMES, ORDERS = "7 4 6\n5 8 9\n", "1 2 3\n3 1 2\n"
TABLE = """Order,Seq,Work centre,Run time (min)
P1,10,Cut,7
P1,20,Mill,4
P1,30,Weld,6
P2,10,Weld,5
P2,20,Cut,8
P2,30,Mill,9
"""
FLOW = [[6, 2], [1, 7], [4, 3]]
TAILLARD_FLOW = (
    "number of jobs, number of machines, seed :\n3 2 77\nprocessing times :\n6 1 4\n2 7 3\n"
)
CHOICES = {"times": [[2, 5], [np.nan, 3], [4, np.nan], [1, 1]], "arcs": [(0, 1), (2, 3)]}
OPERATIONS = "2 0 2 1 5\n1 1 3\n1 0 4\n2 0 1 1 1\n"
# It is lines of pairs too.
FLEXIBLE = "2 4 1\n3 1 2 4 1 1 3 1 4 2\n3 1 3 2 1 1 1 1 2 3\n"


def short(value):
    return value[-24:] if isinstance(value, str) else None


@pytest.mark.parametrize(
    ("problem", "arrays", "text"),
    [
        *(
            ("jobshop", SHOP, text)
            for text in (
                PAIRS.replace("2 3\n", "2\n3\n"),
                PAIRS.replace("2 3\n", "Jobs: 2\nMachines: 3\n"),
                PAIRS.replace("2 3\n", "2 jobs, 3 machines\n2 3\n") + "EOF\n",
                PAIRS.replace("2 3\n", "job machine time\n2 3\n"),
                f"Machine and time of each job\nRelease 2\n1995\n4\n{PAIRS}",
                f"# job machine time\nOptimum 22\n{PAIRS}".replace(" ", "\t"),
                PAIRS.replace("6\n", "6 -1 -1\n").replace("9\n", "9 -1 -1\n"),
                PAIRS.replace(" ", ",").replace("2,3\n", "2,3,,,,\n"),
                f"2 3\nMachines\n{ORDERS}Times\n{TIMES}",
                f"2 3\n{ORDERS}{TIMES}",
                f"2 3\nDurations:\n{TIMES}Machine order:\n0 1 2\n2 0 1\n",
                TABLE,
                TABLE.replace("Seq", "Operation").replace("0,", "0.0,"),
                TABLE.replace("Order,Seq", "Job,Order"),
                "order,item,op,machine,p\na,u,1,1,7\na,v,2,2,4\na,v,3,3,6\n"
                "b,u,1,3,5\nb,u,2,1,8\nb,v,3,2,9",
                TABLE.replace("P1,", "#1,").replace("P2,", "#2,"),
                "job;machine;time\na;1;7\n;2;4\n;3;6\nb;3;5\n;1;8\n;2;9\n",
                "job,op,machine,p\nb,O10,2,9\na,O1,1,7\nb,O2,3,5\na,O2,2,4\nb,O3,1,8\na,O3,3,6",
            )
        ),
        *(
            ("flexible-jobshop", CHOICES, text)
            for text in (
                "4 2 2\n0 1 0\n2 3 1\n" + OPERATIONS,
                "4 2 2\n7 0 1\n8 2 3\n" + OPERATIONS,
                "job,step,machine,time\nx,2,b,3\nx,1,a,2\ny,1,a,4\ny,2,b,1\nx,1,b,5\ny,2,a,1\n",
                "job,task,machine,time\nx,cut,a,2\nx,cut,b,5\nx,dry,b,3\ny,cut,a,4\ny,dry,a,1\ny,dry,b,1",
                "job,step,a,b\nx,1,2,5\nx,2,,3\ny,1,4,-\ny,2,1,1\n",
            )
        ),
        *(
            ("flowshop", FLOW, text)
            for text in (
                TAILLARD_FLOW,
                "3 2\n6 2\n1 7\n4 3\n",
                "Job,Mix,Processing,Total,Customer\n1,6,2,8,a\n2,1,7,8,b\n3,4,3,7,c\n",
                "mix,bake\n6,2\n1,7\n4,3\n",
                "rye 6 2\noat 1 7\nbun 4 3\n",
                "Machine,rye,oat,bun\nmix,6,1,4\nbake,2,7,3\n",
                ",J1,J2,J3\nM1,6,1,4\nM2,2,7,3\n",
                "job,stage,time\na,mix,6\na,bake,2\nb,mix,1\nb,bake,7\nc,mix,4\nc,bake,3\n",
            )
        ),
    ],
    ids=short,
)
def test_a_file_gives_the_instance_of_its_arrays(write, problem, arrays, text):
    expected = heursmith.read(problem, arrays).fingerprint
    assert heursmith.read(problem, write(text)).fingerprint == expected


def test_jobs_of_unequal_length_may_stand_in_any_order(write):
    jobs = ["0 1 1 2", "1 3 0 4", "1 5"]
    for lines in (jobs, jobs[::-1]):
        assert heursmith.read("jobshop", write("\n".join(["3 2", *lines]))).size == 5


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        ("jobshop", FLEXIBLE, ": this looks like a flexible job shop"),
        (
            "jobshop",
            "2 7 0 4 1 6\n0 5 2 8 1 9\n1 1 2 2 0 3\n",
            ":1: this may be a job or the header",
        ),
        ("jobshop", "3 3\n0 1 9 2\n1 3\n2 4 0 5 1 6\n", ":2: job 1 uses machine 9"),
        ("jobshop", "2 2\n0 1 1 2 -1 -1\n1 3\n", ":3: all jobs but the last end with -1"),
        ("jobshop", "2,2\n0,,1,2\n1,3,0,4\n", ":2: .*empty"),
        ("jobshop", PAIRS.replace("7", "7,5"), ":2: .*not '7,5'"),
        ("jobshop", PAIRS + "0 1 1 1 2 1\n", ":4: .*2 lines of pairs.*found 3 lines"),
        ("jobshop", f"instance a\n{PAIRS}instance b\n2 3\n0 1\n", ":7: .*header on line 6"),
        ("jobshop", TABLE.replace("P1,20", "P1,10"), ":3: this looks like a flexible job shop"),
        ("jobshop", TABLE + "P1,10,Cut,7\n", ":8: .*already given on line 2"),
        ("jobshop", TABLE.replace("Cut,8", "cut,8"), ":6: the machines 'Cut' and 'cut' may be one"),
        ("jobshop", TABLE.replace("Cut,8", "Cut/Mill,8"), ":6: .*lists several machines"),
        ("jobshop", TABLE.replace("Cut,8", "Cut,-8"), ":6: a duration is negative"),
        ("jobshop", TABLE.replace("Cut,8", "Cut,1e300"), ": .*coarser unit"),
        ("jobshop", TABLE.replace("P2,20", "P2,x"), ":6: a step must be"),
        ("jobshop", TABLE.replace("Work centre", "Where"), ":1: .*none is the machine"),
        ("jobshop", "id,east,north\n1,2,3\n2,4,5\n", r": .*\(it has id, east, north\)"),
        ("flexible-jobshop", "4 2 2\n0 1 5\n1 3 6\n" + OPERATIONS, ":3: .*in job 5 and in job 6"),
        (
            "flexible-jobshop",
            "job,task,machine,time\na,x,m,1\na,y,m,1\na,x,n,1",
            ":4: .*comes back",
        ),
        ("flexible-jobshop", "job,step,a,b\nx,1,2,5\nx,2,,\n", ":3: .*no time on any machine"),
        ("flowshop", TABLE, ":5: the route of job 'P2' differs from 'P1'"),
        ("flowshop", "3 2\n6 1 4\n2 7\n", ":3: expected 3 numbers, but found 2"),
        ("flowshop", "job,a,b\nx,1,2\nx,3,4\n", ":3: job 'x' was already given on line 2"),
        ("flowshop", "job,a,b\nx,?,?\ny,3,4\n", ":2: a duration must be"),
        ("flowshop:tardiness", "job,a (h),due (days)\nx,1,2\n", ":1: .*different units"),
        ("blocking-jobshop", "job,machine,time,due\na,m,1,4\na,n,1,5", ":3: .*one due date"),
    ],
    ids=short,
)
def test_a_faulty_file_gets_its_own_cause(write, problem, text, message):
    with pytest.raises(InputError, match=f"input.txt{message}"):
        heursmith.read(problem, write(text))


def test_a_file_that_fits_two_layouts_is_refused_until_one_is_named(write):
    file = write("6,2\n1,7\n4,3\n")
    with pytest.raises(InputError, match=r"--layout job-rows .* or --layout machine-rows"):
        heursmith.read("flowshop", file)
    assert heursmith.read("flowshop", file, layout="job-rows").times.tolist() == FLOW
    assert heursmith.read("flowshop", file, layout="machine-rows").times.T.tolist() == FLOW
    assert heursmith.read("jobshop", write(FLEXIBLE), layout="pairs").size == 10
    with pytest.raises(InputError, match="did you mean pairs"):
        heursmith.read("jobshop", file, layout="pair")


def test_a_square_flow_shop_is_taillard_s_unless_told(write):
    file = write("2 2\n1 2\n3 4\n")
    usual = heursmith.read("flowshop", file)
    assert usual.times.tolist() == [[1, 3], [2, 4]] and "--layout transposed" in usual.notes[0]
    assert heursmith.read("flowshop", file, layout="transposed").times.tolist() == [[1, 2], [3, 4]]


def library(**instances):
    rule = " " + "+" * 20
    parts = (
        f"{rule}\n\n instance {n}\n\n{rule}\n Smith 2 x 3 (no 1)\n{t}" for n, t in instances.items()
    )
    return f"This file has 2 instances, see pages\n12-19.\n{''.join(parts)}{rule}\n+++ EOF +++\n"


@pytest.mark.parametrize(
    ("problem", "text", "names"),
    [
        ("jobshop", library(ab1=PAIRS, ab2=PAIRS.replace("7", "70")), ["ab1", "ab2"]),
        ("jobshop", f"{PAIRS}\n{PAIRS.replace('7', '70')}", ["input-1", "input-2"]),
        ("flowshop", TAILLARD_FLOW + TAILLARD_FLOW.replace("6", "60"), ["input-1", "input-2"]),
        ("blocking-jobshop", library(a=PAIRS + "due: 1 2\n", b=PAIRS + "due: 3 4\n"), ["a", "b"]),
    ],
    ids=short,
)
def test_a_file_of_several_instances(write, problem, text, names):
    file = write(text)
    first, second = load_instances(find_problem(problem), file)
    assert [first.name, second.name] == names and first.fingerprint != second.fingerprint
    for pick in (2, "2", names[1].upper()):
        assert heursmith.read(problem, file, pick=pick).fingerprint == second.fingerprint
    for pick in (None, 0, 3, "other"):
        with pytest.raises(InputError, match=rf"(?s)--instance.*1  {names[0]}.*2  {names[1]}"):
            heursmith.read(problem, file, pick=pick)


def test_a_workbook_s_sheets_are_its_instances(write, tmp_path):
    frame = pd.read_csv(write(TABLE))
    with pd.ExcelWriter(tmp_path / "plan.xlsx") as book:
        pd.DataFrame({"Remember": ["to oil the mill"]}).to_excel(book, sheet_name="Notes")
        frame.to_excel(book, sheet_name="May", index=False)
        frame[:3].to_excel(book, sheet_name="June", startrow=2)
    may, june = load_instances(find_problem("jobshop"), tmp_path / "plan.xlsx")
    assert [(i.name, i.size) for i in (may, june)] == [("May", 6), ("June", 3)]
    assert may.fingerprint == heursmith.read("jobshop", frame).fingerprint
    assert "skipped the sheet 'Notes'" in may.notes[0]


def test_a_folder_s_tables_count_but_not_its_list_of_results(write, tmp_path, capsys):
    write(PAIRS, "a.txt"), write(TABLE, "b.csv"), write("instance,best\na,22\n", "best.csv")
    assert [i.name for i in load_instances(find_problem("jobshop"), tmp_path)] == ["a", "b"]
    assert "best.csv" in capsys.readouterr().err


def test_the_summary_shows_what_was_used_and_what_was_not(write):
    assert heursmith.read("jobshop", write(TABLE.replace(")\n", "),Setup\n"))).summary == (
        "2 jobs, 3 machines, 6 operations;"
        " 2 jobs from column Order, steps from column Seq, machines from column Work centre,"
        " times from column Run time (min); times in minutes; not read: Setup"
    )


@pytest.mark.parametrize(
    ("durations", "scale", "ticks"),
    [
        (["1.5", "0.25"], 4, [6, 1]),
        (["0.333333333", "0.1"], 30, [10, 3]),
        (["1:30", "0:20"], 6, [9, 2]),
        (["3141.5926535", "2718.2818284"], 10**4, [31415927, 27182819]),
    ],
)
def test_fractional_durations_become_whole_ticks(durations, scale, ticks):
    shop = heursmith.read("jobshop", pd.DataFrame({"job": "a", "machine": 1, "time": durations}))
    assert (shop.scale, [o.times[0] for o in shop.operations]) == (scale, ticks)
    assert any("rounded up" in note for note in shop.notes) == (scale == 10**4)


def test_the_large_public_job_shops_are_read(data):
    assert {i.size for i in load_instances(find_problem("jobshop"), data / "large-jobshop")} == {
        10_000
    }
