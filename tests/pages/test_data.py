import pytest
import streamlit as st

from model import solve
from model.report.plan.decision import finding
from tests.support.cases import BAVARIA, HOSTILE_NAMES, TINY, case_of, renamed, uploaded


def test_a_workbook_for_another_region_gets_its_plan(visit):
    title = " ".join(HOSTILE_NAMES)
    case = case_of(renamed(BAVARIA, HOSTILE_NAMES), settings=BAVARIA["settings"].replace("Bavaria", title))
    page = visit("data")
    page.upload_case(case)
    assert title in page.heading and "Remove this case" in page.text

    page.upload("zones.csv", f"id,lat,lon,scrap_t\n{title},48,11,-1\n")
    assert f"zones, row 2 ({title}): scrap_t -1 is negative" in page.text
    book = page.download("This case, for Excel")
    assert uploaded({book.name: book.content}) == case

    page.go("network")
    assert page.heading == finding(case, solve(case)) and "Proven best" in page.text
    page.open_tab("beside the map", "Save and share")
    assert "Share this case by link" in page.text
    page.go("forecast")
    assert "Add an installs table" in page.text
    assert visit("learn").chosen("Case") == "Shandong, 17 cities"


def test_a_list_of_places_gets_a_first_plan(visit):
    places = "城市,纬度,经度,报废量（吨）\n成都,30.66,104.06,9000\n绵阳,31.47,104.68,4000\n"
    page = visit("data")
    page.upload("list.csv", places.encode("gbk"))
    page.press("Use these candidates")
    page.go("network")
    assert "13,000 t of scrap" in page.heading and "only an illustration" in page.text


def test_an_edit_is_checked_applied_and_undone(visit):
    page = visit("data")
    page.edit(0, "scrap_mw", "-5")
    assert "zones, row 1 (jinan): scrap_mw -5 is negative" in page.text
    assert page.widget("button", "Apply changes").disabled
    page.press("Discard")
    assert page.errors == []

    page.edit(0, "scrap_mw", "292.8")
    assert "Not applied yet: Zones" in page.text
    page.go("learn")
    page.go("data")
    page.press("Apply changes")
    assert "461,677 t" in page.heading and "Not applied yet" not in page.text
    page.press("Undo last change")
    assert "454,077 t" in page.heading


def test_a_lane_is_closed_and_reopened(visit):
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.set("segmented_control", "Table", "lanes")
    page.edit(0, "km", "closed")
    page.press("Apply changes")
    assert "Closed lanes, on which nothing travels: 1." in page.text
    page.edit(0, "km", "80")
    page.press("Apply changes")
    assert "Closed lanes, on which" not in page.text


def test_a_case_gets_a_cost_book_and_five_figures_and_both_are_undone(visit):
    page = visit("data")
    page.upload_case(case_of(BAVARIA))
    before = page.visitor.case
    page.unfold("costs")
    page.press("Use this book")
    assert "cost book “Europe”" in page.text and "Published: 170 to 530" in page.text
    page.unfold("costs")
    page.widget("text_input", "Landfill fee").set_value("120")
    page.press("Use my figures")
    assert page.visitor.scenario.landfill_cost == 120
    page.press("Undo last change")
    page.press("Undo last change")
    assert page.visitor.case == before


def test_no_change_of_costs_throws_away_an_edit_and_its_refusal_stays(visit):
    page = visit("data")
    page.upload_case(case_of(BAVARIA))
    page.set("segmented_control", "Table", "sites")
    page.edit(0, "fixed_cost", "123")
    page.unfold("costs")
    page.widget("text_input", "Landfill fee").set_value("120")
    page.app.session_state["costs"] = True
    page.press("Use my figures")
    page.app.session_state["costs"] = True
    page.run_by_itself()
    assert "Your changes to Sites are not applied yet" in page.errors[0] and not page.app.success

    page.upload("sites.csv", page.visitor.case.sites.assign(unit_cost=7).to_csv(index=False))
    assert "You had changes to Sites" in page.text
    page.press("Undo last change")
    assert "You had changes" not in page.text
    page.press("Apply changes")
    assert page.visitor.case.sites["fixed_cost"].iloc[0] == 123


def test_a_british_case_in_euros_says_so_and_is_converted_at_a_rate_in_euros(visit):
    page = visit("data")
    page.upload("plants.csv", "name,lat,lon,capacity_mw,year\nA,52.2,-1.5,50,2015\nB,51.5,-1,30,2016\n")
    page.press("Make a plan")
    assert "The money is in EUR, as in the cost book, though this region uses GBP" in page.text
    euros = page.visitor.case.default_scenario.freight_rate
    page.go("data")
    page.unfold("costs")
    page.widget("number_input", "EUR for one GBP").set_value(1.25)
    page.app.session_state["costs"] = True
    page.press("Convert")
    assert page.visitor.case.currency == "GBP" and page.visitor.scenario.freight_rate == pytest.approx(euros / 1.25)


def test_a_download_inside_wechat_says_what_to_do(visit, monkeypatch):
    page = visit("data")
    page.download("Template")
    assert "Open in browser" not in page.text
    monkeypatch.setattr(type(st.context), "headers", {"user-agent": "Mozilla/5.0 (iPhone) MicroMessenger/8.0"})
    assert page.download("Template").content and "Open in browser" in page.text
