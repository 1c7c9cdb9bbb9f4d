"""The fee for scrap left uncollected: its zone's own, else the setting, else that of the cheapest disposal site."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..scenario import Scenario
from .places import site_figures


@dataclass(frozen=True)
class LandfillBill:
    """What some tonnes cost to landfill, in a form that any scenario can price."""

    at_own_fees: float
    other_t: float
    cheapest_disposal: float

    def cost(self, scenario: Scenario) -> float:
        return self.at_own_fees + self.other_t * _usual_fee(scenario, self.cheapest_disposal)


def landfill_bill(case: Case, tonnes: Floats) -> LandfillBill:
    """The bill for these tonnes in each zone."""
    own = case.zones["landfill_cost"].to_numpy(float)
    return LandfillBill(float(np.nansum(own * tonnes)), float(tonnes[np.isnan(own)].sum()), _cheapest_disposal(case))


def landfill_fees(case: Case, scenario: Scenario) -> Floats:
    """Each zone's fee for a tonne."""
    own = case.zones["landfill_cost"].to_numpy(float)
    return np.where(np.isnan(own), _usual_fee(scenario, _cheapest_disposal(case)), own)


def _usual_fee(scenario: Scenario, cheapest_disposal: float) -> float:
    return cheapest_disposal if scenario.landfill_cost is None else scenario.landfill_cost


def _cheapest_disposal(case: Case) -> float:
    return float(site_figures(case, "unit_cost")["disposal"].min())
