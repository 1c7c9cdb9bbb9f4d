"""The bundled regions, and the price years of their books."""

import json

import pytest
from pytest import approx

from model import forecast, load_case, solve
from model.files.case_notes import notes_of
from model.files.editing.cost_books import BOOKS, shipped_book
from model.files.links import apply_leniently
from model.files.loading import bundled_case
from model.files.scenario_files import read_scenario_file
from model.formulation.forecast import installed_mw
from model.formulation.unused import unused_inputs
from model.report.plan.distances import distance_note
from model.report.plan.provenance import source_notes
from model.report.studies.forecast_report import scrap_range
from model.studies.scheme import as_scheme, has_target
from scripts.build_australia import australia
from scripts.build_germany import germany
from scripts.build_usa import usa
from scripts.compare_published import comparison
from tests.support.paths import REFERENCE, ROOT, SHARED, needs_shared

WORLD = SHARED / "world"
SCRIPTS = {
    "australia": (australia, WORLD / "capacity/australia_sa4_rooftop_mw.csv", WORLD / "published.csv"),
    "germany": (germany, WORLD / "capacity/germany_districts_mw.csv"),
    "usa": (
        usa,
        SHARED / "real/uspvdb_v3_0_20250430.csv",
        WORLD / "capacity/us_states_net_metered_mw.csv",
        WORLD / "landfill_fees.csv",
    ),
}
EACH = ["usa", *(pytest.param(name, marks=pytest.mark.thorough) for name in ("australia", "germany"))]


@pytest.fixture(scope="module")
def released():
    return load_case(REFERENCE / "usa-released")


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_region_is_ready_to_use(name):
    case = bundled_case(name)
    scenario = case.default_scenario
    assert not case.warnings
    assert not any(unused_inputs(case, scenario, question) for question in ("plan", "policy", "scheme", "forecast"))
    assert case.recycler_ids and case.processes == ["bulk", "high_value"] and len(case.tables["vintages"])
    assert scenario.distances == "roads" and 2030 <= scenario.year <= 2035
    assert has_target(as_scheme(case, scenario)) and not has_target(scenario)
    assert case.zones["name"].is_unique and not case.zones["name"].str.contains(r"\d").any()


@pytest.mark.parametrize("name", EACH)
def test_a_region_opens_proven_with_a_network_of_centres_and_no_doubtful_lane(name):
    plan = solve(case := bundled_case(name), time_limit=200)
    assert plan.status == "optimal" and len(plan.open["collection"]) > (20 if name == "usa" else 5)
    assert plan.balance.extra_cost > 0 or name == "germany"  # whose old modules are rich in silver
    assert not plan.warnings and not distance_note(case, plan)


@needs_shared
@pytest.mark.parametrize("name", EACH)
def test_a_region_is_what_its_script_builds(name):
    build, *files = SCRIPTS[name]
    assert build(*files) == bundled_case(name)


@needs_shared
def test_the_docs_compare_the_cases_as_they_are_with_what_is_published():
    rows = comparison(WORLD / "published.csv", WORLD / "capacity/australia_sa4_rooftop_mw.csv")
    assert "\n".join(rows) in (ROOT / "docs" / "regions.md").read_text(encoding="utf-8")


def test_australia_says_what_is_left_out_and_what_is_fitted():
    case = bundled_case("australia")
    said = scrap_range(case, case.default_scenario)
    assert "Solar farms are left out" in said and "fitted" in said
    assert f"life of {case.default_scenario.lifetime} years" in dict(source_notes(case))["Fitted"]


def test_germanys_old_capacity_is_dated_back():
    installs = bundled_case("germany").tables["installs"].groupby("year")["cumulative_mw"].sum()
    assert installs[2012] / installs[2018] == approx(0.755, abs=0.01) and installs[2023] == approx(81_925, abs=1)


def test_usa_keeps_its_ids_and_gains_rooftops_and_state_fees(released):
    case = bundled_case("usa")
    assert case.ids["zone"] == released.ids["zone"] and released.tier_of.items() <= case.tier_of.items()
    now, before = (installed_mw(one, one.default_scenario).sum() for one in (case, released))
    assert now - before == approx(45_700, rel=0.02)
    assert case.zones.set_index("id")["landfill_cost"][["kern-ca", "clark-nv"]].tolist() == approx([79.07, 28.26])


def test_hawaii_ships_at_the_stated_freight_and_nothing_is_picked_up_across_the_pacific():
    lanes = bundled_case("usa").tables["lanes"].set_index(["from", "to"])
    assert 250 < lanes.loc[("honolulu-hi-collection", "kern-ca-dismantling"), "cost_per_t"] < 290
    assert lanes.loc[("honolulu-hi", "kern-ca-collection"), "km"] == float("inf")


def test_what_was_stored_with_the_released_usa_still_opens(released):
    case = bundled_case("usa")
    assert released.fingerprint == "30ace363250e856e"
    settings = {"open_sites": "kern-ca-remanufacturing", "year": 2040, "tonnes_per_mw": 70}
    content = json.dumps({"case": {"name": "United States", "fingerprint": released.fingerprint}, "settings": settings})
    assert "before this case gained its rooftops" in str(
        read_scenario_file("old.json", content.encode()).mismatch(case)
    )
    assert apply_leniently(case, settings)[1] == []
    assert forecast(released).year == 2042
    titles = [{title.plain for title, _ in notes_of(one).sources} for one in (case, released)]
    assert titles[0] - titles[1] == {"Rooftops", "Sea freight", "Modules by year of make"}


@pytest.mark.parametrize("name", BOOKS)
def test_a_book_gives_the_price_year_of_its_money(name):
    figures = shipped_book(name).figures
    priced = [key for key in figures if "_cost" in key or key.startswith("price_") or key == "freight_rate"]
    assert len(priced) > 10 and all(figures[key].price_year for key in priced)


def test_chinas_range_for_silver_covers_the_other_books():
    china = shipped_book("china").figures["price_silver"]
    for book in map(shipped_book, BOOKS):
        low, _, high = (book.exchange_rate * price for price in book.figures["price_silver"][:3])
        assert china.low <= low and high <= china.high
