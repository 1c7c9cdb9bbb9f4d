"""The least that haulage can emit, and the plans that reach it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, product

import numpy as np

from ..formulation.network import Network
from ..formulation.plan import OPTIMAL_GAP
from ..tiers import LEGS
from .bounds import onward_costs, simple_bound
from .budget import Budget
from .heuristic.search import Search
from .heuristic.siting import Choices
from .optimiser import optimise
from .tolerances import CLEANEST_SLACK, ROUNDING

_MOST_TRIED = 2**10  # sets of sites


@dataclass(frozen=True)
class Cleanest:
    sites: list[str]
    emissions_t: float
    bound: float
    unsettled: Sequence[Choices]  # see Attempt

    @property
    def is_proven(self) -> bool:
        return self.emissions_t * (1 - OPTIMAL_GAP) <= self.bound <= self.emissions_t


def cleanest(network: Network, budget: Budget) -> Cleanest | None:
    """The plan that emits least, whatever the cap. None if no plan was found."""
    attempt = optimise(network.emissions_alone(), [], budget)
    if (best := attempt.incumbent) is None:
        return None
    sites = [site for sites in best.open.values() for site in sites]
    return Cleanest(sites, best.siting_cost, attempt.bound, attempt.unsettled)


def as_clean(network: Network, least: Cleanest) -> Network:
    """The network of the plans that emit no more than this one. A cap says so, but is hard to prove a cost under."""
    return _on_shortest_routes(network, least) or replace(
        network, emission_cap=least.emissions_t * (1 + CLEANEST_SLACK)
    )


def _on_shortest_routes(network: Network, least: Cleanest) -> Network | None:
    """Where no site has limits, such plans use only the shortest routes among the sites that any of them opens."""
    if network.may_leave or not network.by_site("is_unlimited").all() or not (sites := _tied_sites(network, least)):
        return None
    tiers = {name: replace(tier, may_open=np.isin(tier.ids, list(sites))) for name, tier in network.tiers.items()}
    emitting = (narrowed := replace(network, tiers=tiers)).emissions_alone()
    if simple_bound(emitting) < least.emissions_t * (1 - 2 * ROUNDING):
        return None  # the ties are not one network: together they would emit less
    onward, slack = onward_costs(emitting), CLEANEST_SLACK * least.emissions_t / len(LEGS) / (network.supply.sum() or 1)
    ways = {(a, b): emitting.lane_cost[a, b] + onward[b] for a, b in LEGS}
    return narrowed.with_lanes_for_cap(
        {leg: way <= way.min(axis=1, keepdims=True) + slack for leg, way in ways.items()}
    )


def _tied_sites(network: Network, least: Cleanest) -> set[str]:
    """Those open in any plan as clean. Empty if there are too many plans to try."""
    if sum(2 ** len(choices.free) for choices in least.unsettled) > _MOST_TRIED:
        return set()
    search, tied = Search(network.emissions_alone()), set()
    for choices in least.unsettled:
        for opening in product((False, True), repeat=len(choices.free)):
            routing = search.evaluate_sites(sites := [*choices.opened, *compress(choices.free, opening)])
            if routing and not routing.penalty and routing.cost <= least.emissions_t * (1 + CLEANEST_SLACK):
                tied.update(sites)
    return tied
