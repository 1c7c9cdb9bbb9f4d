"""The plain path, and the assumptions of the shortcuts."""

import numpy as np
import pyomo.core as pyo
import pytest
from pytest import approx

from model import InputError, solve
from model.formulation import equations
from model.formulation.horizon import build_horizon
from model.formulation.network import Network, build_network
from model.formulation.plan import OPTIMAL_GAP
from model.solving import highs, tolerances
from model.solving.budget import Budget
from model.solving.milp import branching
from model.solving.milp.compiling import compile_plain
from model.solving.milp.plain import solve_plainly
from model.solving.pricing import plan_from_flows
from model.studies.build_out import plan_build_out
from model.studies.robustness import pricing_task
from model.studies.variants import Variant
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, random_case, random_settings
from tests.support.years import tiny_years


@pytest.mark.parametrize("seed", range(300, 330))
def test_the_plain_path_and_the_shortcuts_agree(seed):
    case = random_case(seed)
    network = build_network(case, case.scenario(random_settings(case, seed)))
    assert min(costs.min() for costs in (*network.lane_cost.values(), network.by_site("extra_unit_cost"))) >= 0
    plain, result = solve_plainly(network, Budget.of(60)), solve(case, network.scenario)
    if plain.incumbent is None:
        assert (plain.bound, result.status) == (np.inf, "infeasible")
    else:
        plan = plan_from_flows(plain.incumbent, plain.bound)
        assert_valid(case, plan)
        assert (plan.status, plan.total) == ("optimal", approx(result.total, abs=1e-6 * plan.siting_cost + 1e-6))


def with_new_rule(monkeypatch, rule):
    add_year = equations.add_year

    def with_rule(m, network):
        add_year(m, network)
        m.trains = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(1, 2))
        m.new_rule = pyo.Constraint(expr=rule(m))

    monkeypatch.setattr(equations, "add_year", with_rule)
    monkeypatch.setattr(Network, "rules", {"trainloads"})


def test_a_rule_that_no_shortcut_knows_is_obeyed_and_its_integer_stays_whole(monkeypatch):
    with_new_rule(monkeypatch, lambda m: m.inflow["C2"] == 300 * m.trains)
    plan = solve(case_of(TINY))
    assert plan.status == "optimal"
    assert sum(flow.tonnes for flow in plan.flows if flow.receiver == "C2") == approx(300)


def test_no_study_ignores_a_new_rule(monkeypatch, runner):
    case, without_c2 = case_of(TINY), solve(case_of(TINY)).sites
    with_new_rule(monkeypatch, lambda m: m.inflow["C2"] >= 100)
    best = solve(case)
    failing, total = pricing_task(case, Variant({}, case.default_scenario), [without_c2, best.sites])
    assert [failure.kind for failure in failing] == ["rule"] and total == approx(best.total)
    years = tiny_years(400, 400)
    with pytest.raises(InputError, match="cannot obey all of these rules yet: trainloads"):
        next(plan_build_out(build_horizon(years, years.default_scenario), runner))


def test_a_new_rule_that_cannot_be_met_is_not_blamed_on_the_time(monkeypatch):
    with_new_rule(monkeypatch, lambda m: m.inflow["C2"] >= 5000)
    result = solve(case_of(TINY))
    assert (result.status, result.reasons) == ("infeasible", ["No plan obeys all of these rules at once: trainloads."])


def test_a_renamed_tuning_option_is_done_without_but_a_tolerance_is_not(monkeypatch):
    monkeypatch.setitem(branching.OPTIONS, "mip_no_such_heuristic", False)
    assert solve(case := case_of(TINY), max_collection=1).status == "optimal"
    program = compile_plain(build_network(case, case.default_scenario)).program
    assert highs.run(highs.load(program, branching.OPTIONS)) == "optimal"
    with pytest.raises(ValueError, match="no_such_tolerance"):
        highs.load(program, {"no_such_tolerance": 1e-9})


def test_the_tolerances_keep_their_order():
    t = tolerances
    assert t.LEAST_GAIN < t.CAP_TOLERANCE < t.CLEANEST_SLACK <= t.ROUNDING < t.HIGHS_ALLOWANCE
    assert t.ROUNDING + t.HIGHS_ALLOWANCE < t.PROOF_GAP < OPTIMAL_GAP
