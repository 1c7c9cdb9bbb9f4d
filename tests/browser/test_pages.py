"""Every page on a phone. test_release.py opens them on a laptop, and tests/pages checks what they say."""

import re

from playwright.sync_api import expect

from tests.support.browser import at_rest
from tests.support.pages import PAGES


def test_every_page_fits_a_phone_and_keeps_the_link(visit, server):
    link = f"{server}/?collection_rate=0.9&case=shandong-counties&lang=zh"
    page = visit(link, viewport={"width": 390, "height": 844}, color_scheme="dark")
    expect(page.locator(".st-key-outcome")).to_contain_text("成本")  # the page has learnt that it is narrow
    for name in sorted(PAGES, key=lambda name: name != "network"):
        if name != "network":
            heading = page.locator("h1").inner_text()
            page.locator(f'a[href$="/{name}"]').first.dispatch_event("click")  # it may be out of sight in the drawer
            expect(page.locator("h1")).not_to_have_text(heading)
        at_rest(page)
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        path = name.removeprefix("network")
        expect(page).to_have_url(re.compile(rf"/{path}\?(?=.*case=)(?=.*collection_rate=0\.9)(?!.*year)"))
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth"), name
