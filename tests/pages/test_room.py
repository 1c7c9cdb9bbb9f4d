from tests.support.rooms import eventually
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
    assert len(phone.app.slider) == 3 and len(phone.figures) == 3 and "Record and close" not in phone.text
    phone.press("Send to the room", wait=False)
    assert "Type your name" in phone.text and not entries(code)
    phone.set("slider", "τ", 90, wait=False)
    send(phone, "*Ann* :red[A]")
    again = join(visit, code, cookie=phone.cookie)
    assert again.figures["Collected"] == "90%" and "Sent as “*Ann* :red[A]”" in again.text.replace("\u2060", "")
    eventually(lambda: entries(code)[0].figures)
    monkeypatch.setattr(solvers().planner, "ask", None)  # the board may start no solve
    board.run(wait=False)
    assert "Entries: 1. Unbeaten: *Ann* :red[A]." in board.text


def test_hidden_entries_show_only_their_count(visit):
    board, code = start(visit)
    board.press("Hide entries", wait=False)
    send(join(visit, code), "Ann")
    eventually(lambda: entries(code)[0].figures)
    board.run(wait=False)
    assert "hidden until the reveal" in board.text and not board.app.get("plotly_chart") and not board.app.dataframe
    board.press("Reveal", wait=False)
    assert board.app.get("plotly_chart") and list(board.app.dataframe[0].value["Name"]) == ["Ann"]


def test_a_wrong_code_and_a_closed_room_get_a_plain_notice(visit):
    assert join(visit, "nonsense").heading == "This room cannot be found."
    board, code = start(visit)
    board.press("Close the room", wait=False)
    assert "This room is closed." in join(visit, code).text
    board.press("Delete the room", wait=False)
    assert join(visit, code).heading == "This room cannot be found."
