"""Whatever a reader is given, it ends in an instance or an InputError.

Set HEURSMITH_FUZZ to try more than the usual number of damaged copies of each sample.
"""

import contextlib
import io
import os
import random
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

import heursmith
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS

ROUNDS = int(os.environ.get("HEURSMITH_FUZZ", "60"))
NAMES = [*PROBLEMS, "flowshop:tardiness"]
TABLE = """Plan
job,step,machine,time (h),due
#1,1,saw,1.5,9
#1,2,mill,2,9
b,1,saw,3,4
b,2,mill,0.25,4
"""
SAMPLES = [
    TABLE,
    "job;step;saw;mill\na;1;1,5;\na;2;2;3\n",
    ",M1,M2,Due\nJ1,1:30,0:20,4:00\nJ2,2:00,1:10,5:00\n",
    "1,2,3\n4,5,6\n",
    "part,order,machine,time,unit\na,1.9,m,2,h\na,1.10,n,4,min\nTotal,,,3,\n",
    "loaf,M1,M2\n1,0:05:00,2 min\n2,1h 3m,0\n",
    "instance a\n+++\n2 2\n0 3 1 2 -1 -1\n0 4 1 1 -1 -1\n+++\ninstance b\n1\n1\n0 5\ndue: 3\n",
    "jobs: 2\nmachines: 2\nMachines\n1 2\n2 1\nTimes\n3 5\n4 1\n",
    "3 1 2\n0 1 0\n2 0 3 1 4\n1 1 1\n1 0 5\n",
    "name,x,y\na,0,0\nb,3,4\nc,0,4\n",
    "from,a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n",
]
JUNK = [
    *' \n\t,;|"#-.:[]{}()\x00é²٣',
    *("", "0", "1", "-1", "2.5", "1e9", "1e308", "1e-320", "9" * 30, "9" * 5000, "nan", "1,000"),
    *("job", "machine", "time", "step", "due", "release", "Times", "Machines", "Total", "null"),
    *("instance z", "sep=;", "\n\n", ",,,", "Unnamed: 0", "#N/A", "1:30", "5 h", "Max", "Op 1"),
]
VALUES = [
    *(None, 2, -1, 2.5, np.nan, 10**400, "x", b"x", [], [[]], {}, [1, 2], [[1], [2, 3]], [["a"]]),
    *([[None]], [[1j]], np.array(3), np.ones((2, 2, 2)), np.ones((0, 2)), pd.Series([1, 2])),
    *(pd.DataFrame(), pd.DataFrame([[1, 2], [3, None]]), pd.DataFrame({"job": [[1]], 2: [{}]})),
]
ARRAYS = {
    "tsp": {"points": [[0, 0], [0, 3], [4, 0]], "names": ["a", "b", "c"], "metric": "EUC_2D"},
    "jobshop": {"machines": [[0, 1]], "times": [[1, 2]]},
    "blocking-jobshop": {"machines": [[0, 1]], "times": [[1, 2]], "due": [1], "release": [0]},
    "flexible-jobshop": {"times": [[1, 2], [3, 4]], "arcs": [(0, 1)]},
    "flowshop": {"times": [[1, 2]], "due": [1]},
    "common-server": {"machines": 1, "processing": [1], "setup": [[0]]},
    "print-shop": {"resources": [], "jobs": []},
    "tmdsp": {"periods": 1, "machines": 1, "jobs": 1, "loads": [1]},
}


def damaged(text, rng):
    parts = re.findall(rng.choice([r"[\w.]+|\W", r".*\n?"]), text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(parts) + 1)
        new = rng.choice([[], [rng.choice(JUNK)], [rng.choice(JUNK)], [rng.choice(parts or JUNK)]])
        parts[at : at + rng.choice([0, 1, 1, 1, 3, len(parts)])] = new
    return "".join(parts)


def assert_read_or_refused(name, file, layout=None, columns=None):
    try:
        for instance in find_problem(name).specification.load_all(file, layout, columns):
            assert instance.size >= 1 and instance.summary
    except heursmith.InputError as error:
        # Flags that contradict each other are no fault of the file.
        assert str(error).startswith((str(file), "--columns")), error


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NAMES)
def test_damaged_text(name, write):
    rng, problem = random.Random(name), find_problem(name)
    layouts = [layout.name for layout in problem.specification.layouts]
    own = problem.instance_text(heursmith.generate(name, size=3))
    for sample in [own, own, own, *SAMPLES]:
        for _ in range(ROUNDS):
            layout = rng.choice(layouts) if layouts and rng.random() < 0.3 else None
            columns = {
                role: rng.choice(["", "1", "2", "3", "2+4"])
                for role in problem.specification.roles
                if rng.random() < 0.05
            }
            assert_read_or_refused(name, write(damaged(sample, rng)), layout, columns or None)


@pytest.mark.parametrize("name", ["tsp", "jobshop", "flowshop"])
def test_damaged_workbooks(name, write):
    rng, whole = random.Random(name), io.BytesIO()
    pd.read_csv(io.StringIO(TABLE), skiprows=1).to_excel(whole)
    for _ in range(ROUNDS):
        data = io.BytesIO()
        with zipfile.ZipFile(whole) as old, zipfile.ZipFile(data, "w") as new:
            chosen = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
            for member in old.namelist():
                text = old.read(member).decode()
                new.writestr(member, damaged(text, rng) if member == chosen else text)
        end = rng.choice([None, None, None, rng.randrange(data.tell())])
        assert_read_or_refused(name, write(data.getvalue()[:end]))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ARRAYS)
def test_wrong_arrays(name):
    for value in VALUES:
        for source in (value, *(ARRAYS[name] | {key: value} for key in ARRAYS[name])):
            with contextlib.suppress(heursmith.InputError):
                assert heursmith.read(name, source).size >= 1
