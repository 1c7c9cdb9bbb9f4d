"""What reaches a target, and the other studies where collection is chosen."""

import io
from itertools import pairwise

import openpyxl
import pytest
from pytest import approx

from model import InputError, Plan, Scenario, solve
from model.files.editing.edits import with_usual_materials
from model.formulation.horizon import build_horizon
from model.language.i18n import speaking
from model.report.maps.contents import plan_map
from model.report.plan.comparison import overall_finding
from model.report.policy import exports
from model.report.policy import sentences as said
from model.studies.build_out import plan_build_out
from model.studies.frontier import trace_frontier
from model.studies.futures import draw_futures
from model.studies.policy import WITHOUT_POLICY, find_policy
from model.studies.robustness import study_robustness
from tests.support.cases import TINY, case_of, random_policy, write_folder
from tests.support.cli import run, run_json
from tests.support.reference import reference_case

pytestmark = pytest.mark.long
LOW_PRICES = {"carbon_price": 97.49, "material_price_scale": 0.15}


def studied(case, runner, target=0.8, **settings):
    return list(find_policy(case, case.scenario(settings), target, runner))


@pytest.fixture(scope="module")
def steps(shandong, runner):
    return studied(shandong, runner, **LOW_PRICES)


def test_the_least_incentive_on_shandong(shandong, steps):
    policy = steps[-1]
    assert (policy.status, policy.incentive_per_t) == ("optimal", approx(218.166, abs=1e-3))
    assert [option.balance.collected_share for option in policy.options] == approx([0.932726] * 3 + [0.8], abs=1e-6)
    subsidy, tax, credit, mandate = (option.balance for option in policy.options)
    assert subsidy.public_cost == approx(credit.public_cost) and tax.public_cost < 0 == mandate.public_cost
    assert (
        said.policy_finding(shandong, policy)
        == "To collect 80%, pay 257 CNY a tonne recycled, or tax landfill by 321 CNY."
    )
    assert all(step.is_proven for step in policy.curve) and policy.curve[-1].collected_share == approx(1)


def test_no_threshold_is_named_until_it_is_known(shandong, steps):
    assert {round(step.incentive_per_t or 0, 2) for step in steps} == {0, 218.17}
    assert said.policy_finding(shandong, steps[0]).endswith("?") and not steps[0].options


def test_the_files_open_with_the_answer_and_the_table(shandong, steps):
    brief = exports.WRITERS[".html"](shandong, steps[-1]).decode().split("<body>")[1]
    assert brief.index("pay 257 CNY") < brief.index("<th>Landfill tax</th>") < brief.index("<h2>The plan")
    book = openpyxl.load_workbook(io.BytesIO(exports.WRITERS[".xlsx"](shandong, steps[-1])))
    assert list(book["Instruments"].values)[2][1:] == approx((0, 93.27, 93.27, 93.27, 80), abs=0.01)
    with speaking("zh"):
        assert "补贴257元" in exports.policy_text(shandong, steps[-1])


def test_the_map_shows_the_zones_left_out(shandong, steps):
    plan = steps[-1].options[0].plan
    view, left_out = plan_map(shandong, plan), {zone.id for zone in plan.ledger.zones if not zone.tonnes}
    colour = {text: colour for colour, text in view.zone_key}["Left out"]
    assert left_out and {zone.id for zone in view.zones if zone.colour == colour} == left_out


@pytest.mark.parametrize("seed", range(24))
def test_each_level_reaches_the_target_and_a_little_less_does_not(seed, runner):
    case, scenario = random_policy(seed, strictness=0.03)
    scenario, target = scenario.changed(WITHOUT_POLICY), 0.7 * scenario.collection_rate
    *_, policy = find_policy(case, scenario, target, runner)
    assert (policy.status == "optimal") == isinstance(solve(case, scenario, collection_target=target), Plan)
    for before, after in pairwise(policy.curve):
        assert before.to_incentive == after.from_incentive and before.collected_share < after.collected_share
    for option in (option for option in policy.options[:3] if option.level):
        assert solve(case, scenario, **option.changes).balance.collected_share >= target - 1e-7
        assert solve(case, scenario, **{option.instrument: 0.999 * option.level}).balance.collected_share < target


