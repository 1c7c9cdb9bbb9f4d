"""Every page on a phone. test_release.py opens them on a laptop, and tests/pages checks what they say."""

import re

from playwright.sync_api import expect

from tests.support.browser import at_rest, stop_studies
from tests.support.pages import PAGES


def test_a_chinese_phone_gets_every_page_in_chinese_and_to_fit_and_keeps_the_link(visit, server):
    link = f"{server}/?collection_rate=0.9&case=shandong"
    page = visit(link, viewport={"width": 390, "height": 844}, color_scheme="dark", locale="zh-CN")
    expect(page.locator("h1")).to_contain_text("光伏")
    expect(page.get_by_test_id("stSkipToContent")).to_have_text("跳到正文")
    expect(page.locator(".st-key-outcome")).to_contain_text("比不回收节省")  # the page has learnt that it is narrow
    for name in ("network", "learn", *sorted(set(PAGES) - {"network", "learn", "who_pays"})):
        if name == "learn":
            page.get_by_test_id("stExpandSidebarButton").click()
            page.get_by_role("link", name="学习").click()
            expect(page.locator("h1")).to_contain_text("每100吨")
            expect(page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
        elif name != "network":
            heading = page.locator("h1").inner_text()
            page.locator(f'a[href$="/{name}"]').first.dispatch_event("click")  # it may be out of sight in the drawer
            expect(page.locator("h1")).not_to_have_text(heading)
        at_rest(page)
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        path = name.removeprefix("network")
        expect(page).to_have_url(re.compile(rf"/{path}\?(?=.*case=)(?=.*collection_rate=0\.9)(?!.*year)"))
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth"), name
        stop_studies(page)
    page.get_by_test_id("stMainMenu").click()
    expect(page.get_by_text("深色")).to_be_visible()
