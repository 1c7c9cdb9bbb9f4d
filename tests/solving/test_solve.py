import subprocess
import sys

import highspy
import pytest
from pytest import approx

from model import InputError, load_case, solve
from model.report.plan.sentences import describe_fix
from model.solving.milp.branching import OPTIONS
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of
from tests.support.paths import ROOT

pytestmark = pytest.mark.long


def test_the_tiny_case_as_worked_on_paper():
    """Only C1 opens: C2 costs 30,000 and would save 400 t × 100 km × (0.5 + 0.01) = 20,400.

    Tonne-km: 400×100 + 800×10 + 200×20 + 400×30 + 400×40 = 80,000, which emit 8 t.
    Processing: 1000×1 + 800×2 + 400×3 + 600×4 = 6,200. Removal: 10 MW at 0.01 a watt.
    """
    plan = solve(case_of(TINY))
    assert plan.status == "optimal"
    assert plan.sites == ("C1", "T1", "R1", "D1")
    assert plan.costs == approx(
        {"fixed": 8500, "removal": 100_000, "transport": 40_000, "processing": 6200, "carbon": 800}
    )
    assert (plan.total, plan.tonne_km, plan.emissions_t) == approx((155_500, 80_000, 8))
    others = dict.fromkeys(("uncollected", "to_recyclers", "recovered", "residue", "sold"), 0)
    assert plan.tonnes == approx({"scrap": 1000, "remanufactured": 400, "disposed": 600} | others)


def test_the_second_centre_opens_at_the_price_worked_on_paper():
    """It saves 20,000 in freight and 4 t, so it pays from (30,000 − 20,000) / 4 = 2,500 a tonne."""
    case = case_of(TINY)
    assert solve(case, carbon_price=2499).open["collection"] == ("C1",)
    assert solve(case, carbon_price=2501).open["collection"] == ("C1", "C2")
    assert solve(case, emission_cap=5).open["collection"] == ("C1", "C2")
    assert solve(case, objective="emissions").emissions_t == approx(4)


@pytest.mark.parametrize("key", ["collection_rate", "dismantling_rate", "remanufacturing_rate"])
@pytest.mark.parametrize("value", [0, 1])
def test_rates_at_their_ends(shandong, key, value):
    plan = solve(shandong, **{key: value})
    assert plan.status == "optimal"
    assert_valid(shandong, plan)
    assert bool(plan.open["remanufacturing"]) == bool(value)


def test_a_limit_of_zero(shandong):
    assert solve(shandong, max_remanufacturing=0, remanufacturing_rate=0).status == "optimal"
    result = solve(shandong, max_remanufacturing=0)
    assert result.reasons == ["Remanufacturing must take 308,772 t, but no site may open."]
    assert result.fixes[0] == {"max_remanufacturing": 1}


def test_a_zone_with_no_scrap_sends_nothing():
    plan = solve(case_of(TINY, zones=TINY["zones"].replace("400", "0")))
    assert "B" not in {flow.sender for flow in plan.flows}
    assert plan.tonnes["scrap"] == approx(600)


def test_revenue_can_make_the_total_negative():
    case = case_of(TINY, sites=TINY["sites"].replace("1000,3", "1000,-997"))
    plan = solve(case)
    assert (plan.status, plan.total) == ("optimal", approx(155_500 - 400 * 1000))
    assert_valid(case, plan)


def test_an_idle_site_is_open_only_when_forced():
    case = case_of(TINY, sites=TINY["sites"] + "D2,disposal,Far,38,120,0,4,0,\n")
    assert "D2" not in solve(case).sites
    assert "D2" in solve(case, open_sites="D2").sites


@pytest.mark.parametrize("seconds", [0, 3])
def test_a_time_limit_gives_a_valid_plan_and_a_true_bound(seconds):
    case = load_case("shandong-counties")
    plan = solve(case, time_limit=seconds)
    assert (plan.status == "optimal") == (plan.gap <= 1e-6) and (seconds or plan.status == "feasible")
    assert plan.bound <= 3_039_791_926  # the best known plan
    assert_valid(case, plan)


def test_no_time_and_a_tight_cap_is_undecided_not_infeasible(shandong):
    assert solve(shandong, time_limit=0, emission_cap=3000).status == "unknown"


def test_too_few_sites(shandong):
    result = solve(shandong, max_dismantling=6)
    assert result.reasons == ["Dismantling must take 385,966 t, but 6 sites hold at most 360,000 t."]
    assert result.fixes == (
        {"max_dismantling": 7},
        {"capacity_scale_dismantling": 1.08},
        {"collection_rate": 0.93},
        {"dismantling_rate": 0.79},
    )


