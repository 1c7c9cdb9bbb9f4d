import re
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from time import time

import pytest

from model import InputError, solve
from model.service import workers
from model.service.planner import Planner
from model.service.rooms.questions import READY_QUESTIONS, new_question
from model.service.rooms.reading import read_flows
from model.service.rooms.records import stored_rooms
from model.service.rooms.room import Seat
from model.service.rooms.rooms import Rooms, as_code
from model.service.rooms.scorer import Scorer
from model.service.store import database, limits, visitors
from model.service.store.database import FILE_NAME, StoreError
from model.service.store.store import Store
from tests.support.paths import RELEASED, ROOT
from tests.support.rooms import ANN, BEN, CAT, HOST, Workshop, eventually


@pytest.fixture
def shop(tmp_path):
    return Workshop(tmp_path)


def test_a_round_and_a_vote_outlast_the_server(shop, tmp_path):
    shop.send(ANN, "Ann", collection_rate=0.5)
    ben = shop.send(BEN, "Ben")
    ann = shop.send(ANN, "Ann", collection_rate=0.7)
    shop.rooms.set_stage(HOST, shop.code, "voting")
    for key, entry in ((ANN, ann), (ANN, ben), (BEN, ben), (CAT, ann)):
        shop.rooms.vote(key, shop.code, entry)
    shop.rooms.choose(HOST, shop.code, ben)
    room = Rooms(Store(tmp_path).database).room(shop.code)
    assert room == shop.room and room.case == shop.case
    assert [(e.name, e.moves, e.votes) for e in room.round.entries] == [
        ("Ben", {}, 2),
        ("Ann", {"collection_rate": 0.7}, 1),
    ]
    assert (room.round.choice.name, room.round.stage) == ("Ben", "ended")


@pytest.mark.parametrize(
    "act",
    [
        lambda rooms, key, shop, entry: rooms.ask(key, shop.code, shop.question),
        lambda rooms, key, shop, entry: rooms.hide(key, shop.code, True),
        lambda rooms, key, shop, entry: rooms.set_stage(key, shop.code, "voting"),
        lambda rooms, key, shop, entry: rooms.choose(key, shop.code, entry),
        lambda rooms, key, shop, entry: rooms.remove_entry(key, shop.code, entry),
        lambda rooms, key, shop, entry: rooms.close(key, shop.code),
        lambda rooms, key, shop, entry: rooms.delete(key, shop.code),
    ],
)
def test_only_the_facilitator_changes_the_room(shop, act):
    entry = shop.send(ANN, "Ann")
    before = shop.room
    with pytest.raises(StoreError, match="Only the browser that started"):
        act(shop.rooms, ANN, shop, entry)
    shop.rooms.refresh()
    assert shop.room == before
    act(shop.rooms, HOST, shop, entry)
    assert shop.room != before


def test_a_facilitator_cannot_reach_into_another_room(shop):
    entry, other = shop.send(ANN, "Ann"), shop.rooms.start(BEN, shop.case, shop.question)
    shop.rooms.remove_entry(BEN, other, entry)
    with pytest.raises(StoreError, match="no longer on the board"):
        shop.rooms.choose(BEN, other, entry)
    shop.rooms.refresh()
    assert len(shop.room.round.entries) == 1


@pytest.mark.parametrize(
    ("name", "moves", "reason"),
    [
        ("Ann", {"freight_rate": 0}, "does not let you move: Freight"),
        ("Ann", {"collection_rate": 7}, "collection_rate"),
        ("Ann", {"no_such": 1}, "no_such"),
        (" \u200b\n", {}, "Type your name"),
        ("\u3164", {}, "Type your name"),
        ("\u200d \ufe0f", {}, "Type your name"),
        ("B\u200den", {}, "go back to the app that you first used"),
        ("x" * 41, {}, "40 characters"),
        ("  BEN ", {}, "Someone else"),
    ],
)
def test_a_refused_entry_leaves_the_earlier_one(shop, name, moves, reason):
    shop.send(BEN, "Ben")
    shop.send(ANN, "Ann", collection_rate=0.5)
    with pytest.raises(StoreError, match=reason):
        shop.send(ANN, name, **moves)
    shop.rooms.refresh()
    assert [entry.moves for entry in shop.room.round.entries] == [{}, {"collection_rate": 0.5}]


def test_an_action_at_the_wrong_time_is_refused(shop):
    entry, turn = shop.send(ANN, "Ann"), shop.room.round.turn
    with pytest.raises(StoreError, match="No vote is open"):
        shop.rooms.vote(ANN, shop.code, entry)
    shop.rooms.set_stage(HOST, shop.code, "voting")
    with pytest.raises(StoreError, match="no more entries"):
        shop.send(BEN, "Ben")
    shop.rooms.ask(HOST, shop.code, shop.question)
    with pytest.raises(StoreError, match="moved on"):
        shop.rooms.send(BEN, shop.code, turn, "Ben", {})
    shop.rooms.close(HOST, shop.code)
    with pytest.raises(StoreError, match="closed"):
        shop.send(BEN, "Ben")
    assert [len(one.entries) for one in shop.room.rounds] == [1, 0]


