from pytest import approx

from model import load_case
from tests.support.cases import TINY, case_of
from tests.support.paths import REFERENCE


def test_a_recycler_that_is_typed_in_changes_the_decision(visit):
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.unfold("market")
    for label, typed in (("Town", "Alton"), ("Tonnes a year", "900"), ("Price a tonne", "ask")):
        page.widget("text_input", label).set_value(typed)
    page.press("Add it")
    assert "gate_fee: “ask”" in page.errors[0]
    page.widget("text_input", "Price a tonne").set_value("3")
    page.press("Add it")
    page.go("network")
    assert page.heading.startswith("No new plant is needed: the recyclers that exist can take the 1,000 t")


def test_building_is_set_against_contracting_alone(visit):
    page = visit("data")
    page.upload_case(case_of(TINY, recyclers="id,lat,lon,gate_fee\nF,36,118,100\n"))
    page.visitor.change({"carbon_price": 0})
    page.go("network")
    # The plant costs 3,000 fixed, 4,400 to run and 18,000 in haulage, against 80,000 in fees.
    assert "about 55,000 CNY a year cheaper than using only the recyclers" in page.heading


def test_owners_who_sell_leave_a_tax_nothing_to_work_on(visit):
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.unfold("market")
    page.set("radio", "What owners do today", True)
    page.press("Use this answer")
    assert (page.visitor.scenario.sold_share, page.visitor.scenario.sale_price) == approx((1, 4300))
    page.go("policy")
    assert "outbid those buyers" in page.text and "A landfill tax does not work" in page.text


def test_every_page_opens_with_recyclers_processes_and_paths(visit):
    page = visit("data")
    page.upload_case(load_case(REFERENCE / "scheme"))
    page.visitor.change({"total_scrap_t": 20_000, "last_year": 2030, "material_price_scale@2030": 0.9})
    for name in ("network", "policy", "forecast", "compare", "tradeoff", "uncertainty", "learn"):
        page.go(name)
        assert page.errors == [] and "recyclers' disposal" not in page.text, name
    page.visitor.pick_site("far")
    page.go("network")
    page.open_tab("beside the map", "Try a site")
    assert "The best plan sends nothing to far" in page.text
