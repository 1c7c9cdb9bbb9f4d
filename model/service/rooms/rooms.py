"""What a facilitator and a participant may do. Each method may raise StoreError, and then nothing has changed."""

import json
import re
import secrets
import threading
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from sqlite3 import Connection
from time import monotonic
from typing import Any

from cachetools import TTLCache

from ...case import Case
from ...formulation.plan import Plan, Result
from ...language.errors import InputError
from ...language.i18n import Listed, Text
from ...scenario import LEVERS
from ..names import as_read, one_line
from ..store import limits
from ..store.database import Database, StoreError
from ..store.records import as_json, zip_of
from ..store.visitors import changing, visitor_id
from .reading import read_codes, read_room, read_seat, room_in
from .room import Entry, Figures, Question, Room, Seat, Stage

NO_ROOM = Text("There is no room with this code. Check it against the projector, or scan the QR code again.")
CLOSED = Text("This room is closed.")
_LETTERS = "23456789abcdefghjkmnpqrstuvwxyz"  # none that looks like another
_CODE_LENGTH = 10  # about 50 bits
_CACHED_SECONDS = 1  # the longest that a change by another server on the same store goes unseen
_NO_ENTRY = Text("That entry is no longer on the board.")


def as_code(typed: str) -> str:
    return re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", typed[:80])).lower()


