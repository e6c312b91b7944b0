import copy
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import heursmith
from heursmith import InfeasibleError, InputError
from heursmith.problems.published import published_value

PAIRS = "2 2\n0 3 1 4\n1 2 0 5\n"
FLEXIBLE = "2 2 1.5\n2 2 1 3 2 4 1 2 1\n1 1 1 5\n"
BIRGIN = "3 1 2\n0 1\n2 0 3 1 4\n1 1 1\n1 0 5\n"


def operation(number, times, successors=(), **fields):
    plain = {
        "id": number,
        "starting": -1,
        "release": 0,
        "overlap": 1.0,
        "size": 1,
        "color": 1,
        "varnish": 1,
    }
    return plain | {
        "resources": list(times),
        "time": list(times.values()),
        "sucessors": list(successors),
        **fields,
    }


# Machine 1 is down from 20 to 30, and a first setup takes 3 + 4 + 5.
PRINT = {
    "resources": [
        {
            "id": 1,
            "setup_size": [2, 3],
            "setup_color": 4,
            "setup_varnish": 5,
            "availability": [0, 20, 30, 40],
        },
        {
            "id": 2,
            "setup_size": [0, 0],
            "setup_color": 0,
            "setup_varnish": 0,
            "availability": [0, 9],
        },
    ],
    "jobs": [
        {
            "topology": [
                operation(1, {1: 10}, [2], overlap=0.7),
                operation(2, {2: 5}),
                operation(3, {1: 4}, size=2),
            ]
        }
    ],
}


def print_shop(index=0, **changes):
    data = copy.deepcopy(PRINT)
    data["jobs"][0]["topology"][index] |= changes
    return data


@pytest.mark.parametrize(
    "text",
    [
        "instance two\n+++\n" + PAIRS,
        "2 2\n3 4\n2 5\n1 2\n2 1\n",
        (
            "Nb of jobs, Nb of Machines, Time seed\n2 2 8406 3981 9 9\nTimes\n3"
            " 4\n2 5\nMACHINES\n1 2\n2 1"
        ),
    ],
)
def test_job_shop_layouts_give_one_instance(write, text):
    arrays = heursmith.read(
        "jobshop", {"machines": np.array([[0, 1], [1, 0]]), "times": [[3, 4], [2, 5]]}
    )
    assert heursmith.read("jobshop", write(text)).fingerprint == arrays.fingerprint


@pytest.mark.parametrize(
    "text", [FLEXIBLE, BIRGIN, "2 2\n2 2 0 3 1 4 1 1 1\n1 1 0 5", FLEXIBLE.replace("1.5", "2")]
)
def test_flexible_layouts_give_one_instance(write, text):
    arrays = {"times": [[3, 4], [np.nan, 1], [5, np.inf]], "arcs": [(0, 1)]}
    assert (
        heursmith.read("flexible-jobshop", write(text)).fingerprint
        == heursmith.read("flexible-jobshop", arrays).fingerprint
    )


