"""The equations of Wu et al. 2022, numbered as in the paper, in tonnes and money.

A variable whose doc is "tonnes" is scaled for the solver.
"""

from itertools import product
from typing import Any

import numpy as np
import pyomo.core as pyo

from ..tiers import LEGS, TIERS
from .network import Network

Model = Any  # Pyomo's components are made at run time, so they have no static types


def build_model(network: Network) -> Model:
    m = pyo.ConcreteModel("pvloop")
    add_year(m, network)
    m.objective = pyo.Objective(expr=m.total, sense=pyo.minimize)
    return m


def add_year(m: Model, network: Network) -> None:
    """One year's variables, rules and `total`, on a model or on one block of a model that has many."""
    m.zones = pyo.Set(initialize=network.zone_ids)
    for tier in TIERS:
        m.add_component(tier, pyo.Set(initialize=network.ids(tier)))
    m.tiers = pyo.Set(initialize=TIERS)
    m.sites = pyo.Set(initialize=[site for tier in TIERS for site in network.ids(tier)])
    m.lanes = pyo.Set(dimen=2, initialize=[lane for a, b in LEGS for lane in product(network.ids(a), network.ids(b))])
    senders = {
        site: [i for a, b in LEGS if b == tier for i in network.ids(a)] for tier in TIERS for site in network.ids(tier)
    }

    for name, (index, values) in _parameters(m, network).items():
        m.add_component(name, pyo.Param(*index, initialize=values, within=pyo.Any))

    m.is_open = pyo.Var(
        m.sites, within=pyo.Binary, bounds=lambda m, site: (m.must_open[site], m.may_open[site])
    )  # eq. 20
    m.flow = pyo.Var(m.lanes, within=pyo.NonNegativeReals, doc="tonnes")  # eq. 19
    for leg in LEGS:
        for i, j in zip(*np.nonzero(network.closed[leg]), strict=True):
            m.flow[network.ids(leg[0])[i], network.ids(leg[1])[j]].setub(0)
    m.inflow = pyo.Var(m.sites, within=pyo.NonNegativeReals, doc="tonnes")
    if network.may_leave:
        m.left = pyo.Var(m.zones, within=pyo.NonNegativeReals, doc="tonnes")
        m.target = pyo.Constraint(expr=sum(m.inflow[site] for site in m.collection) >= m.least_collected)

    def outflow(sender: str, receivers: Any) -> Any:
        return sum(m.flow[sender, receiver] for receiver in receivers)

    @m.Constraint(m.sites)
    def arrivals(m: Model, site: str) -> Any:
        return m.inflow[site] == sum(m.flow[sender, site] for sender in senders[site])

    m.tonne_km = pyo.Expression(expr=sum(m.km[lane] * m.flow[lane] for lane in m.lanes))
    m.emissions = pyo.Expression(expr=m.emissions_per_tonne_km * m.tonne_km)

    @m.Expression()
    def total(m: Model) -> Any:
        """The paper's two objectives, cost (eq. 5) and carbon (eq. 6), added. `terms.py` has each part (eq. 1-4)."""
        sites = sum(m.fixed_cost[site] * m.is_open[site] + m.unit_cost[site] * m.inflow[site] for site in m.sites)
        left = sum(m.leaving_cost[zone] * m.left[zone] for zone in m.zones) if network.may_leave else 0
        return m.unavoidable_cost + sites + left + sum(m.lane_cost[lane] * m.flow[lane] for lane in m.lanes)

    @m.Constraint(m.sites)
    def least_throughput(m: Model, site: str) -> Any:
        """An open site handles at least its minimum (eq. 7-10)."""
        return m.inflow[site] >= m.min_t[site] * m.is_open[site]

    @m.Constraint(m.sites)
    def capacity(m: Model, site: str) -> Any:
        """An open site handles at most its maximum, and a closed one nothing (eq. 7-10)."""
        return m.inflow[site] <= m.max_t[site] * m.is_open[site]

    @m.Constraint(m.zones)
    def collected_share(m: Model, zone: str) -> Any:
        """A share τ of each zone's scrap is collected (eq. 11), less what a chosen collection leaves."""
        return (
            outflow(zone, m.collection) + (m.left[zone] if network.may_leave else 0)
            == m.collection_rate * m.scrap[zone]
        )

    @m.Constraint(m.collection)
    def dismantling_share(m: Model, centre: str) -> Any:
        """A share α of what a centre collects goes on to dismantling (eq. 14)."""
        return outflow(centre, m.dismantling) == m.dismantling_rate * m.inflow[centre]

    @m.Constraint(m.collection)
    def collection_rejects(m: Model, centre: str) -> Any:
        """The rest goes to disposal (eq. 15), so nothing is lost (eq. 12)."""
        return outflow(centre, m.disposal) == (1 - m.dismantling_rate) * m.inflow[centre]

    @m.Constraint(m.dismantling)
    def remanufacturing_share(m: Model, centre: str) -> Any:
        """A share β of what a centre dismantles goes on to remanufacturing (eq. 16)."""
        return outflow(centre, m.remanufacturing) == m.remanufacturing_rate * m.inflow[centre]

    @m.Constraint(m.dismantling)
    def dismantling_rejects(m: Model, centre: str) -> Any:
        """The rest goes to disposal (eq. 17), so nothing is lost (eq. 13)."""
        return outflow(centre, m.disposal) == (1 - m.remanufacturing_rate) * m.inflow[centre]

    @m.Constraint(m.tiers)
    def site_count(m: Model, tier: str) -> Any:
        """At most so many sites of a tier are open (eq. 18)."""
        return sum(m.is_open[site] for site in m.component(tier)) <= m.site_limit[tier]

    @m.Constraint()
    def capped_emissions(m: Model) -> Any:
        """Not in the paper: haulage emits no more than the scenario's cap, if it has one."""
        return m.emissions <= network.emission_cap if network.emission_cap < np.inf else pyo.Constraint.Skip


