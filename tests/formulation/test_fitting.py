"""Matching a forecast to known tonnes, the range beside it, and capacity that is planned."""

import pytest
from pytest import approx

from model import InputError, forecast, load_case, solve
from model.files.cells.yearly import yearly_figures
from model.files.editing.additions import with_vintages
from model.files.editing.cost_books import shipped_book
from model.files.editing.costing import with_book
from model.files.editing.planned import built_capacity, planned_capacity, with_planned_capacity
from model.formulation.fitting import as_totals, yearly_tonnes
from model.formulation.forecast import additions_mw, last_data_year
from model.report.accounts.tables import sensitivity_table
from model.report.exports.plan_document import plan_document
from model.report.studies.forecast_report import scrap_range
from model.studies.futures import draw_futures, held_figures, usual_ranges
from model.studies.sweeps import tornado
from tests.support.cli import run, run_json
from tests.support.published import imported

YEARBOOK = """name,lat,lon,2009,2010,2020
North,53.55,9.99,0,100,400
South,48.14,11.58,0,300,600
"""


@pytest.fixture(scope="module")
def region():
    return imported(YEARBOOK, unit="MW", figures="cumulative").case


def tonnes_of(case, years, **settings):
    found = {one.year: one.scrap_t for one in forecast(case, **settings).years}
    return {year: found[year] for year in years}


@pytest.mark.parametrize(("model", "life"), [("early_loss", 18.5), ("regular_loss", 24), ("regular_loss", 41)])
@pytest.mark.parametrize("has_vintages", [False, True])
def test_a_fit_finds_the_curve_that_made_the_figures(region, model, life, has_vintages):
    case = with_vintages(region) if has_vintages else region
    known = tonnes_of(case, (2028, 2033, 2040), scrap_model=model, lifetime=life)
    found = forecast(case, fit=known)
    assert (found.scrap_model, found.lifetime) == (found.fit.scrap_model, found.fit.lifetime) == (model, life)
    assert found.fit.misses == approx(dict.fromkeys(known, 0), abs=1e-9)


def test_of_the_lives_that_meet_one_figure_the_most_usual_is_taken(region):
    fit = forecast(region, fit=tonnes_of(region, [2035], later_installs=0), later_installs=0).fit
    assert (fit.scrap_model, fit.lifetime) == ("regular_loss", 30)


def test_the_command_reports_what_a_fit_misses_by():
    found = run_json("forecast", "shandong", "--fit", "2030=68500,2035=62200", "--set", "lifetime=40")
    tonnes = {row["year"]: row["scrap_t"] for row in found["years"]}
    assert found["fit"]["misses"] == approx({"2030": tonnes[2030] / 68500 - 1, "2035": tonnes[2035] / 62200 - 1})
    assert found["fit"]["misses"]["2030"] < 0 < found["fit"]["misses"]["2035"]
    assert "Not used here: “Module lifetime”" in found["warnings"][0]
    assert "fit" not in run_json("forecast", "shandong")
    printed = run("forecast", "shandong", "--fit", "2030=68500,2035=62200").stdout
    assert "too low in 2030" in printed and "No life follows" in printed and "early loss" in printed.lower()


@pytest.mark.parametrize(
    ("known", "said"),
    [
        ("2030=68,500", "no commas inside a number"),
        ("", "not a list"),
        (2030, "not a list"),
        ({}, "one year or more"),
        ("2030=0", "above 0"),
        ("2030=nan", "above 0"),
        ({2030: "much"}, "above 0"),
        ("30=5", "not a year"),
        ("2030.5=5", "not a year"),
        ("2030=5,2030=6", "twice"),
        ("2010=5", "no capacity before 2010"),
    ],
)
def test_a_bad_figure_is_refused_with_its_remedy(region, known, said):
    with pytest.raises(InputError, match=said):
        forecast(region, fit=known)


