"""A case under a scenario, as plain arrays of tonnes, kilometres and money."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Mask
from ..case import Case
from ..scenario import Scenario
from ..tiers import LEGS, TIERS, ZONE, Leg
from .distances import lanes_of
from .forecast import zone_scrap_mw
from .objective import non_negative, weighted_sum, with_choice
from .places import site_figures
from .shares import leg_shares, leg_tonnes, tier_tonnes
from .terms import KG_PER_T, Rates, terms_of
from .tier import Tier

MASS_UNITS = 400


@dataclass(frozen=True)
class Network:
    case: Case
    scenario: Scenario
    zone_ids: list[str]
    scrap: Floats  # tonnes in each zone
    tiers: Mapping[str, Tier]
    share: Mapping[Leg, float]  # of what the sender has
    km: Mapping[Leg, Floats]  # senders × receivers, as they count for emissions
    closed: Mapping[Leg, Mask]  # lanes that nothing may use; their km is zero
    lane_cost: Mapping[Leg, Floats]  # money a tonne: never below zero, and infinite on a closed lane
    collected_cost: Floats  # for each zone, the least that a tonne of its supply costs, whatever becomes of it
    uncollected_cost: Floats
    scrap_cost: Floats  # and what each tonne of its scrap costs besides
    emission_cap: float
    terms: Mapping[str, tuple[float, Rates]]  # each one's weight and rates. This is empty on reduced networks
    may_leave: bool = False  # some of the supply may stay uncollected
    has_dummy_sink: bool = False  # see dummy_sink.py
    scrap_factors: Floats | float = 1.0
    has_own_scrap: bool = False  # not the scenario's: see `with_scrap`

    @property
    def supply(self) -> Floats:
        """The most that can be collected in each zone."""
        return self.scrap * self.scenario.collection_rate

    @property
    def leaving_cost(self) -> Floats:
        """For each zone, what a tonne of its supply adds to the siting cost if it is left."""
        return self.uncollected_cost - self.collected_cost if self.may_leave else 0 * self.scrap

    @property
    def emissions_per_tonne_km(self) -> float:
        return self.scenario.emission_factor / KG_PER_T

    @cached_property
    def has_closed_lanes(self) -> bool:
        return any(closed.any() for closed in self.closed.values())

    @property
    def rules(self) -> set[str]:
        """The names of the rules in force beyond the paper's. A shortcut applies only if it knows them all."""
        in_force = {
            "emission cap": self.emission_cap < inf,
            "closed lanes": self.has_closed_lanes,
            "choice": self.may_leave,
        }
        return {name for name, is_in_force in in_force.items() if is_in_force}

    @cached_property
    def used_legs(self) -> list[Leg]:
        """The legs that can carry some tonnes."""
        return [leg for leg, tonnes in leg_tonnes(self.supply.sum(), self.share).items() if tonnes]

    @property
    def unavoidable_cost(self) -> float:
        """The part of the total that no choice of sites changes."""
        left = self.scrap - self.supply
        return float(self.supply @ self.collected_cost + left @ self.uncollected_cost + self.scrap @ self.scrap_cost)

    @property
    def lane_count(self) -> int:
        return sum(km.size for km in self.km.values())

    @property
    def mass_unit(self) -> float:
        """The tonnes that solvers count as one, so that any case's flows add up to some hundreds."""
        return self.tiers["collection"].most_tonnes / MASS_UNITS or 1.0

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

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Where each tier's sites stand among all."""
        ends = np.cumsum([0, *(len(tier.ids) for tier in self.tiers.values())]).tolist()
        return {name: slice(*span) for name, span in zip(self.tiers, pairwise(ends), strict=True)}

    def restricted(self, kept: Mask, opened: Mask | None = None) -> "Network":
        """The network of just the sites kept, with those opened forced open. A plan costs the same in both."""
        opened = np.zeros_like(kept) if opened is None else opened
        tiers = {name: self.tiers[name].only(kept[span], opened[span]) for name, span in self.spans.items()}
        places = {name: kept[span] for name, span in self.spans.items()} | {ZONE: np.ones(len(self.scrap), dtype=bool)}

        def on_lanes(values: Mapping[Leg, Any]) -> dict[Leg, Any]:
            return {(a, b): values[a, b][np.ix_(places[a], places[b])] for a, b in LEGS}

        km, closed, lane_cost = map(on_lanes, (self.km, self.closed, self.lane_cost))
        return replace(self, tiers=tiers, km=km, closed=closed, lane_cost=lane_cost, terms={})

    def without_haulage(self) -> "Network":
        """The same as an emission cap of zero, but far easier to prove: every lane that would emit is closed."""
        return self.with_lanes_for_cap({leg: self.km[leg] * self.emissions_per_tonne_km == 0 for leg in LEGS})

    def with_lanes_for_cap(self, allowed: Mapping[Leg, Mask]) -> "Network":
        """The network with every other lane closed, in place of its cap."""
        closed = {leg: self.closed[leg] | ~allowed[leg] for leg in LEGS}
        km = {leg: np.where(closed[leg], 0, self.km[leg]) for leg in LEGS}
        lane_cost = {leg: np.where(closed[leg], inf, self.lane_cost[leg]) for leg in LEGS}
        return replace(self, closed=closed, km=km, lane_cost=lane_cost, emission_cap=inf)

    def with_cap_priced(self, price: float) -> "Network":
        """The network with this further price on each tonne emitted, in place of its cap."""
        per_km = price * self.emissions_per_tonne_km
        lane_cost = {leg: self.lane_cost[leg] + per_km * self.km[leg] for leg in LEGS}
        return replace(self, lane_cost=lane_cost, emission_cap=inf, terms={})

    def with_free_sites_open(self) -> "Network":
        """The network with each site open that costs and needs nothing, which spares a search their choice."""

        def opened(tier: Tier) -> Tier:
            is_free = tier.may_open & (tier.fixed_cost == 0) & (tier.min_t == 0) & (tier.limit >= len(tier.ids))
            return replace(tier, must_open=tier.must_open | is_free)

        return replace(self, tiers={name: opened(tier) for name, tier in self.tiers.items()})

    def changed(self, changes: Mapping[str, Any]) -> "Network":
        network = build_network(self.case, self.scenario.changed(changes), self.scrap_factors)
        return network.with_scrap(self.scrap) if self.has_own_scrap else network

    def with_scrap(self, scrap: Floats) -> "Network":
        """The same sites and lanes, with these tonnes in the zones."""
        tonnes = tonnage_limits(self.scenario, float(scrap.sum()))
        tiers = {name: replace(tier, **tonnes[name]) for name, tier in self.tiers.items()}
        return replace(self, scrap=scrap, tiers=tiers, has_own_scrap=True)

    def with_terms(self, terms: Mapping[str, tuple[float, Rates]]) -> "Network":
        """The same sites and rules, with the weighted sum of these terms for an objective."""
        costs = non_negative(weighted_sum(terms.values(), self.closed), self.closed, self.share)
        costs = with_choice(costs) if self.may_leave else costs
        return replace(
            self,
            terms=terms,
            tiers={
                name: replace(tier, fixed_cost=costs.opening[name], extra_unit_cost=costs.inflow[name])
                for name, tier in self.tiers.items()
            },
            lane_cost=costs.lanes,
            collected_cost=costs.collected,
            uncollected_cost=costs.uncollected,
            scrap_cost=costs.scrap,
        )

    def emissions_alone(self) -> "Network":
        """The same network with nothing to pay but one unit for each tonne emitted."""
        return replace(self.with_terms({"carbon": (1.0, self.terms["carbon"][1])}), emission_cap=inf)


