"""Chosen collection, in every method, against the plain equations and the audit."""

import pytest
from pytest import approx

from model import Plan, solve
from model.formulation.network import build_network
from model.solving import optimiser
from model.solving.budget import Budget
from model.solving.milp.plain import solve_plainly
from model.solving.pricing import plan_from_flows
from model.solving.solve import quick_plan
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, random_policy
from tests.support.oracle import assert_matches_printed
from tests.support.reference import reference_case, reference_rows

pytestmark = pytest.mark.long


@pytest.mark.parametrize("row", reference_rows("policy.csv"), ids=lambda row: row["settings"][18:])
def test_the_reference_totals_are_proven(shandong, row):
    plan = solve(shandong, **dict(pair.split("=") for pair in row["settings"].split()))
    assert (plan.status, plan.total) == ("optimal", approx(float(row["total"]), rel=1e-6))
    assert plan.balance.collected_share == approx(float(row["collected_share"]), abs=1e-6)
    assert len(plan.costs) == 10
    assert_valid(shandong, plan)


@pytest.mark.thorough
def test_a_large_region_is_proven():
    plan = solve(reference_case("us-200"), collection="chosen", landfill_cost=1800, time_limit=200)
    assert (plan.status, plan.total) == ("optimal", approx(2_639_396_338, rel=1e-6))


@pytest.mark.parametrize("seed", range(90))
def test_every_method_has_the_optimum_of_the_equations(seed, monkeypatch):
    case, scenario = random_policy(seed, closed_share=0.4 * (seed % 3 == 0))
    monkeypatch.setattr(optimiser, "suits_lagrangian", lambda network: seed % 2)
    network, result = build_network(case, scenario), solve(case, scenario)
    optimum = assert_matches_printed(network, result)
    if quick := quick_plan(network, [], Budget.of(1)):
        assert_valid(case, quick)
        assert quick.bound - 1e-3 <= optimum <= quick.total + 1e-3
    if isinstance(result, Plan):
        assert result.bound <= optimum + 1e-3
        assert plan_from_flows(solve_plainly(network, Budget.of(60)).incumbent, 0).total == approx(
            result.total, 1e-6, 1e-3
        )


def test_tiers_that_each_fit_may_still_share_no_tonnage():
    sites = TINY["sites"].replace("2000,2,100,", "2000,2,700,").replace("1000,3,0,", "1000,3,0,300")
    case = case_of(TINY, sites=sites)  # dismantling needs 875 t collected, and remanufacturing allows 750
    result = solve(case, collection="chosen", collection_target=0.5)
    assert result.status == "infeasible" and "No tonnage from 500 t to 1,000 t" in result.reasons[0]
    assert {"collection_target": 0} in result.fixes and {"capacity_scale_remanufacturing": 2} in result.fixes


@pytest.mark.parametrize("collection", ["fixed", "chosen"])
def test_a_target_above_the_collection_rate_has_no_plan(collection):
    result = solve(case_of(TINY), collection=collection, collection_rate=0.7, collection_target=0.8)
    assert result.reasons == ["The target is to collect 80%, but at most 70% can be collected (τ)."]
    assert result.fixes == ({"collection_rate": 0.8}, {"collection_target": 0.7})


def test_least_emissions_collects_only_the_target():
    plan = solve(case_of(TINY), collection="chosen", collection_target=0.4, landfill_tax=1e4, objective="emissions")
    assert (plan.status, plan.balance.collected_share) == ("optimal", approx(0.4))
