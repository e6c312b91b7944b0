"""What is not a design's fault stops a study, and is never stored as a design's failure."""

import errno
import itertools
import pickle

import numba
import numpy as np
import pytest

import heursmith
from heursmith import InputError
from heursmith.evaluators.running.runtime import Run
from heursmith.problems.tsp.tour import Tour


def raiser(error):
    def fail():
        raise error

    return fail


FAULTS = {
    "full disk": raiser(OSError(errno.ENOSPC, "No space left on device")),
    "no memory": lambda: np.empty(2**60, np.uint8),
    "emptied file": lambda: pickle.loads(b""),
    "failed compile": lambda: numba.njit(lambda: object())(),
}


def failing(patch, owner, name, fault, calls):
    """Make the method meet a fault in those of its calls, counted from 0."""
    usual, count = getattr(owner, name), itertools.count()

    def method(*arguments):
        if next(count) in calls:
            fault()
        return usual(*arguments)

    patch.setattr(owner, name, method)


@pytest.mark.parametrize("place", [(Run, "go"), (Tour, "__init__")], ids=["search", "setup"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_of_the_machine_stops_a_study_that_resumes_to_the_same_end(
    settings, tmp_path, monkeypatch, fault, place
):
    settings = settings | {"runs": 100}
    whole = heursmith.design(**settings, out=tmp_path / "whole")
    with monkeypatch.context() as patch:
        failing(patch, *place, FAULTS[fault], range(40, 999))
        with pytest.raises(InputError, match="no fault of its design"):
            heursmith.design(**settings, out=tmp_path / "run")
    stopped = heursmith.Study(tmp_path / "run")
    assert (stopped.design, stopped.results.failure.count()) == (None, 0)
    resumed = heursmith.design(out=tmp_path / "run", resume=True)
    assert (resumed.design, resumed.conclusion) == (whole.design, whole.conclusion)


def test_a_fault_in_the_run_for_the_report_is_not_stored_either(settings, tmp_path, monkeypatch):
    monkeypatch.setattr("heursmith.reports.replay.trace_run", lambda *_: FAULTS["full disk"]())
    with pytest.raises(InputError, match="No space left"):
        heursmith.design(**settings | {"runs": 20}, out=tmp_path / "run")


def test_an_error_in_a_search_is_its_design_s_failure(settings, tmp_path, monkeypatch):
    failing(monkeypatch, Run, "go", raiser(IndexError("out of bounds")), [40])
    study = heursmith.design(**settings | {"runs": 100}, out=tmp_path / "run")
    assert study.finished
    assert study.results.failure.dropna().tolist() == ["IndexError: out of bounds"]


def test_the_limit_on_a_table_is_the_design_s_failure_under_a_budget_of_time_too():
    instance = heursmith.generate("tsp", size=20_000)
    with pytest.raises(InputError, match=r"failed on .* smaller population"):
        heursmith.compare("tsp", instance, ["ea(population=100000)"], seeds=1, time=0.01)


def test_an_objective_that_the_validator_disputes_stops_a_study(
    settings, tmp_path, command, monkeypatch
):
    usual, count = Run.go, itertools.count()

    def go(run):
        usual(run)
        run.search.model.cost -= next(count) > 40

    monkeypatch.setattr(Run, "go", go)
    flags = ["--grammar", settings["grammar"], "--size", 30, "--work", 0.001, "--runs", 100]
    flags += ["--baselines", *settings["baselines"]]
    status, _, errors = command("design", "tsp", *flags, "--out", tmp_path / "run")
    assert (status, "but the validator finds" in errors) == (2, True)
    study = heursmith.Study(tmp_path / "run")
    assert (study.finished, study.results.failure.count()) == (False, 0)
