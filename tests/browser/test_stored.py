"""A visitor's work outlasts the tab. tests/test_store.py covers the server's end."""

import re

from playwright.sync_api import expect

from model import load_case
from model.files.writing import save_case
from tests.support.browser import at_rest, download, go, press, upload
from tests.support.cases import TINY, case_of
from ui.server.cookie import COOKIE


def test_work_is_kept_shared_and_forgotten(visit, server, tmp_path):
    save_case(case_of(TINY), book := tmp_path / "tiny.xlsx")
    page = visit(f"{server}/data")
    upload(page, book)
    press(page, "Market carbon price")
    assert load_case(download(page, "This case, for Excel", tmp_path)).default_scenario.carbon_price == 97.49
    go(page, "Compare")
    press(page, "Share this case by link")
    link = page.get_by_test_id("stCode").inner_text().strip().replace("/compare", "/learn")
    page.get_by_role("textbox", name="Keep this scenario as").fill("My idea")
    press(page, re.compile("^Keep$"))
    [cookie] = (cookie for cookie in page.context.cookies() if cookie["name"] == COOKIE)
    assert cookie["httpOnly"] and cookie["sameSite"] == "Lax" and cookie["value"] not in link + page.url

    page.goto(f"{server}/compare?case=china")
    press(page, "Back to your own case: Tiny")
    expect(page.get_by_text("Kept as “My idea”")).to_be_visible()

    pupil = visit(link)
    expect(pupil).to_have_url(re.compile("own=.*carbon_price=97.49"))

    press(page, "Forget my data")
    press(page, "Erase it all")
    expect(page.get_by_role("combobox", name="Case")).to_have_value("Shandong, 17 cities")
    expect(page.get_by_text("My idea")).to_have_count(0)
    pupil.goto(link)
    expect(pupil.get_by_text("was ended by its owner")).to_be_visible()
    at_rest(pupil)
    expect(pupil.get_by_role("combobox", name="Case")).to_have_value("Yours: Tiny")
