import re

import pytest
from playwright.sync_api import expect

from model import load_case
from tests.support.browser import at_rest, download, figure, go, press, proven, upload
from tests.support.paths import ROOT

US_PLANTS = ROOT.parent / "shared" / "real" / "uspvdb_v3_0_20250430.csv"
REGION = "**Land** <b>x</b>"
PLANTS = f"""Plant,{REGION},Latitude,Longitude,Capacity,Spare,Commissioned
Au,:red[south],48.14,11.58,400,1,2012
Berg,:red[south],49.45,11.08,250,2,2015
Dorf,:red[south],48.37,10.90,150.5,3,2018
Eck,north,53.55,9.99,90,4,2020
,:red[south],,,7,5,2019
"""


def choose(page, label, typed):
    page.get_by_role("combobox", name=label).fill(typed)
    page.get_by_role("option").filter(has_text=typed).first.click()
    at_rest(page)


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    at_rest(page)


def test_a_plant_list_is_asked_about_corrected_and_planned(visit, server, tmp_path):
    (plants := tmp_path / "register.csv").write_text(PLANTS, encoding="utf-8")
    page = visit(f"{server}/data")
    finding = page.locator("h1")
    upload(page, plants)
    expect(page.get_by_role("button", name="Make a plan")).to_be_disabled()
    expect(page.get_by_test_id("stMain")).not_to_contain_text("--unit")
    press(page, "Cancel")
    expect(finding).to_contain_text("Shandong, 17 cities")

    upload(page, plants)
    page.get_by_role("button", name=re.compile(r"^MW \(.* MW by")).click()
    expect(finding).to_contain_text("4 plants with 890.5 MW")
    expect(page.get_by_text("(rows: 1; 7 MW)")).to_be_visible()
    choose(page, "Filter by a column", REGION)
    expect(page.get_by_text(f"Keep the rows where “{REGION}” is")).to_be_visible()
    choose(page, "Keep the rows where", ":red[south]")
    type_in(page, "Most zones", "2")
    expect(finding).to_contain_text("3 plants with 800.5 MW, gathered into 2 zones")

    type_in(page, "Currency", "EUR")
    press(page, "Make a plan")
    expect(finding).to_contain_text("A plant list")
    page.get_by_label("CNY for one EUR").fill("8")
    press(page, "Make a plan")
    expect(figure(page, "Total cost")).to_contain_text("EUR")
    at_rest(page)
    assert float(page.get_by_label("Type a carbon price").input_value()) == pytest.approx(97.49 / 8, rel=1e-3)

    go(page, "Data")
    case = load_case(download(page, "This case, for Excel", tmp_path))
    assert (len(case.zones), case.currency, case.exchange_rate) == (2, "EUR", 8)
    press(page, "Change the import of")
    expect(finding).to_contain_text("3 plants with 800.5 MW, gathered into 2 zones")


@pytest.mark.skipif(not US_PLANTS.exists(), reason="The US plant database is not in ../shared/real")
def test_the_us_database_gives_a_plan_for_north_carolina(visit, server):
    page = visit(f"{server}/data")
    upload(page, US_PLANTS)
    expect(page.locator("h1")).to_contain_text("5,712 plants with 123,930.6 MW")
    choose(page, "Filter by a column", "p_state")
    choose(page, "Keep the rows where", "NC")
    expect(page.locator("h1")).to_contain_text("750 plants with 8,864.8 MW")
    press(page, "Make a plan")
    expect(figure(page, "Total cost")).to_contain_text("CNY")
    proven(page)
    expect(page.get_by_role("combobox", name="Case")).to_have_value(re.compile("uspvdb"))
    expect(page.get_by_label("Type a carbon price")).to_have_value("97.49")
    expect(page.get_by_text("vs default")).to_have_count(0)
