"""The cookie by which a visitor's work outlasts the tab. tests/pages/test_stored.py covers the rest."""

from playwright.sync_api import expect

from model.files.writing import save_case
from tests.support.browser import press, upload
from tests.support.cases import TINY, case_of
from ui.server.cookie import COOKIE


def test_the_cookie_brings_work_back_until_it_is_forgotten(visit, server, tmp_path):
    save_case(case_of(TINY), book := tmp_path / "tiny.xlsx")
    page = visit(f"{server}/data")
    upload(page, book)
    [cookie] = (cookie for cookie in page.context.cookies() if cookie["name"] == COOKIE)
    assert cookie["httpOnly"] and cookie["sameSite"] == "Lax" and cookie["value"] not in page.url

    page.goto(f"{server}/learn?case=shandong")
    press(page, "Back to your own case: Tiny")
    press(page, "Forget my data")
    press(page, "Erase it all")
    expect(page.get_by_role("combobox", name="Case")).to_have_value("Shandong, 17 cities")
