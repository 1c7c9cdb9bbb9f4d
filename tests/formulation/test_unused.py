"""An input either acts, or is named as unused."""

import pytest

from model import forecast, load_case, policy, solve, sweep
from model.files.editing.edits import with_settings
from model.formulation.unused import unused_inputs
from model.scenario import LEVERS
from tests.support.cases import TINY, case_of, write_folder
from tests.support.cli import run, run_json
from tests.support.paths import RELEASED

BOOKED = RELEASED / "d65cf72" / "booked.xlsx"
# These act on how a plan is found, so that a plan that they do not bind stays as it was.
LIMITS = {"emission_cap", "objective", "max_pickup_km", "closed_sites", "open_sites", "plan", "recovery_standard"}


def figures(result):
    return {key: value for key, value in result.to_dict().items() if key not in ("settings", "seconds", "warnings")}


@pytest.mark.parametrize("source", [BOOKED, RELEASED / "70f91b0" / "case.zip"])
def test_each_lever_changes_the_result_or_is_named(source):
    case = load_case(source)
    base = case.scenario({"collection_rate": 0.9})
    before = figures(solve(case, base))
    for key, lever in LEVERS.items():
        if key in LIMITS or key.startswith(("max_", "capacity_")) and key != "max_wait":
            continue
        now = getattr(base, key)
        others = [choice for choice in lever.choices or () if choice != now and (choice != "table" or case.lists_scrap)]
        value = others[0] if others else 0.37 if lever.kind == "share" else max(now or 0, lever.least) + 7
        after = solve(case, base, **{key: value})
        assert (figures(after) == before) == (f"“{lever.label}”" in " ".join(after.warnings)), key


def test_a_year_with_no_forecast_is_named_on_the_command_line_and_in_json(tmp_path):
    tiny = write_folder(tmp_path / "tiny", TINY)
    assert "Not used here: “Year”" in run("solve", tiny, "--set", "year=2030").stdout
    assert "此处未使用" in run("solve", tiny, "--set", "year=2030", "--lang", "zh").stdout
    assert "“Year”" in run_json("solve", tiny, "--set", "year=2030")["warnings"][0]
    assert run_json("solve", tiny)["warnings"] == []


def test_a_landfill_fee_that_every_zone_overrides_is_named():
    case = load_case(BOOKED)
    assert solve(case).warnings == [] and "Every zone has a fee" in solve(case, landfill_cost=5000).warnings[0]
    assert "Every zone has a fee" in solve(with_settings(case, {"landfill_cost": 5000})).warnings[0]
    assert len(sweep(case, vary={"landfill_cost": [0, 63, 5000]}, workers=1).to_dict()["warnings"]) == 1
    table = case.tables["settings"]
    in_excel = case.with_figures({"settings": table.assign(value=table["value"].replace("63", "90"))})
    assert "Every zone has a fee" in solve(in_excel).warnings[0]


def test_scrap_typed_beside_a_forecast_is_named():
    case = load_case(BOOKED)
    typed = case.with_figures({"zones": case.zones.assign(scrap_t=[9000, None, None, None, None])})
    for result in (solve(typed), forecast(typed)):
        assert "The scrap in the zones table is not used" in result.warnings[0]


def test_each_study_names_what_it_sets_itself():
    case = load_case(BOOKED)
    assert "“Subsidy”" in policy(case_of(TINY), recycling_subsidy=5, workers=1).warnings[0]
    assert "“Freight rate”" in forecast(case, freight_rate=1).warnings[0]
    assert "every carbon price" in str(unused_inputs(case, case.scenario({"carbon_price": 5}), "frontier"))
    assert "“Year”" in str(unused_inputs(case, case.scenario({"year": 2030, "site_life": 3}), "build-out"))
