"""A first plan from nothing.

One site seldom pays by itself, so sites are opened in hubs: a collection centre with those that its scrap would go on
to. Capacities are ignored, but for the number of hubs that they call for.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Mask
from ...formulation.network import Network
from ...tiers import PICKUP, REJECTS, RESIDUE, TO_DISMANTLING, TO_REMANUFACTURING, Leg
from ..bounds import onward_costs
from ..budget import Budget
from ..tolerances import ROUNDING

_MOST_PLANTS = 2_000  # where many lanes cost the same, every pair would be one


def hub_start(network: Network, budget: Budget) -> list[str]:
    """The sites of the best hubs."""
    if not (hubs := _hubs(network)):
        return []
    centres = network.tiers["collection"]
    fewest = max(tier.least_count for tier in network.tiers.values() if tier.most_tonnes)
    chosen = _choose(hubs, fewest, min(centres.limit, centres.usable.sum()), budget)
    return [network.site_ids[at] for hub in chosen for at in np.flatnonzero(hubs.members[hub])]


def plants_first_start(network: Network, budget: Budget) -> list[str]:
    """Where one plant serves many collection centres: the best plants, and then the best hubs that feed them."""
    if TO_REMANUFACTURING not in network.used_legs or not (plants := _plants(network)):
        return []
    most = min(plants.is_usable.sum(), *(network.tiers[name].limit for name in TO_REMANUFACTURING))
    is_chosen = np.asarray(plants.members[_choose(plants, 1, most, budget.part(0.5))].any(axis=0))
    tiers = dict(network.tiers)
    for name in TO_REMANUFACTURING:
        tier, is_open = tiers[name], is_chosen[network.spans[name]]
        is_open |= tier.must_open & tier.may_open
        tiers[name] = replace(tier, must_open=is_open, may_open=is_open, least_tonnes=0.0)
    return hub_start(replace(network, tiers=tiers), budget)


def _choose(hubs: "_Hubs", fewest: int, most: float, budget: Budget) -> list[int]:
    """They are added while they pay, and then swapped or closed while that pays."""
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
    return chosen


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
    hubs = np.arange(len(haulage))
    members = np.eye(len(hubs), len(network.site_ids), dtype=bool)
    stop = {"collection": hubs}
    for a, b in (leg for leg in network.used_legs if leg != PICKUP):
        stop[b] = (network.lane_cost[a, b][stop[a]] + onward[b]).argmin(axis=1)
        members[hubs, network.spans[b].start + stop[b]] = True
    return _priced(network, haulage, members, network.tiers["collection"].usable)


def _plants(network: Network) -> _Hubs | None:
    """Pairs of a dismantling and a remanufacturing site, one the other's nearest, as if every centre were open."""
    onward, has_scrap = onward_costs(network), network.supply > 0
    share, lanes, tiers = network.share, network.lane_cost, network.tiers

    def cheapest(leg: Leg) -> Floats:
        return (
            share[leg] * (lanes[leg] + onward[leg[1]]).min(axis=1)
            if leg in network.used_legs
            else np.zeros(len(lanes[leg]))
        )

    between = np.where(
        tiers["dismantling"].usable[:, None] & tiers["remanufacturing"].usable, lanes[TO_REMANUFACTURING], np.inf
    )
    is_nearest = (between == between.min(axis=0)) | (between == between.min(axis=1, keepdims=True))
    first, second = (ends[:_MOST_PLANTS] for ends in np.nonzero(is_nearest & np.isfinite(between)))
    at_plant = tiers["dismantling"].extra_unit_cost[first] + cheapest(RESIDUE)[first]
    at_plant += share[TO_REMANUFACTURING] * (between[first, second] + onward["remanufacturing"][second])
    centres = tiers["collection"]
    pickup = lanes[PICKUP][has_scrap] + np.where(centres.usable, centres.extra_unit_cost + cheapest(REJECTS), np.inf)
    to_dismantling = np.full((len(pickup), len(between)), np.inf)
    for centre in np.flatnonzero(centres.usable):
        np.minimum(
            to_dismantling,
            pickup[:, centre, None] + share[TO_DISMANTLING] * lanes[TO_DISMANTLING][centre],
            out=to_dismantling,
        )
    haulage = (to_dismantling[:, first] + share[TO_DISMANTLING] * at_plant).T * network.supply[has_scrap]
    members = np.zeros((len(first), len(network.site_ids)), dtype=bool)
    for name, sites in zip(TO_REMANUFACTURING, (first, second), strict=True):
        members[np.arange(len(sites)), network.spans[name].start + sites] = True
    return _priced(network, haulage, members, np.ones(len(first), dtype=bool))


def _priced(network: Network, haulage: Floats, members: Mask, is_usable: Mask) -> _Hubs | None:
    if not np.isfinite(haulage).any():
        return None
    fixed_cost = np.where(network.by_site("must_open"), 0, network.by_site("fixed_cost"))
    cut_off = 2 * haulage[np.isfinite(haulage)].max() + fixed_cost.sum()  # worth any hub that reaches the zone
    return _Hubs(np.minimum(haulage, cut_off, order="C"), members, fixed_cost, is_usable)
