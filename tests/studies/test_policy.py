"""What reaches a target, and the other studies where collection is chosen."""

import io
import re
from itertools import pairwise

import openpyxl
import pytest
from pytest import approx

from model import InputError, Plan, Scenario, load_case, solve
from model.files.editing.edits import with_usual_materials
from model.formulation.horizon import build_horizon
from model.language.i18n import speaking
from model.report.learn.exercises import exercises_for
from model.report.maps.contents import plan_map
from model.report.plan.comparison import figures_table, overall_finding
from model.report.policy import exports
from model.report.policy import sentences as said
from model.scenario import INSTRUMENTS
from model.service.planner import Answer
from model.studies.build_out import plan_build_out
from model.studies.frontier import trace_frontier
from model.studies.futures import draw_futures
from model.studies.policy import WITHOUT_POLICY, KnownLines, find_policy
from model.studies.robustness import study_robustness
from tests.support.cases import TINY, case_of, random_alternatives, random_policy, write_folder
from tests.support.cli import run, run_json
from tests.support.paths import REFERENCE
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
    assert subsidy.public_cost == approx(257 * 0.85 * subsidy.collected_t) == approx(credit.public_cost, rel=0.01)
    assert tax.public_cost < 0 == mandate.public_cost
    assert said.policy_finding(shandong, policy) == "To collect 80%, pay 257 CNY for each tonne dismantled."
    assert "a tax of 321 CNY on each tonne" in said.policy_finding(shandong, policy, "landfill_tax")
    for option in policy.options[:3]:  # each curve is in its instrument's own unit
        assert next(step for step in option.curve if step.collected_share >= 0.8).from_incentive == approx(option.level)
        assert sum(said.shares_of_cost(policy, option)) == approx(option.balance.extra_cost)
    assert all(step.is_proven for step in policy.curve) and policy.curve[-1].collected_share == approx(1)


def test_the_answer_says_its_year_and_that_it_includes_a_carbon_charge(shandong, steps, runner):
    text = exports.policy_document(shandong, steps[-1]).text()
    assert "for the year 2042" in text and "trucks are charged 97.5 CNY" in text
    assert said.carbon_charge_note(case_of(TINY), studied(case_of(TINY), runner, carbon_price=0)[-1]) == ""


def test_the_brief_describes_the_instrument_that_is_applied(shandong, steps):
    policy = steps[-1]
    for option in policy.options:
        applied = policy.applied_in(shandong.scenario(LOW_PRICES | option.changes))
        record = dict(exports.policy_document(shandong, policy, applied).record)["Scenario"]
        assert f"{option.instrument}={option.round_level:g}" in record.split()
        assert sum(key in record for key in INSTRUMENTS) == 1


def test_a_level_that_is_rounded_up_past_the_next_step_shows_the_figures_beyond_it(runner):
    zones = TINY["zones"].replace("scrap_t", "scrap_t,landfill_cost").replace("600", "600,0").replace("400", "400,0")
    lanes = TINY["lanes"].replace("B,C1,100", "B,C1,29")
    case = case_of(
        TINY, zones=zones, lanes=lanes, sites=TINY["sites"].replace("5000,1,", "5000,200.1,").replace("30000,", "3e6,")
    )
    policy = studied(case, runner, target=0.5, carbon_price=0)[-1]
    subsidy = policy.options[0]
    exact = solve(case, carbon_price=0, collection="chosen", recycling_subsidy=subsidy.level * 1.0001)
    assert (exact.balance.collected_share, subsidy.balance.collected_share) == approx((0.6, 1))
    assert vars(subsidy.balance) == approx(vars(solve(case, carbon_price=0, **subsidy.changes).balance))


def test_a_huge_cost_that_every_plan_pays_does_not_move_the_level(runner):
    usual, huge = (studied(case_of(TINY), runner, removal_cost=cost)[-1] for cost in (0, 1e12))
    assert huge.incentive_per_t == approx(usual.incentive_per_t, rel=1e-9) and huge.status == "optimal"


def test_a_level_is_only_an_estimate_until_it_is_proven(shandong, steps):
    assert {round(step.incentive_per_t or 0, 2) for step in steps} == {0, 218.17}
    assert said.policy_finding(shandong, steps[0]).startswith("A first estimate") and not steps[0].options


