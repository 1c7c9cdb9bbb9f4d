"""A lower bound that needs no solver."""

import numpy as np

from ..formulation.network import Network
from ..formulation.plan import OPTIMAL_GAP
from ..places.geography import Floats
from ..tiers import ZONE

ROUNDING = 1e-9  # taken off a bound, as a share of it, for the error of adding up in floating point


def is_proof(bound: float, cost: float) -> bool:
    """With room to spare, so that the plan is still proven once it is priced."""
    return cost < np.inf and bound >= cost * (1 - OPTIMAL_GAP / 4)


def onward_costs(network: Network) -> dict[str, Floats]:
    """The least that a tonne at each zone or site costs from there on, were every usable site open and empty.

    A zone's tonne is one that is collected. Infinite where closed lanes leave no route.
    """
    onward = {name: np.where(tier.usable, tier.extra_unit_cost, np.inf) for name, tier in network.tiers.items()}
    onward[ZONE] = np.zeros(len(network.zone_ids))
    for a, b in reversed(network.used_legs):
        onward[a] += (1 if a == ZONE else network.share[a, b]) * (network.lane_cost[a, b] + onward[b]).min(axis=1)
    return onward


def simple_bound(network: Network) -> float:
    """The cheapest sites that each tier needs, and every tonne on its cheapest route."""
    fixed = sum(np.sort(tier.fixed_cost[tier.usable])[: tier.least_count].sum() for tier in network.tiers.values())
    has_scrap = network.supply > 0
    return float(fixed + network.supply[has_scrap] @ onward_costs(network)[ZONE][has_scrap]) * (1 - ROUNDING)
