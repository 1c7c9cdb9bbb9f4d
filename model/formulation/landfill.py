"""The fee for scrap left uncollected: its zone's own, else the setting, else that of its nearest disposal site."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..scenario import Scenario
from ..tiers import ZONE
from .places import site_figures


def landfill_fees(case: Case, scenario: Scenario) -> Floats:
    """Each zone's fee for a tonne."""
    own = case.zones["landfill_cost"].to_numpy(float)
    usual = _nearest_disposal_fees(case) if scenario.landfill_cost is None else scenario.landfill_cost
    return np.where(np.isnan(own), usual, own) * scenario.landfill_cost_scale


@lru_cache(maxsize=8)
def _nearest_disposal_fees(case: Case) -> Floats:
    """By the straight line, and open or not, so that no scenario changes it. Of equally near ones, the cheapest."""
    km = case.straight_km((ZONE, "disposal"))
    fees = np.where(km == km.min(axis=1, keepdims=True), site_figures(case, "unit_cost")["disposal"], np.inf)
    return np.asarray(fees.min(axis=1))
