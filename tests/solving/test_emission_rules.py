"""The shortcuts for an emission cap and for the least emissions, against the printed equations."""

import random

import pytest

from model import solve
from model.formulation.network import build_network
from model.solving import optimiser, tuning
from model.solving.budget import Budget
from model.solving.cleanest import as_clean, cleanest
from model.solving.heuristic.search import Search
from model.tiers import TIERS
from tests.support.audit import assert_valid
from tests.support.cases import case_of
from tests.support.peers import solve_printed


def open_case(seed):
    """No capacities, and places on a small grid, so that routes and sitings often tie."""
    draw = random.Random(seed)

    def place():
        return f"{draw.randint(0, 1)},{draw.randint(10, 13)}"

    zones = "".join(f"Z{at},{place()},{draw.choice([0, 100, 100, 700])}\n" for at in range(6))
    sites = "".join(f"{t}{at},{t},{place()},{draw.randint(1, 30) * 1000},0\n" for t in TIERS for at in range(4))
    tables = {
        "zones": f"id,lat,lon,scrap_t\nZ,{place()},50\n{zones}",
        "sites": f"id,tier,lat,lon,fixed_cost,unit_cost\n{sites}",
    }
    return case_of(tables), draw


def least_total(network):
    return solve_printed("highs", network, time_limit=60, gap=1e-9).total


@pytest.mark.parametrize("by_lagrangian", [False, True])
def test_the_cheapest_of_the_cleanest_is_that_under_a_cap(monkeypatch, by_lagrangian):
    monkeypatch.setattr(optimiser, "suits_lagrangian", lambda network: by_lagrangian)
    monkeypatch.setattr(tuning, "FEW_SITES", 0)
    shortened = 0
    for seed in range(12):
        case, draw = open_case(seed)
        limits = {f"max_{tier}": draw.randint(1, 3) for tier in draw.sample(TIERS, seed % 3)}
        plan = solve(case, objective="emissions", carbon_price=0, **limits)
        network = build_network(case, plan.scenario)
        capped = network.changed({"objective": "cost", "emission_cap": plan.emissions_t * (1 + 1e-8)})
        assert (plan.status, plan.total) == ("optimal", pytest.approx(least_total(capped), abs=0.5)), seed
        assert_valid(case, plan)
        shortened += as_clean(network, cleanest(network, Budget.of(60))).has_closed_lanes
    assert shortened >= 6


def test_no_price_gives_a_bound_above_the_best_plan_under_the_cap():
    raised = 0
    for seed in range(12):
        case, draw = open_case(seed)
        cheapest, least = solve(case, carbon_price=0), solve(case, objective="emissions").emissions_t
        cap = least * (1 + 1e-6) + draw.uniform(0.1, 0.9) * (cheapest.emissions_t - least)
        network = build_network(case, cheapest.scenario.changed({"emission_cap": cap}))
        best = least_total(network) - network.unavoidable_cost
        bound = max(optimiser._by_cap_pricing(search := Search(network), Budget.of(60)))
        assert bound <= best * (1 + 1e-7) <= search.cost * (1 + 2e-7), seed
        raised += bound > 1.001 * cheapest.siting_cost
    assert raised >= 4
