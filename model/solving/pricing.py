"""From a routing to the plan that users see."""

import numpy as np

from ..formulation.network import Network
from ..formulation.plan import Flow, Plan, with_bound
from ..tiers import TIERS
from .heuristic.routing import Routing


def price(network: Network, routing: Routing, siting_bound: float) -> Plan:
    flows = []
    inflow = {name: np.zeros(len(tier.ids)) for name, tier in network.tiers.items()}
    for leg, amounts in routing.flows.items():
        senders, receivers = network.ids(leg[0]), network.ids(leg[1])
        rows, columns = np.nonzero(amounts)
        for i, j, tonnes in sorted(
            zip(
                routing.places[leg[0]][rows],
                routing.places[leg[1]][columns],
                amounts[rows, columns].tolist(),
                strict=True,
            )
        ):
            km, rate = float(network.km[leg][i, j]), float(network.rate[leg][i, j])
            flows.append(
                Flow(
                    senders[i],
                    receivers[j],
                    leg,
                    tonnes,
                    km,
                    tonnes * rate,
                    tonnes * km * network.emissions_per_tonne_km,
                )
            )
            inflow[leg[1]][j] += tonnes
    is_open = {name: (inflow[name] > 0) | tier.must_open for name, tier in network.tiers.items()}
    costs = {
        "fixed": float(sum(tier.fixed_cost[is_open[name]].sum() for name, tier in network.tiers.items())),
        "removal": network.removal,
        "transport": sum((flow.transport_cost for flow in flows), 0.0),
        "processing": float(sum(tier.unit_cost @ inflow[name] for name, tier in network.tiers.items())),
        "carbon": sum(flow.emissions_t for flow in flows) * network.carbon_price,
    }
    dearer_processing = sum(tier.extra_unit_cost @ inflow[name] for name, tier in network.tiers.items())
    siting_cost = costs["fixed"] + costs["transport"] + costs["carbon"] + float(dearer_processing)
    scrap = float(network.scrap.sum())
    plan = Plan(
        scenario=network.scenario,
        status="feasible",
        bound=-np.inf,
        seconds=0.0,
        costs=costs,
        siting_cost=siting_cost,
        tonnes={
            "scrap": scrap,
            "uncollected": scrap - network.tiers["collection"].tonnes,
            "remanufactured": network.tiers["remanufacturing"].tonnes,
            "disposed": network.tiers["disposal"].tonnes,
        },
        open={name: tuple(network.ids(name)[at] for at in np.flatnonzero(is_open[name])) for name in TIERS},
        flows=tuple(flows),
    )
    return with_bound(plan, plan.total - (siting_cost - siting_bound))
