from unittest.mock import Mock

import pytest

from model.service.store.database import BUSY, StoreError
from tests.support.cases import TINY, case_of
from tests.support.rooms import ANN, BEN, CAT, eventually
from ui.session.address import PAGE_PATH, page_address
from ui.session.services import solvers, stored


def start(visit, **query):
    board = visit("room", **query)
    board.press("Start a room", wait=False)
    return board, board.visitor.room


def join(visit, code, **options):
    return visit("room", code=code, wait=False, width=350, **options)


def send(phone, name):
    phone.set("text_input", "Your name or group", name, wait=False)
    phone.press("Send to the room", wait=False)


def entries(code):
    return stored().rooms.room(code).round.entries


def test_a_phone_sends_and_a_reload_loses_nothing(visit, monkeypatch):
    board, code = start(visit)
    phone = join(visit, code)
    assert phone.heading == board.heading == "Cut the most carbon for the least cost"
    assert len(phone.app.select_slider) == 3 and len(phone.figures) == 3 and "Record and close" not in phone.text
    phone.press("Send to the room", wait=False)
    assert "Type your name" in phone.text and not entries(code)
    phone.set("select_slider", "Carbon price", 0.0, wait=False)
    send(phone, "*Ann* :red[A]")
    again = join(visit, code, cookie=phone.cookie)
    assert again.widget("select_slider", "Carbon price").value == 0
    assert "Sent as “*Ann* :red[A]”" in again.text.replace("\u2060", "")
    eventually(lambda: entries(code)[0].figures)
    monkeypatch.setattr(solvers().planner, "ask", None)  # the board may start no solve
    board.run(wait=False)
    assert "One entry has come in. No other entry beats *Ann* :red[A]." in board.text
    [row] = board.app.dataframe[0].value.to_dict("records")  # the first question's cheaper plans emit more
    assert row["Money against the start"].startswith("saves") and row["Carbon against the start"].startswith("adds")


def test_hidden_entries_show_only_their_count(visit):
    board, code = start(visit)
    board.press("Hide entries", wait=False)
    send(join(visit, code), "Ann")
    eventually(lambda: entries(code)[0].figures)
    board.run(wait=False)
    assert (
        "hidden until the facilitator" in board.text and not board.app.get("plotly_chart") and not board.app.dataframe
    )
    board.press("Reveal", wait=False)
    assert board.app.get("plotly_chart") and list(board.app.dataframe[0].value["Name"]) == ["Ann"]


def test_a_wrong_code_and_a_closed_room_get_a_plain_notice(visit):
    assert join(visit, "nonsense").heading == "This room cannot be found."
    board, code = start(visit)
    board.press("Close the room", wait=False)
    assert "This room is closed." in join(visit, code).text
    board.press("Delete the room", wait=False)
    assert join(visit, code).heading == "This room cannot be found."


def test_a_refusal_stays_until_the_next_action(visit):
    _board, code = start(visit)
    send(join(visit, code), "Ann")
    send(phone := join(visit, code), "Ann")
    phone.run_by_itself()
    assert phone.text.count("Someone else has sent") == 1
    phone.set("text_input", "Your name or group", "Ben", wait=False)
    assert "Someone else" not in phone.text


def test_a_phone_that_met_a_busy_store_tries_again(visit, monkeypatch):
    _board, code = start(visit)
    with monkeypatch.context() as patch:
        patch.setattr(stored().rooms, "room", Mock(side_effect=StoreError(BUSY)))
        patch.setattr("ui.session.stored.RETRY_SECONDS", 0)
        phone = join(visit, code)
    phone.wait_until(lambda: "Send to the room" in phone.text)


@pytest.fixture
def voting(visit):
    """The board of a vote on the least public cost, among Ann, Ben and Cat."""
    board = visit("data")
    board.upload_case(case_of(TINY))
    board.go("room")
    board.choose("Question", "Collect 80%")
    board.press("Start a room", wait=False)
    for key, name, subsidy in ((ANN, "Ann", 250), (BEN, "Ben", 300), (CAT, "Cat", 0)):
        stored().rooms.send(key, board.visitor.room, 1, name, {"recycling_subsidy": subsidy})
    board.run(wait=False)
    board.press("Call a vote", wait=False)
    return board


def end_vote(board, **votes):
    ids = {entry.name: entry.id for entry in entries(board.visitor.room)}
    for key, name in zip((ANN, BEN, CAT), votes.values(), strict=False):
        stored().rooms.vote(key, board.visitor.room, ids[name])
    board.press("End the vote", wait=False)


def next_round(board):
    board.app.session_state["next round 1"] = True
    board.run(wait=False)


def test_the_winner_is_offered_and_the_next_round_says_what_it_drops(voting):
    voting.set("selectbox", "Entry", entries(voting.visitor.room)[2].id, wait=False)
    end_vote(voting, ann="Ben")
    assert "Send everyone to “Ben”" in voting.text and "Send everyone to “Cat”" not in voting.text
    next_round(voting)
    voting.widget("selectbox", "Question").select_index(1)
    next_round(voting)
    assert voting.chosen("Starting scenario") == "Entry: Ben" and "leaves out: Subsidy at 300 CNY/t" in voting.text


def test_a_tie_is_left_to_the_room_and_policy_opens_on_the_rounds_own_prices(voting):
    end_vote(voting, ann="Ben", ben="Ann")
    assert all(f"Send everyone to “{name}”" in voting.text for name in ("Ann", "Ben"))
    next_round(voting)
    assert voting.chosen("Starting scenario") == "As this round began" and "no entry is taken" in voting.text
    began = stored().rooms.room(voting.visitor.room).round.question.start
    voting.visitor.change({"material_price_scale": 0.5})
    voting.press("See the least policy")
    assert voting.heading.startswith("To collect 80%") and voting.visitor.scenario == began


def test_a_low_limit_on_open_files_is_told_to_the_facilitator(visit, monkeypatch):
    monkeypatch.setattr("ui.room.joining.most_phones", lambda: 28)
    assert "room for about 28 phones" in start(visit)[0].text


@pytest.mark.parametrize(
    ("streamlits", "base", "page", "address"),
    [
        ("http://host/class", "classroom", "", "http://host/classroom"),
        ("http://host/classroom/room", "classroom", "room", "http://host/classroom/room"),
        ("http://host/proxied/room", "", "room", "http://host/proxied/room"),
        ("http://ho", "", "", "http://host"),
    ],
)
def test_a_pages_address_keeps_its_base_path(monkeypatch, streamlits, base, page, address):
    context = Mock(url=streamlits, headers={"origin": "http://host"})
    monkeypatch.setattr(
        "ui.session.address.st", Mock(context=context, get_option=lambda _: base, session_state={PAGE_PATH: page})
    )
    assert page_address() == address
