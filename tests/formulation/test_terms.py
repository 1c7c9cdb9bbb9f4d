"""A cost term is one entry in one table."""

import io
import json

import openpyxl
import pytest
from pytest import approx

from model import solve
from model.formulation.network import build_network
from model.formulation.terms import TERMS, Rates, Term
from model.language.i18n import Text
from model.report.exports.downloads import WRITERS
from model.report.plan.charts import breakdown
from model.solving.budget import Budget
from model.solving.heuristic.search import Search
from model.solving.lagrangian.reduction import Reduction
from model.solving.milp.plain import solve_plainly
from model.solving.milp.solver import MilpSolver
from model.solving.pricing import plan_from_flows
from model.solving.solve import quick_plan
from model.tiers import PICKUP
from tests.support.cases import TINY, case_of


def permits(case, scenario, scrap):
    """Dear at C1, so that the best plan moves to C2. The rebate on lanes tries the shift to non-negative costs."""
    centres = case.sites.loc[case.sites["tier"] == "collection", "id"]
    at_first = (centres == "C1").to_numpy()
    return Rates(
        opening={"collection": 1e5 * at_first}, inflow={"dismantling": 3.0}, lanes={PICKUP: -70.0}, collected=2
    )


@pytest.fixture
def case(monkeypatch):
    case = case_of(TINY)
    assert solve(case).open["collection"] == ("C1",)
    monkeypatch.setitem(TERMS, "permits", Term(Text("Permits"), "#aa8800", permits))
    return case


ADDED = 800 * 3 - 1000 * 70 + 1000 * 2


def test_every_method_finds_a_new_term(case):
    plan, network = solve(case), build_network(case, case.default_scenario)
    assert (plan.status, plan.open["collection"], plan.costs["permits"]) == ("optimal", ("C2",), approx(ADDED))
    assert plan.total == approx(network.unavoidable_cost + plan.siting_cost)
    assert quick_plan(network, [], Budget.of(5)).total == approx(plan.total)
    assert plan_from_flows(solve_plainly(network, Budget.of(30)).incumbent, 0).total == approx(plan.total)
    tightened = MilpSolver(network).brancher.branch(None, [], plan.siting_cost, Budget.of(30))
    assert tightened.bound == approx(plan.siting_cost)
    search = Search(network)
    search.offer([plan.sites], Budget.of(5))
    lagrangian = Reduction(search)
    lagrangian.raise_bound(Budget.of(30))
    lagrangian.branch(Budget.of(30))
    assert lagrangian.bound == approx(plan.siting_cost)


def test_the_breakdown_the_accounts_and_the_exports_show_a_new_term(case):
    plan = solve(case)
    assert any("Permits" in bars.y for bars in breakdown(case, plan).data)
    assert sum(zone.cost for zone in plan.ledger.zones) == approx(plan.network_cost)
    assert plan.network_cost == approx(plan.total - plan.costs["removal"] - plan.costs["carbon"])
    assert json.loads(WRITERS[".json"](case, plan))["costs"]["permits"] == approx(ADDED)
    assert "<td>Permits</td>" in WRITERS[".html"](case, plan).decode()
    summary = openpyxl.load_workbook(io.BytesIO(WRITERS[".xlsx"](case, plan))).worksheets[0]
    assert [row[1] for row in summary.values if row[0] == "Permits"] == [approx(ADDED)]


def test_no_term_may_pay_a_site_to_stand_idle(case, monkeypatch):
    monkeypatch.setitem(TERMS, "grant", Term(Text("Grant"), "#000000", lambda *_: Rates(opening={"disposal": -1e9})))
    with pytest.raises(ValueError, match="idle site"):
        build_network(case, case.default_scenario)
