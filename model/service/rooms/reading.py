"""Reading rooms from the store."""

import json
from sqlite3 import Connection
from typing import Any

from ...case import Case
from ...formulation.plan import Flow
from ...language.i18n import Text
from ..store.database import Database, StoreError
from ..store.records import UNREADABLE, from_json, unpacked
from ..store.visitors import oldest_kept
from .room import Entry, Figures, Question, Room, Round, Seat

_LIVE = "rooms JOIN visitors ON visitor = visitors.id AND seen >= :oldest"


def read_room(database: Database, code: str) -> tuple[Room, str] | None:
    """The room and its facilitator's id, unless it is unknown or has expired."""
    with database.transaction(writes=False) as db:
        return room_in(db, code)


def room_in(db: Connection, code: str) -> tuple[Room, str] | None:
    where = {"code": code, "oldest": oldest_kept()}
    row = db.execute(f"SELECT visitor, is_closed, fingerprint, zip FROM {_LIVE} WHERE code = :code", where)
    if (found := row.fetchone()) is None:
        return None
    rounds = db.execute("SELECT * FROM rounds WHERE code = :code ORDER BY number", where).fetchall()
    entries = db.execute(
        "SELECT number, id, name, moves, figures, (SELECT count(*) FROM votes WHERE entry = id), "
        "row_number() OVER (PARTITION BY number ORDER BY rowid) FROM entries WHERE code = :code ORDER BY rowid",
        where,
    ).fetchall()
    facilitator, is_closed, fingerprint, content = found
    try:
        case, _size = unpacked(content, fingerprint)
        sent = [(number, _entry(*rest)) for number, *rest in entries]
        return Room(code, case, bool(is_closed), tuple(_round(case, row, sent) for row in rounds)), facilitator
    except UNREADABLE:
        raise StoreError(Text("The room is damaged in the server's store, and has been left as it is.")) from None


def _entry(id: str, name: str, moves: str, figures: str | None, votes: int, place: int) -> Entry:
    known = from_json(figures) if figures else {}
    fields: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in known.items()}
    found = Figures(**fields) if known else None
    return Entry(id, name, from_json(moves), found, votes, place)


def _round(case: Case, row: tuple[Any, ...], sent: list[tuple[int, Entry]]) -> Round:
    _code, number, text, is_ready_made, goal, settings, levers, stage, is_hidden, turn, choice = row
    question = Question(text, case.scenario(from_json(settings)), tuple(json.loads(levers)), goal, bool(is_ready_made))
    entries = {entry.id: entry for at, entry in sent if at == number}
    return Round(number, question, stage, bool(is_hidden), tuple(entries.values()), entries.get(choice), turn)


def read_codes(database: Database, facilitator: str | None = None) -> list[str]:
    """One facilitator's rooms, or all of them, the newest first."""
    with database.transaction(writes=False) as db:
        rows = db.execute(
            f"SELECT code FROM {_LIVE} WHERE :id IS NULL OR visitor = :id ORDER BY rooms.rowid DESC",
            {"id": facilitator, "oldest": oldest_kept()},
        )
        return [code for (code,) in rows]


def read_seat(db: Connection, room: Room, visitor: str) -> Seat:
    row = db.execute(
        "SELECT seats.name, zone, CASE turn WHEN :turn THEN seats.moves END, id, entry FROM seats "
        "LEFT JOIN entries ON (entries.code, entries.visitor, entries.number) = (:code, :id, :number) "
        "LEFT JOIN votes ON (votes.code, votes.visitor, votes.number) = (:code, :id, :number) "
        "WHERE (seats.code, seats.visitor) = (:code, :id)",
        {"code": room.code, "id": visitor, "number": room.round.number, "turn": room.round.turn},
    ).fetchone()
    if row is None:
        return Seat()
    name, zone, moves, entry, vote = row
    return Seat(name, zone, from_json(moves) if moves else None, entry, vote)


def read_flows(database: Database, entry: Entry) -> list[Flow]:
    with database.transaction(writes=False) as db:
        row = db.execute("SELECT flows FROM entries WHERE id = ?", (entry.id,)).fetchone()
    flows = json.loads(row[0]) if row and row[0] else []
    return [Flow(**flow | {"leg": tuple(flow["leg"])}) for flow in flows]
