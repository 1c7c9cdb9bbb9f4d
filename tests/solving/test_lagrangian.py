"""The Lagrangian bound and the sites that it drops, against the printed equations."""

from itertools import product
from unittest.mock import patch

import numpy as np
import pytest

from model import load_case, solve
from model.formulation.network import build_network
from model.solving import optimiser, tuning
from model.solving.budget import Budget
from model.solving.heuristic.search import Search
from model.solving.heuristic.starts import first_sites
from model.solving.lagrangian import lane_links
from model.solving.lagrangian.reduction import Reduction
from model.solving.lagrangian.relaxation import Relaxation
from model.solving.lagrangian.routes import SENDER, cheapest_routes, route_costs, unpriced_routes
from model.solving.lagrangian.volume import Ascent
from tests.support.audit import assert_valid
from tests.support.cases import random_case, random_settings
from tests.support.oracle import assert_matches_printed
from tests.support.paths import REFERENCE
from tests.support.peers import solve_printed


def random_network(seed):
    case = random_case(seed, most_zones=9, most_sites=7, closed_share=0.7 * (seed % 3 == 0))
    return build_network(case, case.scenario(random_settings(case, seed, strictness=0.1)))


def least_siting_cost(network):
    total = solve_printed("highs", network, time_limit=60, gap=1e-9).total
    return None if total is None else total - network.unavoidable_cost


@pytest.mark.parametrize("seed", range(20))
def test_pruned_routes_are_the_cheapest_of_all(seed):
    random = np.random.default_rng(seed)
    zones, centres, plants, makers, dumps = random.integers(1, 5, 5)
    shapes = [(zones, centres), (centres, plants), (centres, dumps), (plants, makers), (plants, dumps)]
    lanes = [random.integers(0, 9, shape).astype(float) for shape in shapes]
    tolls = [random.integers(0, 9, (zones, end)) * (random.random((zones, end)) < 0.5) * 1.0 for _, end in shapes]
    found = route_costs(lanes, tolls, cheapest_routes(lanes, tolls, unpriced_routes(lanes)))
    for zone in range(zones):
        assert found[zone] == min(
            sum(
                lanes[leg][zone if sender is None else stops[sender], stops[leg]] + tolls[leg][zone, stops[leg]]
                for leg, sender in enumerate(SENDER)
            )
            for stops in product(*(range(end) for _, end in shapes))
        )


def test_the_bound_holds_and_the_sites_left_hold_a_best_plan(monkeypatch):
    checked = linked = dropped = closed_the_gap = 0
    for seed in range(70):
        monkeypatch.setattr(lane_links, "is_nearly_uncapacitated", lambda network, seed=seed: seed % 2)
        network = random_network(seed)
        search = Search(network)
        search.offer([()], Budget.of(60))  # a poor plan, so that the reduction cannot lean on a good one
        if not search.incumbent or not network.supply.any() or not search.cost:
            continue
        best = least_siting_cost(network)
        slack = 1e-7 * best + 1e-4
        reduction = Reduction(search)
        reduction.raise_bound(Budget.of(60))
        assert reduction.bound <= best + slack, seed
        assert least_siting_cost(reduction.network) == pytest.approx(best, abs=slack), seed
        reduction.branch(Budget.of(0.1))
        assert reduction.bound <= best + slack, seed

        relaxation = Relaxation(reduction.network)
        paces = relaxation.scaling()
        any_prices = np.random.default_rng(seed).exponential(best / network.supply.sum(), len(paces)) * (paces > 0)
        assert relaxation.solve(any_prices).bound <= best + slack, seed

        checked += 1
        linked += bool(relaxation.linked_ends)
        dropped += reduction.network.is_free.sum() < network.is_free.sum()
        closed_the_gap += reduction.bound > 0.99 * best
    assert checked > 20 and linked > 3 and dropped > checked / 2 and closed_the_gap > checked / 2


def test_the_lane_links_raise_the_bound_and_leave_it_true(shandong):
    plan = solve(shandong, collection_rate=0.8)
    network = build_network(shandong, plan.scenario)
    bounds = []
    for ends in ([], lane_links.ends_to_link(network)):
        with patch("model.solving.lagrangian.relaxation.ends_to_link", return_value=ends):
            ascent = Ascent(network)
        for _ in range(300):
            ascent.iterate(plan.siting_cost)
        bounds.append(ascent.best.bound / plan.siting_cost)
    assert bounds[0] + 0.02 < bounds[1] <= 1


@pytest.mark.parametrize("seed", range(100, 150))
def test_whole_solves_by_the_lagrangian_equal_the_printed_model(seed, monkeypatch):
    monkeypatch.setattr(optimiser, "suits_lagrangian", lambda network: True)
    monkeypatch.setattr(tuning, "FEW_SITES", 40 * (seed % 2))
    monkeypatch.setattr(lane_links, "is_nearly_uncapacitated", lambda network: seed % 4 < 2)
    network = random_network(seed)
    assert_matches_printed(network, result := solve(network.case, network.scenario))
    if result.status == "optimal" and result.emissions_t and seed % 2:
        cleanest = solve(network.case, network.scenario, objective="emissions")
        tighter = network.changed({"emission_cap": cleanest.emissions_t * 0.999})
        assert cleanest.status == "optimal" and solve_printed("highs", tighter, time_limit=60).total is None


def test_with_no_haulage_allowed_each_place_with_scrap_has_its_own_sites():
    case = load_case("china")
    plan, capped = solve(case, objective="emissions"), solve(case, emission_cap=0)
    assert (plan.status, capped.status, plan.emissions_t, capped.total) == ("optimal", "optimal", 0, plan.total)
    assert len(plan.sites) == 4 * (build_network(case, plan.scenario).scrap > 0).sum()
    assert_valid(case, plan)


def test_the_first_sites_under_a_cap_obey_it_without_opening_everything():
    case = load_case("china")
    free = solve(case, carbon_price=0)
    network = build_network(case, free.scenario.changed({"emission_cap": free.emissions_t / 2}))
    search = Search(network)
    search.offer(first_sites(network, Budget.of(60)), Budget.of(60))
    assert free.siting_cost < search.cost < 0.9 * solve(case, free.scenario, objective="emissions").siting_cost


@pytest.mark.parametrize(
    ("source", "total"),
    [
        ("china", 25_217_920_368),
        pytest.param(REFERENCE / "counties-open", 2_946_953_927, id="counties-open", marks=pytest.mark.thorough),
        pytest.param(REFERENCE / "us-200", 2_730_014_733, id="us-200", marks=pytest.mark.thorough),
    ],
)
def test_real_regions_are_proven(source, total):
    case = load_case(source)
    plan = solve(case, time_limit=300)
    assert (plan.status, plan.total) == ("optimal", pytest.approx(total, abs=2))
    assert_valid(case, plan)
