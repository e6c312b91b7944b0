"""`run.sqlite`: every design and solver run of a study."""

import contextlib
import json
import math
import sqlite3
import time
from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import filelock

from ..evaluators.running.jobs import Job, Outcome
from ..files.errors import InputError
from ..problems.specification import Instance

STORE_FORMAT = 2
STORE_NAME = "run.sqlite"
COMMIT_SECONDS = 0.5
DESIGN_ID = "(SELECT id FROM designs WHERE text = ?)"
# By the format that is found, what makes it the present one. SQLite cannot alter a table's keys.
MIGRATIONS = {
    0: "{schema}",
    1: """
        ALTER TABLE runs RENAME TO old_runs;
        ALTER TABLE elites RENAME TO old_elites;
        {schema}
        INSERT INTO epochs
            SELECT 1, trim(value, '"'), NULL, 0, '[]', '[]', NULL FROM meta WHERE key = 'version';
        INSERT INTO runs SELECT *, 1, 1 FROM old_runs;
        INSERT INTO elites SELECT *, 1 FROM old_elites;
        DROP TABLE old_runs;
        DROP TABLE old_elites;
    """,
}


class Epoch(NamedTuple):
    """A stretch of a study that one code made. Runs of different epochs are never compared."""

    id: int
    version: str
    code: str
    # The runs of earlier epochs that count against the budget.
    earlier_runs: int = 0
    # The designs that it goes on from, best first, and those whose failures were not trusted.
    elites: Sequence[str] = ()
    retried: Sequence[str] = ()


@contextlib.contextmanager
def store_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        cause = f"{error}; what was saved is whole: mend this (is the disk full?) and resume"
        raise InputError(cause, path) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"this is no heursmith run, or it is damaged: {error}", path) from None


def format_of(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=60)
    version = format_of(connection)
    if version > STORE_FORMAT:
        raise InputError(f"run format {version} needs a newer heursmith", path)
    if not version and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError("this is no heursmith run", path)
    return connection


def migrate(connection: sqlite3.Connection) -> None:
    """In one transaction, so that a crash leaves the old format whole."""
    if steps := MIGRATIONS.get(format_of(connection)):
        schema = resources.files(__package__).joinpath("schema.sql").read_text("utf-8")
        with connection:
            connection.executescript(
                f"BEGIN IMMEDIATE; {steps.format(schema=schema)}"
                f" PRAGMA user_version = {STORE_FORMAT};"
            )


@contextlib.contextmanager
def reading(folder: Path) -> Iterator[sqlite3.Connection]:
    """The record in the present format. An older one is migrated in memory, and stays as it is."""
    path = folder / STORE_NAME
    with store_errors(path), contextlib.closing(connect(path)) as connection:
        if format_of(connection) == STORE_FORMAT:
            yield connection
            return
        with contextlib.closing(sqlite3.connect(":memory:")) as copy:
            connection.backup(copy)
            migrate(copy)
            yield copy


def read_meta(folder: Path) -> dict[str, Any]:
    """Empty if the folder holds no run, or one that was killed before it stored anything."""
    path = folder / STORE_NAME
    if not path.is_file():
        return {}
    with store_errors(path), contextlib.closing(connect(path)) as connection:
        if not format_of(connection):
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
    """One epoch's view. Writes are committed together, so that readers seldom wait."""

    def __init__(self, folder: Path, epoch: Epoch) -> None:
        self.path, self.epoch = folder / STORE_NAME, epoch
        self.pending: list[tuple[str, Sequence[Any]]] = []
        self.committed_at = time.monotonic()
        with store_errors(self.path):
            self.connection = connect(self.path)
            migrate(self.connection)

    def enter_epoch(self, meta: dict[str, Any]) -> None:
        """If the epoch is new, the one before keeps `meta`, which is about to be overwritten."""
        epoch = self.epoch
        ending = "UPDATE epochs SET ending = ? WHERE id < ? AND ending IS NULL"
        row = (*epoch[:4], json.dumps(epoch.elites), json.dumps(epoch.retried))
        self.pending += [
            (ending, (json.dumps(meta), epoch.id)),
            ("INSERT OR IGNORE INTO epochs VALUES (?, ?, ?, ?, ?, ?, NULL)", row),
        ]
        self.set_meta(version=meta.get("version", epoch.version), code=epoch.code)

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
        statement = f"INSERT OR IGNORE INTO runs VALUES (NULL, ?, {DESIGN_ID}{', ?' * 8})"
        objective = None if outcome.failure else float(outcome.objective)
        row = (phase, *job[:3], objective, *outcome[1:], self.epoch.id, job.share)
        self.pending.append((statement, row))

    def add_elites(self, runs: int, texts: Sequence[str]) -> None:
        """What a resumed study recorded beyond this point gives way."""
        epoch = self.epoch.id
        self.pending.append(("DELETE FROM elites WHERE runs >= ? AND epoch = ?", (runs, epoch)))
        statement = f"INSERT INTO elites VALUES (NULL, ?, ?, {DESIGN_ID}, ?)"
        for place, text in enumerate(texts, 1):
            self.pending.append((statement, (runs, place, text, epoch)))

    def find_choices(self, text: str) -> str | None:
        with store_errors(self.path):
            query = self.connection.execute("SELECT choices FROM designs WHERE text = ?", (text,))
            return next(query, (None,))[0]

    def find_run(self, job: Job) -> Outcome | None:
        """Among those that this epoch has committed."""
        query = f"SELECT objective, work, seconds, failure FROM runs WHERE design = {DESIGN_ID}"
        query += " AND instance = ? AND seed = ? AND share = ? AND epoch = ?"
        with store_errors(self.path):
            row = self.connection.execute(query, (*job, self.epoch.id)).fetchone()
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