def test_machines_keep_the_numbers_of_their_file(write):
    for text, machines in ((FLEXIBLE, [2, 2, 1]), (BIRGIN, [1, 1, 0])):
        result = heursmith.solve("flexible-jobshop", write(text), work=0.001)
        assert (result.objective, [o["machine"] for o in result.solution["operations"]]) == (
            5,
            machines,
        )


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        ("jobshop", PAIRS.replace("0 5", "0"), ":3: .*job 2 has an odd count"),
        ("jobshop", PAIRS.replace("1 4", "2 4"), ":2: job 1 uses machine 2"),
        ("jobshop", PAIRS.replace("4", "-4"), ":2: -4 is negative"),
        ("jobshop", PAIRS.replace("4", "4.5"), ":2: .*whole number"),
        ("jobshop", PAIRS.replace("4", "2000000000"), "coarser unit"),
        ("jobshop", "2 2\n3 4\n2 5\n1 1\n2 1\n", ":4: in Taillard's layout"),
        ("jobshop", FLEXIBLE, "looks like a flexible job shop"),
        ("jobshop", json.dumps(PRINT), "looks like a print-shop instance"),
        ("flexible-jobshop", PAIRS, "looks like a job shop"),
        (
            "flexible-jobshop",
            FLEXIBLE.replace("1 1 1 5", "2 1 1 5 0"),
            ":3: operation 2 of job 2 has no machine",
        ),
        (
            "flexible-jobshop",
            FLEXIBLE.replace("1 1 1 5", "1 1 0 5"),
            "machines 0 and 2 are both used",
        ),
        (
            "flexible-jobshop",
            FLEXIBLE.replace("1 1 1 5", "1 2 1 5"),
            ":3: the line ends in the middle",
        ),
        ("flexible-jobshop", "2 2 1\n0 1\n1 0\n1 0 3\n1 0 4", "operation 0 is on a cycle"),
        ("print-shop", PAIRS, "looks like a job shop"),
        ("print-shop", json.dumps(print_shop(1, sucessors=[1])), "operation 1 is on a cycle"),
        (
            "print-shop",
            json.dumps(print_shop(1, sucessors=[9])),
            "operation 2 has the unknown successor 9",
        ),
        (
            "print-shop",
            json.dumps(print_shop(1, resources=[], time=[])),
            "operation 2 has no machine",
        ),
        ("print-shop", json.dumps(print_shop(1, time=[-1])), "time of operation 2 must be"),
        (
            "print-shop",
            json.dumps(print_shop(starting=11)),
            "operation 1 cannot start at 11: its setup",
        ),
        (
            "print-shop",
            json.dumps(print_shop(starting=31)),
            "operation 1 cannot start at 31: machine 1 is down",
        ),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_files_name_the_cause(write, problem, text, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        heursmith.read(problem, write(text))


def test_a_fixed_operation_holds_after_its_predecessor_or_is_named():
    result = heursmith.solve("print-shop", print_shop(1, starting=27), work=0.002)
    assert result.solution["operations"][1]["start"] == 27
    with pytest.raises(InputError, match="operation 2 cannot start at 26"):
        heursmith.solve("print-shop", print_shop(1, starting=26), work=0.002)


@pytest.mark.parametrize(
    ("starts", "outcome"),
    [
        # Operation 1 pauses, hands over at 19 and ends at 32; operation 3 grows in size, which
        # takes 3.
        ((12, 27, 35), 39),
        ((11, 27, 35), "not free in time for operation 1"),
        ((12, 26, 35), "operation 2 is too early"),
        ((12, 27, 34), "not free in time for operation 3"),
        ((18, 50, 12), 55),
        ((31, 50, 12), "meets a downtime"),
        ((20, 50, 12), "meets a downtime"),
    ],
)
def test_the_print_shop_rules_by_hand(starts, outcome):
    solution = {
        "operations": [{"machine": m, "start": s} for m, s in zip((1, 2, 1), starts, strict=True)]
    }
    if isinstance(outcome, int):
        assert heursmith.check("print-shop", PRINT, solution) == outcome
    else:
        with pytest.raises(InfeasibleError, match=outcome):
            heursmith.check("print-shop", PRINT, solution)


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        ("jobshop", PAIRS),
        ("flexible-jobshop", FLEXIBLE),
        ("flexible-jobshop", BIRGIN),
        ("print-shop", json.dumps(PRINT)),
    ],
    ids=range(4),
)
@given(st.floats(0, 1), st.integers(0, 9), st.text('0129 \n-.[]"', max_size=4))
def test_damaged_text_is_read_or_refused(tmp_path_factory, problem, text, at, cut, junk):
    path, at = tmp_path_factory.mktemp("damaged") / "file", int(at * len(text))
    path.write_text(text[:at] + junk + text[at + cut :])
    try:
        assert heursmith.read(problem, path).size >= 1
    except InputError as error:
        assert error.source == str(path)


@pytest.mark.parametrize(("number", "optimum"), [(1, 274), (2, 230), (3, 337)])
def test_the_optima_of_the_thesis(data, number, optimum):
    instance = heursmith.read("print-shop", data / "print-shop" / f"sops{number}.json")
    assert (
        heursmith.solve("print-shop", instance, work=0.1).objective
        == optimum
        == published_value(instance)
    )