@pytest.mark.parametrize(
    ("limit", "again", "reason"),
    [
        ("MOST_ROOMS", lambda shop: shop.rooms.start(HOST, shop.case, shop.question), "1 rooms at most"),
        ("MOST_ROUNDS", lambda shop: shop.rooms.ask(HOST, shop.code, shop.question), "1 rounds at most"),
        ("MOST_PARTICIPANTS", lambda shop: shop.send(BEN, "Ben"), "room is full"),
        ("MOST_SENDS_A_MINUTE", lambda shop: shop.send(ANN, "Anna"), "1 times a minute"),
    ],
)
def test_each_limit_is_told(shop, monkeypatch, limit, again, reason):
    monkeypatch.setattr(limits, limit, 1)
    shop.send(ANN, "Ann")
    before = shop.room
    with pytest.raises(StoreError, match=reason):
        again(shop)
    shop.rooms.refresh()
    assert shop.rooms.led_by(HOST) == [before]


def test_a_seat_is_kept_until_everyone_is_sent_elsewhere(shop):
    seat = Seat("Ann", "A", {"collection_rate": 0.4})
    shop.rooms.keep_seat(ANN, shop.code, 1, seat)
    assert shop.rooms.seat(ANN, shop.room) == seat and shop.rooms.seat(BEN, shop.room) == Seat()
    shop.rooms.choose(HOST, shop.code, shop.send(BEN, "Ben"))
    assert shop.rooms.seat(ANN, shop.room) == Seat("Ann", "A")


def test_many_senders_at_once_lose_nothing(shop):
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda n: shop.send(f"{n:064x}", f"Group {n}", collection_rate=n / 100), range(24)))
    sent = {entry.name: entry.moves["collection_rate"] for entry in shop.room.round.entries}
    assert sent == {f"Group {n}": n / 100 for n in range(24)}


def test_codes_are_long_and_forgive_typing(shop):
    assert re.fullmatch("[a-z2-9]{10}", shop.code) and shop.rooms.start(BEN, shop.case, shop.question) != shop.code
    assert as_code(f" {shop.code[:5].upper()}-{shop.code[5:]} ") == shop.code
    assert shop.rooms.room("' OR 1 --") is None
    with pytest.raises(StoreError, match="no room with this code"):
        shop.rooms.send(ANN, "wrong", 1, "Ann", {})


def test_forgetting_reaches_entries_votes_and_rooms(shop):
    ann, ben = shop.send(ANN, "Annabel"), shop.send(BEN, "Ben")
    shop.rooms.set_stage(HOST, shop.code, "voting")
    shop.rooms.vote(ANN, shop.code, ben)
    shop.rooms.vote(BEN, shop.code, ann)
    shop.store.forget(ANN)
    assert [(entry.name, entry.votes) for entry in shop.room.round.entries] == [("", 1), ("Ben", 0)]
    assert b"Annabel" not in shop.store.database.file.read_bytes()
    shop.store.forget(HOST)
    assert shop.room is None


def test_a_room_expires_with_its_facilitators_work(shop, monkeypatch):
    monkeypatch.setattr(visitors, "time", lambda: time() + (limits.KEPT_DAYS + 1) * 24 * 3600)
    shop.rooms.refresh()
    assert shop.room is None


def test_the_server_works_out_each_entry_once_and_after_a_restart(tmp_path):
    shop = Workshop(tmp_path, levers=("collection_rate", "emission_cap"))
    shop.send(ANN, "Ann", collection_rate=0.5)
    shop.send(BEN, "Ben", emission_cap=0.001)
    with closing(Planner()) as planner:
        Scorer(shop.rooms, planner)
        eventually(lambda: all(entry.figures for entry in shop.room.round.entries))
    (ann, ben), plan = shop.room.round.entries, solve(shop.case, collection_rate=0.5)
    assert ann.point == pytest.approx((plan.balance.extra_cost, plan.emissions_t, 0.5))
    assert (ann.figures.status, ann.figures.sites) == ("optimal", plan.sites)
    assert shop.room.round.start_point[0] == pytest.approx(solve(shop.case).balance.extra_cost)
    assert read_flows(shop.store.database, ann) == list(plan.flows)
    assert (ben.figures.status, ben.point) == ("infeasible", None)
    shop.rooms.record(shop.code, ann.id, solve(shop.case))
    assert shop.room.round.entries[0] == ann


