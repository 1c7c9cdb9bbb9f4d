"""Recyclers that exist, processes and sold scrap: every shortcut against the plain equations, and cases on paper."""

import pytest
from pytest import approx

from model import Plan, solve
from model.formulation.network import build_network
from model.solving import optimiser
from model.solving.budget import Budget
from model.solving.pricing import repriced
from model.solving.solve import quick_plan
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, random_alternatives
from tests.support.oracle import assert_matches_printed

pytestmark = pytest.mark.long

FIRM = "id,lat,lon,gate_fee,max_t,first_year\nF,36,118,{fee},{most},{year}\n"


def with_firm(fee=1, most="", year=""):
    return case_of(TINY, recyclers=FIRM.format(fee=fee, most=most, year=year))


@pytest.mark.parametrize("seed", range(96))
def test_every_method_has_the_optimum_of_the_equations(seed, monkeypatch):
    case, scenario = random_alternatives(seed, closed_share=0.4 * (seed % 3 == 0), strictness=0.08)
    monkeypatch.setattr(optimiser, "suits_lagrangian", lambda network: seed % 2)
    network, result = build_network(case, scenario), solve(case, scenario)
    optimum = assert_matches_printed(network, result)
    if quick := quick_plan(network, [], Budget.of(1)):
        assert_valid(case, quick)
        assert quick.bound - 1e-3 <= optimum <= quick.total + 1e-3
    if isinstance(result, Plan):
        assert_valid(case, result)
        assert repriced(result, network).total == approx(result.total, abs=1e-3)
    else:
        assert result.reasons and all(solve(case, scenario.changed(fix)).status == "optimal" for fix in result.fixes)


def test_the_fee_ends_the_chain():
    plan = solve(with_firm(fee=3))
    assert plan.open["dismantling"] == plan.open["remanufacturing"] == ()
    assert (plan.costs["gate_fees"], plan.costs["processing"]) == approx((3 * 800, 1000 * 1 + 200 * 4))
    assert (plan.tonnes["remanufactured"], plan.tonnes["disposed"]) == approx((400, 600))
    assert [(plant.id, plant.exists, plant.investment) for plant in plan.plants] == [("F", True, 0)]


def test_no_count_limit_or_scale_applies_to_a_recycler():
    plan = solve(
        with_firm(most=800),
        max_dismantling=0,
        max_remanufacturing=0,
        capacity_scale_dismantling=0.1,
        processing_cost_scale=9,
    )
    assert (plan.tonnes["to_recyclers"], plan.costs["gate_fees"]) == approx((800, 800))


@pytest.mark.parametrize(("year", "taken"), [(2029, 0), (2030, 800)])
def test_a_recycler_takes_modules_from_its_first_year(year, taken):
    plan = solve(with_firm(year=2030), year=year)
    assert (plan.tonnes["to_recyclers"], plan.warnings) == (approx(taken), [])


def test_no_plan_says_what_the_recyclers_can_take():
    result = solve(with_firm(most=500), max_dismantling=0)
    assert result.reasons == [
        "The recyclers that exist can take 500 t of the 800 t to be recycled in 2042.",
        "Dismantling must take 300 t, but no site may open.",
    ]
    assert {"max_dismantling": 1} in result.fixes and {"collection_rate": 0.62} in result.fixes


def test_reopening_a_recycler_is_offered():
    assert {"closed_sites": ()} in solve(with_firm(), max_dismantling=0, closed_sites="F").fixes
