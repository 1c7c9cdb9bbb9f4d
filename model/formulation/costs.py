"""The cost terms of a plan. The search minimises the same figures: `lane_cost` is the sum of `lane_terms`."""

from collections.abc import Mapping

from ..places.geography import Floats
from ..tiers import Leg
from .network import Mask, Network

COST_TERMS = ("fixed", "removal", "transport", "processing", "carbon")


def inflows(network: Network, flows: Mapping[Leg, Floats]) -> dict[str, Floats]:
    """Tonnes into each site. `flows` are tonnes, senders by receivers."""
    return {
        name: sum((flow.sum(axis=0) for leg, flow in flows.items() if leg[1] == name), 0 * tier.fixed_cost)
        for name, tier in network.tiers.items()
    }


def cost_terms(
    network: Network, is_open: Mapping[str, Mask], flows: Mapping[Leg, Floats]
) -> tuple[dict[str, float], float]:
    """Each term, and the part of their sum that siting can change."""
    costs = dict.fromkeys(COST_TERMS, 0.0)
    for leg, flow in flows.items():
        for term, per_tonne in network.lane_terms(leg).items():
            costs[term] += float((flow * per_tonne).sum())
    dearer_processing = 0.0
    for (name, tier), inflow in zip(network.tiers.items(), inflows(network, flows).values(), strict=True):
        costs["fixed"] += float(tier.fixed_cost[is_open[name]].sum())
        dearer_processing += float(tier.extra_unit_cost @ inflow)
    siting_cost = sum(costs.values()) + dearer_processing
    return costs | {"removal": network.removal, "processing": network.least_processing + dearer_processing}, siting_cost
