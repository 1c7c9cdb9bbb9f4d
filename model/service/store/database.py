"""The SQLite file: where it is, bringing it up to date, and what it means when it cannot be used."""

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
from .migrations import STEPS

HOME_VARIABLE = "PVLOOP_HOME"
FILE_NAME = "work.sqlite3"
FORMAT_VERSION = len(STEPS)
_APPLICATION_ID = int.from_bytes(b"pvlp")
_PAGE_BYTES = 4096
_BUSY_SECONDS = 3.0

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
        self._copy: tuple[tuple[int, int], sqlite3.Connection] | None = None  # with the file's time and size
        self._is_damaged = False  # for good: one more write could spoil what may yet be rescued
        self._is_busy = False  # then no one waits for it again, or each tab would queue behind the others
        self._logged: set[Text] = set()

    @property
    def is_at_hand(self) -> bool:
        """Whether reading it is likely to be quick, and to create nothing."""
        return not (self._is_damaged or self._is_busy) and self.file.exists()

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[sqlite3.Connection]:
        """All of it happens or none, even if the process is killed. Raises StoreError."""
        with self._lock:
            if self._is_damaged:
                raise StoreError(DAMAGED)
            try:
                with closing(self._connect()) as opened:
                    connection = self._prepared(opened, writes)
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

    def _prepared(self, connection: sqlite3.Connection, writes: bool) -> sqlite3.Connection:
        application, version, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if (application, version, tables) == (0, 0, 0):
            connection.executescript(f"PRAGMA page_size = {_PAGE_BYTES}; PRAGMA auto_vacuum = FULL")
        elif application != _APPLICATION_ID:
            raise self._failure(DAMAGED, "it is another program's")
        elif version > FORMAT_VERSION:
            raise self._failure(TOO_NEW, f"format {version}")
        elif not self._is_checked and (fault := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise self._failure(DAMAGED, fault)
        self._is_checked = True
        if 0 < version < FORMAT_VERSION and not writes:
            return self._upgraded_copy(connection)
        self._drop_copy()
        connection.execute("PRAGMA secure_delete = ON")
        if version < FORMAT_VERSION:
            _migrate(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA max_page_count = {int(limits.MOST_STORE_MB * MB / _PAGE_BYTES)}")
        return connection

    def _upgraded_copy(self, connection: sqlite3.Connection) -> sqlite3.Connection:
        """Reading leaves an older store as it is, since an older pvloop may still use it, or it may be read-only."""
        state = (self.file.stat().st_mtime_ns, self.file.stat().st_size)
        if self._copy is None or self._copy[0] != state:
            self._drop_copy()
            copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)  # it ends with its connection
            connection.execute("BEGIN")
            connection.execute("SELECT count(*) FROM sqlite_master")  # fails if locked, where a backup would wait
            connection.backup(copy)
            _migrate(copy)
            self._copy = state, copy
        self._copy[1].rollback()  # of a reader that failed
        return self._copy[1]

    def _drop_copy(self) -> None:
        if self._copy:
            self._copy[1].close()
            self._copy = None

    def _failure(self, reason: Text, detail: object) -> StoreError:
        self._is_damaged, self._is_busy = reason is DAMAGED, reason is BUSY
        if reason not in self._logged:
            self._logged.add(reason)
            _log.warning("Visitors' work is not being saved in %s. %s (%s)", self.file, reason, detail)
        return StoreError(reason)


def _migrate(connection: sqlite3.Connection) -> None:
    """In one transaction, so that a store is in its old format or its new one, whatever stops it."""
    connection.execute("BEGIN IMMEDIATE")
    (version,) = connection.execute("PRAGMA user_version").fetchone()  # another server may have just done it
    for statement in (statement for step in STEPS[version:] for statement in step.split(";")):
        connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {max(version, FORMAT_VERSION)}")
    connection.execute("COMMIT")