def build_network(case: Case, scenario: Scenario, scrap_factors: Floats | float = 1.0) -> Network:
    """`scrap_factors` multiply each zone's scrap, for futures that no scenario key describes."""
    scrap = zone_scrap_mw(case, scenario) * scrap_factors * scenario.tonnes_per_mw
    lanes, tonnes = lanes_of(case, scenario), tonnage_limits(scenario, float(scrap.sum()))
    unpriced = Network(
        case=case,
        scenario=scenario,
        zone_ids=case.ids[ZONE],
        scrap=scrap,
        tiers={name: _unpriced_tier(case, scenario, name, tonnes[name]) for name in TIERS},
        share=leg_shares(scenario),
        km={leg: lanes[leg].truck_km for leg in LEGS},
        closed={leg: lanes[leg].closed for leg in LEGS},
        lane_cost={},
        collected_cost=0 * scrap,
        uncollected_cost=0 * scrap,
        scrap_cost=0 * scrap,
        emission_cap=inf if scenario.emission_cap is None else scenario.emission_cap,
        terms={},
        may_leave=scenario.least_collected < scenario.collection_rate,
        scrap_factors=scrap_factors,
    )
    return unpriced.with_terms(terms_of(case, scenario))


def tonnage_limits(scenario: Scenario, scrap: float) -> dict[str, dict[str, Any]]:
    """Each tier's `least_tonnes` and `most_tonnes`."""
    shares = (scenario.least_collected, scenario.collection_rate)
    least, most = (tier_tonnes(scrap * share, leg_shares(scenario)) for share in shares)
    return {name: {"least_tonnes": least[name], "most_tonnes": most[name]} for name in TIERS}


def forced_sites(case: Case, scenario: Scenario) -> tuple[set[str], set[str]]:
    """The sites forced open and those forced closed. A site listed by id overrides the named plan."""
    opened, closed = set(scenario.open_sites), set(scenario.closed_sites)
    if scenario.plan is not None:
        opened |= set(case.plans[scenario.plan]) - closed
        closed = set(case.tier_of) - opened
    return opened, closed


def site_capacities(case: Case, scenario: Scenario, tier: str) -> Floats:
    """The most that each site of the tier handles, or infinity."""
    return np.nan_to_num(site_figures(case, "max_t")[tier] * scenario.capacity_scale(tier), nan=inf)


def _unpriced_tier(case: Case, scenario: Scenario, name: str, tonnes: Mapping[str, Any]) -> Tier:
    ids, (opened, closed) = case.ids[name], forced_sites(case, scenario)
    return Tier(
        ids=ids,
        fixed_cost=np.zeros(len(ids)),
        extra_unit_cost=np.zeros(len(ids)),
        min_t=np.nan_to_num(site_figures(case, "min_t")[name] * scenario.capacity_scale(name)),
        max_t=site_capacities(case, scenario, name),
        must_open=np.array([site in opened for site in ids]),
        may_open=np.array([site not in closed for site in ids]),
        limit=scenario.site_limit(name),
        **tonnes,
    )
