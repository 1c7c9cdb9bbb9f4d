"""A first plan from nothing. One site seldom pays by itself, so they are opened in hubs: a collection centre with the
sites that its scrap would go on to."""

import numpy as np

from ...formulation.network import Network
from ...places.geography import Floats
from ...tiers import LEGS
from ..bounds import onward_costs


def hub_start(network: Network) -> list[str]:
    """Sites in order of merit. Hubs are added while they pay, or while the collection centres are too few."""
    centres, has_scrap = network.tiers["collection"], network.supply > 0
    onward = onward_costs(network)
    supply = network.supply[has_scrap]
    via = network.lane_cost[LEGS[0]][has_scrap] + onward["collection"]  # zones by hubs
    if not np.isfinite(via).any():
        return []
    via = np.minimum(via, 2 * via[np.isfinite(via)].max() + network.by_site("fixed_cost").sum() / supply.sum())
    members = _members(network, onward)
    unpaid = np.where(network.by_site("must_open"), 0, network.by_site("fixed_cost"))
    is_spare = np.isfinite(onward["collection"])
    current = np.full(len(supply), np.inf)
    chosen: list[int] = []
    while is_spare.any() and len(chosen) < centres.limit:
        haulage = supply @ np.minimum(via, current[:, None])
        hub = int(np.where(is_spare, haulage + members @ unpaid, np.inf).argmin())
        if haulage[hub] + members[hub] @ unpaid >= supply @ current and len(chosen) >= centres.least_count:
            break
        chosen.append(hub)
        current, is_spare[hub] = np.minimum(current, via[:, hub]), False
        unpaid[members[hub] > 0] = 0
    return [network.site_ids[at] for hub in chosen for at in np.flatnonzero(members[hub])]


def _members(network: Network, onward: dict[str, Floats]) -> Floats:
    """Hubs by sites: 1 where the site is on the hub's cheapest way on."""
    hubs = np.arange(len(network.ids("collection")))
    members = np.zeros((len(hubs), len(network.site_ids)))
    members[hubs, hubs] = 1
    at = {"collection": hubs}
    for a, b in network.used_legs[1:]:
        at[b] = (network.lane_cost[a, b][at[a]] + onward[b]).argmin(axis=1)
        members[hubs, network.spans[b].start + at[b]] = 1
    return members
