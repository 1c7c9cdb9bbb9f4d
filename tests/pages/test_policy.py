import html

import pytest

from model.scenario import INSTRUMENTS, LEVERS
from model.service import background
from tests.support.cases import TINY, booked_template, case_of

_VERBS = {
    "Extra cost against no recycling": "costs",
    "Saving against no recycling": "saves",
    "The government pays": "pays",
    "The government gains": "gains",
}


def use(page, instrument):
    page.set("button_group", "How to get there", instrument)
    page.press("Apply this policy")


def test_from_the_target_to_a_policy_and_a_ban(visit):
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.go("policy")
    assert page.heading.startswith("To collect 80%, pay") and "no materials table" in page.text
    assert page.text.count("do not act on price alone") == 1
    assert b"To collect 80%" in page.download("Brief").content
    use(page, "landfill_tax")
    assert "charge a tax" in page.heading and "It brings the government" in page.text
    assert page.visitor.scenario.is_chosen and page.figures["Collected"] == "100%"
    assert "The government gains" in page.figures
    page.press("No policy")
    assert page.figures["Collected"] == "0%" and "the target is required by law" in page.text
    page.press("Ban landfill")
    assert page.figures["Collected"] == "100%" and not any("government" in label for label in page.figures)

    page.press("Use the bundled materials")
    assert "already pays" in page.heading and "a watt" in page.text
    page.press("What if materials sold for")
    assert page.heading.startswith("To collect 80%, charge")


def test_a_target_above_the_collection_rate_is_mended_by_a_click(visit):
    page = visit("data")
    page.upload_case(case_of(TINY, settings=TINY["settings"] + "collection_rate,0.5\n"))
    page.go("policy")
    assert page.heading.startswith("No policy can collect 80%")
    page.press("Lower the target to 50%")
    assert page.heading.startswith("To collect 50%")


@pytest.mark.parametrize("key", INSTRUMENTS)
def test_after_each_use_button_the_table_the_brief_and_network_agree(visit, key):
    page = visit("data")
    page.upload_case(booked_template())
    page.go("policy")
    use(page, key)
    instrument = str(LEVERS[key].label)
    [column] = (table[instrument] for table in page.tables if instrument in table)
    brief = page.download("Brief").content.decode().partition(f"The plan under “{instrument}”")[2]
    page.go("network")
    assert column["Collected"] == page.figures["Collected"] and f"<td>{column['Collected']}</td>" in brief
    shown = {f"{verb} {page.figures[label]}" for label, verb in _VERBS.items() if label in page.figures}
    assert shown == {column["Against no recycling"], column["The government"]} - {"–"}
    assert page.heading in html.unescape(brief)


def test_a_setting_that_does_not_act_is_named_beside_the_result(visit):
    assert "Not used here: “Year”" in visit("network", wait=False, year=2030).text


def on_tiny(visit, **tables):
    page = visit("data")
    page.upload_case(case_of(TINY, **tables))
    page.go("policy")
    return page


def test_the_target_is_in_the_link(visit):
    page = on_tiny(visit)
    page.set("slider", "Target", 55.0)
    assert page.address["target"] == "0.55"
    assert visit("policy", cookie=page.cookie, **page.address).heading.startswith("To collect 55%")
    assert "target cannot be “lots”" in visit("learn", target="lots").text


def test_a_ban_stands_alone_and_says_what_it_changed(visit):
    page = on_tiny(visit, settings=TINY["settings"] + "collection_rate,0.9\n")
    use(page, "recycling_subsidy")
    page.press("Ban landfill")
    assert (page.visitor.scenario.recycling_subsidy, page.figures["Collected"]) == (0, "100%")
    assert "went from 90% to 100%" in page.text and "cleared: Subsidy" in page.text


def test_next_to_no_scrap_is_said_plainly(visit):
    sites = case_of(TINY).sites.assign(min_t=0).to_csv(index=False)
    page = on_tiny(
        visit, sites=sites, zones="id,lat,lon,scrap_t\nA,36,117,0.002\nB,36.5,117.5,0.003\n", lanes="from,to,km\n"
    )
    assert page.heading.startswith("There is next to no scrap to collect: only 5 kg")


def test_an_answer_that_ran_out_of_time_can_go_on(visit, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(background, "LONG_SECONDS", 0)
        page = on_tiny(visit, settings=TINY["settings"] + "emission_factor,0.123\n")
    assert "Time ran out" in page.run().text
    page.press("Go on, with 20 s")
    assert "Time ran out" not in page.text and "no lower level reaches the target" in page.text
