"""From flows to the plan that users see."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from ..case import Case
from ..formulation.distances import lanes_of
from ..formulation.ledger import ledger_of
from ..formulation.network import Network, build_network
from ..formulation.one_landfill import LANDFILL_LEGS, ONE_LANDFILL, to_each_landfill
from ..formulation.plan import Flow, NoPlan, Plan, Result, with_bound
from ..formulation.plants import plants_of
from ..formulation.scrap import Scrap
from ..formulation.usage import Usage
from ..scenario import Scenario
from ..tiers import LEGS, RESIDUE, TIERS, TO_DISMANTLING, TO_REMANUFACTURING, ZONE, Leg
from .heuristic.routing import Routing

AnyResult = TypeVar("AnyResult", bound=Result)


def usage_of(network: Network, routing: Routing, searched: Network) -> Usage:
    """The flows of a routing on `searched`, on the whole network. Those into the dummy sink are dropped."""
    flows = {}
    for (a, b), amounts in routing.flows.items():
        rows, columns = network.km[a, b].shape
        padded = np.zeros((rows + 1, columns + 1))
        padded[np.ix_(routing.places[a], routing.places[b])] = amounts
        flows[a, b] = padded[:rows, :columns]
    for leg in LANDFILL_LEGS if ONE_LANDFILL in searched.ids("disposal") else ():
        flows[leg] = to_each_landfill(network, leg, flows[leg][:, 0])
    return Usage(network, flows)


def plan_from_flows(usage: Usage, siting_bound: float) -> Plan:
    network, ledger = usage.network, ledger_of(usage)
    uncollected, recovered = float(usage.uncollected.sum()), sum((item.tonnes for item in ledger.recovered), 0.0)
    plan = Plan(
        scenario=network.scenario,
        status="feasible",
        siting_bound=0.0,
        seconds=0.0,
        costs={name: money for name, money in ledger.money.items() if name in network.terms},
        siting_cost=usage.siting_cost,
        tonnes={
            "scrap": float(network.scrap.sum()),
            "uncollected": uncollected,
            "remanufactured": float(usage.inflow["remanufacturing"].sum()),
            "disposed": float(usage.inflow["disposal"].sum()),
            "to_recyclers": sum((usage.received[recycler] for recycler in network.case.recycler_ids), 0.0),
            "recovered": recovered,
            "residue": ledger.remanufactured_t - recovered if ledger.recovered else 0.0,
            "sold": network.scenario.sold_share * uncollected,
        },
        plants=plants_of(usage),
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
    if count := len(network.case.recycler_ids):
        for leg in (TO_REMANUFACTURING, RESIDUE):
            flows[leg][-count:, -1] = network.share[leg] * flows[TO_DISMANTLING][:, -count:].sum(axis=0)
    usage = Usage(network, flows)
    return plan_from_flows(usage, 0.0 if shortfall is None else usage.siting_cost - shortfall)


def under(case: Case, scenario: Scenario, result: AnyResult, own_scrap: Scrap | None = None) -> AnyResult:
    """The result for a scenario that differs from its own only in its paths, and in levers that cannot steer."""
    moved, in_year = cast(Result, result), scenario.in_year()
    if isinstance(moved, NoPlan):
        moved = replace(moved, scenario=in_year, fixes=tuple(map(scenario.for_year, moved.fixes)))
    elif moved.scenario != in_year:
        priced = repriced(moved, build_network(case, in_year, own_scrap))
        moved = replace(moved, scenario=in_year, ledger=priced.ledger, tonnes=priced.tonnes, plants=priced.plants)
    return cast(AnyResult, moved)


def _listed(usage: Usage, leg: Leg) -> Iterator[Flow]:
    network, amounts = usage.network, usage.flows[leg]
    senders, receivers = map(network.ids, leg)
    lanes = lanes_of(network.case, network.scenario)[leg]
    costs, emissions = (amounts * network.terms[term][1].lanes[leg] for term in ("transport", "carbon"))
    for i, j in zip(*np.nonzero(amounts[: len(network.case.ids[leg[0]])]), strict=True):  # none leave a recycler
        tonnes, km, cost, emitted = (float(figures[i, j]) for figures in (amounts, lanes.km, costs, emissions))
        yield Flow(senders[i], receivers[j], leg, tonnes, km, cost, emitted, lanes.source(i, j))
