"""A study that meets other code keeps its record, and never pools runs across the change."""

import contextlib
import json
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import heursmith
from heursmith import InputError
from heursmith.evaluators.running import fingerprint
from heursmith.evaluators.running.runtime import Run
from heursmith.grammars import loader, shipped

RELEASED = Path(__file__).parents[1] / "released" / "815e023"


@pytest.fixture
def upgrade(monkeypatch):
    """Changes the code. From then on, all objectives are 1000 times as large."""

    def upgrade(name="new"):
        def result(*arguments):
            found = usual(*arguments)
            return found._replace(objective=1000 * found.objective)

        usual = Run.result
        monkeypatch.setattr(Run, "result", result)
        monkeypatch.setattr(fingerprint, "sources_digest", lambda root: name)

    return upgrade


@pytest.fixture
def change_shipped(monkeypatch):
    """Edits the text of every shipped grammar."""

    def change(edit):
        def read_text(path, limit):
            text = usual(path, limit)
            return edit(text) if shipped.FOLDER in Path(path).parents else text

        usual = loader.read_text
        monkeypatch.setattr(loader, "read_text", read_text)

    return change


@pytest.fixture
def released(tmp_path):
    """A copy of the folders in format 1."""
    for name in ("inputs", "stored"):
        shutil.copytree(RELEASED / name, tmp_path / name)
    for path in tmp_path.glob("stored/*/run.sqlite"):
        sql(path.parent, "UPDATE meta SET value = replace(value, '@ROOT@', ?)", tmp_path.as_posix())
    return tmp_path / "stored"


def sql(folder, statement, *values):
    with contextlib.closing(sqlite3.connect(folder / "run.sqlite", isolation_level=None)) as record:
        return record.execute(statement, values).fetchall()


def killed(at, **settings):
    def die(share, note):
        if f" {at} " in note:
            raise SystemExit

    with pytest.raises(SystemExit):
        heursmith.design(**settings, progress=die)
    return heursmith.Study(settings["out"])


def outcome(study):
    return study.design, study.runs, study.conclusion, sorted(study.results.objective)


def test_the_fingerprint_follows_the_sources_but_not_their_place_or_line_ends(tmp_path):
    def digest(name, edit):
        for folder in fingerprint.DECISIVE_FOLDERS:
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(root / folder, tmp_path / name / folder, ignore=ignored)
        for path in (tmp_path / name).rglob("*.*"):
            path.write_bytes(edit(path.name, path.read_bytes()))
        return fingerprint.sources_digest(tmp_path / name)

    root = Path(fingerprint.__file__).parents[2]
    plain = digest("plain", lambda name, text: text)
    assert digest("windows", lambda name, text: b"\r\n".join(text.splitlines())) == plain
    for file in ("clock.py", "tour.py", "racing.py", "tsp.bnf"):
        assert (
            digest(file[:-1], lambda name, text, file=file: text + b"#" * (name == file)) != plain
        )


@pytest.mark.parametrize("method", ["niches", "racing", "classic", "random"])
def test_a_study_goes_on_from_its_elites_and_says_so(settings, tmp_path, upgrade, capsys, method):
    before = killed(250, **settings, method=method, out=tmp_path / "run")
    results, elites = before.results, before.elites
    upgrade()
    study = heursmith.design(out=tmp_path / "run", resume=True)
    assert "The code has changed" in capsys.readouterr().err
    assert study.results[: len(results)].equals(results)
    assert study.elites[: len(elites)].equals(elites)
    assert study.finished and study.runs == len(study.results) <= 400
    assert study.epochs.code.nunique() == 2
    new = study.results[len(results) :]
    assert set(new.epoch) == {2} and new.objective.min() > results.objective.max()
    assert set(elites[elites.runs == elites.runs.max()].design) <= set(new.design)
    assert abs(study.verdict.gain[0]) < 90


@pytest.mark.parametrize("at", [5, 310, 370])
def test_an_upgrade_in_any_phase_ends_with_a_whole_test(settings, tmp_path, upgrade, at):
    pairs = heursmith.design(**settings, out=tmp_path / "whole").verdict.pairs[0]
    killed(at, **settings, out=tmp_path / "run")
    upgrade()
    study = heursmith.design(out=tmp_path / "run", resume=True)
    assert json.loads(study.epochs.elites[2])
    assert study.finished and study.runs <= 400 and study.verdict.pairs[0] == pairs
    assert {"final", "test"} <= set(study.results.query("epoch == 2").phase)


def test_resuming_again_repeats(settings, tmp_path, upgrade, capsys):
    killed(200, **settings, out=tmp_path / "one")
    shutil.copytree(tmp_path / "one", tmp_path / "other")
    upgrade()
    unbroken = outcome(heursmith.design(out=tmp_path / "one", resume=True))
    killed(260, out=tmp_path / "other", resume=True)
    capsys.readouterr()
    for _ in range(2):
        assert outcome(heursmith.design(out=tmp_path / "other", resume=True)) == unbroken
    assert "changed" not in capsys.readouterr().err


