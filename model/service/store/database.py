"""The SQLite file: where it is, its tables, and what it means when it cannot be used."""

import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from ...case.limits import MB
from ...language.i18n import Text
from . import limits

HOME_VARIABLE = "PVLOOP_HOME"
FILE_NAME = "work.sqlite3"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"pvlp")
_PAGE_BYTES = 4096
_BUSY_SECONDS = 3.0

# `settings` is a JSON object with every lever, and `zip` a case as the Data page gives it.
_TABLES = f"""
PRAGMA page_size = {_PAGE_BYTES};
PRAGMA auto_vacuum = FULL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS visitors (
    id TEXT PRIMARY KEY, seen REAL NOT NULL, language TEXT, last_case TEXT, settings TEXT
);
CREATE TABLE IF NOT EXISTS cases (
    visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE, fingerprint TEXT NOT NULL, zip BLOB NOT NULL,
    PRIMARY KEY (visitor, fingerprint)
);
-- Apart from the zip, which SQLite would otherwise write again at each move of a slider.
CREATE TABLE IF NOT EXISTS case_settings (
    visitor TEXT NOT NULL, fingerprint TEXT NOT NULL, used REAL NOT NULL, settings TEXT NOT NULL,
    PRIMARY KEY (visitor, fingerprint), FOREIGN KEY (visitor, fingerprint) REFERENCES cases ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS kept (
    visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE, id TEXT NOT NULL,
    name TEXT NOT NULL, currency TEXT NOT NULL, exchange_rate REAL, settings TEXT NOT NULL,
    PRIMARY KEY (visitor, id)
);
CREATE TABLE IF NOT EXISTS shares (
    id TEXT PRIMARY KEY, visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE,
    fingerprint TEXT NOT NULL, settings TEXT NOT NULL, zip BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS shares_by_visitor ON shares (visitor);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""

FULL = Text("The server's store is full.")
UNWRITABLE = Text("The server cannot write to its store.")
BUSY = Text("Another program is using the server's store.")
DAMAGED = Text("The server's store is damaged, and has been left as it is.")
TOO_NEW = Text("The server's store was made by a newer pvloop.")
_REASONS = {
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
    sqlite3.SQLITE_ERROR: DAMAGED,  # a table or a column is missing
}

_log = logging.getLogger(__name__)


class StoreError(Exception):
    """Nothing was changed. The reason is fit to show to a visitor."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason)
        self.reason = reason


def home() -> Path:
    named = os.environ.get(HOME_VARIABLE)
    return Path(named).expanduser() if named else user_data_path("pvloop", appauthor=False)


class Database:
    def __init__(self, folder: Path) -> None:
        self.file = folder / FILE_NAME
        self._lock = threading.Lock()
        self._is_checked = False
        self._is_damaged = False  # for good: one more write could spoil what may yet be rescued
        self._is_busy = False  # then no one waits for it again, or each tab would queue behind the others
        self._logged: set[Text] = set()

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[sqlite3.Connection]:
        """All of it happens or none, even if the process is killed. Raises StoreError."""
        with self._lock:
            if self._is_damaged:
                raise StoreError(DAMAGED)
            try:
                with closing(self._connect()) as connection:
                    self._prepare(connection)
                    connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                    yield connection
                    connection.execute("COMMIT")
                    self._is_busy &= not writes
            except (sqlite3.Error, OSError) as error:
                reason = _REASONS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF, UNWRITABLE)
                raise self._failure(reason, error) from None

    def _connect(self) -> sqlite3.Connection:
        if not self.file.exists():
            self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.file.touch(mode=0o600)
        return sqlite3.connect(self.file, timeout=0 if self._is_busy else _BUSY_SECONDS, isolation_level=None)

    def _prepare(self, connection: sqlite3.Connection) -> None:
        application, version, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if (application, version, tables) == (0, 0, 0):
            connection.executescript(_TABLES)
        elif application != _APPLICATION_ID:
            raise self._failure(DAMAGED, "it is another program's")
        elif version > FORMAT_VERSION:
            raise self._failure(TOO_NEW, f"format {version}")
        elif not self._is_checked and (fault := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise self._failure(DAMAGED, fault)
        self._is_checked = True
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        connection.execute(f"PRAGMA max_page_count = {int(limits.MOST_STORE_MB * MB / _PAGE_BYTES)}")

    def _failure(self, reason: Text, detail: object) -> StoreError:
        self._is_damaged, self._is_busy = reason is DAMAGED, reason is BUSY
        if reason not in self._logged:
            self._logged.add(reason)
            _log.warning("Visitors' work is not being saved in %s. %s (%s)", self.file, reason, detail)
        return StoreError(reason)
