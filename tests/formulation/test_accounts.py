"""Net carbon, the fee and the zones' costs."""

import json

import pytest
from pytest import approx

from model import Plan, load_case, solve
from model.files.editing.edits import with_usual_materials
from model.report.accounts import basis
from model.report.accounts import sentences as said
from model.service.cache import Cache
from model.service.planner import Planner
from tests.support.cases import BAVARIA, TINY, case_of, random_case, random_settings, write_folder
from tests.support.cli import run

# The tiny plan collects 1,000 t, dismantles 800 t and remanufactures 400 t, for a network cost of 54,700.
MATERIALS = (
    "material,crystalline_share,thin_film_share,recovery_yield,avoided_kg_per_kg,price_per_t\n"
    "glass,0.5,0.9,0.5,4,200\nsilver,0.01,0,1,,1000\nfoil,0.1,0.1,1,1,\n"
)
PRICED = TINY | {"materials": MATERIALS}
CASE = case_of(PRICED)


@pytest.fixture(scope="module")
def best(shandong):
    return solve(shandong)


def test_shandong_matches_the_reference(shandong, best):
    found = best.to_dict()["accounts"]
    wanted = {"net_emissions_t": -302_413, "revenue": 1_128_137_799, "network_cost": 591_620_822}
    assert {key: round(found[key]) for key in wanted} == wanted
    assert (round(found["fee_per_t"], 2), round(found["fee_with_removal_per_t"], 2)) == (-1181.55, 4081.60)
    assert found["zones"][0] == {"id": "jinan", "tonnes": approx(14_652.8), "cost": approx(17_126_053, abs=0.5)}
    assert said.fee_finding(shandong, best.accounts).endswith("removing the modules, it is 86 CNY a module.")


def test_the_tiny_accounts_on_paper():
    """Glass is 100 t, silver 4 t and foil 40 t. B's 400 t travel 100 km further than A's, at 50 a tonne."""
    accounts = solve(CASE, module_kg=20, material_price_scale=0.5).accounts
    assert (accounts.treatment_emissions_t, accounts.avoided_emissions_t) == approx((296, 440))
    assert (accounts.haulage_emissions_t, accounts.net_emissions_t) == approx((8, -136))
    assert (accounts.network_cost, accounts.revenue) == approx((54_700, 12_000))
    assert (accounts.fee_per_t, accounts.fee_with_removal_per_t, accounts.fee_per_module) == approx(
        (42.7, 142.7, 0.854)
    )
    assert [zone.cost_per_t for zone in accounts.zones] == approx([34.7, 84.7])
    assert [accounts.ledger.gain_from_flat_fee(zone) for zone in accounts.zones] == approx([-12_000, 12_000])
    assert basis.blanks_note(accounts) == (
        "These materials have no price, so they earn nothing here: foil. "
        "These materials have no figure for the emissions that they avoid, so none is counted: silver."
    )


def test_the_fee_is_zero_at_the_break_even():
    accounts = solve(CASE).accounts
    assert solve(CASE, material_price_scale=accounts.break_even_price_scale).accounts.fee_per_t == approx(0, abs=1e-9)
    covering = solve(CASE, material_price_scale=accounts.break_even_price_scale_with_removal).accounts
    assert covering.fee_with_removal_per_t == approx(0, abs=1e-9)


def test_the_zones_costs_add_up():
    planned = idle_plans = 0
    for seed in range(60):
        case = random_case(seed)
        if not isinstance(plan := solve(case, **random_settings(case, seed)), Plan):
            continue
        fixed = dict(zip(case.sites["id"], case.sites["fixed_cost"] * plan.scenario.fixed_cost_scale, strict=True))
        idle = sum(fixed[site] for site in set(plan.sites) - {flow.receiver for flow in plan.flows})
        network = plan.costs["fixed"] + plan.costs["transport"] + plan.costs["processing"]
        zones, slack = plan.ledger.zones, 1e-8 * sum(map(abs, plan.costs.values()))
        assert sum(zone.cost for zone in zones) == approx(network - idle, abs=slack), seed
        assert plan.ledger.idle_cost == approx(idle)
        assert sum(zone.tonnes for zone in zones) == approx(plan.tonnes["scrap"] - plan.tonnes["uncollected"])
        assert sum(map(plan.ledger.gain_from_flat_fee, zones)) == approx(0, abs=slack)
        planned, idle_plans = planned + 1, idle_plans + bool(idle)
    assert planned >= 20 and idle_plans >= 3


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"collection_rate": 0}, "no cost of recycling"),
        ({"dismantling_rate": 0}, "The materials earn nothing"),
        ({}, "pays for 44% of the recycling"),
        ({"material_price_scale": 10}, "1.79 CNY a module to spare"),
    ],
)
def test_the_finding_and_the_json_hold_at_the_edges(settings, words):
    plan = solve(CASE, **settings)
    assert words in said.fee_finding(CASE, plan.accounts)
    json.dumps(plan.to_dict(), allow_nan=False)
    assert ("not guaranteed" in basis.money_basis(CASE, plan.accounts)) == ("material_price_scale" in settings)