class Rooms:
    """`key` is a browser's cookie. Each change is checked against the store, in the transaction that makes it."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._lock = threading.RLock()
        self._known: TTLCache[str, tuple[Room, str] | None] = TTLCache(100, _CACHED_SECONDS)
        self._sent: TTLCache[str, list[float]] = TTLCache(10_000, 60)

    def room(self, code: str) -> Room | None:
        """It is cheap to poll."""
        found = self._found(code)
        return found and found[0]

    def is_facilitator(self, key: str | None, code: str) -> bool:
        return bool(key and (found := self._found(code)) and found[1] == visitor_id(key))

    def led_by(self, key: str) -> list[Room]:
        return list(filter(None, map(self.room, read_codes(self.database, visitor_id(key)))))

    def seat(self, key: str, room: Room) -> Seat:
        with self.database.transaction(writes=False) as db:
            return read_seat(db, room, visitor_id(key))

    def refresh(self) -> None:
        """After visitors were deleted, and their rooms, entries and votes with them."""
        with self._lock:
            self._known.clear()

    # The facilitator

    def start(self, key: str, case: Case, question: Question, is_hidden: bool = False) -> str:
        code, content = "".join(secrets.choice(_LETTERS) for _ in range(_CODE_LENGTH)), zip_of(case)
        with changing(self.database, visitor_id(key)) as db:
            db.execute("INSERT INTO rooms VALUES (?, ?, 0, ?, ?)", (code, visitor_id(key), case.fingerprint, content))
            _put_round(db, code, 1, 1, question, is_hidden)
        return code

    def ask(self, key: str, code: str, question: Question, is_hidden: bool = False) -> None:
        """Starts the next round. One that got no entry is replaced."""
        with self._leading(key, code) as (db, room):
            last = room.round
            if last.entries:
                _update_round(db, room, stage="ended", is_hidden=False)
            _put_round(db, code, last.number + bool(last.entries), last.turn + 1, question, is_hidden)

    def hide(self, key: str, code: str, is_hidden: bool) -> None:
        with self._leading(key, code) as (db, room):
            _update_round(db, room, is_hidden=is_hidden)

    def set_stage(self, key: str, code: str, stage: Stage) -> None:
        """A finished vote stays in the record, so the room then goes on in a copy of its round."""
        with self._leading(key, code) as (db, room):
            if not room.round.has_finished_vote:
                _update_round(db, room, stage=stage, is_hidden=False, choice=None)
            elif stage != "ended":
                _repeat_round(db, room, stage)

    def choose(self, key: str, code: str, entry: str) -> None:
        """Ends the round, and sets everyone's levers to this entry's."""
        with self._leading(key, code) as (db, room):
            _check_entry(room, entry)
            _update_round(db, room, stage="ended", is_hidden=False, choice=entry, turn=room.round.turn + 1)

    def remove_entry(self, key: str, code: str, entry: str) -> None:
        """One that got votes in a finished vote loses only its name."""
        with self._leading(key, code) as (db, room):
            if any(e.id == entry and e.votes for one in room.rounds if one.has_finished_vote for e in one.entries):
                db.execute("UPDATE entries SET name = '', visitor = NULL WHERE id = ?", (entry,))
            else:
                db.execute("DELETE FROM entries WHERE (code, id) = (?, ?)", (code, entry))

    def close(self, key: str, code: str, is_closed: bool = True) -> None:
        with self._leading(key, code) as (db, _room):
            db.execute("UPDATE rooms SET is_closed = ? WHERE code = ?", (is_closed, code))

    def delete(self, key: str, code: str) -> None:
        with self._leading(key, code) as (db, _room):
            db.execute("DELETE FROM rooms WHERE code = ?", (code,))

    # A participant

    def keep_seat(self, key: str, code: str, turn: int, seat: Seat) -> None:
        """`turn` is the one on their screen. Levers that were moved in an earlier one no longer count."""
        with self._taking_part(key, code) as (db, _room):
            moves = None if seat.moves is None else json.dumps(dict(seat.moves))
            row = (seat.name[: limits.LONGEST_NAME], seat.zone, turn, moves, code, visitor_id(key))
            db.execute("UPDATE seats SET (name, zone, turn, moves) = (?, ?, ?, ?) WHERE (code, visitor) = (?, ?)", row)

    def send(self, key: str, code: str, turn: int, name: str, moves: Mapping[str, Any]) -> None:
        """Replaces what they sent before, which keeps its votes if its levers are the same.

        It is on disk when this returns, with its figures still to come.
        """
        visitor, name = visitor_id(key), one_line(name)
        with self._lock:
            with self._taking_part(key, code) as (db, room):
                if room.round.turn != turn:
                    raise StoreError(Text("The room has moved on, so this was not sent. Look at the question again."))
                if room.round.stage != "sending":
                    raise StoreError(Text("This round takes no more entries."))
                own = read_seat(db, room, visitor).entry
                _check_name(name, [entry.name for entry in room.round.entries if entry.id != own])
                allowed, one = _allowed_moves(room, moves), room.round
                self._count_sending(visitor)
                sent = next((entry for entry in one.entries if entry.id == own), None)
                if sent and one.scenario(sent.moves) == one.scenario(allowed):
                    _send_again(db, sent, name)
                else:
                    db.execute("DELETE FROM entries WHERE id = ?", (own,))
                    row = (secrets.token_hex(8), code, one.number, visitor, name, json.dumps(allowed))
                    db.execute("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, NULL, NULL)", row)
            self._known.pop(code, None)

    def vote(self, key: str, code: str, entry: str) -> None:
        """Replaces their earlier vote of this round."""
        with self._lock:
            with self._taking_part(key, code) as (db, room):
                if room.round.stage != "voting":
                    raise StoreError(Text("No vote is open."))
                _check_entry(room, entry)
                self._count_sending(visitor_id(key))
                row = (code, room.round.number, visitor_id(key), entry)
                db.execute("INSERT OR REPLACE INTO votes VALUES (?, ?, ?, ?)", row)
            self._known.pop(code, None)

    # The server

    def record(self, code: str, entry: str, result: Result, start: Result | None = None) -> None:
        """Stores an entry's figures beside those of its round's start, unless it has them already."""
        flows = [vars(flow) for flow in result.flows] if isinstance(result, Plan) else []
        row = (json.dumps(asdict(Figures.of(result, start))), json.dumps(flows), entry)
        with self._lock:
            with self.database.transaction() as db:
                db.execute("UPDATE entries SET figures = ?, flows = ? WHERE id = ? AND figures IS NULL", row)
            self._known.pop(code, None)

    def waiting_codes(self) -> list[str]:
        """The rooms that have an entry without figures."""
        with self.database.transaction(writes=False) as db:
            return [code for (code,) in db.execute("SELECT DISTINCT code FROM entries WHERE figures IS NULL")]

    def _found(self, code: str) -> tuple[Room, str] | None:
        with self._lock:
            found = self._known.get(code) or read_room(self.database, code)
            if found and code not in self._known:
                self._known[code] = found
            return found

    @contextmanager
    def _leading(self, key: str, code: str) -> Iterator[tuple[Connection, Room]]:
        with self._lock:
            with changing(self.database, visitor_id(key)) as db:
                if (found := room_in(db, code)) is None:
                    raise StoreError(NO_ROOM)
                if found[1] != visitor_id(key):
                    raise StoreError(Text("Only the browser that started the room can do that."))
                yield db, found[0]
            self._known.pop(code, None)

    @contextmanager
    def _taking_part(self, key: str, code: str) -> Iterator[tuple[Connection, Room]]:
        with self._lock, changing(self.database, visitor_id(key)) as db:
            if (found := room_in(db, code)) is None or found[0].is_closed:
                raise StoreError(CLOSED if found else NO_ROOM)
            added = db.execute(
                "INSERT OR IGNORE INTO seats (code, visitor, name) VALUES (?, ?, '')", (code, visitor_id(key))
            ).rowcount
            most = limits.MOST_PARTICIPANTS
            if added and db.execute("SELECT count(*) FROM seats WHERE code = ?", (code,)).fetchone()[0] > most:
                raise StoreError(Text("The room is full, with {most} people. Join a neighbour's group.", most=most))
            yield db, found[0]

    def _count_sending(self, visitor: str) -> None:
        recent = [at for at in self._sent.get(visitor, []) if at > monotonic() - 60]
        if len(recent) >= (most := limits.MOST_SENDS_A_MINUTE):
            raise StoreError(Text("You can send {most} times a minute at most. Wait a little.", most=most))
        self._sent[visitor] = [*recent, monotonic()]


def _put_round(db: Connection, code: str, number: int, turn: int, question: Question, is_hidden: bool) -> None:
    if number > limits.MOST_ROUNDS:
        raise StoreError(Text("A room has {most} rounds at most. Start a new room.", most=limits.MOST_ROUNDS))
    asked = (question.text, question.is_ready_made, question.goal, as_json(question.start), json.dumps(question.levers))
    row = (code, number, *asked, is_hidden, turn)
    db.execute("INSERT OR REPLACE INTO rounds VALUES (?, ?, ?, ?, ?, ?, ?, 'sending', ?, ?, NULL)", row)


def _repeat_round(db: Connection, room: Room, stage: Stage) -> None:
    """The next round begins with this one's question, entries and votes. A forgotten person's vote stays behind."""
    code, last, number = room.code, room.round, room.round.number + 1
    _put_round(db, code, number, last.turn, last.question, is_hidden=False)
    db.execute("UPDATE rounds SET stage = ? WHERE (code, number) = (?, ?)", (stage, code, number))
    for entry in last.entries:
        row = {"old": entry.id, "new": secrets.token_hex(8), "number": number}
        db.execute(
            "INSERT INTO entries SELECT :new, code, :number, visitor, name, moves, figures, flows FROM entries "
            "WHERE id = :old",
            row,
        )
        db.execute(
            "INSERT INTO votes SELECT code, :number, visitor, :new FROM votes WHERE entry = :old AND visitor NOT NULL",
            row,
        )


def _send_again(db: Connection, entry: Entry, name: str) -> None:
    """Figures that are not proven are worked out afresh."""
    db.execute("UPDATE entries SET name = ? WHERE id = ?", (name, entry.id))
    if entry.figures and entry.figures.status not in ("optimal", "infeasible"):
        db.execute("UPDATE entries SET figures = NULL, flows = NULL WHERE id = ?", (entry.id,))


def _update_round(db: Connection, room: Room, **columns: object) -> None:
    assignments = ", ".join(f"{name} = ?" for name in columns)
    row = (*columns.values(), room.code, room.round.number)
    db.execute(f"UPDATE rounds SET {assignments} WHERE (code, number) = (?, ?)", row)


def _check_entry(room: Room, entry: str) -> None:
    if entry not in [one.id for one in room.round.entries]:
        raise StoreError(_NO_ENTRY)


def _check_name(name: str, taken: list[str]) -> None:
    if not 0 < len(name) <= limits.LONGEST_NAME:
        raise StoreError(Text("Type your name or group, in {most} characters or fewer.", most=limits.LONGEST_NAME))
    if as_read(name) in map(as_read, taken):
        message = Text(
            "Someone else has sent an entry as “{name}”. Choose another name. If that was you, go back to the app "
            "that you first used, or ask the facilitator to remove the entry.",
            name=name,
        )
        raise StoreError(message)


def _allowed_moves(room: Room, moves: Mapping[str, Any]) -> dict[str, Any]:
    question = room.round.question
    try:
        moved = room.case.scenario(moves, question.start).differences(question.start)
    except InputError as error:
        raise StoreError(error.problems[0].message) from None
    if barred := [LEVERS[key].label if key in LEVERS else key for key in moved if key not in question.levers]:
        raise StoreError(Text("This round does not let you move: {levers}.", levers=Listed(barred)))
    return moved
