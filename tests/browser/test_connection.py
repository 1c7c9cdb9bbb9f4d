"""No action is lost, and the figures belong to the levers, whatever becomes of the connection."""

import re

from playwright.sync_api import expect

from tests.support.browser import at_rest, download, go, press
from tests.support.server import free_port, running_server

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