def test_figures_may_be_typed_on_a_chinese_keyboard():
    assert yearly_figures("2035＝62200，2030 = 68500") == {2030: 68500, 2035: 62200}


def test_figures_taken_as_they_are_replace_earlier_ones_and_are_named_beside_the_range(region):
    before = region.scenario({"total_scrap_t@2032": 9, "year": 2030})
    taken = before.changed(as_totals(before, {2030: 1000, 2034: 3000}))
    assert list(yearly_tonnes(region, taken, (2030, 2032, 2034))) == approx([1000, 2000, 3000])
    early = tonnes_of(region, [2030], scrap_model="early_loss")[2030]
    assert "counts 1,000 t" in (said := scrap_range(region, taken)) and f"{early:,.0f} t under early" in said


def test_the_range_is_given_wherever_tonnes_are_forecast(region, shandong):
    years = range(2040, 2043)
    early, regular = (tonnes_of(region, years, scrap_model=model) for model in ("early_loss", "regular_loss"))
    said = scrap_range(region, region.default_scenario)
    assert f"at {regular[2042]:,.0f} t, for a life" in said and said.endswith(f"{early[2042]:,.0f} t.")
    assert scrap_range(region, region.default_scenario, years).endswith(f"{sum(early.values()):,.0f} t.")
    assert scrap_range(shandong, shandong.default_scenario) == ""
    plan = solve(region)
    assert said in " ".join(plan_document(region, plan).text().split())
    first = sensitivity_table(region, plan, plan.accounts).iloc[0].tolist()
    shorter = tonnes_of(region, [2042], lifetime=24)[2042]
    assert first[:2] == ["Module lifetime", "30 years"] and first[3].startswith(f"{shorter:,.0f} t")


def test_the_life_is_varied_in_the_studies_and_moves_no_other_draw(region, shandong):
    scenario = region.default_scenario
    assert [one.scenario.lifetime for one in tornado(scenario) if "lifetime" in one.settings] == [24, 36]
    booked = with_book(region, shipped_book("us"))
    futures = draw_futures(booked, booked.default_scenario, {}, 6, 3)
    assert sorted(int((one.scenario.lifetime - 24) / 2) for one in futures) == [0, 1, 2, 3, 4, 5]
    assert "lifetime" not in usual_ranges(shandong, shandong.default_scenario)
    held, varied = (draw_futures(region, scenario, given, 3, 7) for given in ({}, {"lifetime": (20, 35)}))
    assert "Module lifetime" in set(map(str, held_figures(held))) - set(map(str, held_figures(varied)))
    for without, with_life in zip(held, varied, strict=True):
        assert with_life.settings == {**without.settings, "lifetime": with_life.scenario.lifetime}


def test_planned_capacity_is_shared_among_the_zones_and_can_be_replaced_or_removed(region):
    planned = with_planned_capacity(with_planned_capacity(region, {2040: 9000}), {2024: 1400, 2030: 5000})
    assert planned_capacity(planned) == {2024: 1400, 2030: 5000} and built_capacity(planned) == (2020, 1000)
    assert additions_mw(planned)[[2020, 2021, 2025]].tolist() == approx([60, 100, 600])
    assert planned.tables["installs"].query("year == 2030")["cumulative_mw"].sort_values().tolist() == [2000, 3000]
    assert last_data_year(planned) == 2020 and not planned.warnings
    assert with_planned_capacity(planned, {}) == region
    for wrong, said in (({2020: 2000}, "later year"), ({2030: 215}, "less than"), ({2030: 3e3, 2035: 2e3}, "of 2030")):
        with pytest.raises(InputError, match=said):
            with_planned_capacity(region, wrong)


def test_convert_takes_the_planned_capacity_of_a_region_with_one_series(tmp_path):
    assert run("convert", "shandong", tmp_path / "case", "--planned", "2030=200000").exit_code == 0
    assert planned_capacity(load_case(tmp_path / "case")) == {2030: 200_000}
