"""The length of every lane. The solvers see only these arrays, so another way to measure changes nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ..arrays import Floats, Mask
from ..case import Case
from ..places.geography import great_circle_km
from ..scenario import Scenario
from ..tiers import LEGS, Leg
from .places import places_of


@dataclass(frozen=True)
class Lanes:
    """The lanes of one leg, as senders × receivers."""

    km: Floats
    own_km: Floats  # from the case's lanes table, or NaN
    own_cost: Floats  # likewise, money a tonne
    closed: Mask  # nothing may use these, and their other figures are zero


def lanes_of(case: Case, scenario: Scenario) -> Mapping[Leg, Lanes]:
    return _lanes(case, scenario.detour_factor)


@lru_cache(maxsize=4)
def _lanes(case: Case, detour_factor: float) -> dict[Leg, Lanes]:
    lanes = {}
    for leg in LEGS:
        senders, receivers = (places_of(case)[end] for end in leg)
        own_km, own_cost = own = _listed(case.tables["lanes"], senders["id"], receivers["id"])
        closed = np.isinf(own_km) | np.isinf(own_cost)
        own[:, closed] = 0
        estimate = great_circle_km(senders[["lat", "lon"]], receivers[["lat", "lon"]]) * detour_factor
        lanes[leg] = Lanes(np.where(np.isnan(own_km), estimate, own_km), own_km, own_cost, closed)
    return lanes


def _listed(table: pd.DataFrame, senders: "pd.Series[str]", receivers: "pd.Series[str]") -> Floats:
    """The table's km and cost, each as senders × receivers, with NaN where it has none."""
    rows = pd.Index(senders).get_indexer(pd.Index(table["from"]))
    ends = pd.Index(receivers).get_indexer(pd.Index(table["to"]))
    on_leg = (rows >= 0) & (ends >= 0)
    own = np.full((2, len(senders), len(receivers)), np.nan)
    own[:, rows[on_leg], ends[on_leg]] = table.loc[on_leg, ["km", "cost_per_t"]].to_numpy().T
    return own
