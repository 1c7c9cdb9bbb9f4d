"""A case under a scenario, as plain arrays of tonnes, kilometres and rates."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..case import Case
from ..places.geography import Floats, great_circle_km
from ..scenario import Scenario
from ..tiers import LEGS, TIERS, ZONE, Leg
from .forecast import zone_scrap_mw
from .shares import leg_shares, leg_tonnes, tier_tonnes

Mask = NDArray[np.bool_]
WATTS_PER_MW = 1e6
MASS_UNITS = 400


@dataclass(frozen=True)
class Tier:
    """The candidate sites of one tier, and the tonnes that they must take between them."""

    ids: list[str]
    fixed_cost: Floats
    unit_cost: Floats
    min_t: Floats
    max_t: Floats  # infinite where unlimited
    must_open: Mask
    may_open: Mask
    limit: float
    tonnes: float
    least_unit_cost: float  # of all the case's sites, even once some are left out

    def only(self, kept: Mask, opened: Mask) -> "Tier":
        """With just the sites kept, and with those opened forced open."""
        figures = {name: getattr(self, name)[kept] for name in ("fixed_cost", "unit_cost", "min_t", "max_t")}
        ids = [self.ids[at] for at in np.flatnonzero(kept)]
        return replace(
            self, ids=ids, must_open=(self.must_open | opened)[kept], may_open=self.may_open[kept], **figures
        )

    @cached_property
    def capacity(self) -> Floats:
        """No site can take more than the whole tier does."""
        return np.minimum(self.max_t, self.tonnes)

    @cached_property
    def is_unlimited(self) -> Mask:
        return np.asarray((self.min_t == 0) & (self.max_t >= self.tonnes))

    @cached_property
    def usable(self) -> Mask:
        return self.may_open & (self.min_t <= self.tonnes + self.tolerance)

    @cached_property
    def extra_unit_cost(self) -> Floats:
        """Above the tier's cheapest site: the part of processing that siting can change."""
        return np.asarray(self.unit_cost - self.least_unit_cost)

    @property
    def tolerance(self) -> float:
        """Rounding must not turn an exact fit into a misfit."""
        return 1e-11 * self.tonnes

    @cached_property
    def least_count(self) -> int:
        """How many sites it takes to hold the tonnes: those forced open, then the largest."""
        missing = self.tonnes - self.tolerance - self.capacity[self.must_open].sum()
        largest = np.sort(self.capacity[self.usable & ~self.must_open])[::-1]
        return int(self.must_open.sum() + (np.cumsum(np.append(0, largest)) < missing).sum())


