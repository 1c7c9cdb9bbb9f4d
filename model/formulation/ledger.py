"""A plan's tonnes, priced once through the table of terms. The total, the balance and the accounts all read this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..scenario import Scenario
from ..tiers import LEGS, TIERS, ZONE
from .balance import Balance
from .materials import Recovered, recovered_from
from .objective import Objective, weighted_sum
from .terms import TERMS, Rates, billed_terms, treatment_emissions
from .usage import Usage


@dataclass(frozen=True)
class ZoneCost:
    """The tonnes collected in a zone, and the part of the network's cost that they cause."""

    id: str
    tonnes: float
    cost: float

    @property
    def cost_per_t(self) -> float | None:
        return self.cost / self.tonnes if self.tonnes else None


@dataclass(frozen=True)
class Ledger:
    scenario: Scenario = field(repr=False)
    amounts: Mapping[str, float]  # what each term's rates come to, before its weight
    no_recycling_cost: float
    scrap_t: float
    collected_t: float
    dismantled_t: float
    remanufactured_t: float
    treatment_emissions_t: float
    recovered: tuple[Recovered, ...]  # empty if the case has no materials
    zones: tuple[ZoneCost, ...]
    idle_cost: float  # of forced sites that receive nothing, which no zone causes
    tonnes_per_mw: float  # of what is collected
    # What owners pay, with the tax, to be rid of a tonne that is not collected: on the tonnes left, and as it would
    # have been on those collected. Some would have been paid instead, and those sales are also given by themselves.
    leaving_bill: float
    avoided_bill: float
    forgone_sales: float

    @cached_property
    def money(self) -> dict[str, float]:
        """What each term comes to, whether or not it is in the plan's total."""
        return {name: TERMS[name].weight(self.scenario) * amount + 0 for name, amount in self.amounts.items()}

    @property
    def network_cost(self) -> float:
        return sum(money for name, money in self.money.items() if TERMS[name].is_billed)

    @property
    def net_emissions_t(self) -> float:
        return self.amounts["carbon"] + self.amounts["credit"]

    @property
    def balance(self) -> Balance:
        money = self.money
        return Balance(
            network_cost=self.network_cost,
            landfill_cost=money["landfill"],
            revenue=0 - money["revenue"],
            no_recycling_cost=self.no_recycling_cost,
            tax=money["tax"],
            subsidy=0 - money["subsidy"],
            credit=0 - money["credit"],
            scrap_t=self.scrap_t,
            collected_t=self.collected_t,
            recovered_t=sum((item.tonnes for item in self.recovered), 0.0),
            net_emissions_t=self.net_emissions_t if self.recovered else None,
        )

    @property
    def mean_cost_per_t(self) -> float | None:
        """What one flat fee charges every tonne, to raise the same as the zones' own costs."""
        return sum(zone.cost for zone in self.zones) / self.collected_t if self.collected_t else None

    def gain_from_flat_fee(self, zone: ZoneCost) -> float:
        """Above zero where the zone would pay less than the cost that it causes."""
        return zone.cost - zone.tonnes * (self.mean_cost_per_t or 0.0)


def ledger_of(usage: Usage) -> Ledger:
    network, case, scenario = usage.network, usage.network.case, usage.network.scenario
    rates = {
        name: network.terms[name][1] if name in network.terms else term.rates(case, scenario, network.modules)
        for name, term in TERMS.items()
    }
    billed = weighted_sum(((TERMS[name].weight(scenario), rates[name]) for name in billed_terms(TERMS)), network.closed)
    idle = (billed.opening[name][usage.is_open[name] & (usage.inflow[name] == 0)].sum() for name in TIERS)
    leaving = rates["landfill"].uncollected + scenario.landfill_tax * rates["tax"].uncollected
    mw = float((usage.collected / network.modules.tonnes_per_mw).sum())
    return Ledger(
        scenario=scenario,
        amounts={name: usage.amount(own) for name, own in rates.items()},
        no_recycling_cost=usage.amount(Rates(scrap=rates["landfill"].uncollected)),
        scrap_t=float(network.scrap.sum()),
        collected_t=float(usage.collected.sum()),
        dismantled_t=float(usage.inflow["dismantling"].sum()),
        remanufactured_t=float(usage.inflow["remanufacturing"].sum()),
        treatment_emissions_t=usage.amount(treatment_emissions(case, scenario, network.modules)),
        recovered=tuple(recovered_from(usage.remanufactured_by, case, scenario, network.modules)),
        zones=tuple(map(ZoneCost, network.zone_ids, usage.collected.tolist(), _zone_costs(usage, billed).tolist())),
        idle_cost=float(sum(idle)),
        tonnes_per_mw=float(usage.collected.sum()) / mw if mw else scenario.tonnes_per_mw,
        leaving_bill=usage.amount(Rates(uncollected=leaving)),
        avoided_bill=usage.amount(Rates(collected=leaving)),
        forgone_sales=usage.amount(Rates(collected=np.maximum(-leaving, 0))),
    )


def _zone_costs(usage: Usage, billed: Objective) -> Floats:
    """The cost that each zone causes. From the last tier back, a site's costs are shared by the tonnes into it."""
    flows, per_tonne = usage.flows, dict[str, Floats]()

    def onward(sender: str) -> Floats:
        costs = np.zeros(len(usage.network.ids(sender)))
        for leg in LEGS:
            if leg[0] == sender:
                costs += (flows[leg] * billed.lanes[leg]).sum(axis=1) + flows[leg] @ per_tonne[leg[1]]
        return costs

    for name in reversed(TIERS):
        shared, inflow = billed.opening[name] + onward(name), usage.inflow[name]
        per_tonne[name] = billed.inflow[name] + shared / np.where(inflow > 0, inflow, np.inf)
    return onward(ZONE) + billed.collected * usage.collected