def test_the_files_open_with_the_answer_and_the_table(shandong, steps):
    brief = exports.WRITERS[".html"](shandong, steps[-1]).decode().split("<body>")[1]
    assert brief.index("pay 257 CNY") < brief.index("<th>Landfill tax</th>") < brief.index("<h2>The plan")
    book = openpyxl.load_workbook(io.BytesIO(exports.WRITERS[".xlsx"](shandong, steps[-1])))
    assert list(book["Instruments"].values)[2][1:] == approx((0, 93.27, 93.27, 93.27, 80), abs=0.01)
    with speaking("zh"):
        assert "补贴257元" in exports.policy_document(shandong, steps[-1]).text()


def test_the_map_shows_the_zones_left_out(shandong, steps):
    plan = steps[-1].options[0].plan
    view, left_out = plan_map(shandong, plan), {zone.id for zone in plan.ledger.zones if not zone.tonnes}
    sign = {key.text: key.sign for key in view.key}["Left out"]
    assert left_out and {zone.id for zone in view.zones if zone.colour in sign} == left_out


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
    assert overall_finding(case, plans).startswith("“Recycle” is the cheapest")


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


def test_compare_gives_what_a_ban_costs_owners():
    case = case_of(TINY)
    settings = {"Ban": {"collection_target": 1}, "Subsidy": {"recycling_subsidy": 200}}
    plans = {name: solve(case, collection="chosen", **own) for name, own in settings.items()}
    table = figures_table(case, {n: Answer(p) for n, p in plans.items()}, {n: p.scenario for n, p in plans.items()})
    ban = table.set_index("Result")["Ban"]
    assert ban["Owners and recyclers, in all"] == f"pay {plans['Ban'].balance.net_cost:,.0f} CNY"
    assert ban["The government"] == "pays 0 CNY"


@pytest.mark.parametrize("number", [3, 4])
def test_the_parts_of_an_exercise_add_up_to_its_answer(shandong, number):
    exercise = exercises_for(shandong)[number - 1]
    answer = exercise.answer(shandong, solve(shandong, **exercise.changes), solve(shandong))
    whole, *parts = (
        float(size.replace(",", "")) * (1e6 if millions else 1) * (-1 if way in ("less", "lower") else 1)
        for size, millions, way in re.findall(r"([\d,.]+)( million)? CNY (\w+)", answer.partition("The limit")[0])
    )
    assert len(parts) >= 2 and sum(parts) == approx(whole, abs=2e4)
    assert ("did not make it a better plan" in answer) == (whole < 0)


def test_a_new_target_starts_from_the_plans_and_proofs_of_the_last(runner):
    case, known = load_case(REFERENCE / "scheme"), KnownLines()
    scenario = case.scenario({"scrap_model": "table"})
    *_, fresh = find_policy(case, scenario, 0.3, runner, in_full=False)
    *_, _other = find_policy(case, scenario, 0.8, runner, known=known)
    first, *_, last = find_policy(case, scenario, 0.3, runner, False, known)
    assert first.options[0].level == approx(fresh.options[0].level) and last.status == "optimal"
    assert [option.level for option in last.options] == approx([option.level for option in fresh.options])


@pytest.mark.parametrize("seed", range(16))
def test_with_recyclers_and_processes_each_level_is_where_the_target_is_first_reached(seed, runner):
    case, scenario = random_alternatives(seed, strictness=0)
    scenario = scenario.changed(WITHOUT_POLICY | {"material_price_scale": 0.02, "recovery_standard": 0})
    *_, found = find_policy(case, scenario, target := 0.7 * scenario.collection_rate, runner, in_full=False)

    def reaches(key, level):
        return solve(case, scenario, **{key: level}).balance.collected_share >= target - 1e-6

    assert found.status in ("optimal", "infeasible")
    for option in found.options[:3] if found.incentive_per_t else ():
        if option.level is None:
            assert option.reason and not reaches(option.instrument, 1e4)
        else:
            assert reaches(option.instrument, option.level * 1.0001) and not reaches(
                option.instrument, option.level * 0.999
            )
            assert option.plan.total == approx(solve(case, option.plan.scenario).total, rel=1e-6, abs=1e-3)