def test_a_finished_study_is_kept_until_it_gets_more_budget(settings, tmp_path, upgrade, capsys):
    folder = tmp_path / "run"
    first = heursmith.design(**settings, out=folder)
    files = {name: (folder / name).read_bytes() for name in ("run.sqlite", "solver.py")}
    upgrade()
    heursmith.design(out=folder, resume=True)
    assert "is kept as it is" in capsys.readouterr().err
    assert files == {name: (folder / name).read_bytes() for name in files}
    heursmith.design(out=folder, resume=True, runs=500)
    upgrade("newer")
    study = heursmith.design(out=folder, resume=True, runs=600)
    assert list(study.epochs.index) == [1, 2, 3] and study.runs <= 600
    assert json.loads(study.epochs.ending[1])["summary"]["conclusion"] == first.conclusion


def test_the_report_is_of_the_last_epoch_alone(settings, tmp_path, upgrade):
    folder = tmp_path / "run"
    heursmith.design(**settings, out=folder)
    upgrade()
    heursmith.design(out=folder, resume=True, runs=500)
    page = (folder / "report.html").read_text("utf-8")
    assert "left out of every figure" in page
    sql(folder, "UPDATE runs SET objective = 1 WHERE epoch = 1")
    assert table_of(heursmith.report(folder).read_text("utf-8")) == table_of(page)


def table_of(page):
    return page.partition('<table id="test">')[2].partition("</table>")[0] or pytest.fail()


def test_a_shipped_grammar_may_change_with_the_code(released, change_shipped):
    change_shipped(lambda text: text.replace("population=100", "population=20"))
    study = heursmith.design(out=released / "killed", resume=True)
    raced = study.results.query("epoch == 2").join(study.designs, on="design")
    assert raced[raced.phase == "search"].text.str.contains("population=20").all()
    assert raced[raced.phase == "final"].text.str.contains("population=100").any()
    heursmith.report(study.folder, runs=8)
    with pytest.raises(InputError, match="these changed: grammar"):
        heursmith.design(out=released / "killed", resume=True, grammar="tsp")


@pytest.mark.parametrize("stored_format", [1, 2])
def test_a_user_s_grammar_may_not_change_though_what_it_includes_may(
    released, change_shipped, upgrade, stored_format
):
    options = {"out": released / "finished", "resume": True}
    if stored_format == 2:
        heursmith.design(**options, runs=70)
        upgrade()
    change_shipped(lambda text: f"# Changed.\n{text}")
    assert heursmith.design(**options).finished
    grammar = released.parent / "inputs" / "grammars" / "narrow.bnf"
    text = grammar.read_text()
    for changed in (text.replace("<mutation> |= swap\n", ""), text + "<mutation> |= sublist\n"):
        grammar.write_text(changed)
        with pytest.raises(InputError, match="these changed: grammar"):
            heursmith.design(**options)


def test_format_1_is_left_alone_by_all_but_a_resume_that_goes_on(released):
    folder = released / "killed"
    record = (folder / "run.sqlite").read_bytes()
    study = heursmith.Study(folder)
    assert (set(study.results.epoch), study.epochs.version[1]) == ({1}, "0.1.0")
    assert "by other code than" in heursmith.report(folder).read_text("utf-8")
    with pytest.raises(InputError, match="these changed: seed"):
        heursmith.design(out=folder, resume=True, seed=9)
    assert (folder / "run.sqlite").read_bytes() == record
    heursmith.design(out=folder, resume=True)
    assert sql(folder, "PRAGMA user_version") == [(2,)]
    assert sql(folder, "PRAGMA foreign_key_check") == []


CRASHING = """
import os, sys
from pathlib import Path
from heursmith.studies.store import connect, migrate

connection = connect(Path(sys.argv[1]))
# Changed pages must reach the file before the crash.
connection.execute("PRAGMA cache_size = 1")
connection.set_trace_callback(lambda statement: sys.argv[2] in statement and os._exit(9))
migrate(connection)
"""


@pytest.mark.parametrize("step", ["INSERT INTO runs", "DROP TABLE old_elites", "COMMIT"])
def test_a_crash_in_the_migration_leaves_format_1_whole(released, step):
    folder = released / "killed"
    results = heursmith.Study(folder).results
    line = [sys.executable, "-c", CRASHING, folder / "run.sqlite", step]
    assert subprocess.run(line).returncode == 9
    assert heursmith.Study(folder).results.equals(results)
    assert sql(folder, "PRAGMA user_version") == [(1,)]
    assert heursmith.design(out=folder, resume=True).results[: len(results)].equals(results)


def test_the_failures_in_format_1_are_not_trusted(released):
    folder, full = released / "finished", "OSError: [Errno 28] No space left on device"
    sql(folder, "UPDATE runs SET objective = NULL, failure = ? WHERE design > 2", full)
    assert "in doubt" in heursmith.report(folder).read_text("utf-8")
    study = heursmith.design(out=folder, resume=True)
    results = study.results
    failed = results[results.failure.notna() & (results.phase == "search")]
    assert set(failed.design) <= set(results[results.failure.isna()].design)
    assert study.as_dict()["failures"] == {}
    assert "No space" not in (folder / "report.html").read_text("utf-8")
