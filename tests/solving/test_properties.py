"""Seeded random cases, against the printed equations solved through Pyomo's own interface to HiGHS."""

import pytest

from model import Plan, solve
from model.formulation.network import build_network
from model.solving.budget import Budget
from model.solving.solve import quick_plan, solve_network
from tests.support.audit import assert_valid
from tests.support.cases import random_case, random_policy, random_settings
from tests.support.oracle import assert_matches_printed
from tests.support.peers import solve_printed

pytestmark = pytest.mark.long


@pytest.mark.parametrize("seed", range(80))
def test_cold_warm_and_repeated_solves_equal_the_printed_model(seed):
    """Each scenario of a case starts from the plans before it."""
    case, starts = random_case(seed), []
    for step in (0, 1, 2, 0):
        network = build_network(case, case.scenario(random_settings(case, 10 * seed + step)))
        result = solve_network(network, starts, Budget.of(60))
        optimum = assert_matches_printed(network, result)
        if quick := quick_plan(network, starts, Budget.of(1)):
            assert_valid(case, quick)
            assert quick.status == "feasible" and quick.bound - 1e-3 <= optimum <= quick.total + 1e-3
        if isinstance(result, Plan):
            starts.append(result.sites)


@pytest.mark.parametrize("seed", range(100, 260))
def test_with_no_plan_there_is_a_reason_and_every_fix_gives_a_plan(seed):
    if seed < 200:
        scenario = (case := random_case(seed)).scenario(random_settings(case, seed, strictness=0.4))
    else:
        case, scenario = random_policy(seed - 100, closed_share=0.4 * (seed % 3 == 1), strictness=0.4)
    result = solve(case, scenario)
    assert_matches_printed(build_network(case, scenario), result)
    if result.status == "infeasible":
        assert result.reasons and result.fixes
        for fix in result.fixes:
            assert_valid(case, solve(case, scenario, **fix))


@pytest.mark.parametrize("seed", range(200, 230))
def test_least_emissions_cannot_be_beaten(seed):
    case = random_case(seed)
    scenario = case.scenario(random_settings(case, seed, strictness=0.03) | {"emission_cap": None})
    cleanest = solve(case, scenario, objective="emissions")
    assert cleanest.status == solve(case, scenario).status
    if isinstance(cleanest, Plan) and cleanest.emissions_t:
        assert_valid(case, cleanest)
        tighter = build_network(case, scenario.changed({"emission_cap": cleanest.emissions_t * 0.999}))
        assert solve_printed("highs", tighter, time_limit=60).total is None
