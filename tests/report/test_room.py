import json
from dataclasses import replace

import openpyxl
import pytest

from model import InputError, load_room
from model.report.room import aims, figures
from model.report.room import sentences as said
from model.service.rooms.room import Entry, Figures
from model.service.store.database import HOME_VARIABLE
from tests.support.cli import run, run_json
from tests.support.rooms import ANN, BEN, CAT, HOST, Workshop

NAMES = ("=1+1", "<script>alert(1)</script>", "$x$ %{y}")


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.setenv(HOME_VARIABLE, str(tmp_path))
    return Workshop(tmp_path, text="<b>How much?</b>")


def round_of(shop, goal=0.0, **points):
    entries = [
        Entry(name, name, {"collection_rate": share}, Figures("optimal", cost, public, carbon, share, 0, sites))
        for name, (cost, carbon, share, public, sites) in points.items()
    ]
    return replace(shop.room.round, entries=tuple(entries), question=replace(shop.question, goal=goal))


POINTS = {
    "nothing": (0, 0, 0.0, 0, ("T1",)),
    "cheap": (5, 9, 0.5, 1, ("C1", "T1")),
    "clean": (9, 5, 0.9, 7, ("C1", "T1")),
    "beaten": (9, 6, 0.9, 3, ("C1", "T1", "C2")),
}


def test_collecting_nothing_or_too_little_cannot_win(shop):
    assert [entry.name for entry in aims.unbeaten(shop.case, round_of(shop, **POINTS))] == ["cheap", "clean"]
    aiming = round_of(shop, 0.8, **POINTS)
    assert [entry.name for entry in aims.unbeaten(shop.case, aiming)] == ["beaten"]
    assert said.round_finding(shop.case, aiming).endswith(
        "2 entries collect 80%. beaten does best for the government, which pays 3 CNY a year."
    )
    assert "beaten" not in said.round_finding(shop.case, replace(aiming, is_hidden=True))


def test_a_question_with_a_goal_is_drawn_by_public_cost(shop):
    alike = {name: (9, 5, 0.9, public, ("T1",)) for name, public in (("paid", 162), ("taxed", -99), ("dear", 199))}
    [marks] = figures.board_chart(shop.case, round_of(shop, 0.8, **alike), 800, 400, 14).data
    assert (marks.x, marks.y) == ((90, 90, 90), (99, -162, -199))
    assert marks.marker.symbol == ("star", "circle", "circle")
    assert said.round_finding(shop.case, round_of(shop, 0.8, **alike)).endswith("which gains 99 CNY a year.")
    [shared] = figures.board_chart(shop.case, round_of(shop, **alike), 800, 400, 14).data[0].hovertext
    assert all(f"government {money} CNY" in shared for money in ("pays 162", "gains 99", "pays 199"))


@pytest.mark.parametrize(
    ("levers", "across"),
    [(("carbon_price",), (-2, 2)), (("open_sites",), (1, 1)), (("max_remanufacturing", "open_sites"), (1, 1))],
)
def test_the_board_plots_its_question_against_the_start(shop, levers, across):
    def entry(name, cost, carbon):
        found = Figures("optimal", cost, 0, carbon, 1.0, 0, ("C1", "T1", "R1", "D1"), (), (-100, -10, 1.0))
        return Entry(name, name, {"open_sites": ("C1",)}, found)

    entries = (entry("cheap", -103, -8), entry("clean", -95, -12))
    one = replace(shop.room.round, entries=entries, question=replace(shop.question, levers=levers))
    [marks] = figures.board_chart(shop.case, one, 800, 400, 14).data
    assert (marks.x, marks.y) == (across, (3, -5))
    assert "with one new plant and one collection centre" in (line := said.entry_line(shop.case, one, entries[1]))
    assert "Against the start, it costs 5 CNY and cuts 2 t CO₂e." in line


def test_it_says_where_the_room_agrees(shop):
    sites, levers = said.agreement(shop.case, round_of(shop, **POINTS))
    assert sites == "Every entry uses a plant at Alton."
    assert "disagree on “Collected (τ)”, from 0% to 90%, with 70% in the middle" in levers
    alike = replace(one := round_of(shop, **POINTS), entries=one.entries[2:])
    assert said.agreement(shop.case, alike)[1] == "Most people chose Collected (τ) at 90%."


def test_an_unproven_entry_is_hollow_and_one_with_no_plan_is_told(shop):
    one = round_of(shop, **POINTS)
    unproven = replace(one.entries[1], figures=replace(one.entries[1].figures, status="feasible"))
    one = replace(one, entries=(unproven, Entry("1", "lost", {}, Figures("infeasible")), Entry("2", "new", {}, None)))
    assert figures.board_chart(shop.case, one, 800, 400, 14).data[0].marker.symbol == ("star-open",)
    assert list(figures.entries_table(shop.case, one)["Status"]) == ["Not proven", "No plan", "Being worked out"]


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_record_holds_everything_and_names_stay_text(shop, tmp_path, language):
    sent = [
        shop.send_solved(k, n, collection_rate=r) for k, n, r in zip((ANN, BEN, CAT), NAMES, (0.5, 0.8, 1), strict=True)
    ]
    shop.rooms.set_stage(HOST, shop.code, "voting")
    shop.rooms.vote(ANN, shop.code, sent[1])
    shop.rooms.choose(HOST, shop.code, sent[1])
    shop.rooms.ask(HOST, shop.code, shop.question)
    for suffix in ("html", "xlsx", "json"):
        done = run("room", shop.code, "--out", tmp_path / f"room.{suffix}", "--lang", language)
        assert done.exit_code == 0 and all(name in done.stdout for name in NAMES)
    brief = (tmp_path / "room.html").read_text(encoding="utf-8")
    assert NAMES[1] not in brief and "&lt;script&gt;alert(1)" in brief and "&lt;b&gt;How much?" in brief
    rows = list(openpyxl.load_workbook(tmp_path / "room.xlsx").worksheets[1].iter_rows(min_row=2))
    assert [(r[1].value, r[1].data_type, r[2].value, r[6].value) for r in rows] == [
        (NAMES[0], "s", 50, 0),
        (NAMES[1], "s", 80, 1),
        (NAMES[2], "s", 100, 0),
    ]
    record = json.loads((tmp_path / "room.json").read_text(encoding="utf-8"))
    assert [one["choice"] for one in record["rounds"]] == [NAMES[1], None]
    labels = figures.board_chart(shop.case, shop.room.rounds[0], 800, 400, 14).data[0].hovertext
    assert not any(mark in label for label in labels for mark in ("<script", "$", "%{"))


def test_rooms_are_listed_and_a_wrong_code_is_told(shop):
    assert run_json("room")["rooms"] == [shop.code] and load_room(shop.code.upper()) == shop.room
    assert run("room", "wrong").exit_code == 2
    with pytest.raises(InputError, match="no room wrong"):
        load_room("wrong")
