"""Every page from a link, for both bundled cases."""

import re

import pytest
from playwright.sync_api import expect

from ..conftest import ROOT
from .steps import at_rest, stop_studies

SIGNS = {  # what each page shows in English for the 17 cities, and in Chinese for the counties
    "network": ("408,669 t of scrap", "40.86万吨报废组件"),
    "who_pays": ("a module is needed", "每块组件"),
    "tradeoff": ("carbon price", "碳价"),
    "compare": ("“Current” costs", "“当前”成本"),
    "forecast": ("In 2042", "2042年将有"),
    "uncertainty": ("matters most", "影响最大"),
    "data": ("17 zones", "136个地区"),
    "learn": ("10 left uncollected", "10吨未回收"),
}


def test_no_page_is_left_out():
    assert {page.stem for page in (ROOT / "pages").glob("*.py")} == SIGNS.keys()


@pytest.mark.parametrize("name", SIGNS)
def test_a_page_opens_with_its_link(visit, server, name):
    phone = {"viewport": {"width": 390, "height": 844}, "color_scheme": "dark"}
    visits = (("case=shandong", {}), ("case=shandong-counties&lang=zh", phone))
    for (query, options), sign in zip(visits, SIGNS[name], strict=True):
        page = visit(f"{server}/{name.removeprefix('network')}?collection_rate=0.9&{query}", **options)
        expect(page.locator("h1")).to_contain_text(sign)
        at_rest(page)
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        expect(page).to_have_url(re.compile(r"\?(?=.*case=)(?=.*collection_rate=0\.9)(?!.*year)"))
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        stop_studies(page)
        page.close()
