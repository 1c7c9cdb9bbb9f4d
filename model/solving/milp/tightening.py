"""Constraints that every plan of the paper's model obeys, but its linear relaxation does not.

They leave the optimum as it is, and shorten its proof from minutes to about a second.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ...formulation.equations import Model
from ...formulation.network import Network
from ...tiers import LEGS, ZONE

_FEWEST_LINKS = 4


def tighten(m: Model, network: Network) -> None:
    """Adds the constraints. `update_tightening` gives them their figures."""
    m.linked_lanes = pyo.Set(dimen=2, initialize=_cheapest_lanes(network))
    m.lane_most = pyo.Param(m.linked_lanes, initialize=0.0, mutable=True, within=pyo.Any)
    m.least_count = pyo.Param(m.tiers, initialize=0.0, mutable=True, within=pyo.Any)

    @m.Constraint(m.tiers)
    def enough_sites(m: Model, tier: str) -> Any:
        """A tier's least tonnage takes a whole number of sites to hold."""
        return sum(m.is_open[site] for site in m.component(tier)) >= m.least_count[tier]

    @m.Constraint(m.linked_lanes)
    def lane_link(m: Model, sender: str, receiver: str) -> Any:
        """A site that is a tenth open may take only a tenth of what any one sender has."""
        return m.flow[sender, receiver] <= m.lane_most[sender, receiver] * m.is_open[receiver]

    reach = _reach(network)
    m.cut_senders = pyo.Set(dimen=2, initialize=list(reach))
    m.sends = pyo.Param(m.cut_senders, initialize=0.0, mutable=True, within=pyo.Any)

    @m.Constraint(m.cut_senders)
    def way_on(m: Model, sender: str, tier: str) -> Any:
        """However little a sender has, some site that it can reach is open."""
        is_sending = m.is_open[sender] if sender in m.sites else 1
        return sum(m.is_open[site] for site in reach[sender, tier]) >= m.sends[sender, tier] * is_sending


def update_tightening(m: Model, network: Network, sites_may_idle: bool) -> None:
    """Call it after `update_model`: it also lowers the capacities to what can arrive, and closes unusable sites.

    Among many years a site with no minimum may be open and idle, and so need no way on. In one, only a forced one.
    """
    has = dict(zip(network.zone_ids, network.scrap.tolist(), strict=True))
    tier_of = dict.fromkeys(network.zone_ids, ZONE)
    for name, tier in network.tiers.items():
        m.least_count[name] = tier.least_count
        has.update(zip(tier.ids, tier.capacity.tolist(), strict=True))
        tier_of.update(dict.fromkeys(tier.ids, name))
        for site, usable in zip(tier.ids, tier.usable, strict=True):
            m.max_t[site] = has[site]
            m.min_t[site] = min(m.min_t[site].value, has[site])
            m.may_open[site] = float(usable)
    for (sender, receiver), most in m.lane_most.items():
        most.value = min(network.share[tier_of[sender], tier_of[receiver]] * has[sender], has[receiver])
    for (sender, name), sends in m.sends.items():
        may_idle = sender in m.sites and (sites_may_idle or m.must_open[sender].value) and not m.min_t[sender].value
        sends.value = float(network.share[tier_of[sender], name] * has[sender] > 0 and not may_idle)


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