def test_an_instrument_that_cannot_work_says_why(runner):
    policy = studied(case_of(TINY), runner, remanufacturing_rate=0)[-1]
    subsidy, tax, credit, _ = policy.options
    assert subsidy.level > 0 and (tax.level, credit.level) == (None, None)
    assert "β is 0" in tax.reason and "no materials table" in credit.reason


def test_where_recycling_pays_it_says_so_and_offers_prices_at_which_it_does_not(runner):
    case = with_usual_materials(case_of(TINY))
    policy = studied(case, runner)[-1]
    assert policy.incentive_per_t == 0 and "already pays" in said.policy_finding(case, policy)
    assert studied(case, runner, material_price_scale=said.lower_price_scale(policy.base))[-1].incentive_per_t > 0


def test_the_command(tmp_path):
    folder = write_folder(tmp_path / "tiny", TINY)
    found = run_json("policy", folder, "--target", "60%", "--workers", 1, "--out", tmp_path / "brief.html")
    assert [option["instrument"] for option in found["options"]][1::2] == ["landfill_tax", "collection_target"]
    assert found["options"][0]["level"] == approx(found["incentive_per_t"] / 0.8)
    assert found["without_policy"]["collected_share"] == 0 and (tmp_path / "brief.html").exists()
    beyond = run_json("policy", folder, "--workers", 1, "--set", "collection_rate=0.5", status=1)
    assert beyond["fixes"][0] == {"collection_rate": 0.8} and beyond["options"][0]["level"] is None
    refused = run("policy", folder, "--target", "80")
    assert refused.exit_code == 2 and "from 0 to 1" in refused.stderr
    with pytest.raises(InputError, match="recycling_subsidy is what it pays"):
        Scenario(landfill_tax=-5)


def test_compare_does_not_call_landfill_the_cheapest():
    case = with_usual_materials(case_of(TINY))
    plans = {
        "Recycle": solve(case),
        "Landfill": solve(case, dismantling_rate=0),
        "Less": solve(case, collection_rate=0.6),
    }
    assert min(plans, key=lambda name: plans[name].total) != "Recycle"
    assert overall_finding(case, plans).startswith("“Recycle” costs least")


@pytest.mark.parametrize("seed", [1, 2, 5, 7])
def test_the_frontier_and_the_futures_agree_with_direct_solves(seed, runner):
    case, scenario = random_policy(seed, strictness=0)
    *_, frontier = trace_frontier(case, scenario, runner)
    for segment in frontier.segments:
        total = segment.cost + segment.middle * segment.emissions_t
        assert total == approx(solve(case, scenario, carbon_price=segment.middle).total, rel=1e-6)
    *_, study = study_robustness(case, scenario, draw_futures(case, scenario, {}, 3, seed), runner)
    assert study.priced == 3 and min(plan.worst_regret or 0 for plan in study.candidates) >= 0
    assert all(plan.failures < 3 for plan in study.candidates if plan.best_in)


@pytest.mark.parametrize("settings", [{"site_life": 1}, {}, {"collection_target": 0.5}])
def test_a_build_out_chooses_in_each_year(settings, runner):
    case = reference_case("years")
    horizon = build_horizon(
        case, case.scenario({"collection": "chosen", "landfill_cost": 700, "site_life": 4} | settings)
    )
    *_, found = plan_build_out(horizon, runner)
    schedule, own = found.result, [solve(case, horizon.settled, year=year) for year in horizon.years[1:]]
    assert schedule.status == "optimal" and not any(year.stored_t for year in schedule.years)
    for year, alone in zip(schedule.years[1:], own, strict=True):
        assert year.plan.total >= alone.total - 1e-6 * abs(alone.total)
        assert year.handled_t >= settings.get("collection_target", 0) * year.scrap_t - 1e-6
        if settings.get("site_life") == 1:
            assert year.plan.total == approx(alone.total, rel=1e-6)
    assert 0 < schedule.balance.collected_share <= 1