def _parameters(m: Model, network: Network) -> dict[str, tuple[list[Any], Any]]:
    """Each parameter's index sets and values."""

    def over(index: Any, arrays: Any) -> tuple[list[Any], Any]:
        return [index], dict(
            zip(index, np.concatenate([np.ravel(a) for a in arrays]).astype(float).tolist(), strict=True)
        )

    tiers, scenario = list(network.tiers.values()), network.scenario
    all_scrap = network.scrap.sum()  # stands in for an unlimited capacity
    return {
        "scrap": over(m.zones, [network.scrap]),
        "fixed_cost": over(m.sites, [tier.fixed_cost for tier in tiers]),
        "unit_cost": over(m.sites, [tier.extra_unit_cost for tier in tiers]),
        "min_t": over(m.sites, [tier.min_t for tier in tiers]),
        "max_t": over(m.sites, [np.where(np.isinf(tier.max_t), all_scrap, tier.max_t) for tier in tiers]),
        "must_open": over(m.sites, [tier.must_open for tier in tiers]),
        "may_open": over(m.sites, [tier.may_open for tier in tiers]),
        "site_limit": over(m.tiers, [min(tier.limit, len(tier.ids)) for tier in tiers]),
        "km": over(m.lanes, [network.km[leg] for leg in LEGS]),
        "lane_cost": over(m.lanes, [np.where(network.closed[leg], 0, network.lane_cost[leg]) for leg in LEGS]),
        "leaving_cost": over(m.zones, [network.leaving_cost]),
        "least_collected": ([], network.tiers["collection"].least_tonnes),
        "collection_rate": ([], scenario.collection_rate),
        "dismantling_rate": ([], scenario.dismantling_rate),
        "remanufacturing_rate": ([], scenario.remanufacturing_rate),
        "unavoidable_cost": ([], network.unavoidable_cost),
        "emissions_per_tonne_km": ([], network.emissions_per_tonne_km),
    }
