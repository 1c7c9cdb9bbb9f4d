"""The plain path, and the assumptions of the shortcuts."""

import numpy as np
import pyomo.core as pyo
import pytest
from pytest import approx

from model import solve
from model.formulation import equations
from model.formulation.network import Network, build_network
from model.formulation.plan import OPTIMAL_GAP
from model.solving import tolerances
from model.solving.budget import Budget
from model.solving.milp.compiling import compile_tightened, forget_models
from model.solving.milp.plain import solve_plainly
from model.solving.pricing import plan_from_flows
from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, random_case, random_settings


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


def test_a_rule_that_no_shortcut_knows_is_obeyed_and_its_integer_stays_whole(monkeypatch):
    add_year = equations.add_year

    def with_whole_trainloads(m, network):
        add_year(m, network)
        m.trains = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(1, 2))
        m.by_train = pyo.Constraint(expr=m.inflow["C2"] == 300 * m.trains)

    monkeypatch.setattr(equations, "add_year", with_whole_trainloads)
    monkeypatch.setattr(Network, "rules", {"trainloads"})
    plan = solve(case_of(TINY))
    assert plan.status == "optimal"
    assert sum(flow.tonnes for flow in plan.flows if flow.receiver == "C2") == approx(300)


def test_a_kept_model_carries_nothing_over():
    case = random_case(3, closed_share=0.5)
    first, second = (build_network(case, case.scenario(random_settings(case, seed))) for seed in (1, 2))
    forget_models()
    fresh = compile_tightened(first).program
    compile_tightened(second, sites_may_idle=True)
    again = compile_tightened(first).program
    assert (fresh.matrix != again.matrix).nnz == 0
    np.testing.assert_array_equal([fresh.cost, *fresh.bounds], [again.cost, *again.bounds])
    np.testing.assert_array_equal(fresh.row_bounds, again.row_bounds)


def test_the_tolerances_keep_their_order():
    t = tolerances
    assert t.LEAST_GAIN < t.CAP_TOLERANCE < t.CLEANEST_SLACK <= t.ROUNDING < t.HIGHS_ALLOWANCE
    assert t.ROUNDING + t.HIGHS_ALLOWANCE < t.PROOF_GAP < OPTIMAL_GAP
