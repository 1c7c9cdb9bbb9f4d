"""Reading, changing, sharing and forgetting a visitor's work. Each method may raise StoreError."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from sqlite3 import Connection
from time import time

from ...case import Case
from ...case.limits import MB, MOST_UPLOAD_MB
from ...language.errors import InputError
from ...language.i18n import LANGUAGES, Text
from ...scenario import Scenario
from ..workspace import MOST_SAVED, SavedScenario
from . import limits
from .database import Database, StoreError
from .records import Work, as_json, from_json, packed, unpacked

_DAY = 24 * 3600
_UNREADABLE = (InputError, ValueError, TypeError)
_USE = """SELECT
    (SELECT count(*) FROM cases WHERE visitor = :id),
    (SELECT count(*) FROM shares WHERE visitor = :id),
    (SELECT count(*) FROM kept WHERE visitor = :id),
    (SELECT total(length(zip)) FROM cases WHERE visitor = :id)
    + (SELECT total(length(settings)) FROM case_settings WHERE visitor = :id)
    + (SELECT total(length(zip) + length(settings)) FROM shares WHERE visitor = :id)
    + (SELECT total(length(CAST(name || currency || settings AS BLOB))) FROM kept WHERE visitor = :id)"""


def new_key() -> str:
    return secrets.token_hex(32)


def is_key(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{64}", text) is not None


def _id(key: str) -> str:
    """Only a hash is stored, so that a copy of the file opens no one's work on the server."""
    return sha256(key.encode()).hexdigest()


def _oldest() -> float:
    return time() - limits.KEPT_DAYS * _DAY


class Store:
    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)

    def load(self, key: str) -> Work:
        visitor = _id(key)
        with self.database.transaction(writes=False) as db:
            last = db.execute(
                "SELECT language, last_case, settings FROM visitors WHERE id = ? AND seen >= ?", (visitor, _oldest())
            ).fetchone()
            if last is None:
                return Work()
            case_rows = db.execute(
                "SELECT fingerprint, zip, settings FROM cases JOIN case_settings USING (visitor, fingerprint) "
                "WHERE visitor = ? ORDER BY used",
                (visitor,),
            ).fetchall()
            kept_rows = db.execute(
                "SELECT id, name, settings, currency, exchange_rate FROM kept WHERE visitor = ? ORDER BY rowid",
                (visitor,),
            ).fetchall()
        cases = {row[0]: found for row in case_rows if (found := _read_case(*row))}
        kept = {
            row: (name, SavedScenario(scenario, currency, rate))
            for row, name, settings, currency, rate in kept_rows
            if (scenario := _read_scenario(settings))
        }
        language, last_case, settings = last
        unreadable = len(case_rows) + len(kept_rows) - len(cases) - len(kept)
        return Work(
            language if language in LANGUAGES else None, last_case, _read_scenario(settings), cases, kept, unreadable
        )

    def note_visit(self, key: str) -> None:
        """Puts off this visitor's expiry, and clears out those who have expired."""
        with self.database.transaction() as db:
            db.execute("DELETE FROM visitors WHERE seen < ?", (_oldest(),))
            db.execute("UPDATE visitors SET seen = ? WHERE id = ?", (time(), _id(key)))

    def save(self, key: str, before: Work, after: Work) -> None:
        """Writes only what differs, so that what another tab has added stays."""
        visitor = _id(key)
        for name in after.cases.keys() - before.cases.keys():
            _zip_of(after.cases[name][0])  # now, while no one waits for the file
        with self._changing(visitor) as db:
            db.execute("UPDATE visitors SET language = ? WHERE id = ?", (after.language, visitor))
            has_moved = (before.last_case, before.scenario) != (after.last_case, after.scenario)
            if has_moved:
                last = (after.last_case, as_json(after.scenario), visitor)
                db.execute("UPDATE visitors SET last_case = ?, settings = ? WHERE id = ?", last)
            for name in before.cases.keys() - after.cases.keys():
                db.execute("DELETE FROM cases WHERE visitor = ? AND fingerprint = ?", (visitor, name))
            for row in before.kept.keys() - after.kept.keys():
                db.execute("DELETE FROM kept WHERE visitor = ? AND id = ?", (visitor, row))
            for name, (case, scenario) in after.cases.items():
                if (has_moved and name == after.last_case) or before.cases.get(name) != (case, scenario):
                    _put_case(db, visitor, name, case, scenario)
            for row, (name, kept) in after.kept.items():
                if row not in before.kept:
                    db.execute(
                        "INSERT OR REPLACE INTO kept VALUES (?, ?, ?, ?, ?, ?)",
                        (visitor, row, name, kept.currency, kept.exchange_rate, as_json(kept.scenario)),
                    )

    def share(self, key: str, case: Case, scenario: Scenario) -> str:
        """The id of a frozen copy. Sharing the same again gives the same id."""
        content, copy = _zip_of(case), (_id(key), case.fingerprint, as_json(scenario))
        with self._changing(_id(key)) as db:
            known = db.execute("SELECT id FROM shares WHERE (visitor, fingerprint, settings) = (?, ?, ?)", copy)
            if row := known.fetchone():
                return str(row[0])
            share = secrets.token_hex(16)
            db.execute("INSERT INTO shares VALUES (?, ?, ?, ?, ?)", (share, *copy, content))
            return share

    def shared(self, share: str) -> tuple[Case, Scenario] | None:
        with self.database.transaction(writes=False) as db:
            row = db.execute(
                "SELECT fingerprint, zip, shares.settings FROM shares JOIN visitors ON visitor = visitors.id "
                "WHERE shares.id = ? AND seen >= ?",
                (share, _oldest()),
            ).fetchone()
        return _read_case(*row) if row else None

    def forget(self, key: str) -> None:
        with self.database.transaction() as db:
            db.execute("DELETE FROM visitors WHERE id = ?", (_id(key),))
        packed.cache_clear()
        unpacked.cache_clear()

    @contextmanager
    def _changing(self, visitor: str) -> Iterator[Connection]:
        """A change that takes the visitor further over a limit is undone."""
        with self.database.transaction() as db:
            db.execute(
                "INSERT INTO visitors (id, seen) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET seen = excluded.seen",
                (visitor, time()),
            )
            before = db.execute(_USE, {"id": visitor}).fetchone()
            yield db
            after = db.execute(_USE, {"id": visitor}).fetchone()
            for old, new, (most, reason) in zip(before, after, _allowances(), strict=True):
                if new > max(old, most):
                    raise StoreError(reason)


