"""A first plan from nothing.

One site seldom pays by itself, so sites are opened in hubs: a collection centre with those that its scrap would go on
to. Capacities are ignored, but for the number of hubs that they call for.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Mask
from ...formulation.network import Network
from ...tiers import PICKUP
from ..bounds import onward_costs
from ..budget import Budget
from ..tolerances import ROUNDING


def hub_start(network: Network, budget: Budget) -> list[str]:
    """The sites of the best hubs. They are added while they pay, and then swapped or closed while that pays."""
    if not (hubs := _hubs(network)):
        return []
    centres = network.tiers["collection"]
    fewest = max(tier.least_count for tier in network.tiers.values() if tier.most_tonnes)
    most = min(centres.limit, centres.usable.sum())
    chosen: list[int] = []
    cost = np.inf
    while len(chosen) < most and not (chosen and budget.is_spent):
        hub, new_cost = hubs.best_addition(chosen)
        if new_cost >= cost and len(chosen) >= fewest:
            break
        chosen, cost = [*chosen, hub], new_cost
    unchanged = 0
    while unchanged < len(chosen) and not budget.is_spent:
        others = chosen[1:]
        hub, new_cost = hubs.best_addition(others)
        if len(others) >= fewest and (without := hubs.cost(others)) < new_cost:
            chosen, cost, unchanged = others, without, 0
        elif new_cost < cost * (1 - ROUNDING):
            chosen, cost, unchanged = [*others, hub], new_cost, 1
        else:
            chosen, unchanged = [*others, chosen[0]], unchanged + 1
    return [network.site_ids[at] for hub in chosen for at in np.flatnonzero(hubs.members[hub])]


@dataclass(frozen=True)
class _Hubs:
    haulage: Floats  # hubs by zones: what the zone's whole scrap would cost that way
    members: Mask  # hubs by sites
    fixed_cost: Floats
    is_usable: Mask

    def cost(self, chosen: list[int]) -> float:
        return float(self.haulage[chosen].min(axis=0).sum() + self.fixed_cost @ self.members[chosen].any(axis=0))

    def best_addition(self, chosen: list[int]) -> tuple[int, float]:
        """The hub, and the cost with it."""
        haulage = np.minimum(self.haulage, self.haulage[chosen].min(axis=0, initial=np.inf)).sum(axis=1)
        costs = haulage + (self.members | self.members[chosen].any(axis=0)) @ self.fixed_cost
        costs[~self.is_usable] = costs[chosen] = np.inf
        return int(costs.argmin()), float(costs.min())


def _hubs(network: Network) -> _Hubs | None:
    onward, has_scrap = onward_costs(network), network.supply > 0
    haulage = (network.lane_cost[PICKUP][has_scrap] + onward["collection"]).T * network.supply[has_scrap]
    if not np.isfinite(haulage).any():
        return None
    fixed_cost = np.where(network.by_site("must_open"), 0, network.by_site("fixed_cost"))
    cut_off = 2 * haulage[np.isfinite(haulage)].max() + fixed_cost.sum()  # worth any hub that reaches the zone
    hubs = np.arange(len(haulage))
    members = np.eye(len(hubs), len(fixed_cost), dtype=bool)
    stop = {"collection": hubs}
    for a, b in (leg for leg in network.used_legs if leg != PICKUP):
        stop[b] = (network.lane_cost[a, b][stop[a]] + onward[b]).argmin(axis=1)
        members[hubs, network.spans[b].start + stop[b]] = True
    return _Hubs(np.minimum(haulage, cut_off, order="C"), members, fixed_cost, network.tiers["collection"].usable)
