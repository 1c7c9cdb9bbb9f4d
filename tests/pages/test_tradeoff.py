import re

from tests.support.cases import QUICK_SHANDONG


def test_a_plan_of_the_trade_off_becomes_the_scenario(visit):
    page = visit("tradeoff", **QUICK_SHANDONG)
    assert "No other plan is the best at any price" in page.text
    page.set("selectbox", "Plan", 0)
    assert re.search("Compared with the current plan.*It also uses ", page.text)
    page.press("Make it the current scenario")
    assert "This is the current plan" in page.text and "carbon_price" in page.address
    page.open_tab("trade-off", "One aim at a time")
    assert re.search("“Least emissions” costs .* more and emits .* less", page.text)