@pytest.mark.parametrize(
    ("settings", "reasons", "first_fix"),
    [
        (
            {"capacity_scale_collection": 0.2},
            ["all 17 sites that may open hold only 408,000 t"],
            "Set “Collection: capacity ×” to 0.23",
        ),
        (
            {"collection_rate": 0.02},
            ["gets only 9,082 t, too little for any site: the smallest needs 12,000 t"],
            "Set “Collection: capacity ×” to 0.75",
        ),
        (
            {"collection_rate": 0.05, "open_sites": "C01,C02"},
            ["forced open need at least 24,000 t"],
            "Stop forcing Qingdao (collection) open",
        ),
        (
            {"open_sites": "R01,R02", "max_remanufacturing": 1},
            ["2 sites forced open, but its limit is 1"],
            "Remanufacturing: raise the limit to 2",
        ),
        ({"closed_sites": [f"R{n:02}" for n in range(1, 13)]}, ["no site may open"], "Let Heze (remanufacturing) open"),
        (
            {"plan": "published", "dismantling_rate": 1},
            ["all 7 sites that may open hold only 420,000 t"],
            "Drop the named plan",
        ),
        ({"plan": "published", "emission_cap": 100}, ["but the cap is 100 t"], "Raise the emission cap to"),
        (
            {"max_collection": 3, "max_disposal": 0, "emission_cap": 10},
            ["3 sites hold at most 360,000 t", "Disposal must take 145,305 t", "but the cap is 10 t"],
            "Collection: raise the limit to 4; Disposal: raise the limit to 1; Raise the emission cap to",
        ),
    ],
)
def test_each_cause_is_named_and_each_fix_works(shandong, settings, reasons, first_fix):
    result = solve(shandong, **settings)
    assert result.status == "infeasible"
    for wanted, given in zip(reasons, result.reasons, strict=True):
        assert wanted in given
    assert describe_fix(shandong, result.scenario, result.fixes[0]).startswith(first_fix)
    for fix in result.fixes:
        assert_valid(shandong, solve(shandong, result.scenario, **fix))


def test_a_gap_between_site_sizes_is_found():
    """1,000 t is too much for one site and too little for two."""
    sites = TINY["sites"].replace("5000,1,0,", "5000,1,600,700").replace("30000,1,0,", "30000,1,600,700")
    result = solve(case_of(TINY, sites=sites))
    assert "Every set of sites that holds that much needs more" in result.reasons[0]
    assert {"capacity_scale_collection": 0.83} in result.fixes and {"collection_rate": 0.7} in result.fixes


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"carbon_prise": 1}, "Did you mean carbon_price?"),
        ({"collection_rate": 1.2}, "collection_rate cannot be “1.2”"),
        ({"carbon_price": "nan"}, "carbon_price cannot be “nan”"),
        ({"carbon_price": True}, "carbon_price cannot be “True”"),
        ({"max_disposal": 1.5}, "Use a whole number"),
        ({"open_sites": "C99"}, "C99, which is not a site"),
        ({"open_sites": "C01", "closed_sites": "C01"}, "C01 is in both"),
        ({"plan": "mine"}, "no plan called mine"),
        ({"removal_basis": "some"}, "Use one of all, collected"),
    ],
)
def test_a_bad_setting_is_named(shandong, settings, message):
    with pytest.raises(InputError) as caught:
        solve(shandong, **settings)
    assert message in str(caught.value)


def test_equal_settings_are_equal_scenarios(shandong):
    one = shandong.scenario({"carbon_price": 1, "open_sites": "D01, C01", "collection_rate": "85%"})
    other = shandong.scenario({"collection_rate": 0.85, "open_sites": ["C01", "D01"], "carbon_price": "1.0"})
    assert one == other and hash(one) == hash(other)


def test_highs_knows_every_option_that_it_is_given():
    solver = highspy.Highs()
    assert {solver.setOptionValue(*option) for option in OPTIONS.items()} == {highspy.HighsStatus.kOk}


def test_the_library_never_imports_streamlit():
    code = (
        "import importlib, pkgutil, sys, model\n"
        "names = [m.name for m in pkgutil.walk_packages(model.__path__, 'model.') if m.name != 'model.__main__']\n"
        "[importlib.import_module(name) for name in names]\n"
        "assert len(names) > 30 and 'streamlit' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_a_build_cost_is_spread_over_the_site_life():
    header, first, *others = TINY["sites"].splitlines()
    case = case_of(TINY, sites="\n".join([f"{header},build_cost", f"{first},2100", *(f"{row}," for row in others)]))
    settings = {"site_life": 2, "discount_rate": 0.1, "fixed_cost_scale": 2}
    extra = solve(case, **settings).total - solve(case_of(TINY), **settings).total
    assert extra == pytest.approx(2 * 2100 / (1 + 1 / 1.1))
