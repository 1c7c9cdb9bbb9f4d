"""From a routing to the plan that users see."""

from collections.abc import Iterator

import numpy as np

from ..formulation.costs import cost_terms, inflows
from ..formulation.ledger import ledger_of
from ..formulation.network import Network
from ..formulation.plan import Flow, Plan, with_bound
from ..places.geography import Floats
from ..tiers import Leg
from .heuristic.routing import Routing


def price(network: Network, routing: Routing, siting_bound: float) -> Plan:
    flows = {leg: np.zeros_like(km) for leg, km in network.km.items()}
    for (a, b), amounts in routing.flows.items():
        flows[a, b][np.ix_(routing.places[a], routing.places[b])] = amounts
    inflow = inflows(network, flows)
    is_open = {name: (inflow[name] > 0) | tier.must_open for name, tier in network.tiers.items()}
    costs, siting_cost = cost_terms(network, is_open, flows)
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
        open={name: tuple(network.ids(name)[at] for at in np.flatnonzero(mask)) for name, mask in is_open.items()},
        flows=tuple(flow for leg, amounts in flows.items() for flow in _listed(network, leg, amounts)),
        ledger=ledger_of(network, is_open, flows),
    )
    return with_bound(plan, plan.total - (siting_cost - siting_bound))


def _listed(network: Network, leg: Leg, amounts: Floats) -> Iterator[Flow]:
    senders, receivers = map(network.ids, leg)
    for i, j in zip(*np.nonzero(amounts), strict=True):
        tonnes, km, rate = (float(figures[i, j]) for figures in (amounts, network.km[leg], network.rate[leg]))
        yield Flow(
            senders[i], receivers[j], leg, tonnes, km, tonnes * rate, tonnes * km * network.emissions_per_tonne_km
        )
