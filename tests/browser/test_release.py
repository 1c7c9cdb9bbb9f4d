"""The addresses, links and files of release 70f91b0 open in the dashboard.

Only addresses and what a visitor sees are used, so no change inside pvloop is a reason to edit this file.
"""

import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

RELEASE = Path(__file__).parents[1] / "released" / "70f91b0"
HEADINGS = {
    "": "408,669 t of scrap",
    "tradeoff": "carbon price",
    "compare": "“Current” costs",
    "forecast": "2042",
    "uncertainty": "matters most",
    "data": "17 zones",
    "learn": "10 left uncollected",
}
EVERY_SETTING = (
    "collection_rate=0.9&dismantling_rate=0.8&remanufacturing_rate=0.75&carbon_price=123.5&emission_factor=0.12"
    "&emission_cap=900000&objective=emissions&max_collection=16&max_dismantling=15&max_remanufacturing=14"
    "&max_disposal=13&capacity_scale_collection=1.1&capacity_scale_dismantling=1.2&capacity_scale_remanufacturing=1.3"
    "&capacity_scale_disposal=1.4&fixed_cost_scale=1.5&freight_rate=0.71&removal_cost=0.31"
    "&removal_cost_distributed=0.52&removal_basis=collected&tonnes_per_mw=71&detour_factor=1.21&thin_film_share=0.07"
    "&open_sites=C02%2CC03&closed_sites=C04&scrap_model=regular_loss&year=2041&lifetime=27"
)


def settle(page):
    for _ in range(2):
        page.wait_for_timeout(500)
        expect(page.locator('[data-test-script-state="notRunning"]')).to_be_attached()
    expect(page.get_by_test_id("stException")).to_have_count(0)
    expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)


def query_of(address):
    return dict(parse_qsl(urlsplit(address).query))


@pytest.mark.parametrize("path", HEADINGS)
def test_a_page_keeps_its_address(visit, server, path):
    page = visit(f"{server}/{path}?case=shandong&collection_rate=0.9")
    expect(page.locator("h1")).to_contain_text(HEADINGS[path])
    settle(page)
    assert urlsplit(page.url).path == f"/{path}" and query_of(page.url)["collection_rate"] == "0.9"
    expect(page.get_by_text("Page not found")).to_have_count(0)


@pytest.mark.parametrize(
    ("query", "heading"),
    [
        (f"case=shandong&{EVERY_SETTING}", "17 zones"),
        ("case=shandong&plan=published", "17 zones"),
        ("case=shandong-counties&lang=zh&carbon_price=123.5", "136个"),
    ],
    ids=["every setting", "a named plan", "the counties in Chinese"],
)
def test_a_link_opens_whole(visit, server, query, heading):
    """The page writes the address anew from what it took in, which drops the messenger's mark."""
    page = visit(link := f"{server}/data?{query}&utm_source=chat")
    expect(page.locator("h1")).to_contain_text(heading)
    expect(page).not_to_have_url(re.compile("utm_source"))
    settle(page)
    assert query_of(page.url) | {"utm_source": "chat"} == query_of(link)


@pytest.mark.parametrize(
    ("case", "saved", "name"), [("case.xlsx", "scenarios.json", "Late"), ("case.zip", "result.json", "Loaded scenario")]
)
def test_stored_files_open_with_no_warning(visit, server, case, saved, name):
    page = visit(f"{server}/data")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(RELEASE / case)
    expect(page.locator("h1")).to_contain_text("Five towns")
    settle(page)
    page.locator('a[href$="/compare"]').first.click()
    expect(page.get_by_text("Load a scenario file")).to_be_attached()
    settle(page)
    page.locator("input[type=file]").first.set_input_files(RELEASE / saved)
    expect(page.get_by_test_id("stMain")).to_contain_text(name)
    settle(page)
    expect(page.get_by_test_id("stAlertContentWarning")).to_have_count(0)
