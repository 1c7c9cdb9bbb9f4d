"""No action is lost, and the figures belong to the levers, whatever becomes of the connection."""

import re
import sys
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.support.browser import at_rest, download, go, press
from tests.support.cases import QUICK_SHANDONG
from tests.support.server import free_port, is_listening, running_server

CONNECTED = '[data-test-connection-state="CONNECTED"]'


def test_the_first_action_after_a_restart_counts(visit, tmp_path):
    port = free_port()
    with running_server(port=port, home=tmp_path):
        moving, keeping, saving = (
            visit(f"http://127.0.0.1:{port}/{page}") for page in ("?collection_rate=0.5", "compare", "data")
        )
        at_rest(moving)
        press(moving, "Reset")  # the slider is now another widget than a new session would draw
        expect(moving.locator("h1")).to_contain_text("454,077 t")
        at_rest(keeping)
    for page in (moving, keeping, saving):
        expect(page.locator(CONNECTED)).to_have_count(0)
    with running_server(port=port, home=tmp_path):
        expect(moving.locator(CONNECTED)).to_be_attached()
        moving.get_by_role("slider").first.press("PageDown")
        expect(moving.locator("h1")).to_contain_text("408,669 t")
        expect(moving).to_have_url(re.compile("collection_rate=0.9"))
        keeping.get_by_role("button", name="Save", exact=True).click()
        expect(keeping.get_by_text("Saved as")).to_be_visible()
        assert download(saving, "Template", tmp_path).stat().st_size > 1000


def test_back_leaves_the_page_and_an_early_click_gives_its_file(visit, server, tmp_path):
    page = visit(f"{server}/data")
    assert download(page, "Template", tmp_path).stat().st_size > 1000
    go(page, "Compare")
    press(page, "Use the market price")
    expect(page).to_have_url(re.compile("/compare.*carbon_price=97.49"))
    page.go_back()
    expect(page).to_have_url(re.compile("/data"))
    expect(page.locator("h1")).to_contain_text("17 zones")


SERVER_THAT_NEVER_PROVES = """
import sys
from streamlit.web import cli
from model.service.planner import Planner
Planner._start = lambda *_: None
cli.main(["run", "app.py", f"--server.port={sys.argv[-1]}"])
"""
SLOW_SERVER = """
import sys, time
from streamlit.web import cli
from ui.session import stored
save_work = stored.save_work
stored.save_work = lambda: (time.sleep(1.5), save_work())
cli.main(["run", "app.py", f"--server.port={sys.argv[-1]}"])
"""


@pytest.mark.thorough
def test_after_a_restart_each_tab_is_where_it_was_and_a_slow_server_loses_no_action(visit, tmp_path):
    port = free_port()
    with running_server([sys.executable, "-c", SERVER_THAT_NEVER_PROVES], port=port, home=tmp_path):
        board = visit(f"http://127.0.0.1:{port}/room?{urlencode(QUICK_SHANDONG)}")
        press(board, "Start a room")
        phone = visit(f"http://127.0.0.1:{port}/room?code=another")
        phone.get_by_label("Or join a room").fill(board.locator(".join-address").inner_text().partition("=")[2])
        phone.keyboard.press("Enter")
        phone.get_by_label("Your name or group").fill("Ann")
        press(phone, "Send to the room")
        expect(phone.get_by_text("Sent as")).to_be_visible()
        waiting = visit(f"http://127.0.0.1:{port}/?collection_rate=0.5")
        press(waiting, "Reset")
        expect(waiting.locator("h1")).to_contain_text("454,077 t")
        for page in (phone, waiting):
            expect(page.get_by_text("Being checked")).to_be_visible()
    expect(phone.get_by_text("No internet is needed")).to_be_visible()
    with running_server([sys.executable, "-c", SLOW_SERVER], port=port, home=tmp_path):
        expect(board.locator(CONNECTED)).to_be_attached()
        board.get_by_role("button", name="Call a vote").dispatch_event("click")  # during the session's first run
        expect(waiting.locator(CONNECTED)).to_be_attached()
        waiting.get_by_role("slider").first.press("PageDown")
        expect(board.get_by_text("The vote is open")).to_be_visible()
        expect(phone.get_by_text("Vote for one entry")).to_be_visible()
        expect(waiting.locator("h1")).to_contain_text("408,669 t")
        expect(waiting.get_by_text("Proven best").filter(visible=True)).to_have_count(1)


@pytest.mark.thorough
def test_a_phone_whose_polling_has_died_comes_back(visit, server):
    board = visit(f"{server}/room?{urlencode(QUICK_SHANDONG)}")
    press(board, "Start a room")
    losing_polls = """{
      const begin = setInterval;
      window.setInterval = (call, wait) => begin(() => (wait === 2000 && window.isDead) || call(), wait);
    }"""
    phone = visit(board.locator(".join-address").inner_text(), script=losing_polls)
    expect(phone.get_by_text("Proven best")).to_be_visible()
    at_rest(phone)
    phone.evaluate("window.isDead = true")
    press(board, "Record and close")
    press(board, "Close the room")
    expect(phone.get_by_text("This room is closed.")).to_be_visible()


# Another loopback address stands in for the Wi-Fi, so that the test opens nothing to a real network.
SERVER_WITH_A_NETWORK = """
import sys
from streamlit.web import cli
from model.service.rooms import addresses
addresses.network_hosts = lambda: {"127.0.0.2": "Wi-Fi"}
addresses.is_loopback = lambda host: host in (None, "127.0.0.1")
cli.main(["run", "app.py", f"--server.port={sys.argv[-1]}"])
"""


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="It needs a second loopback address")
def test_only_the_servers_own_browser_lets_the_network_in_and_shuts_it_out(visit):
    with running_server([sys.executable, "-c", SERVER_WITH_A_NETWORK]) as (port, _):
        board = visit(f"http://127.0.0.1:{port}/room?{urlencode(QUICK_SHANDONG)}")
        press(board, "Start a room")
        expect(board.get_by_text("with no password")).to_be_visible()
        assert not is_listening(port, "127.0.0.2")
        press(board, "Let this network in")
        expect(board.locator(".join-address")).to_contain_text(f"http://127.0.0.2:{port}/room?code=")
        phone = visit(board.locator(".join-address").inner_text())
        phone.get_by_label("Your name or group").fill("Ann")
        press(phone, "Send to the room")
        expect(board.get_by_text("One entry has come in.")).to_be_visible()

        press(phone, "Leave the room")
        press(phone, "Start a room")
        expect(phone.locator(".join-code")).to_be_visible()
        expect(phone.get_by_text("Shut the network out")).to_have_count(0)
        press(board, "Shut the network out again")
        expect(phone.locator(CONNECTED)).to_have_count(0)
        assert not is_listening(port, "127.0.0.2")
