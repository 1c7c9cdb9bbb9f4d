"""Cheapest routes with no limit at any site, and the lower bound that they give with no solver."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Positions
from ..formulation.dummy_sink import with_dummy_sink
from ..formulation.network import Network
from ..formulation.shares import tier_tonnes
from ..tiers import PICKUP, ZONE, Leg
from .tolerances import ROUNDING


def cheapest_ways(
    network: Network, places: Mapping[str, Positions] | None = None
) -> tuple[dict[str, Floats], dict[Leg, Positions]]:
    """The least that a tonne at each place costs from there on, and each sender's receiver on each leg.

    Among `places`, or else all usable sites. A zone's tonne is one that is collected. Infinite where there is no route.
    """
    onward = {name: np.where(tier.usable, tier.extra_unit_cost, np.inf) for name, tier in network.tiers.items()}
    if places:
        onward = {name: tier.extra_unit_cost[places[name]] for name, tier in network.tiers.items()}
    onward[ZONE], receivers = np.zeros(len(network.zone_ids)), {}
    for a, b in reversed(network.used_legs):
        ways = (network.lane_cost[a, b][places[a][:, None], places[b]] if places else network.lane_cost[a, b]) + onward[
            b
        ]
        receivers[a, b] = ways.argmin(axis=1)
        onward[a] += (1 if a == ZONE else network.share[a, b]) * ways.min(axis=1)
    return onward, receivers


def onward_costs(network: Network) -> dict[str, Floats]:
    return cheapest_ways(network)[0]


def simple_bound(network: Network) -> float:
    """A bound on what siting can change: the cheapest sites that each tier needs, and the cheapest routes."""
    network = with_dummy_sink(network)
    fixed = sum(np.sort(tier.fixed_cost[tier.usable])[: tier.least_count].sum() for tier in network.tiers.values())
    has_scrap = network.supply > 0
    return float(fixed + network.supply[has_scrap] @ onward_costs(network)[ZONE][has_scrap]) * (1 - ROUNDING)


def with_useful_tonnes(network: Network) -> Network:
    """Beyond its target, a best plan collects only in zones where a tonne can cost less than leaving it.

    Without this, the relaxation meets a target of 85% with 85% of a plant. A site's minimum could call for more.
    """
    if not network.has_dummy_sink or network.by_site("min_t").any():
        return network
    ways, centres = network.lane_cost[PICKUP] + onward_costs(network)["collection"], network.tiers["collection"]
    may_pay = ways[:, :-1].min(axis=1, initial=np.inf) < ways[:, -1]
    collected = max(centres.most_tonnes - centres.max_t[-1], network.supply[may_pay].sum()) + centres.tolerance
    useful = tier_tonnes(collected, network.share)
    return replace(
        network, tiers={name: replace(tier, useful_tonnes=useful[name]) for name, tier in network.tiers.items()}
    )
