"""Who a visitor is, how long they are remembered, and how much they may keep."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from sqlite3 import Connection
from time import time

from ...case.limits import MB
from ...language.i18n import Text
from ..workspace import MOST_SAVED
from . import limits
from .database import Database, StoreError

_DAY = 24 * 3600
_USE = """SELECT
    (SELECT count(*) FROM cases WHERE visitor = :id),
    (SELECT count(*) FROM shares WHERE visitor = :id),
    (SELECT count(*) FROM kept WHERE visitor = :id),
    (SELECT count(*) FROM rooms WHERE visitor = :id),
    (SELECT total(length(zip)) FROM cases WHERE visitor = :id)
    + (SELECT total(length(zip)) FROM rooms WHERE visitor = :id)
    + (SELECT total(length(settings)) FROM case_settings WHERE visitor = :id)
    + (SELECT total(length(zip) + length(settings)) FROM shares WHERE visitor = :id)
    + (SELECT total(length(CAST(name || currency || settings AS BLOB))) FROM kept WHERE visitor = :id)"""


def new_key() -> str:
    return secrets.token_hex(32)


def is_key(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{64}", text) is not None


def visitor_id(key: str) -> str:
    """Only a hash is stored, so that a copy of the file opens no one's work on the server."""
    return sha256(key.encode()).hexdigest()


def oldest_kept() -> float:
    return time() - limits.KEPT_DAYS * _DAY


def erase_visitors(db: Connection, condition: str, value: object) -> None:
    """An entry that has votes or was chosen stays with no name, and so does a vote that has been counted."""
    theirs = f"visitor IN (SELECT id FROM visitors WHERE {condition})"
    for statement in (
        f"DELETE FROM votes WHERE {theirs} AND (code, number) IN "
        "(SELECT code, number FROM rounds JOIN rooms USING (code) WHERE stage != 'ended' AND NOT is_closed)",
        f"DELETE FROM entries WHERE {theirs} AND id NOT IN (SELECT entry FROM votes) "
        "AND id NOT IN (SELECT choice FROM rounds WHERE choice IS NOT NULL)",
        f"UPDATE entries SET name = '' WHERE {theirs}",
        f"DELETE FROM visitors WHERE {condition}",
    ):
        db.execute(statement, (value,))


@contextmanager
def changing(database: Database, visitor: str) -> Iterator[Connection]:
    """A transaction of this visitor's. One that takes them further over a limit is undone."""
    with database.transaction() as db:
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
    cases, links, rooms, size = limits.MOST_CASES, limits.MOST_LINKS, limits.MOST_ROOMS, limits.MOST_VISITOR_MB
    return [
        (cases, Text("At most {most} cases of your own are kept. Remove one on the Data page.", most=cases)),
        (links, Text("At most {most} shared links are kept. “Forget my data” ends them all.", most=links)),
        (MOST_SAVED, Text("At most {most} scenarios can be kept. Remove one first.", most=MOST_SAVED)),
        (rooms, Text("You can have {most} rooms at most. Delete one first.", most=rooms)),
        (size * MB, Text("Your cases and links may take {most} MB. Remove a case on the Data page.", most=size)),
    ]
