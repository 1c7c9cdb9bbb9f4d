import html

import pytest

from tests.support.cases import TINY, booked_template, case_of


def test_from_the_target_to_a_policy_and_a_ban(visit):
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.go("policy")
    assert page.heading.startswith("To collect 80%, pay") and "no materials table" in page.text
    assert page.text.count("do not act on price alone") == 1
    assert b"To collect 80%" in page.download("Brief").content
    page.press("Use: Landfill tax")
    assert page.visitor.scenario.is_chosen and page.figures["Collected"] == "100%"
    assert page.figures["Public cost"].startswith("-")
    page.press("No policy")
    assert page.figures["Collected"] == "0%" and "for the mandate above" in page.text
    page.press("Ban landfill")
    assert page.figures["Collected"] == "100%" and "Public cost" not in page.figures

    page.press("Use the bundled materials")
    assert "already pays" in page.heading and "a watt" in page.text
    page.press("What if materials sold for")
    assert page.heading.startswith("To collect 80%, pay")


def test_a_target_above_the_collection_rate_is_mended_by_a_click(visit):
    page = visit("data")
    page.upload_case(case_of(TINY, settings=TINY["settings"] + "collection_rate,0.5\n"))
    page.go("policy")
    assert page.heading.startswith("No policy can collect 80%")
    page.press("Lower the target to 50%")
    assert page.heading.startswith("To collect 50%")


@pytest.mark.parametrize("instrument", ["Subsidy", "Landfill tax", "Carbon credit", "Mandate"])
def test_after_each_use_button_the_table_the_brief_and_network_agree(visit, instrument):
    page = visit("data")
    page.upload_case(booked_template())
    page.go("policy")
    page.press(f"Use: {instrument}")
    [column] = (table[instrument] for table in page.tables if instrument in table)
    brief = page.download("Brief").content.decode().partition(f"The plan under “{instrument}”")[2]
    page.go("network")
    assert (
        f"{column['Collected (%)']}%" == page.figures["Collected"] and f"<td>{page.figures['Collected']}</td>" in brief
    )
    extra, public = (page.figures.get(label, "0 EUR") for label in ("Net cost against no recycling", "Public cost"))
    assert (f"{column['Net cost against no recycling (EUR)']} EUR", f"{column['Public cost (EUR)']} EUR") == (
        extra,
        public,
    )
    assert page.heading in html.unescape(brief)


def test_a_setting_that_does_not_act_is_named_beside_the_result(visit):
    assert "Not used here: “Year”" in visit("network", wait=False, year=2030).text
