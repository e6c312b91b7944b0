"""An instance that is written in any layout is read back as it was."""

import csv
import io
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import heursmith
from heursmith.plugins.table import find_problem
from heursmith.problems.sources import load_instances

TIMES = st.integers(0, 99)
NAMES = st.text('abé #,;"=$7-', min_size=1, max_size=5).map(lambda name: f"{name}x".strip())
few = settings(max_examples=15)


def read_all(problem, content, layout=None):
    if isinstance(content, pd.DataFrame):
        return load_instances(find_problem(problem), [content], layout)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance")
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_instances(find_problem(problem), file, layout)


def lines(*rows):
    return "".join(f"{row if isinstance(row, str) else ' '.join(map(str, row))}\n" for row in rows)


def flat(rows):
    return [number for row in rows for number in row]


def as_csv(rows, separator, mark="."):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def as_workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [["A title"], [], *([None, *row] for row in rows)]:
        book.active.append(row)
    for cell in flat(book.active.iter_rows()):
        if cell.data_type == "f":
            cell.data_type = "s"
    book.save(data)
    return data.getvalue()


SAVES = {
    "csv": lambda rows: as_csv(rows, ","),
    "tsv": lambda rows: as_csv(rows, "\t"),
    "decimal commas": lambda rows: as_csv([["A title"], [], *rows], ";", ","),
    "pandas": lambda rows: pd.DataFrame(rows[1:], columns=rows[0]).to_csv(),
    "frame": lambda rows: pd.DataFrame(rows[1:], columns=rows[0]),
    "xlsx": as_workbook,
}


@st.composite
def job_shops(draw, ragged=False):
    count = draw(st.integers(1, 5))
    routes = draw(st.lists(st.permutations(range(count)), min_size=1, max_size=5))
    if ragged:
        routes = [route[: draw(st.integers(1, count))] for route in routes]
    return count, routes, [[draw(st.integers(6, 99)) for _ in route] for route in routes]


def pair_lines(routes, times, first=0, end=()):
    return [
        [*flat((machine + first, time) for machine, time in zip(*job, strict=True)), *end]
        for job in zip(routes, times, strict=True)
    ]


PAIRS = {
    "plain": lambda n, m, *shop: lines([n, m], *pair_lines(*shop)),
    "from 1": lambda n, m, *shop: lines([n, m], *pair_lines(*shop, first=1)),
    "end marks": lambda n, m, *shop: lines([n, m], *pair_lines(*shop, end=(-1, -1))),
    "a line for each count": lambda n, m, *shop: lines([n], [m], *pair_lines(*shop)),
    "commas": lambda n, m, *shop: as_csv([[n, m], *pair_lines(*shop)], ","),
    "xlsx": lambda n, m, *shop: as_workbook([[n, m], *pair_lines(*shop)]),
}
MATRICES = {
    "bare": lambda n, m, orders, times: lines([n, m], *times, *orders),
    "machines first": lambda n, m, orders, times: lines(
        [n, m], "Machines", *orders, "Times", *times
    ),
    "Taillard's": lambda n, m, orders, times: lines(
        "Nb of jobs, Nb of Machines, Time seed",
        [n, m, 8406, 3981, 9, 9],
        "Times",
        *times,
        "Machines",
        *orders,
    ),
}


def job_shop_print(routes, times):
    return heursmith.read("jobshop", {"machines": routes, "times": times}).fingerprint


@pytest.mark.parametrize("layout", PAIRS)
@few
@given(st.lists(job_shops(ragged=True), min_size=1, max_size=3))
def test_job_shops_as_pairs(layout, shops):
    shops = shops[:1] if layout == "xlsx" else shops
    texts = [PAIRS[layout](len(routes), count, routes, times) for count, routes, times in shops]
    content = texts[0] if len(texts) == 1 else "".join(f"instance x\n{text}" for text in texts)
    expected = [job_shop_print(*shop[1:]) for shop in shops]
    assert [instance.fingerprint for instance in read_all("jobshop", content)] == expected


@pytest.mark.parametrize("layout", MATRICES)
@few
@given(st.lists(job_shops(), min_size=1, max_size=3))
def test_job_shops_as_matrices(layout, shops):
    content = "next\n".join(
        MATRICES[layout](len(routes), count, (np.array(routes) + 1).tolist(), times)
        for count, routes, times in shops
    )
    expected = [job_shop_print(*shop[1:]) for shop in shops]
    assert [instance.fingerprint for instance in read_all("jobshop", content)] == expected


def flexible_jobs(names, times, most=3):
    operation = st.dictionaries(names, times, min_size=1, max_size=most)
    return st.lists(st.lists(operation, min_size=1, max_size=4), min_size=1, max_size=4)


