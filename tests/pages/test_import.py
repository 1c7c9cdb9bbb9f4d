import pytest

from tests.support.cases import uploaded
from tests.support.paths import SHARED, needs_shared

REGION = "**Land** <b>x</b>"
PLANTS = f"""Plant,{REGION},Latitude,Longitude,Capacity,Spare,Commissioned
Au,:red[south],48.14,11.58,400,1,2012
Berg,:red[south],49.45,11.08,250,2,2015
Dorf,:red[south],48.37,10.90,150.5,3,2018
Eck,north,53.55,9.99,90,4,2020
,:red[south],,,7,5,2019
"""


def keep_rows(page, column, value):
    page.choose("Filter by a column", column)
    assert f"where “{column}” is" in page.text
    page.set("multiselect", "Keep the rows where", [value])


def test_an_open_question_bars_the_plan_and_the_import_can_be_cancelled(visit):
    page = visit("data")
    page.upload("register.csv", PLANTS)
    assert page.widget("button", "Make a plan").disabled and "--unit" not in page.text
    page.press("Cancel")
    assert "Shandong, 17 cities" in page.heading


def test_a_plant_list_is_asked_about_corrected_and_planned(visit):
    page = visit("data")
    page.upload("register.csv", PLANTS)
    page.press("MW (")
    assert "4 solar plants with 890.5 MW" in page.heading and "(rows: 1; 7 MW)" in page.text
    keep_rows(page, REGION, ":red[south]")
    page.set("number_input", "Most zones", 2)
    found = page.heading
    assert "3 solar plants with 800.5 MW" in found and "2 zones" in found

    page.set("text_input", "Currency", "CHF")
    page.press("Make a plan")
    assert page.heading == found  # the rate is still wanted
    page.set("number_input", "EUR for one CHF", 1.25)
    page.press("Make a plan")
    assert any("CHF" in figure for figure in page.figures.values())
    assert page.visitor.scenario.freight_rate == pytest.approx(0.1 / 1.25)

    page.go("data")
    book = page.download("This case, for Excel")
    case = uploaded({book.name: book.content})
    assert (len(case.zones), case.currency, case.exchange_rate) == (2, "CHF", pytest.approx(1.25 * 8.13))
    page.press("Change the import of")
    assert page.heading == found


@needs_shared
def test_the_us_database_gives_a_plan_for_north_carolina(visit):
    plants = SHARED / "real" / "uspvdb_v3_0_20250430.csv"
    page = visit("data")
    page.upload(plants.name, plants.read_bytes())
    assert "5,712 solar plants with 123,930.6 MW" in page.heading
    keep_rows(page, "p_state", "NC")
    assert "750 solar plants with 8,864.8 MW" in page.heading
    page.press("Make a plan")
    assert any("USD" in figure for figure in page.figures.values()) and "Proven best" in page.text
    assert "North Carolina" in page.chosen("Case") and page.text.count("The costs are assumed") == 1
    assert "China" not in page.text
    assert not any(metric.proto.delta_description for metric in page.app.metric)  # nothing is "vs default"


def test_the_total_follows_the_ticks(visit):
    page = visit("data")
    lines = ["Działa,11,52.2,21", "Działa,23,50.1,19.9", "**Zamiar**,40000,54.3,18.6", "W budowie,200,51.1,17"]
    page.upload("pl.csv", "Etap,MW,lat,lon,Start year\n" + "\n".join(f"{line},2021" for line in lines))
    page.press("The total is right")
    assert "40,234 MW" in page.heading and "“Etap” was not understood" in page.text
    page.set("checkbox", "**Zamiar**: 40,000 MW", False)
    page.set("checkbox", "W budowie: 200 MW", False)
    assert (
        "2 solar plants with 34 MW" in page.heading
        and "national total (Poland" in page.text
        and "not understood" not in page.text
    )
    assert page.widget("checkbox", "Działa").disabled
    page.set("checkbox", "W budowie", True)
    assert "234 MW" in page.heading


def test_columns_of_capacity_can_be_added(visit):
    page = visit("data")
    page.upload("pl.csv", "lat,lon,year,Dach (MW),Feld (MW)\n52,21,2020,1,2\n51,17,2021,4,8")
    page.press("Add them all up")
    assert "15 MW" in page.heading
    page.set("multiselect", "Add other columns", [])
    assert "with 5 MW" in page.heading


def test_a_second_file_is_dated_back_and_added_to_the_open_case(visit):
    page = visit("data")
    page.upload("farms.csv", "Name,lat,lon,MW,Start year\nA,48.1,11.6,40,2012\nB,51.3,12.4,10,2021")
    assert "Add this capacity" not in page.text and "was not used" not in page.text
    page.press("Make a plan")
    page.go("data")
    page.upload("roofs.csv", "City,Cumulative MW 2019,Cumulative MW 2021\nAugsburg,100,140\nDresden,20,30")
    assert "120 MW that stood by 2019 were dated back" in page.text
    page.set("checkbox", "Date the first year", False)
    assert "2019, holds 71% of the capacity" in page.text
    page.set("checkbox", "Add this capacity", True)
    assert "which then have 220 MW" in page.heading and "Cost book" not in page.text
    page.press("Make a plan")
    case = page.visitor.case
    assert (len(case.zones), case.tables["installs"].query("year == 2021")["cumulative_mw"].sum()) == (2, 220)
