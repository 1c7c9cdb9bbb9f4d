"""Landfills that cost nothing to open and have no limits leave nothing to choose: each sender takes its cheapest.

So the solvers see them as one site, whose lanes cost what that cheapest one does. A plan has the same siting cost in
both networks.
"""

from dataclasses import replace
from math import inf

import numpy as np

from ..arrays import Floats
from ..tiers import REJECTS, RESIDUE, Leg
from .network import Network
from .tier import Tier

ONE_LANDFILL = " cheapest landfill"  # no id of a case starts with a space
LANDFILL_LEGS = (REJECTS, RESIDUE)


def has_free_landfills(network: Network) -> bool:
    """Under an emission cap a dearer one may be needed. The search for the cleanest plan must know each by name."""
    tier, ids = network.to_build("disposal"), network.case.ids
    is_free = tier.is_unlimited & (tier.fixed_cost == 0)
    return bool(
        "fixed" in network.terms
        and network.emission_cap == inf
        and tier.may_open.sum() > 1
        and is_free[tier.may_open].all()
        and tier.limit >= tier.may_open.sum()
        and not any(network.closed[leg][: len(ids[leg[0]]), : len(tier.ids)].any() for leg in LANDFILL_LEGS)
    )


def with_one_landfill(network: Network) -> Network:
    """The network must have free landfills."""
    tier, km, closed, lane_cost = (
        network.tiers["disposal"],
        dict(network.km),
        dict(network.closed),
        dict(network.lane_cost),
    )
    for leg in LANDFILL_LEGS:
        costs = _costs(network, leg)
        lane_cost[leg] = costs.min(axis=1, keepdims=True)
        km[leg] = np.take_along_axis(km[leg], costs.argmin(axis=1, keepdims=True), axis=1)
        closed[leg] = np.isinf(lane_cost[leg])
    nothing, yes = np.zeros(1), np.ones(1, dtype=bool)
    one = Tier(
        [ONE_LANDFILL], nothing, nothing, nothing, nothing + inf, yes, yes, inf, tier.least_tonnes, tier.most_tonnes
    )
    return replace(
        network, tiers={**network.tiers, "disposal": one}, km=km, closed=closed, lane_cost=lane_cost, terms={}
    )


def to_each_landfill(network: Network, leg: Leg, tonnes: Floats) -> Floats:
    """The flows, when each sender takes these tonnes to its cheapest."""
    flows = np.zeros(network.km[leg].shape)
    flows[np.arange(len(flows)), _costs(network, leg).argmin(axis=1)] = tonnes
    return flows


def _costs(network: Network, leg: Leg) -> Floats:
    tier = network.tiers["disposal"]
    return network.lane_cost[leg] + np.where(tier.may_open, tier.extra_unit_cost, inf)
