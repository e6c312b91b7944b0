"""Reading is linear in a file's length, and limits refuse a file before it is held."""

import contextlib
import gzip
import os
import threading
import time
import tracemalloc

import numpy as np
import pytest
from support import SQUARE

import heursmith
from heursmith.files import text as text_module
from heursmith.files.text import read_text

N = 60_000
TSPLIB = "DIMENSION: {}\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n"
PROBLEMS = ["tsp", "jobshop", "flexible-jobshop", "flowshop", "tmdsp", "print-shop"]


def processor_time(read, *arguments):
    began = time.process_time()
    with contextlib.suppress(heursmith.InputError):
        read(*arguments)
    return time.process_time() - began


def assert_linear(read, file):
    """The yardstick is plain work of the same length on the same machine."""
    size = file.stat().st_size
    yardstick = processor_time(lambda: [float(str(number)) for number in range(10 * size)])
    assert processor_time(read, file) < 10 * yardstick


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        *((problem, "\n" * N + "1 2\nx") for problem in PROBLEMS),
        ("tsp", " \n" * N + SQUARE),
        ("tsp", f"x,y\n1,{'1' * N}x"),
        ("tsp", f"{'(' * 2 * N},x,y\na,1,2"),
        ("jobshop", f"1 1\n0 {'1' * N}x"),
        ("jobshop", f"1 {'1' * N}\n1 2 3 4"),
        ("common-server", "{" + "".join(f'"{n}":0,' for n in range(N)) + f'"{N - 1}":0}}'),
    ],
    ids=lambda value: value[-16:].strip(),
)
def test_awkward_instances_are_read_in_linear_time(write, problem, text):
    heursmith.generate(problem, size=3)
    assert_linear(lambda file: heursmith.read(problem, file), write(text))


def test_open_quotes_in_a_grammar_are_read_in_linear_time(write):
    heursmith.Grammar("<s> ::= a")
    assert_linear(heursmith.Grammar, write("<s> ::= " + '"\\' * (N // 2)))


def assert_refused_lightly(read, cause):
    tracemalloc.start()
    try:
        with pytest.raises(heursmith.InputError, match=cause):
            read()
        assert tracemalloc.get_traced_memory()[1] < 60e6
    finally:
        tracemalloc.stop()


def packed(head, row, megabytes):
    return gzip.compress(head.encode()) + megabytes * gzip.compress(row * (10**6 // len(row)))


@pytest.mark.parametrize(
    ("problem", "head", "row", "cause"),
    [
        ("tsp", "x,y\n", b"1234,5678\n", "at most 2,000,000 cities"),
        ("tsp", "", b"12," * 7999 + b"0\n", "50,000,000 cells"),
        ("tsp", "", b"12 " * 10_000 + b"0\n", "50,000,000 cells"),
        *((problem, "", b" \r\n", "bytes of blank lines") for problem in PROBLEMS),
        ("tsp", TSPLIB.format(50_000_000, "EUC_2D"), b"1 2 3\n", ":1: DIMENSION must be"),
        ("tsp", TSPLIB.format(20_000, "EXPLICIT"), b"1 2 3\n", "from 1 to 10,000"),
        ("tsp", TSPLIB.format(5, "EUC_2D"), b"1 2 3\n", "holds far more"),
        ("jobshop", "900000 50\n", b"0 1 " * 50 + b"\n", "1,000,000 operations"),
        ("blocking-jobshop", "1 1\n", b"0 1 ", "1,000,000 operations"),
        ("flexible-jobshop", "5000000 2\n", b"1 1 1 1\n", ":1: the header must give"),
        ("flowshop", "900000 50\n", b"1 ", "10,000,000 operations"),
        ("common-server", '{"processing": [', b"1, ", "5,000 jobs"),
        ("print-shop", '{"resources": [', b'{"setup_size": [1, 1]},', "100,000 machines"),
        ("print-shop", '{"jobs": [{"topology": [', b'{"varnish": 1},', "1,000,000 operations"),
        ("tmdsp", "# fleet\njobs\n50000000\nloads\n", b"1\n", ":3: jobs must be"),
    ],
    ids=lambda value: str(value)[:16].strip(),
)
def test_a_file_above_a_limit_is_refused_before_it_is_held(write, problem, head, row, cause):
    heursmith.generate(problem, size=3)
    file = write(packed(head, row, 500))
    assert_refused_lightly(lambda: heursmith.read(problem, file), cause)


def test_too_many_bytes_are_refused_before_they_are_held(write):
    file = write(packed("", b"x", 101))
    assert_refused_lightly(lambda: read_text(file, 10**8), "limit of 100,000,000 bytes")


def many(*shape):
    return np.broadcast_to(np.int8(1), shape)


@pytest.mark.parametrize(
    ("problem", "arrays", "cause"),
    [
        ("tsp", many(20_000_000, 2), "2,000,000 cities"),
        ("tsp", many(10_001, 10_001), "10,000 rows"),
        ("jobshop", {"machines": many(2000, 1000), "times": many(2000, 1000)}, "operations"),
        ("flexible-jobshop", {"times": many(2_000_000, 2), "arcs": []}, "operations"),
        ("flowshop", many(20_000, 1000), "operations"),
        ("common-server", {"machines": 1, "processing": many(10**7), "setup": []}, "5,000 jobs"),
    ],
)
def test_arrays_above_a_limit_are_refused_before_they_are_copied(problem, arrays, cause):
    heursmith.generate(problem, size=3)
    assert_refused_lightly(lambda: heursmith.read(problem, arrays), cause)


@pytest.mark.parametrize("way", ["utf-8", "utf-16", "gzip", "pipe"])
def test_a_large_file_within_the_limits_is_read_whole(write, tmp_path, monkeypatch, way):
    monkeypatch.setattr(text_module, "MOST_UNMEASURED_BYTES", 1 << 20)
    text = SQUARE.replace("3 30 0", "# many words that do not count\r\n" * 100_000 + "3 30 0")
    data = text.encode("utf-16" if way == "utf-16" else "utf-8")
    if way == "pipe":
        os.mkfifo(file := tmp_path / "pipe")
        threading.Thread(target=file.write_bytes, args=[data], daemon=True).start()
    else:
        file = write(gzip.compress(data) if way == "gzip" else data)
    expected = heursmith.read("tsp", write(SQUARE, "plain.tsp"))
    assert heursmith.read("tsp", file).fingerprint == expected.fingerprint
