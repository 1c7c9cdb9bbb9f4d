"""Every page opens from a link, in both languages."""

import pytest

from tests.support.pages import PAGES

# What the heading holds: in English, and in Chinese.
SIGNS = {
    "network": ("408,669 t", "40.87万吨"),
    "policy": ("collect", "收集"),
    "tradeoff": ("carbon price", "碳价"),
    "compare": ("“Current”", "“当前”"),
    "forecast": ("2042", "2042年"),
    "uncertainty": ("matters most", "影响最大"),
    "room": ("one board", "看板"),
    "data": ("17 zones", "17个地区"),
    "learn": ("10 left", "10吨"),
}


def test_no_page_is_left_out():
    assert sorted([*SIGNS, "who_pays"]) == PAGES


@pytest.mark.parametrize("name", SIGNS)
def test_in_english(visit, name):
    page = visit(name, wait=False, collection_rate=0.9)
    page.wait_until(lambda: SIGNS[name][0] in page.heading)
    assert page.errors == [] and page.address["collection_rate"] == "0.9"


@pytest.mark.parametrize("name", SIGNS)
def test_in_chinese_on_a_phone(visit, name):
    link = {"case": "shandong", "collection_rate": "0.9", "lang": "zh"}
    page = visit(name, wait=False, width=350, **link)
    page.wait_until(lambda: SIGNS[name][1] in page.heading)
    assert page.errors == [] and page.address == link
    if name not in ("data", "room"):  # where there are levers, the drawer would hide their result
        page.wait_until(lambda: "比不回收节省" in page.app.sidebar.markdown[0].value)


def test_the_address_of_who_pays_leads_to_policy(visit):
    page = visit("who_pays", wait=False, collection_rate=0.9)
    assert "your own mix" in page.text and page.address["collection_rate"] == "0.9"
