"""Reading, changing, sharing and forgetting a visitor's work. Each method may raise StoreError."""

import json
import secrets
from collections.abc import Callable
from pathlib import Path
from sqlite3 import Connection
from time import time

from ...case import Case
from ...language.i18n import LANGUAGES
from ...scenario import Scenario
from ..workspace import Origin, SavedScenario
from .database import Database
from .records import UNREADABLE, Work, as_json, from_json, packed, unpacked, zip_of
from .results import clear_out_results
from .visitors import changing, erase_visitors, oldest_kept, visitor_id


class Store:
    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)
        self.on_forgetting: list[Callable[[], None]] = []  # of those who hold some of it in memory

    def load(self, key: str) -> Work:
        visitor = visitor_id(key)
        with self.database.transaction(writes=False) as db:
            last = db.execute(
                "SELECT language, last_case, settings FROM visitors WHERE id = ? AND seen >= ?",
                (visitor, oldest_kept()),
            ).fetchone()
            if last is None:
                return Work()
            case_rows = db.execute(
                "SELECT fingerprint, zip, settings, file, added FROM cases "
                "JOIN case_settings USING (visitor, fingerprint) WHERE visitor = ? ORDER BY used",
                (visitor,),
            ).fetchall()
            kept_rows = db.execute(
                "SELECT id, name, settings, currency, exchange_rate, case_name, fingerprint, moves FROM kept "
                "WHERE visitor = ? ORDER BY rowid",
                (visitor,),
            ).fetchall()
            lever_rows = db.execute("SELECT fingerprint, settings FROM left_levers WHERE visitor = ?", (visitor,))
            levers = {name: left for name, settings in lever_rows if (left := _read_scenario(settings))}
        cases = {row[0]: found for row in case_rows if (found := _read_case(*row[:3]))}
        origins = {name: Origin(file, added) for name, *_, file, added in case_rows if added}
        kept = {row: (name, saved) for row, name, *rest in kept_rows if (saved := _read_kept(*rest))}
        language, last_case, settings = last
        unreadable = len(case_rows) + len(kept_rows) - len(cases) - len(kept)
        language = language if language in LANGUAGES else None
        return Work(language, last_case, _read_scenario(settings), cases, kept, unreadable, levers, origins)

    def note_visit(self, key: str) -> None:
        """Puts off this visitor's expiry, and clears out those who have expired."""
        with self.database.transaction() as db:
            erase_visitors(db, "seen < ?", oldest_kept())
            clear_out_results(db)
            db.execute("UPDATE visitors SET seen = ? WHERE id = ?", (time(), visitor_id(key)))

    def save(self, key: str, before: Work, after: Work) -> None:
        """Writes only what differs, so that what another tab has added stays."""
        visitor = visitor_id(key)
        for name in after.cases.keys() - before.cases.keys():
            zip_of(after.cases[name][0])  # now, while no one waits for the file
        with changing(self.database, visitor) as db:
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
                    _put_case(db, visitor, name, case, scenario, after.origins.get(name))
            for name, scenario in after.left_levers.items():
                if before.left_levers.get(name) != scenario:
                    db.execute(
                        "INSERT OR REPLACE INTO left_levers VALUES (?, ?, ?)", (visitor, name, as_json(scenario))
                    )
            for row, (name, kept) in after.kept.items():
                if row not in before.kept:
                    whole = (visitor, row, name, kept.currency, kept.exchange_rate, as_json(kept.scenario))
                    made_on = (kept.case_name, kept.fingerprint, json.dumps(dict(kept.moves)))
                    db.execute("INSERT OR REPLACE INTO kept VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", (*whole, *made_on))

    def share(self, key: str, case: Case, scenario: Scenario) -> str:
        """The id of a frozen copy. Sharing the same again gives the same id."""
        content, copy = zip_of(case), (visitor_id(key), case.fingerprint, as_json(scenario))
        with changing(self.database, visitor_id(key)) as db:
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
                (share, oldest_kept()),
            ).fetchone()
        return _read_case(*row) if row else None

    def forget(self, key: str) -> None:
        with self.database.transaction() as db:
            erase_visitors(db, "id = ?", visitor_id(key))
            clear_out_results(db)
        packed.cache_clear()
        unpacked.cache_clear()
        for forget in self.on_forgetting:
            forget()


def _put_case(db: Connection, visitor: str, name: str, case: Case, scenario: Scenario, origin: Origin | None) -> None:
    if not db.execute("SELECT 1 FROM cases WHERE visitor = ? AND fingerprint = ?", (visitor, name)).fetchone():
        db.execute("INSERT INTO cases VALUES (?, ?, ?)", (visitor, name, zip_of(case)))
    row = (visitor, name, time(), as_json(scenario), origin and origin.file, origin and origin.added)
    db.execute("INSERT OR REPLACE INTO case_settings VALUES (?, ?, ?, ?, ?, ?)", row)


def _read_kept(
    settings: str, currency: str, rate: float | None, case_name: str | None, fingerprint: str | None, moves: str | None
) -> SavedScenario | None:
    try:
        moved = tuple(from_json(moves or "{}").items())
        return SavedScenario(Scenario(**from_json(settings)), currency, rate, case_name, fingerprint, moved)
    except UNREADABLE:
        return None


def _read_case(fingerprint: str, content: bytes, settings: str) -> tuple[Case, Scenario] | None:
    try:
        case, _size = unpacked(content, fingerprint)
        return case, case.scenario(from_json(settings))
    except UNREADABLE:
        return None


def _read_scenario(settings: str) -> Scenario | None:
    try:
        return Scenario(**from_json(settings))
    except UNREADABLE:
        return None
