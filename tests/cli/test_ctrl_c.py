"""Ctrl-C as Python's manual describes it for Windows: noted at once, but no wait is cut short."""

import subprocess
import sys

import pytest
from support import SQUARE

# `interrupt_main` sends no signal, so it wakes nothing. The runs never end by themselves.
PRESSED_DURING_A_RUN = """
import _thread, signal, threading, time
from heursmith.cli.app import main
from heursmith.evaluators.running.runtime import Run

def go(run, go=Run.go, first=threading.Lock()):
    if first.acquire(blocking=False):
        # By now the main thread is waiting. If not, it only hears sooner.
        time.sleep(0.3)
        _thread.interrupt_main()
    go(run)

Run.go = go
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


@pytest.mark.parametrize(
    "line",
    [
        "solve tsp square.tsp --design sge --workers 2",
        "compare tsp square.tsp --design sge",
        "design tsp --train square.tsp --grammar ge-adea --initial sge --runs 100",
    ],
    ids=lambda line: line.split()[0],
)
def test_ctrl_c_ends_endless_runs_although_it_wakes_no_wait(write, line):
    folder = write(SQUARE, "square.tsp").parent
    command = [
        sys.executable,
        "-c",
        PRESSED_DURING_A_RUN,
        *line.split(),
        "--iterations",
        str(10**15),
    ]
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    assert process.returncode == 130 and "Traceback" not in process.stderr, process.stderr
