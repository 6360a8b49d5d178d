"""A study's finished runs in an SQLite file, whose transactions survive a kill at any moment."""

import functools
import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from types import CodeType
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport.analysis._study._study_trial import FIELDS, Outcome

SCHEMA = 1
_LOCK_SECONDS = 5.0
START_AFRESH = "Give another checkpoint file, or delete this one to start again."

Outcomes = dict[tuple[int, int], Outcome]  # by cell and run


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str], database: sqlite3.Connection) -> None:
        self.path, self._database = path, database
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        if tables and "jackreport_study" not in tables:
            raise sqlite3.DatabaseError("it is another program's database")
        self.settings: dict[str, Any] | None = None
        if tables:
            (stored,) = database.execute("SELECT settings FROM jackreport_study").fetchone()
            self.settings = json.loads(stored)

    def begin(self, settings: Mapping[str, Any]) -> Outcomes:
        """Start a new file, or return the runs of one that has the same settings."""
        text = json.dumps({"schema": SCHEMA, **settings})
        if self.settings is None:
            with self._database as database:
                database.execute("BEGIN")
                database.execute("CREATE TABLE jackreport_study (settings)")
                database.execute("INSERT INTO jackreport_study VALUES (?)", (text,))
                database.execute(
                    "CREATE TABLE runs (cell, run, terms, numbers, errors, PRIMARY KEY (cell, run))"
                )
            return {}
        if changed := [k for k, value in json.loads(text).items() if self.settings.get(k) != value]:
            raise InputError(
                f'The checkpoint "{self.path}" comes from a study with different settings: '
                f"{', '.join(changed)}.",
                START_AFRESH,
            )
        outcomes = {}
        for cell, run, names, numbers, errors in self._database.execute("SELECT * FROM runs"):
            terms = tuple(json.loads(names))
            values = np.frombuffer(numbers, "<f8").reshape(-1, len(terms), len(FIELDS))
            outcomes[cell, run] = Outcome(terms, values, json.loads(errors))
        return outcomes

    def add(self, outcomes: Outcomes) -> None:
        rows = [
            (*key, json.dumps(o.terms), o.values.astype("<f8").tobytes(), json.dumps(o.errors))
            for key, o in outcomes.items()
        ]
        with self._database as database:
            database.executemany("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?)", rows)


@contextmanager
def open_checkpoint(path: str | os.PathLike[str] | None) -> Iterator[Checkpoint | None]:
    if path is None:
        yield None
        return
    try:
        file = Path(path).expanduser().resolve()
        file.parent.mkdir(parents=True, exist_ok=True)
        # SQLite would take a one-byte file for an empty database, and overwrite it.
        if file.is_file() and file.stat().st_size == 1:
            raise OSError("file is not a database")
        database = sqlite3.connect(file, timeout=_LOCK_SECONDS)
    except (OSError, sqlite3.Error) as error:
        raise _unusable(path, error) from None
    try:
        with closing(database):
            yield Checkpoint(path, database)
    except sqlite3.Error as error:
        raise _unusable(path, error) from None


def _unusable(path: object, error: Exception) -> InputError:
    if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return InputError(
            f'The checkpoint "{path}" is locked by another program. Its finished runs are safe.',
            "Close that program, or let the other study finish, then run this again to resume.",
        )
    return InputError(
        f'"{path}" cannot be used as a checkpoint: {error}.',
        "Name a new file in a folder that can be written, or one that a study has made.",
    )


def fingerprint(given: Any) -> Any:
    """What identifies a setting from one Python session to the next; for a function, its code."""
    if given is None or isinstance(given, str | int | float):
        return given
    if isinstance(given, Mapping):
        return [[str(key), fingerprint(value)] for key, value in given.items()]
    if isinstance(given, list | tuple):
        return [fingerprint(item) for item in given]
    if isinstance(given, functools.partial):
        return fingerprint([given.func, given.args, given.keywords])
    if isinstance(given, CodeType):
        parts = [given.co_code.hex(), given.co_names, fingerprint(given.co_consts)]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
    if hasattr(given, "__code__"):
        return fingerprint(given.__code__)
    return type(given).__qualname__
