"""The fee for scrap left uncollected: its zone's own, else the setting, else that of its nearest disposal site."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..scenario import Scenario
from ..tiers import ZONE


def landfill_fees(case: Case, scenario: Scenario) -> Floats:
    """Each zone's fee for a tonne."""
    own = case.zones["landfill_cost"].to_numpy(float)
    usual = _nearest_disposal_fees(case) if scenario.landfill_cost is None else scenario.landfill_cost
    return np.where(np.isnan(own), usual, own) * scenario.landfill_cost_scale


def leaving_costs(case: Case, scenario: Scenario) -> Floats:
    """What it costs to be rid of a tonne in each zone, before tax. What is sold earns its price, and pays no fee."""
    sold = scenario.sold_share
    return (1 - sold) * landfill_fees(case, scenario) - sold * scenario.sale_price


@lru_cache(maxsize=8)
def _nearest_disposal_fees(case: Case) -> Floats:
    """By the straight line, and open or not, so that no scenario changes it. Of equally near ones, the cheapest."""
    km = case.straight_km((ZONE, "disposal"))
    fees = np.where(
        km == km.min(axis=1, keepdims=True), case.sites.loc[case.sites["tier"] == "disposal", "unit_cost"], np.inf
    )
    return np.asarray(fees.min(axis=1))
