"""Installs by zone, later installs, and the bundled data that use them."""

import json

import pytest
from pytest import approx

from model import InputError, forecast, load_case, solve
from model.files.editing.edits import edited
from model.files.scenario_files import read_scenario_file
from model.files.writing import case_workbook, case_zip
from model.formulation.forecast import FORECAST_MODELS, additions_mw, zone_retirements_mw
from model.report.plan.provenance import caveat
from model.studies.futures import draw_futures
from tests.support.cases import TINY, case_of, uploaded, write_folder
from tests.support.cli import run

# Alton adds 10, 2, 2 and 6 MW in 2010-2013. Barry adds 5 in 2012 and 3 in 2013.
INSTALLS = "zone,year,cumulative_mw\nA,2010,10\nA,2012,14\nA,2013,20\nBarry,2012,5\nBarry,2013,8\n"
BY_ZONE = TINY | {"installs": INSTALLS}
NO_SCRAP = "id,name,lat,lon\nA,Alton,36,118\nB,Barry,36,118\n"


@pytest.fixture(scope="module")
def case():
    return case_of(BY_ZONE)


def retired(case, **settings):
    return zone_retirements_mw(case, case.scenario({"scrap_model": "fixed_life"} | settings))


def test_each_zone_retires_its_own_modules_in_its_own_years(case):
    table = retired(case)
    assert (table.index[0], table.index[-1], list(table)) == (2010, 2060, ["A", "B"])
    assert table.loc[2034:2039].to_dict("list") == {"A": [0, 10, 2, 2, 6, 0], "B": [0, 0, 0, 5, 3, 0]}


def test_a_regional_series_is_spread_like_the_listed_scrap():
    assert list(retired(case_of(TINY, installs="year,cumulative_mw\n2010,10")).loc[2035]) == approx([6, 4])


@pytest.mark.parametrize("model", FORECAST_MODELS)
def test_all_that_was_installed_retires_once(case, model):
    assert list(zone_retirements_mw(case, case.scenario({"scrap_model": model}), 2200).sum()) == approx([20, 8])


def test_the_plan_the_forecast_and_the_studies_take_the_same_scrap(case):
    scenario = case.scenario({"scrap_model": "fixed_life", "year": 2037})
    flows = solve(case, scenario).to_dict()["flows"]
    assert {zone: sum(f["tonnes"] for f in flows if f["from"] == zone) for zone in "AB"} == approx({"A": 200, "B": 500})
    assert [zone.scrap_t for zone in forecast(case, scenario).zones] == approx([200, 500])
    for future in draw_futures(case, scenario, {"scrap_scale": (1, 1)}, 3, seed=0):
        assert future.scrap_factors @ [200, 500] == approx(700)


def test_later_installs_leave_out_the_first_lump(case):
    assert list(retired(case, later_installs=1.5).loc[2039]) == approx([1.5 * 10 / 3, 1.5 * 3])
    assert retired(case_of(TINY, installs="year,cumulative_mw\n2010,10"), later_installs=1).sum(axis=None) == approx(10)


def test_later_installs_follow_the_last_ten_years(shandong):
    added = additions_mw(shandong, later_installs=1)
    assert added.loc[:2025].sum() == approx(94_849)
    assert list(added.loc[2026:]) == approx([(94_849 - 1_327.2) / 10] * 35)


def test_a_fall_lowers_the_earlier_years_with_a_warning():
    case = case_of(TINY, installs="zone,year,cumulative_mw\nA,2010,3\nA,2011,9\nA,2012,7\nB,2010,1\n")
    assert list(retired(case)["A"].loc[2035:2037]) == [3, 4, 0]
    [warning] = case.warnings
    assert "row 4 (A → 2012): cumulative_mw falls from 9 to 7" in str(warning)
    assert 9 in set(case.tables["installs"]["cumulative_mw"])


@pytest.mark.parametrize(
    ("row", "fault"),
    [("Altom,2014,30", "“Altom” is not a zone"), (",2014,30", "zone is blank"), ("Alton,2013,21", "row 7")],
)
def test_a_bad_row_is_named(row, fault):
    with pytest.raises(InputError, match=fault):
        case_of(TINY, installs=INSTALLS + row)


def test_a_zone_with_no_installs_is_named():
    [warning] = case_of(TINY, installs="zone,year,cumulative_mw\nA,2010,3").warnings
    assert "gives them no scrap: B" in str(warning)


def test_zones_need_no_scrap_of_their_own():
    case = case_of(BY_ZONE, zones=NO_SCRAP)
    assert solve(case).tonnes["scrap"] == approx(100 * retired(case, scrap_model="regular_loss").loc[2042].sum())
    with pytest.raises(InputError, match="Not every zone gives its scrap"):
        solve(case, scrap_model="table")


@pytest.mark.parametrize("zones", [TINY["zones"], NO_SCRAP])
def test_they_survive_a_workbook_and_a_zip(zones):
    case = case_of(BY_ZONE, zones=zones)
    assert uploaded({"case.xlsx": case_workbook(case)}) == case == uploaded({"case.zip": case_zip(case)})


def test_they_follow_a_renamed_zone_and_go_with_a_removed_one(case):
    assert retired(edited(case, "zones", case.zones.replace({"B": "South"})))["South"].sum() == 8
    assert retired(edited(case, "zones", case.zones.drop(1))).sum().to_dict() == {"A": 20}


def test_the_command_says_what_it_assumes(tmp_path):
    folder = write_folder(tmp_path / "case", BY_ZONE)
    said = run("forecast", folder, "--set", "later_installs=3").stdout
    assert "After 2013, 19 MW a year are assumed" in said and "Each zone retires its own modules" in said


def test_china_is_bundled_by_province():
    china = load_case("china")
    assert (len(china.zones), china.warnings) == (31, ())
    assert additions_mw(china).sum() == approx(1_199_915)
    assert retired(china, later_installs=0)["shandong"].sum() == approx(94_849)
    assert "each province is one point" in caveat(china)


def test_both_shandong_cases_share_their_installs_and_materials(shandong):
    counties = load_case("shandong-counties")
    assert all(counties.tables[name].equals(shandong.tables[name]) for name in ("installs", "materials"))
    assert counties.default_scenario == shandong.default_scenario


def test_a_file_saved_before_the_correction_warns_only_of_a_forecast(shandong):
    def mismatch(**settings):
        made_for = {"name": "Shandong, 17 cities", "fingerprint": "d017c7ef02b090fc"}
        content = json.dumps({"case": made_for, "settings": settings})
        return read_scenario_file("old.json", content.encode()).mismatch(shandong)

    assert mismatch(carbon_price=5) is None
    assert "its forecast may differ" in str(mismatch(scrap_model="early_loss"))
