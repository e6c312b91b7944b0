"""`run.sqlite`: every design and solver run of a study."""

import contextlib
import json
import math
import sqlite3
import time
from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import filelock

from ..evaluators.running.jobs import Job, Outcome
from ..files.errors import InputError
from ..problems.specification import Instance

STORE_FORMAT = 1
STORE_NAME = "run.sqlite"
COMMIT_SECONDS = 0.5
DESIGN_ID = "(SELECT id FROM designs WHERE text = ?)"


@contextlib.contextmanager
def store_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        cause = f"{error}; what was saved is whole: mend this (is the disk full?) and resume"
        raise InputError(cause, path) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"this is no heursmith run, or it is damaged: {error}", path) from None


def connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=60)
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > STORE_FORMAT:
        raise InputError(f"run format {version} needs a newer heursmith", path)
    if not version and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError("this is no heursmith run", path)
    return connection


def read_meta(folder: Path) -> dict[str, Any]:
    """Empty if the folder holds no run, or one that was killed before it stored anything."""
    path = folder / STORE_NAME
    if not path.is_file():
        return {}
    with store_errors(path), contextlib.closing(connect(path)) as connection:
        if not connection.execute("PRAGMA user_version").fetchone()[0]:
            return {}
        return {key: json.loads(text) for key, text in connection.execute("SELECT * FROM meta")}


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its process dies, however that happens."""
    lock = filelock.FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise InputError("another process is writing this run", folder) from None
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror}", folder) from None
    try:
        yield
    finally:
        lock.release()


class Store:
    """Writes are gathered and committed together, so that readers seldom wait."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / STORE_NAME
        self.pending: list[tuple[str, Sequence[Any]]] = []
        self.committed_at = time.monotonic()
        with store_errors(self.path):
            self.connection = connect(self.path)
            if not self.connection.execute("PRAGMA user_version").fetchone()[0]:
                schema = resources.files(__package__).joinpath("schema.sql").read_text("utf-8")
                self.connection.executescript(
                    f"BEGIN; {schema} PRAGMA user_version = {STORE_FORMAT}; COMMIT;"
                )

    def set_meta(self, **values: Any) -> None:
        for key, value in values.items():
            self.pending.append(("REPLACE INTO meta VALUES (?, ?)", (key, json.dumps(value))))

    def add_instance(self, index: int, role: str, instance: Instance) -> None:
        name = instance.name.encode(errors="replace").decode()
        row = (index, role, name, instance.size, instance.fingerprint)
        self.pending.append(("REPLACE INTO instances VALUES (?, ?, ?, ?, ?)", row))

    def add_design(
        self, text: str, origin: str, parents: Sequence[str], choices: list[int] | None
    ) -> None:
        mother, father = [*parents, None, None][:2]
        statement = (
            f"INSERT OR IGNORE INTO designs VALUES (NULL, ?, ?, {DESIGN_ID}, {DESIGN_ID}, ?)"
        )
        self.pending.append(
            (statement, (text, origin, mother, father, choices and json.dumps(choices)))
        )

    def add_run(self, phase: str, job: Job, outcome: Outcome) -> None:
        statement = f"INSERT OR IGNORE INTO runs VALUES (NULL, ?, {DESIGN_ID}, ?, ?, ?, ?, ?, ?)"
        objective = None if outcome.failure else outcome.objective
        self.pending.append((statement, (phase, *job, objective, *outcome[1:])))

    def add_elites(self, runs: int, texts: Sequence[str]) -> None:
        """What a resumed study recorded beyond this point gives way."""
        self.pending.append(("DELETE FROM elites WHERE runs >= ?", (runs,)))
        statement = f"INSERT INTO elites VALUES (NULL, ?, ?, {DESIGN_ID})"
        self.pending += [(statement, (runs, place, text)) for place, text in enumerate(texts, 1)]

    def find_run(self, job: Job) -> Outcome | None:
        """Among those committed."""
        query = f"SELECT objective, work, seconds, failure FROM runs WHERE design = {DESIGN_ID}"
        with store_errors(self.path):
            row = self.connection.execute(f"{query} AND instance = ? AND seed = ?", job).fetchone()
        return row and Outcome(math.inf if row[0] is None else row[0], *row[1:])

    @property
    def due(self) -> bool:
        return time.monotonic() - self.committed_at >= COMMIT_SECONDS

    def commit(self) -> None:
        with store_errors(self.path), self.connection:
            for statement, values in self.pending:
                self.connection.execute(statement, values)
        self.pending, self.committed_at = [], time.monotonic()

    def close(self) -> None:
        self.connection.close()
