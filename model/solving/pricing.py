"""From flows to the plan that users see."""

from collections.abc import Iterator

import numpy as np

from ..formulation.distances import lanes_of
from ..formulation.ledger import ledger_of
from ..formulation.network import Network
from ..formulation.plan import Flow, Plan, with_bound
from ..formulation.usage import Usage
from ..tiers import LEGS, Leg
from .heuristic.routing import Routing


def usage_of(network: Network, routing: Routing) -> Usage:
    """The routing's flows on the whole network. Those into the way out, past the last site, are dropped."""
    flows = {}
    for (a, b), amounts in routing.flows.items():
        rows, columns = network.km[a, b].shape
        padded = np.zeros((rows + 1, columns + 1))
        padded[np.ix_(routing.places[a], routing.places[b])] = amounts
        flows[a, b] = padded[:rows, :columns]
    return Usage(network, flows)


def plan_from_flows(usage: Usage, siting_bound: float) -> Plan:
    network = usage.network
    plan = Plan(
        scenario=network.scenario,
        status="feasible",
        bound=-np.inf,
        seconds=0.0,
        costs=usage.costs,
        siting_cost=usage.siting_cost,
        tonnes={
            "scrap": float(network.scrap.sum()),
            "uncollected": float(usage.uncollected.sum()),
            "remanufactured": float(usage.inflow["remanufacturing"].sum()),
            "disposed": float(usage.inflow["disposal"].sum()),
        },
        open=usage.open,
        flows=tuple(flow for leg in LEGS for flow in _listed(usage, leg)),
        ledger=ledger_of(usage),
    )
    return with_bound(plan, plan.total - (usage.siting_cost - siting_bound))


def _listed(usage: Usage, leg: Leg) -> Iterator[Flow]:
    network, amounts = usage.network, usage.flows[leg]
    senders, receivers = map(network.ids, leg)
    lanes = lanes_of(network.case, network.scenario)[leg]
    costs, emissions = (amounts * network.terms[term][1].lanes[leg] for term in ("transport", "carbon"))
    for i, j in zip(*np.nonzero(amounts), strict=True):
        tonnes, km, cost, emitted = (float(figures[i, j]) for figures in (amounts, lanes.km, costs, emissions))
        yield Flow(senders[i], receivers[j], leg, tonnes, km, cost, emitted, lanes.source(i, j))
