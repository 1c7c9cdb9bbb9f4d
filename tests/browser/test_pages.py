"""Every page from a link: on a phone, in Chinese, for the counties. test_release.py opens them on a laptop."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import at_rest
from tests.support.paths import ROOT

SIGNS = {
    "network": "40.86万吨报废组件",
    "who_pays": "每块组件",
    "tradeoff": "碳价",
    "compare": "“当前”成本",
    "forecast": "2042年将有",
    "uncertainty": "影响最大",
    "data": "136个地区",
    "learn": "10吨未回收",
}


def test_no_page_is_left_out():
    assert {page.stem for page in (ROOT / "pages").glob("*.py")} == SIGNS.keys()


@pytest.mark.parametrize("name", SIGNS)
def test_a_page_opens_with_its_link(visit, server, name):
    address = f"{server}/{name.removeprefix('network')}?collection_rate=0.9&case=shandong-counties&lang=zh"
    page = visit(address, viewport={"width": 390, "height": 844}, color_scheme="dark")
    expect(page.locator("h1")).to_contain_text(SIGNS[name])
    expect(page.get_by_test_id("stSidebar")).to_contain_text("总成本")  # the drawer would hide the page's own
    at_rest(page)
    expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
    expect(page).to_have_url(re.compile(r"\?(?=.*case=)(?=.*collection_rate=0\.9)(?!.*year)"))
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
