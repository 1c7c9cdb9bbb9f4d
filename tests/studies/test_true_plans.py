"""Every plan that a study returns is a true plan of its own scenario, by the independent audit."""

from dataclasses import replace

import pytest
from pytest import approx

from model import Plan, solve
from model.files.editing.key_figures import at_range_end, with_book_figures
from model.formulation.horizon import build_horizon
from model.service.cache import Cache, cached_frontier
from model.studies.build_out import plan_build_out
from model.studies.futures import draw_futures
from model.studies.policy import find_policy
from model.studies.sweeps import grid, tornado
from model.studies.variants import solve_variants
from tests.support.audit import assert_valid
from tests.support.cases import TINY, booked_template, case_of, random_policy
from tests.support.years import tiny_years

pytestmark = pytest.mark.long


def assert_true_and_best(case, plan):
    assert_valid(case, plan)
    best = solve(case, plan.scenario)
    slack = 2e-6 * best.siting_cost + 1e-9 * abs(best.total)
    assert plan.status == "optimal" and plan.bound - slack <= best.total == approx(plan.total, abs=slack)


def assert_policy_is_true(case, policy):
    for plan in filter(None, [policy.base, *(option.plan for option in policy.options)]):
        assert_true_and_best(case, plan)
    for option in (option for option in policy.options if option.plan):
        assert getattr(option.plan.scenario, option.instrument) == option.round_level
        assert option.balance.collected_share >= policy.target - 1e-7 or not option.balance.scrap_t


@pytest.mark.parametrize("seed", range(16))
def test_the_policys_plans(seed, runner):
    case, scenario = random_policy(seed, strictness=0.03)
    *_, policy = find_policy(case, scenario, 0.7 * scenario.collection_rate, runner)
    assert policy.options
    assert_policy_is_true(case, policy)


def test_the_plans_at_the_ends_of_a_books_ranges(runner):
    case = booked_template()
    *_, policy = find_policy(case, case.default_scenario, 0.8, runner)
    for name in ("cheap", "dear"):
        assert_policy_is_true(at_range_end(case, name == "cheap"), policy.ends[name])


def test_a_policy_with_no_time_has_true_bounds(shandong, runner):
    scenario = shandong.scenario({"material_price_scale": 0.15, "collection_rate": 0.3})
    *_, policy = find_policy(shandong, scenario, 0.2, replace(runner, seconds=0.02))
    assert policy.status == "feasible"
    for option in policy.options[::3]:
        assert_valid(shandong, option.plan)
        assert option.plan.bound <= solve(shandong, option.plan.scenario).total


@pytest.mark.parametrize("seed", range(8))
def test_the_frontiers_plans_and_those_recalled_from_it(seed, runner):
    case, scenario = random_policy(seed, strictness=0)
    *_, frontier = cached_frontier(cache := Cache(), case, scenario, runner)
    for segment in frontier.under(case, scenario.changed({"module_kg": 30})).segments:
        assert_true_and_best(case, segment.plan)
        assert_true_and_best(case, cache.recall(case, scenario.changed({"carbon_price": segment.middle})))


def test_a_kept_plan_is_priced_again_for_levers_that_need_no_solve():
    case, _ = random_policy(1)
    (cache := Cache()).keep(case, solve(case))
    others = {"landfill_tax": 70, "recycling_subsidy": 20, "material_price_scale": 0.3, "landfill_cost_scale": 2}
    assert_true_and_best(case, cache.recall(case, case.scenario(others | {"thin_film_share": 0.5})))


def test_the_outcomes_of_sweeps_and_futures(runner):
    case, scenario = (case := booked_template()), case.scenario({"collection_rate": 0.7})
    swept = grid(case, scenario, {"landfill_tax": [0, 50], "material_price_scale": [0.5, 2]})
    *_, found = solve_variants(case, [*swept, *tornado(scenario), *draw_futures(case, scenario, {}, 3, 0)], runner)
    for variant, outcome in found.solved:
        own = with_book_figures(case, dict(variant.figures))
        own = own.with_figures({"zones": own.zones.assign(scrap_t=own.zones["scrap_t"] * variant.scrap_factors)})
        assert_valid(own, plan := solve(own, variant.scenario))
        expected = (plan.total, plan.balance.extra_cost, plan.balance.public_cost)
        assert (outcome.total, outcome.extra_cost, outcome.public_cost) == approx(expected, rel=1e-6)


def test_a_build_out_taxes_what_is_left_in_the_year_that_it_is_landfilled(runner):
    case = tiny_years(3600, 400, 400, 400)
    rates = {"collection_rate": 0.5, "dismantling_rate": 1, "remanufacturing_rate": 1}
    horizon = build_horizon(case, case.scenario(rates | {"max_wait": 3, "landfill_cost": 100, "landfill_tax": 100}))
    *_, found = plan_build_out(horizon, runner)
    years, left = found.result.years, [180_000, 20_000, 20_000, 20_000, 0, 0, 0]
    assert [year.balance.tax for year in years] == approx(left) == [year.balance.landfill_cost for year in years]
    for year, handled in zip(years, horizon.handled, strict=True):
        assert_valid(case, year.plan, dict(zip("AB", handled, strict=True)), may_idle=True)


def test_a_distant_landfill_sets_nobodys_fee():
    far = case_of(TINY, sites=TINY["sites"] + "FAR,disposal,Far,31.2,121.4,0,1,0,900\n")
    plans = [solve(case_of(TINY)), solve(far, closed_sites="FAR"), solve(far, closed_sites="D1", collection_rate=0.5)]
    assert all(isinstance(plan, Plan) for plan in plans) and {plan.balance.no_recycling_cost for plan in plans} == {
        4000
    }
