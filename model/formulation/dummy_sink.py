"""Chosen collection as a network of known tonnage with a dummy sink, which is what every shortcut needs.

Each tier gains a last site that is free and always open. These four are joined to each other and to nothing else, so a
tonne that enters them is one left uncollected, and its zone's lane has the price of that. Their capacities are what the
target allows to be left. A plan has the same siting cost in both networks.
"""

from dataclasses import replace

import numpy as np

from ..tiers import LEGS, PICKUP, TIERS
from .network import Network
from .tier import Tier

SINK_IDS = {tier: f" left at {tier}" for tier in TIERS}  # no id of a case starts with a space


def with_dummy_sink(network: Network) -> Network:
    """The network itself, if its tonnage is known already."""
    if not network.may_leave:
        return network
    km, closed, lane_cost = {}, {}, {}
    for leg in LEGS:
        widths = ((0, int(leg != PICKUP)), (0, 1))
        km[leg] = np.pad(network.km[leg], widths)
        lane_cost[leg] = np.pad(network.lane_cost[leg], widths, constant_values=np.inf)
        if leg == PICKUP:
            lane_cost[leg][:, -1] = network.leaving_cost
        else:
            lane_cost[leg][-1, -1] = 0
        closed[leg] = np.isinf(lane_cost[leg])
    tiers = {name: _with_site(tier, SINK_IDS[name]) for name, tier in network.tiers.items()}
    return replace(
        network, tiers=tiers, km=km, closed=closed, lane_cost=lane_cost, terms={}, may_leave=False, has_dummy_sink=True
    )


def _with_site(tier: Tier, site: str) -> Tier:
    return Tier(
        ids=[*tier.ids, site],
        fixed_cost=np.append(tier.fixed_cost, 0),
        extra_unit_cost=np.append(tier.extra_unit_cost, 0),
        min_t=np.append(tier.min_t, 0),
        max_t=np.append(tier.max_t, tier.most_tonnes - tier.least_tonnes),
        must_open=np.append(tier.must_open, True),
        may_open=np.append(tier.may_open, True),
        limit=tier.limit + 1,
        least_tonnes=tier.most_tonnes,
        most_tonnes=tier.most_tonnes,
    )