@pytest.mark.parametrize("layout", ["brandimarte", "birgin", "birgin with jobs"])
@few
@given(flexible_jobs(st.integers(1, 4), TIMES))
def test_flexible_job_shops_as_numbers(layout, jobs):
    owners = [number for number, job in enumerate(jobs) for _ in job]
    arcs = [(i - 1, i) for i in range(1, len(owners)) if owners[i - 1] == owners[i]]
    rows = [[[len(o), *flat(o.items())] for o in job] for job in jobs]
    if layout == "brandimarte":
        text = lines([len(jobs), 4, 1.5], *([len(job), *flat(job)] for job in rows))
    else:
        listed = [[a, b, owners[a]][: 2 + layout.endswith("jobs")] for a, b in arcs]
        text = lines([len(owners), len(arcs), 4], *listed, *flat(rows))
    (shop,) = read_all("flexible-jobshop", text)
    assert ([o.times for o in shop.operations], shop.arcs) == (flat(jobs), arcs)


def distinct_names(count):
    def key(name):
        return name.replace(" ", "")

    names = NAMES.map(lambda name: " ".join(name.split()))
    return st.lists(names, min_size=count, max_size=count, unique_by=key)


def named_operations(shop):
    """By job and step: the times on each machine, in the user's unit."""
    return {
        (labels["job"], labels["step"]): {
            shop.terms.machine(machine): time / shop.scale for machine, time in o.times.items()
        }
        for labels, o in zip(shop.terms.operations, shop.operations, strict=True)
    }


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("problem", ["jobshop", "flexible-jobshop"])
@few
@given(st.data(), distinct_names(4), distinct_names(3))
def test_shops_as_tables_in_any_row_order(problem, save, data, job_names, machines):
    hours = st.integers(0, 9999).map(lambda number: number / 100)
    jobs = data.draw(
        flexible_jobs(st.sampled_from(machines), hours, 1 + 2 * (problem != "jobshop"))
    )
    expected = {
        (name, 10 * step): times
        for name, job in zip(job_names, jobs, strict=False)
        for step, times in enumerate(job, 1)
    }
    rows = [[*key, *option] for key, times in expected.items() for option in times.items()]
    header = ["Job", "Step", "Machine", "Hours"]
    (shop,) = read_all(problem, SAVES[save]([header, *data.draw(st.permutations(rows))]))
    assert named_operations(shop) == expected
    steps = list(named_operations(shop))
    assert [(steps[a], steps[b]) for a, b in shop.arcs] == [
        ((job, step), (job, step + 10)) for job, step in steps if (job, step + 10) in expected
    ]
    assert shop.fingerprint == read_all(problem, SAVES["csv"]([header, *rows]))[0].fingerprint


def matrices(times):
    def of_width(width):
        return st.lists(st.lists(times, min_size=width, max_size=width), min_size=1, max_size=5)

    return st.integers(1, 4).flatmap(of_width)


@pytest.mark.parametrize("layout", ["taillard", "transposed", "pairs"])
@few
@given(matrices(TIMES))
def test_flow_shops_as_numbers(layout, times):
    jobs, machines = np.shape(times)
    body = {
        "taillard": np.transpose(times).tolist(),
        "transposed": times,
        "pairs": pair_lines([range(machines)] * jobs, times),
    }[layout]
    text = lines([jobs, machines], *body)
    assert read_all("flowshop", text, layout)[0].times.tolist() == times
    assume(layout != "transposed" or jobs != machines)
    assert read_all("flowshop", text)[0].times.tolist() == times


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("layout", ["job-rows", "machine-rows", "operations"])
@few
@given(matrices(st.integers(0, 400).map(lambda n: n / 4)), distinct_names(5), distinct_names(4))
def test_flow_shops_as_tables(layout, save, times, jobs, machines):
    jobs, machines = jobs[: len(times)], machines[: len(times[0])]
    # With a semicolon in the header and in each row, that is the separator.
    machines = [f"{name.replace(';', ':')}{number}" for number, name in enumerate(machines)]
    rows = [[job, *row] for job, row in zip(jobs, times, strict=True)]
    expected = {job: row for job, *row in rows}
    table = {
        "job-rows": [["Job", *machines], *rows],
        "machine-rows": list(map(list, zip(["Machine", *machines], *rows, strict=True))),
        "operations": [["Job", "Step", "Machine", "Time"]]
        + [[job, m, machines[m], row[m]] for m in range(len(machines)) for job, *row in rows],
    }[layout]
    (flow,) = read_all("flowshop", SAVES[save](table))
    assert dict(zip(flow.terms.jobs, (flow.times / flow.scale).tolist(), strict=True)) == expected
    assert flow.terms.machines == machines
