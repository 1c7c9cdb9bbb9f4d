"""Constraints that every plan of the paper's model obeys, but its linear relaxation does not.

They leave the optimum as it is, and shorten its proof from minutes to about a second.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.core as pyo

from ...formulation.equations import Model, build_model
from ...formulation.network import Network
from ...tiers import LEGS, ZONE

_FEWEST_LINKS = 4


def tightened_model(network: Network, sites_may_idle: bool) -> Model:
    """The equations with these constraints, with capacities lowered to what can arrive, and unusable sites closed.

    Among many years a site with no minimum may be open and idle, and so need no way on. In one, only a forced one.
    """
    tiers = {
        name: replace(tier, max_t=tier.capacity, min_t=np.minimum(tier.min_t, tier.capacity), may_open=tier.usable)
        for name, tier in network.tiers.items()
    }
    m = build_model(replace(network, tiers=tiers))
    has = dict(zip([*network.zone_ids, *network.site_ids], [*network.scrap, *network.by_site("capacity")], strict=True))
    tier_of = {place: name for name in (ZONE, *tiers) for place in network.ids(name)}

    @m.Constraint(m.tiers)
    def enough_sites(m: Model, tier: str) -> Any:
        """A tier's least tonnage takes a whole number of sites to hold."""
        return sum(m.is_open[site] for site in m.component(tier)) >= network.tiers[tier].least_count

    @m.Constraint(_cheapest_lanes(network))
    def lane_link(m: Model, sender: str, receiver: str) -> Any:
        """A site that is a tenth open may take only a tenth of what any one sender has."""
        most = min(network.share[tier_of[sender], tier_of[receiver]] * has[sender], has[receiver])
        return m.flow[sender, receiver] <= float(most) * m.is_open[receiver]

    reach = _reach(network)

    @m.Constraint(list(reach))
    def way_on(m: Model, sender: str, tier: str) -> Any:
        """However little a sender has, some site that it can reach is open."""
        is_site = sender in m.sites
        may_idle = is_site and (sites_may_idle or m.must_open[sender]) and not m.min_t[sender]
        if may_idle or not network.share[tier_of[sender], tier] * has[sender]:
            return pyo.Constraint.Skip
        return sum(m.is_open[site] for site in reach[sender, tier]) >= (m.is_open[sender] if is_site else 1)

    return m


def _reach(network: Network) -> dict[tuple[str, str], list[str]]:
    """For each sender with some of its lanes to a tier closed, the sites that it still reaches."""
    return {
        (sender, b): [site for site, is_closed in zip(network.ids(b), closed, strict=True) if not is_closed]
        for a, b in LEGS
        for sender, closed in zip(network.ids(a), network.closed[a, b], strict=True)
        if closed.any() and not closed.all()
    }


def _cheapest_lanes(network: Network) -> list[tuple[str, str]]:
    """Each sender's cheapest few. Links on all lanes would slow the solver more than they help it."""
    lanes = []
    for leg in LEGS:
        senders, receivers = network.ids(leg[0]), network.ids(leg[1])
        count = max(_FEWEST_LINKS, len(receivers) // 5)
        for sender, cheapest in zip(senders, np.argsort(network.lane_cost[leg], kind="stable")[:, :count], strict=True):
            lanes += [(sender, receivers[at]) for at in cheapest]
    return lanes
