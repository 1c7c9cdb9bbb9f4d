"""The length of every lane. The solvers see only these arrays, so another way to measure changes nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..arrays import Floats, Mask
from ..case import Case
from ..places.road_graph import CREDIT, graph_version
from ..scenario import Scenario
from ..tiers import LEGS, PICKUP, Leg
from .places import network_ids

Source = Literal["own", "road", "straight", "no route"]
_NEAR_KM = 5  # the graph is too coarse for less


@dataclass(frozen=True)
class Lanes:
    """The lanes of one leg, as senders × receivers."""

    km: Floats
    own_km: Floats  # from the case's lanes table, or NaN
    own_cost: Floats  # likewise, money a tonne
    road_km: Floats | None  # with distances by road: infinite with no route, and NaN where it is too near
    closed: Mask  # nothing may use these, and their other figures are zero
    truck_scale: float  # what a kilometre costs and emits, against one by a large truck

    @cached_property
    def truck_km(self) -> Floats:
        return self.km if self.truck_scale == 1 else self.km * self.truck_scale

    def source(self, sender: int, receiver: int) -> Source:
        """Where a lane's km comes from. With no route, it is the straight line's estimate."""
        if not np.isnan(self.own_km[sender, receiver]):
            return "own"
        by_road = np.nan if self.road_km is None else self.road_km[sender, receiver]
        return "straight" if np.isnan(by_road) else "road" if by_road < np.inf else "no route"


def lanes_of(case: Case, scenario: Scenario) -> Mapping[Leg, Lanes]:
    roads = case.road_km if scenario.distances == "roads" else None  # outside the cache, so that the case keeps it
    lanes = _lanes(case, scenario.detour_factor, roads is not None)
    if scenario.pickup_scale == 1 and scenario.max_pickup_km is None:
        return lanes
    pickup = lanes[PICKUP]
    closed = pickup.closed | (pickup.km > (np.inf if scenario.max_pickup_km is None else scenario.max_pickup_km))
    km = np.where(closed, 0, pickup.km)
    return lanes | {PICKUP: replace(pickup, km=km, closed=closed, truck_scale=scenario.pickup_scale)}


def roads_record(scenario: Scenario) -> dict[str, Any]:
    """For a result's JSON: the version of the road graph, and its credit, if it was used."""
    return {"roads": {"version": graph_version(), "credit": CREDIT} if scenario.distances == "roads" else None}


@lru_cache(maxsize=4)
def _lanes(case: Case, detour_factor: float, is_by_road: bool) -> dict[Leg, Lanes]:
    lanes = {}
    for leg in LEGS:
        senders, receivers = case.ends(leg)
        own_km, own_cost = own = _listed(case.tables["lanes"], senders, receivers)
        closed = np.isinf(own_km) | np.isinf(own_cost)
        own[:, closed] = 0
        line = case.straight_km(leg)
        estimate, by_road = line * detour_factor, None
        if is_by_road:
            by_road = np.where(line < _NEAR_KM, np.nan, case.road_km.loc[senders, receivers])
            estimate = np.where(np.isfinite(by_road), by_road, estimate)
        own_lanes = Lanes(np.where(np.isnan(own_km), estimate, own_km), own_km, own_cost, by_road, closed, 1.0)
        lanes[leg] = _with_chain(case, leg, own_lanes) if case.recycler_ids else own_lanes
    return lanes


def _with_chain(case: Case, leg: Leg, lanes: Lanes) -> Lanes:
    """With the sites that end the recyclers' chain, which only the recyclers reach, and for nothing."""
    added = [(0, len(network_ids(case, end)) - size) for end, size in zip(leg, lanes.km.shape, strict=True)]
    closed = np.pad(lanes.closed, added, constant_values=True)
    closed[len(lanes.km) :, -1] = False
    km, own_km, own_cost = (np.pad(figures, added) for figures in (lanes.km, lanes.own_km, lanes.own_cost))
    by_road = None if lanes.road_km is None else np.pad(lanes.road_km, added)
    return Lanes(km, own_km, own_cost, by_road, closed, 1.0)


def _listed(table: pd.DataFrame, senders: list[str], receivers: list[str]) -> Floats:
    """The table's km and cost, each as senders × receivers, with NaN where it has none."""
    own = np.full((2, len(senders), len(receivers)), np.nan)
    if table.empty:
        return own
    rows = pd.Index(senders).get_indexer(pd.Index(table["from"]))
    ends = pd.Index(receivers).get_indexer(pd.Index(table["to"]))
    on_leg = (rows >= 0) & (ends >= 0)
    own[:, rows[on_leg], ends[on_leg]] = [table[name].to_numpy()[on_leg] for name in ("km", "cost_per_t")]
    return own
