"""What the accounts need to know of a plan's case and flows. No lever of the accounts changes it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..tiers import LEGS, TIERS, ZONE
from .landfill import LandfillBill, landfill_bill
from .materials import Material, materials_of
from .objective import Objective, weighted_sum
from .terms import billed_terms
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
    materials: tuple[Material, ...]
    collected_t: float
    dismantled_t: float
    zones: tuple[ZoneCost, ...]
    idle_cost: float  # of forced sites that receive nothing, which no zone causes
    left: LandfillBill  # for the scrap that is not collected
    all_scrap: LandfillBill

    @property
    def mean_cost_per_t(self) -> float | None:
        """What one flat fee charges every tonne, to raise the same as the zones' own costs."""
        return sum(zone.cost for zone in self.zones) / self.collected_t if self.collected_t else None

    def gain_from_flat_fee(self, zone: ZoneCost) -> float:
        """Above zero where the zone would pay less than the cost that it causes."""
        return zone.cost - zone.tonnes * (self.mean_cost_per_t or 0.0)


def ledger_of(usage: Usage) -> Ledger:
    network = usage.network
    billed = weighted_sum((network.terms[name] for name in billed_terms()), network.closed)
    idle = (billed.opening[name][usage.is_open[name] & (usage.inflow[name] == 0)].sum() for name in TIERS)
    return Ledger(
        materials=materials_of(network.case),
        collected_t=float(usage.collected.sum()),
        dismantled_t=float(usage.inflow["dismantling"].sum()),
        zones=tuple(map(ZoneCost, network.zone_ids, usage.collected.tolist(), _zone_costs(usage, billed).tolist())),
        idle_cost=float(sum(idle)),
        left=landfill_bill(network.case, usage.uncollected),
        all_scrap=landfill_bill(network.case, network.scrap),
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
