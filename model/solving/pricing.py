"""From flows to the plan that users see."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..formulation.distances import lanes_of
from ..formulation.ledger import ledger_of
from ..formulation.network import Network, build_network
from ..formulation.plan import Flow, Plan, Result, with_bound
from ..formulation.usage import Usage
from ..scenario import Scenario
from ..tiers import LEGS, TIERS, ZONE, Leg
from .heuristic.routing import Routing

AnyResult = TypeVar("AnyResult", bound=Result)


def usage_of(network: Network, routing: Routing) -> Usage:
    """The routing's flows on the whole network. Those into the dummy sink, past the last site, are dropped."""
    flows = {}
    for (a, b), amounts in routing.flows.items():
        rows, columns = network.km[a, b].shape
        padded = np.zeros((rows + 1, columns + 1))
        padded[np.ix_(routing.places[a], routing.places[b])] = amounts
        flows[a, b] = padded[:rows, :columns]
    return Usage(network, flows)


def plan_from_flows(usage: Usage, siting_bound: float) -> Plan:
    network, ledger = usage.network, ledger_of(usage)
    plan = Plan(
        scenario=network.scenario,
        status="feasible",
        siting_bound=0.0,
        seconds=0.0,
        costs={name: money for name, money in ledger.money.items() if name in network.terms},
        siting_cost=usage.siting_cost,
        tonnes={
            "scrap": float(network.scrap.sum()),
            "uncollected": float(usage.uncollected.sum()),
            "remanufactured": float(usage.inflow["remanufacturing"].sum()),
            "disposed": float(usage.inflow["disposal"].sum()),
        },
        open=usage.open,
        flows=tuple(flow for leg in LEGS for flow in _listed(usage, leg)),
        ledger=ledger,
    )
    return with_bound(plan, siting_bound)


def repriced(plan: Plan, network: Network, shortfall: float | None = None) -> Plan:
    """The plan's tonnes at another network's prices. It has no proof there unless its `shortfall` is known."""
    flows = {leg: np.zeros(network.km[leg].shape) for leg in LEGS}
    position = {place: at for end in (ZONE, *TIERS) for at, place in enumerate(network.ids(end))}
    for flow in plan.flows:
        flows[flow.leg][position[flow.sender], position[flow.receiver]] = flow.tonnes
    usage = Usage(network, flows)
    return plan_from_flows(usage, 0.0 if shortfall is None else usage.siting_cost - shortfall)


def under(case: Case, scenario: Scenario, result: AnyResult, scrap_factors: Floats | float = 1.0) -> AnyResult:
    """The result for a scenario that differs from its own only in levers that cannot change the plan."""
    if result.scenario == scenario:
        return result
    moved: Result = replace(cast(Result, result), scenario=scenario)
    if isinstance(moved, Plan):
        moved = replace(moved, ledger=repriced(moved, build_network(case, scenario, scrap_factors)).ledger)
    return cast(AnyResult, moved)


def _listed(usage: Usage, leg: Leg) -> Iterator[Flow]:
    network, amounts = usage.network, usage.flows[leg]
    senders, receivers = map(network.ids, leg)
    lanes = lanes_of(network.case, network.scenario)[leg]
    costs, emissions = (amounts * network.terms[term][1].lanes[leg] for term in ("transport", "carbon"))
    for i, j in zip(*np.nonzero(amounts), strict=True):
        tonnes, km, cost, emitted = (float(figures[i, j]) for figures in (amounts, lanes.km, costs, emissions))
        yield Flow(senders[i], receivers[j], leg, tonnes, km, cost, emitted, lanes.source(i, j))