KILLED_IN_A_ROUND = """
import os, sys
from pathlib import Path
from tests.support.rooms import ANN, BEN, HOST, Workshop
shop = Workshop(Path(sys.argv[1]))
ann = shop.send(ANN, "Ann", collection_rate=0.5)
shop.send(BEN, "Ben")
shop.rooms.set_stage(HOST, shop.code, "voting")
shop.rooms.vote(BEN, shop.code, ann)
with shop.store.database.transaction() as db:
    db.execute("DELETE FROM entries")
    print(shop.code, flush=True)
    sys.stdin.read()
"""


def test_what_was_acknowledged_survives_a_kill(tmp_path):
    line = [sys.executable, "-c", KILLED_IN_A_ROUND, tmp_path]
    with subprocess.Popen(line, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as server:
        code = server.stdout.readline().strip()
        server.kill()
    entries = Rooms(Store(tmp_path).database).room(code).round.entries
    assert [(entry.name, entry.votes) for entry in entries] == [("Ann", 1), ("Ben", 0)]


def contents(file):
    with closing(sqlite3.connect(file)) as db:
        tables = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {name: db.execute(f"SELECT * FROM {name}").fetchall() for name in tables}
        return db.execute("PRAGMA user_version").fetchone()[0], rows


def is_held_in(after, before):
    """Every row is there, in its order. It may have gained columns."""
    return all(
        [new[: len(old)] for old, new in zip(rows, after[name], strict=True)] == rows for name, rows in before.items()
    )


@pytest.mark.parametrize("sample", ["format-1", "format-2"])
def test_only_a_write_upgrades_an_older_store(tmp_path, monkeypatch, sample):
    file = shutil.copy(ROOT / "tests" / "stored" / f"{sample}.sqlite3", tmp_path / FILE_NAME)
    monkeypatch.setattr(limits, "KEPT_DAYS", 10**6)
    monkeypatch.setenv(database.HOME_VARIABLE, str(tmp_path))
    content, (_, before) = file.read_bytes(), contents(file)
    listed = stored_rooms()
    assert len(listed) == len(before.get("rooms", ())) and file.read_bytes() == content
    with Store(tmp_path).database.transaction() as db:
        assert not db.execute("PRAGMA foreign_key_check").fetchall()
    version, after = contents(file)
    assert version == 3 and is_held_in(after, before) and stored_rooms() == listed


def test_format_3_opens_whole(tmp_path, monkeypatch, shandong):
    shutil.copy(ROOT / "tests" / "stored" / "format-3.sqlite3", tmp_path / FILE_NAME)
    monkeypatch.setattr(limits, "KEPT_DAYS", 10**6)
    [room], work = Rooms((store := Store(tmp_path)).database).led_by(HOST), store.load(HOST)
    assert [(e.label, e.votes) for e in room.round.entries] == [("Unnamed entry 1", 2), ("乙组", 1)]
    [(name, saved)], [origin] = work.kept.values(), work.origins.values()
    assert (name, saved.case_name, origin.file) == ("一半", "Tiny", "tiny.xlsx")
    assert saved.for_case(shandong) == shandong.scenario({"collection_rate": 0.5})
    assert [levers.carbon_price for levers in work.left_levers.values()] == [7]


def test_a_store_of_69d72e5_migrates_whole_or_not_at_all(tmp_path, monkeypatch):
    file = shutil.copy(RELEASED / "69d72e5" / FILE_NAME, tmp_path)
    _, before = contents(file)
    with monkeypatch.context() as patch:
        patch.setattr(database, "STEPS", (database.STEPS[0], database.STEPS[1] + "; SELECT nothing_of_the_kind"))
        with pytest.raises(StoreError):
            Workshop(tmp_path)
    assert contents(file) == (1, before)
    with Store(tmp_path).database.transaction():
        pass
    version, after = contents(file)
    assert version == 3 and before["cases"] and is_held_in(after, before)
    assert Workshop(tmp_path).send(ANN, "Ann")


def test_format_2_opens_whole(tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests" / "stored" / "format-2.sqlite3", tmp_path / FILE_NAME)
    monkeypatch.setattr(limits, "KEPT_DAYS", 10**6)
    rooms = Rooms(Store(tmp_path).database)
    [room] = rooms.led_by(HOST)
    first, second = room.rounds
    assert [(e.name, e.moves, e.votes) for e in first.entries] == [
        ("Ann", {"collection_rate": 0.5}, 1),
        ("乙组", {}, 0),
    ]
    assert (
        first.choice.figures.collected_share == 0.5
        and sum(f.tonnes for f in read_flows(rooms.database, first.choice)) > 500
    )
    assert (second.question.text, second.question.goal, second.is_hidden) == (
        "Collect 80% at the least public cost",
        0.8,
        True,
    )
    assert rooms.seat(ANN, room) == Seat("Ann", "A", {"recycling_subsidy": 50})


def test_a_question_needs_words_and_a_few_levers(shandong):
    start = shandong.default_scenario
    for text, levers in ((" ", ("carbon_price",)), ("Why?", ()), ("Why?", ("plan",))):
        with pytest.raises(InputError):
            new_question(text, start, levers)
    asked = [new_question(ready.text, start, ready.levers, ready.goal) for ready in READY_QUESTIONS]
    assert [question.start.is_chosen for question in asked] == [False, True, False, False]


@pytest.fixture
def voted(shop):
    """Ann has won by two votes to one, and the vote has ended."""
    ann, ben = shop.send(ANN, "Annabel", collection_rate=0.5), shop.send(BEN, "Ben")
    shop.rooms.set_stage(HOST, shop.code, "voting")
    for key, entry in ((ANN, ben), (BEN, ann), (CAT, ann)):
        shop.rooms.vote(key, shop.code, entry)
    shop.rooms.set_stage(HOST, shop.code, "ended")
    return shop


def tally(one):
    return [(entry.moves, entry.votes) for entry in one.entries]


def expire_ann(shop):
    with shop.store.database.transaction() as db:
        db.execute("UPDATE visitors SET seen = 0 WHERE id = ?", (visitors.visitor_id(ANN),))
    shop.store.note_visit(HOST)


def send_another(shop):
    shop.rooms.set_stage(HOST, shop.code, "sending")
    shop.send(ANN, "Annabel", collection_rate=0.6)


def vote_again(shop):
    shop.rooms.set_stage(HOST, shop.code, "voting")
    shop.rooms.vote(CAT, shop.code, shop.room.round.entries[1].id)
    assert [entry.votes for entry in shop.room.round.entries] == [1, 2]


@pytest.mark.parametrize(
    ("later", "name"),
    [
        (lambda shop: shop.store.forget(ANN), "Unnamed entry 1"),
        (lambda shop: shop.store.forget(CAT), "Annabel"),
        (expire_ann, "Unnamed entry 1"),
        (lambda shop: shop.rooms.remove_entry(HOST, shop.code, shop.room.round.entries[0].id), "Unnamed entry 1"),
        (send_another, "Annabel"),
        (vote_again, "Annabel"),
    ],
)
def test_a_finished_votes_result_never_changes(voted, later, name):
    before = tally(voted.room.round)
    later(voted)
    voted.rooms.refresh()
    first = voted.room.rounds[0]
    assert tally(first) == before and [entry.label for entry in first.most_voted] == [name]


def test_an_unchanged_entry_keeps_its_votes_and_a_changed_one_does_not(voted):
    voted.rooms.set_stage(HOST, voted.code, "sending")
    voted.send(ANN, "Anna", collection_rate=0.5)
    voted.send(BEN, "Ben", collection_rate=0.9)
    assert [(entry.name, entry.votes) for entry in voted.room.round.entries] == [("Anna", 2), ("Ben", 0)]


def test_two_servers_on_one_store_lose_nothing(shop, tmp_path):
    other = Rooms(Store(tmp_path).database)
    assert not shop.room.round.entries and not other.room(shop.code).is_closed  # and each has it cached
    other.send(ANN, shop.code, 1, "Ann", {})
    shop.rooms.ask(HOST, shop.code, shop.question)
    assert [len(one.entries) for one in shop.room.rounds] == [1, 0]
    other.send(ANN, shop.code, 2, "Ann", {})
    eventually(lambda: shop.room.round.entries)
    other.room(shop.code)
    shop.rooms.close(HOST, shop.code)
    with pytest.raises(StoreError, match="closed"):
        other.send(BEN, shop.code, 2, "Ben", {})


@pytest.mark.parametrize("name", ["\U0001fae8", "\U0001fa77 team", "👩\u200d👩\u200d👧", "می\u200cخواهم"])
def test_a_name_in_any_script_stays_as_typed(shop, name):
    shop.send(ANN, name)
    assert shop.room.round.entries[0].name == name


def test_an_entry_whose_solver_died_is_proven_when_sent_again(shop, monkeypatch):
    def die(*_given):
        raise EOFError

    with closing(Planner()) as planner:
        scorer = Scorer(shop.rooms, planner)

        def sent():
            shop.send(ANN, "Ann", collection_rate=0.5)
            scorer.wake()
            eventually(lambda: shop.room.round.entries[0].figures)
            return shop.room.round.entries[0].figures.status

        with monkeypatch.context() as patch:
            patch.setattr(workers, "_Worker", die)
            assert sent() == "feasible"
        eventually(lambda: not scorer._asked)
        assert sent() == "optimal"
