import pytest
from pytest import approx

from model import solve
from model.formulation.forecast import FORECAST_MODELS, last_data_year
from model.report.plan.decision import finding
from tests.support.cli import run_json
from tests.support.paths import REFERENCE
from tests.support.reference import reference_rows


@pytest.mark.parametrize("model", FORECAST_MODELS)
def test_it_matches_the_reference(model):
    found = run_json("forecast", REFERENCE / "shandong-2023", "--set", f"scrap_model={model}")
    years = {row["year"]: row for row in found["years"]}
    assert max(years) == 2060
    for row in reference_rows("forecast.csv"):
        found = years[int(row["year"])]
        assert found["scrap_mw"] == approx(float(row[model]), abs=0.051)
        assert found["scrap_t"] == approx(76 * found["scrap_mw"])


def test_the_plan_is_for_the_forecast_year(shandong):
    """5,974.7 MW were added in 2017."""
    plan = solve(shandong, scrap_model="fixed_life", year=2037, lifetime=20)
    assert plan.tonnes["scrap"] == approx(76 * 5974.7)
    assert last_data_year(shandong) == 2025


def test_a_year_with_no_scrap_or_too_little_is_explained(shandong):
    assert "No modules retire in 2030" in finding(shandong, solve(shandong, scrap_model="fixed_life", year=2030))
    assert "too little for any site" in solve(shandong, scrap_model="fixed_life", year=2036).reasons[0]