@dataclass(frozen=True)
class Network:
    case: Case
    scenario: Scenario
    zone_ids: list[str]
    scrap: Floats  # tonnes in each zone
    removal: float
    tiers: Mapping[str, Tier]
    share: Mapping[Leg, float]  # of what the sender has
    km: Mapping[Leg, Floats]  # senders by receivers
    rate: Mapping[Leg, Floats]  # money per tonne
    closed: Mapping[Leg, Mask]  # lanes that nothing may use; their km and rate are zero
    carbon_price: float
    emission_cap: float
    scrap_factors: Floats | float = 1.0
    has_own_scrap: bool = False  # not the scenario's: see `with_scrap`

    @property
    def supply(self) -> Floats:
        """Tonnes collected in each zone."""
        return self.scrap * self.scenario.collection_rate

    @property
    def emissions_per_tonne_km(self) -> float:
        return self.scenario.emission_factor / 1000

    def lane_terms(self, leg: Leg) -> dict[str, Floats]:
        """Money per tonne on each lane."""
        return {"transport": self.rate[leg], "carbon": self.km[leg] * (self.emissions_per_tonne_km * self.carbon_price)}

    @cached_property
    def lane_cost(self) -> dict[Leg, Floats]:
        """Infinite on a closed lane."""
        return {leg: np.where(self.closed[leg], inf, sum(self.lane_terms(leg).values())) for leg in LEGS}

    @cached_property
    def has_closed_lanes(self) -> bool:
        return any(closed.any() for closed in self.closed.values())

    @cached_property
    def used_legs(self) -> list[Leg]:
        """Those that carry some tonnes."""
        return [leg for leg, tonnes in leg_tonnes(self.scrap.sum(), self.share).items() if tonnes]

    @property
    def least_processing(self) -> float:
        return float(sum(tier.tonnes * tier.least_unit_cost for tier in self.tiers.values()))

    @property
    def unavoidable_cost(self) -> float:
        """What no choice of sites changes."""
        return self.removal + self.least_processing

    @property
    def lane_count(self) -> int:
        return sum(km.size for km in self.km.values())

    @property
    def mass_unit(self) -> float:
        """Solvers are given tonnes in this unit, so that any case's flows add up to some hundreds."""
        return self.tiers["collection"].tonnes / MASS_UNITS or 1.0

    def ids(self, tier: str) -> list[str]:
        return self.zone_ids if tier == ZONE else self.tiers[tier].ids

    @cached_property
    def site_ids(self) -> list[str]:
        return [site for tier in self.tiers.values() for site in tier.ids]

    def by_site(self, figure: str) -> NDArray[Any]:
        """One of the tiers' arrays, for all sites."""
        return np.concatenate([getattr(tier, figure) for tier in self.tiers.values()])

    @cached_property
    def is_free(self) -> Mask:
        """For each site, whether a plan may have it open or closed."""
        return np.asarray(self.by_site("usable") & ~self.by_site("must_open"))

    @property
    def is_loose(self) -> bool:
        """Whether distance decides how many sites open, rather than their capacities."""
        return all(tier.capacity.max() * 2 >= tier.tonnes for tier in self.tiers.values())

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Where each tier's sites stand among all."""
        ends = np.cumsum([0, *(len(tier.ids) for tier in self.tiers.values())]).tolist()
        return {name: slice(*span) for name, span in zip(self.tiers, pairwise(ends), strict=True)}

    def restricted(self, kept: Mask, opened: Mask | None = None) -> "Network":
        """With just the sites kept, and with those opened forced open. A plan costs the same in both networks."""
        opened = np.zeros_like(kept) if opened is None else opened
        tiers = {name: self.tiers[name].only(kept[span], opened[span]) for name, span in self.spans.items()}
        places = {name: kept[span] for name, span in self.spans.items()} | {ZONE: np.ones(len(self.scrap), dtype=bool)}

        def on_lanes(values: Mapping[Leg, Any]) -> dict[Leg, Any]:
            return {(a, b): values[a, b][np.ix_(places[a], places[b])] for a, b in LEGS}

        return replace(self, tiers=tiers, km=on_lanes(self.km), rate=on_lanes(self.rate), closed=on_lanes(self.closed))

    def without_haulage(self) -> "Network":
        """The same as an emission cap of zero, but far easier to prove: every lane that would emit is closed."""
        closed = {leg: self.closed[leg] | (self.km[leg] * self.emissions_per_tonne_km > 0) for leg in LEGS}
        km, rate = ({leg: np.where(closed[leg], 0, values[leg]) for leg in LEGS} for values in (self.km, self.rate))
        return replace(self, closed=closed, km=km, rate=rate, emission_cap=inf)

    def changed(self, changes: Mapping[str, Any]) -> "Network":
        network = build_network(self.case, self.scenario.changed(changes), self.scrap_factors)
        return network.with_scrap(self.scrap) if self.has_own_scrap else network

    def with_scrap(self, scrap: Floats) -> "Network":
        """The same sites and lanes, with these tonnes in the zones."""
        tonnes = tier_tonnes(float(scrap.sum()), self.share)
        tiers = {name: replace(tier, tonnes=tonnes[name]) for name, tier in self.tiers.items()}
        removal = _removal(self.case, self.scenario, scrap / self.scenario.tonnes_per_mw)
        return replace(self, scrap=scrap, removal=removal, tiers=tiers, has_own_scrap=True)

    def emissions_alone(self) -> "Network":
        """The same network with nothing to pay but one unit for each tonne emitted."""
        free = {
            name: replace(tier, fixed_cost=0 * tier.fixed_cost, unit_cost=0 * tier.unit_cost, least_unit_cost=0.0)
            for name, tier in self.tiers.items()
        }
        rate = {leg: 0 * self.rate[leg] for leg in LEGS}
        return replace(self, tiers=free, rate=rate, removal=0.0, carbon_price=1.0, emission_cap=inf)


