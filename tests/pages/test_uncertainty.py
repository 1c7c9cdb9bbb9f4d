import re

from tests.support.cases import QUICK_SHANDONG


def test_futures_go_on_behind_other_pages_and_can_be_stopped(visit):
    page = visit("uncertainty", wait=False, **QUICK_SHANDONG)
    page.open_tab("uncertainty", "Safe bets", wait=False)
    page.set("number_input", "Futures", 1000, wait=False)
    page.press("Try the futures", wait=False)
    page.wait_until(lambda: re.search(r"\d+ s left", page.text))

    page.go("network")
    page.press("Use the market price")
    assert "Proven best" in page.text and "Collected" in page.figures
    page.go("uncertainty", wait=False)
    page.open_tab("uncertainty", "Safe bets", wait=False)
    assert "for earlier settings" in page.text
    page.press("Stop")
    assert "You stopped it early" in page.text

    page.set("number_input", "Futures", 3)
    page.press("Try the futures")
    assert "safest bet" in page.heading and "In the futures that it can handle" in page.text
    assert len(page.download("Results as CSV").content.splitlines()) == 4
