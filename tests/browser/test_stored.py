"""A visitor's work outlasts the tab and the server."""

import re

from playwright.sync_api import expect

from benchmarks.visitor import running_server
from model import load_case
from model.files.writing import save_case
from ui.cookie import COOKIE

from ..cases import TINY, case_of
from .steps import at_rest, download, go, press, upload


def test_work_is_kept_shared_and_forgotten(visit, tmp_path):
    save_case(case_of(TINY), book := tmp_path / "tiny.xlsx")
    with running_server(home=tmp_path) as (port, _):
        page = visit(f"{(server := f'http://127.0.0.1:{port}')}/data")
        upload(page, book)
        press(page, "Market carbon price")
        assert load_case(download(page, "This case, for Excel", tmp_path)).default_scenario.carbon_price == 97.49
        press(page, "Share this case by link")
        link = page.get_by_test_id("stCode").inner_text().strip()
        go(page, "Compare")
        page.get_by_role("textbox", name="Keep this scenario as").fill("My idea")
        press(page, re.compile("^Keep$"))
        [cookie] = (cookie for cookie in page.context.cookies() if cookie["name"] == COOKIE)
        assert cookie["httpOnly"] and cookie["sameSite"] == "Lax" and cookie["value"] not in link + page.url
        page.reload()
        expect(page.get_by_text("Kept as “My idea”")).to_be_visible()
        page.goto("about:blank")

    with running_server(home=tmp_path, port=port):
        page.goto(f"{server}/compare")
        expect(page.get_by_text("Kept as “My idea”")).to_be_visible()
        page.goto(f"{server}/data?case=china")
        press(page, "Back to your own case: Tiny")
        expect(page.locator("h1")).to_contain_text("Tiny")

        pupil = visit(link)
        expect(pupil.locator("h1")).to_contain_text("Tiny")
        expect(pupil).to_have_url(re.compile("own=.*carbon_price=97.49"))

        press(page, "Forget my data")
        press(page, "Erase it all")
        expect(page.locator("h1")).to_contain_text("Shandong")
        pupil.goto(link)
        expect(pupil.get_by_text("was ended by its owner")).to_be_visible()
        at_rest(pupil)
        expect(pupil.locator("h1")).to_contain_text("Tiny")
        for tab in (page, pupil):
            tab.close()