def _allowances() -> list[tuple[float, Text]]:
    cases, links, size = limits.MOST_CASES, limits.MOST_LINKS, limits.MOST_VISITOR_MB
    return [
        (cases, Text("At most {most} cases of your own are kept. Remove one on the Data page.", most=cases)),
        (links, Text("At most {most} shared links are kept. “Forget my data” ends them all.", most=links)),
        (MOST_SAVED, Text("At most {most} scenarios can be kept. Remove one first.", most=MOST_SAVED)),
        (size * MB, Text("Your cases and links may take {most} MB. Remove a case on the Data page.", most=size)),
    ]


def _zip_of(case: Case) -> bytes:
    if (content := packed(case)) is None:
        raise StoreError(Text("The case holds a character that cannot be stored, such as a control code."))
    if len(content) > MOST_UPLOAD_MB * MB:
        raise StoreError(Text("A case of over {most} MB as a zip cannot be kept.", most=MOST_UPLOAD_MB))
    return content


def _put_case(db: Connection, visitor: str, name: str, case: Case, scenario: Scenario) -> None:
    if not db.execute("SELECT 1 FROM cases WHERE visitor = ? AND fingerprint = ?", (visitor, name)).fetchone():
        db.execute("INSERT INTO cases VALUES (?, ?, ?)", (visitor, name, _zip_of(case)))
    db.execute("INSERT OR REPLACE INTO case_settings VALUES (?, ?, ?, ?)", (visitor, name, time(), as_json(scenario)))


def _read_case(fingerprint: str, content: bytes, settings: str) -> tuple[Case, Scenario] | None:
    try:
        case, _size = unpacked(content, fingerprint)
        return case, case.scenario(from_json(settings))
    except _UNREADABLE:
        return None


def _read_scenario(settings: str) -> Scenario | None:
    try:
        return Scenario(**from_json(settings))
    except _UNREADABLE:
        return None