def build_network(case: Case, scenario: Scenario, scrap_factors: Floats | float = 1.0) -> Network:
    """`scrap_factors` multiply each zone's scrap, for futures that no scenario key describes."""
    scrap_mw = zone_scrap_mw(case, scenario) * scrap_factors
    scrap = scrap_mw * scenario.tonnes_per_mw
    share = leg_shares(scenario)
    layout = _layout(case)
    km = {
        leg: np.where(np.isnan(road), line * scenario.detour_factor, road)
        for leg, (line, road, _) in layout.lanes.items()
    }
    rate = {
        leg: np.where(np.isnan(own), km[leg] * scenario.freight_rate, own) for leg, (_, _, own) in layout.lanes.items()
    }
    opened, closed = forced_sites(case, scenario)
    return Network(
        case=case,
        scenario=scenario,
        zone_ids=layout.ids[ZONE],
        scrap=scrap,
        removal=_removal(case, scenario, scrap_mw),
        tiers={
            name: _tier(name, layout, scenario, amount, opened, closed)
            for name, amount in tier_tonnes(float(scrap.sum()), share).items()
        },
        share=share,
        km=km,
        rate=rate,
        closed=layout.closed,
        carbon_price=scenario.carbon_price,
        emission_cap=inf if scenario.emission_cap is None else scenario.emission_cap,
        scrap_factors=scrap_factors,
    )


def forced_sites(case: Case, scenario: Scenario) -> tuple[set[str], set[str]]:
    """Those forced open and those forced closed. A site listed by id overrides the named plan."""
    opened, closed = set(scenario.open_sites), set(scenario.closed_sites)
    if scenario.plan is not None:
        opened |= set(case.plans[scenario.plan]) - closed
        closed = set(case.tier_of) - opened
    return opened, closed


def _removal(case: Case, scenario: Scenario, scrap_mw: Floats) -> float:
    distributed = case.zones["distributed_share"].fillna(0).to_numpy()
    per_watt = scenario.removal_cost * (1 - distributed) + scenario.distributed_removal_cost * distributed
    paid_share = scenario.collection_rate if scenario.removal_basis == "collected" else 1
    return float(scrap_mw @ per_watt) * WATTS_PER_MW * paid_share


def _tier(name: str, layout: "_Layout", scenario: Scenario, tonnes: float, opened: set[str], closed: set[str]) -> Tier:
    ids = layout.ids[name]
    fixed_cost, build_cost, unit_cost, min_t, max_t = layout.site_figures[name]
    scale = scenario.capacity_scale(name)
    return Tier(
        ids=ids,
        fixed_cost=(fixed_cost + np.nan_to_num(build_cost) / annuity_factor(scenario)) * scenario.fixed_cost_scale,
        unit_cost=unit_cost,
        min_t=np.nan_to_num(min_t * scale),
        max_t=np.nan_to_num(max_t * scale, nan=inf),
        must_open=np.array([site in opened for site in ids]),
        may_open=np.array([site not in closed for site in ids]),
        limit=scenario.site_limit(name),
        tonnes=tonnes,
        least_unit_cost=float(unit_cost.min()),
    )


def annuity_factor(scenario: Scenario) -> float:
    """What one unit paid in each year of a site's life is worth on the day that it opens."""
    return sum((1 + scenario.discount_rate) ** -year for year in range(scenario.site_life))


@dataclass(frozen=True)
class _Layout:
    """What no lever changes."""

    ids: dict[str, list[str]]
    site_figures: dict[str, Floats]
    lanes: dict[Leg, tuple[Floats, Floats, Floats]]  # straight km, then the case's own km and cost, or NaN
    closed: dict[Leg, Mask]


@lru_cache(maxsize=8)
def _layout(case: Case) -> _Layout:
    places = {ZONE: case.zones} | {tier: case.sites[case.sites["tier"] == tier] for tier in TIERS}
    overrides = case.tables["lanes"]
    lanes, closed = {}, {}
    for leg in LEGS:
        senders, receivers = places[leg[0]], places[leg[1]]
        line = great_circle_km(senders[["lat", "lon"]], receivers[["lat", "lon"]])
        rows = pd.Index(senders["id"]).get_indexer(pd.Index(overrides["from"]))
        ends = pd.Index(receivers["id"]).get_indexer(pd.Index(overrides["to"]))
        on_leg = (rows >= 0) & (ends >= 0)
        own = np.full((2, *line.shape), np.nan)
        own[:, rows[on_leg], ends[on_leg]] = overrides.loc[on_leg, ["km", "cost_per_t"]].to_numpy().T
        closed[leg] = np.isinf(own).any(axis=0)
        own[:, closed[leg]] = 0
        lanes[leg] = (line, own[0], own[1])
    columns = ["fixed_cost", "build_cost", "unit_cost", "min_t", "max_t"]
    figures = {tier: places[tier][columns].to_numpy(float).T for tier in TIERS}
    return _Layout({tier: list(table["id"]) for tier, table in places.items()}, figures, lanes, closed)