def test_a_tonne_saved_is_priced_against_no_recycling():
    """Landfilling the 1,000 t where they stand costs 4,000. Hauling them all to disposal costs 40,500 and emits 6 t."""
    plan = solve(CASE, material_price_scale=0.5)
    saving = plan.accounts.against(solve(CASE, dismantling_rate=0).accounts)
    assert (saving.emissions_t, saving.cost_before_revenue, saving.cost) == approx((142, 14_200, 2200))
    assert (plan.balance.extra_cost, plan.balance.cost_per_t_co2) == approx((38_700, 38_700 / 136))
    assert "each tonne of CO₂e saved costs 285 CNY." in said.saving_finding(CASE, plan)
    assert "saves no carbon" in said.saving_finding(CASE, solve(CASE, treatment_emissions=1000))


def test_a_lever_of_the_accounts_needs_no_solve(monkeypatch):
    planner = Planner()
    try:
        planner.cache.keep(CASE, solve(CASE, material_price_scale=3))
        monkeypatch.setattr("model.service.planner.build_network", None)
        for changes in ({}, {"material_price_scale": 2, "treatment_emissions": 0, "thin_film_share": 1, "max_wait": 1}):
            answer = planner.ask(CASE, scenario := CASE.scenario(changes), "ann")
            assert not answer.is_checking and answer.plan.scenario == scenario
            assert answer.plan.accounts.to_dict() == solve(CASE, scenario).accounts.to_dict()
    finally:
        planner.close()


def test_a_site_life_needs_a_solve_only_where_sites_have_a_build_cost():
    built = case_of(TINY, sites=TINY["sites"].replace("min_t", "build_cost"))
    for case, is_known in ((CASE, True), (built, False)):
        (cache := Cache()).keep(case, solve(case))
        assert (cache.recall(case, case.scenario({"site_life": 2})) is not None) == is_known


def test_revenue_that_may_be_counted_twice_is_warned_of(tmp_path):
    folder = write_folder(tmp_path / "bavaria", BAVARIA | {"materials": MATERIALS})
    [warning] = json.loads(run("solve", folder, "--json").stdout)["warnings"]
    assert "counted twice" in warning and "Würzburg [R1]" in warning and warning in run("solve", folder).stdout
    case = load_case(folder)
    assert not basis.double_count_warning(case, solve(case, material_price_scale=0))


def test_a_case_with_no_materials_is_offered_the_bundled_table(tmp_path):
    tiny, out = write_folder(tmp_path / "tiny", TINY), tmp_path / "with.xlsx"
    assert json.loads(run("solve", tiny, "--json").stdout)["accounts"] is None
    assert "--add-materials" in run("solve", tiny).stdout
    assert run("convert", tiny, out, "--add-materials").exit_code == 0
    printed = run("solve", out).stdout
    assert all(
        words in printed
        for words in ("On balance, the plan saves", "tonne of CO₂e saved", "Material prices are estimates.")
    )


def test_bundled_prices_are_converted_and_replace_none_of_the_users():
    def prices(case):
        return with_usual_materials(case).tables["materials"].set_index("material")["price_per_t"]

    assert prices(case_of(BAVARIA)).isna().all()
    assert prices(case_of(BAVARIA, settings=BAVARIA["settings"] + "exchange_rate,7.6\n"))["glass"] == 100
    own = prices(case_of(PRICED, materials=MATERIALS.replace(",4,200", ",4,")))
    assert (own["glass"], own["silver"], len(own)) == (760, 1000, 3)
