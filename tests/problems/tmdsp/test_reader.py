import pytest
from hypothesis import given
from hypothesis import strategies as st

import heursmith
from heursmith import InfeasibleError, InputError

# Job 0 gets 6 and 2 in period 0, and 4 in period 2. Job 1's session on machine 1 is too large.
FILE = """# two cars
periods
3
machines
2
machine_periods
0 0 2 4
1 0 1 4
0 2 1 5
jobs
2
loads
13
3
jobs_periods
0 0 1 2
0 0 0 3
0 2 0 4
1 0 0 2
1 0 1 9
global_capacity
100
maximum_num_jobs_per_period
2
minimum_load
0
"""


@pytest.mark.parametrize(
    ("change", "starts", "outcome"),
    [
        # Job 0 ends in period 3 with a last, partial 1, which leaves room for job 1's 1.5 of 4.
        ((), [0, 3], 6),
        ((), [0, 1], 6),
        ((), [1, 0], 5),
        ((), [0, 0], "job 1 overloads machine 0 in period 0"),
        (("period\n2", "period\n1"), [0, 3], "job 1 is one too many in period 3"),
        (("100", "7"), [0, 6], "job 0 exceeds the global capacity in period 0"),
        (("load\n0", "load\n3"), [0, 6], "job 0 gets less than the minimum load in period 0"),
        ((), [0, None], "start of job 1"),
    ],
)
def test_the_rules_by_hand(write, change, starts, outcome):
    file = write(FILE.replace(*change) if change else FILE)
    if isinstance(outcome, int):
        assert heursmith.check("tmdsp", file, {"starts": starts}) == outcome
    else:
        with pytest.raises(InfeasibleError, match=outcome):
            heursmith.check("tmdsp", file, {"starts": starts})


def test_the_optimum_the_makespan_and_the_single_task_variant(write):
    result = heursmith.solve("tmdsp", write(FILE), work=0.002)
    assert (result.objective, result.solution["starts"], result.solution["makespan"]) == (
        5,
        [2, 0],
        5,
    )
    # With only the 6 in period 0, job 0 from period 2 ends in period 5 as well, but from 0 in 3.
    single = heursmith.read("tmdsp:single-task", write(FILE))
    assert single.sessions["machine"].tolist() == [0, 0, 0]
    assert (
        heursmith.check("tmdsp:single-task", write(FILE.replace("13", "11")), {"starts": [0, 6]})
        == 9
    )


def test_dropped_sessions_and_idle_jobs_are_reported(write):
    instance = heursmith.read("tmdsp", write(FILE.replace("1 0 0 2", "1 1 0 2")))
    assert "2 sessions were dropped" in instance.notes[0]
    assert instance.notes[1].endswith("job 1")
    assert heursmith.solve("tmdsp", instance, work=0.001).solution["starts"] == [0, None]


@pytest.mark.parametrize("change", [("100", "2"), ("load\n0", "load\n2.5"), ("13", "1e9")])
def test_a_job_that_can_never_finish_is_named(write, change):
    with pytest.raises(InputError, match=r"input.txt: jobs? 0.* can never finish"):
        heursmith.solve("tmdsp", write(FILE.replace(*change)), work=0.001)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 0 1 9", "2 0 1 9", ":20: unknown job 2"),
        ("0 2 1 5", "0 3 1 5", ":9: unknown period 3"),
        ("1 0 1 9", "1 0 7 9", ":20: unknown machine 7"),
        ("1 0 1 9", "0 0 1 9", ":20: an earlier row has the same job and period and machine"),
        ("0 2 1 5", "0 0 1 5", ":9: an earlier row has the same machine and period"),
        ("0 2 0 4", "0 2 0", ":18: a row of jobs_periods is job, period, machine, consumption"),
        ("0 2 0 4", "0 2 0 -4", ":18: consumption is -4"),
        ("0 2 0 4", "0 2 0 nan", ":18: consumption is nan"),
        ("0 2 0 4", "0 2 0 4x", ":18: .*finite number"),
        ("13\n", "", ":13: there are 2 jobs, but 1 loads"),
        ("minimum_load\n0\n", "", ": these sections are missing: minimum_load"),
        ("loads", "load", ":12: unknown section 'load'; did you mean loads"),
        ("periods\n3", "periods\n1e12", ":3: periods is 1e"),
    ],
)
def test_bad_files_name_line_and_cause(write, old, new, message):
    with pytest.raises(InputError, match=f"input.txt{message}"):
        heursmith.read("tmdsp", write(FILE.replace(old, new, 1)))


@given(st.integers(0, len(FILE)), st.integers(0, 12), st.text("0129 \n-.e#x", max_size=4))
def test_damaged_text_is_solved_or_refused(tmp_path_factory, at, cut, junk):
    path = tmp_path_factory.mktemp("damaged") / "file"
    path.write_text(FILE[:at] + junk + FILE[at + cut :])
    try:
        assert heursmith.solve("tmdsp", path, work=1e-5).objective >= 0
    except InputError as error:
        assert error.source == str(path)


@pytest.mark.parametrize(("kind", "value"), [("loose", 5568), ("tight", 7526)])
def test_the_published_values(data, kind, value):
    file = data / "tmdsp" / f"sy_{kind}_j20_m05_p010_01.dat.bz2"
    assert heursmith.solve("tmdsp", file, "brkga", work=0.2).objective == value
