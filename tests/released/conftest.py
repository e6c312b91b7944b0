import contextlib
import shutil
import sqlite3
from pathlib import Path

import pytest
from released.releases import HERE, copy_inputs


@pytest.fixture
def copy(release, tmp_path, monkeypatch, forget_plugins):
    """Works in a copy of a release's `inputs/` and `stored/`, with its place for `@ROOT@`."""
    copy_inputs(release, tmp_path)
    shutil.copytree(HERE / release / "stored", tmp_path / "stored")
    monkeypatch.chdir(tmp_path)
    root = tmp_path.resolve().as_posix()
    for path in Path("stored").glob("*/run.sqlite"):
        with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as record:
            record.execute("UPDATE meta SET value = replace(value, '@ROOT@', ?)", (root,))
    for name in ("studies.json", "irace/target-runner", "irace/instances.txt"):
        path = Path("stored", name)
        path.write_text(path.read_text("utf-8").replace("@ROOT@", root), "utf-8")
