from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.support.cases import QUICK_SHANDONG


def test_a_click_on_the_trade_off_chooses_its_plan(visit, server):
    page = visit(f"{server}/tradeoff?{urlencode(QUICK_SHANDONG)}")
    expect(page.get_by_text("No other plan is the best at any price")).to_be_visible()
    page.locator(".js-plotly-plot").first.locator(".point").first.click(force=True)
    expect(page.get_by_text("Compared with the current plan")).to_be_visible()
