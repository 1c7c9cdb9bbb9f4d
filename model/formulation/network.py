"""A case under a scenario, as plain arrays of tonnes, kilometres and money."""

from collections.abc import Collection, Mapping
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
from ..tiers import LEGS, TIERS, TO_DISMANTLING, ZONE, Leg
from .distances import lanes_of
from .materials import below_standard
from .objective import non_negative, weighted_sum, with_choice
from .places import existing_ids, network_ids, site_figures
from .scrap import Scrap, scrap_of
from .shares import leg_shares, leg_tonnes, tier_tonnes
from .terms import KG_PER_T, Rates, terms_of
from .tier import Tier

MASS_UNITS = 400


@dataclass(frozen=True)
class Network:
    case: Case
    scenario: Scenario  # with its year's values, and no paths
    zone_ids: list[str]
    modules: Scrap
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
    has_own_scrap: bool = False  # not the scenario's

    @property
    def scrap(self) -> Floats:
        """The tonnes in each zone."""
        return self.modules.tonnes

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

    def with_open(self, sites: Collection[str]) -> "Network":
        """With these sites forced open too, so that an idle one is paid for."""
        tiers = {
            name: replace(tier, must_open=tier.must_open | np.isin(tier.ids, list(sites)))
            for name, tier in self.tiers.items()
        }
        return replace(self, tiers=tiers)

    def changed(self, changes: Mapping[str, Any]) -> "Network":
        return build_network(self.case, self.scenario.changed(changes), self.modules if self.has_own_scrap else None)

    def to_build(self, name: str) -> Tier:
        """A tier's candidates, with the least tonnes that the recyclers leave for them."""
        tier = self.tiers[name]
        exists = np.isin(tier.ids, existing_ids(self.case, name))
        left = max(0.0, tier.least_tonnes - tier.max_t[exists].sum())
        return replace(
            tier.only(~exists, np.zeros_like(exists)), least_tonnes=left, limit=tier.limit - int(exists.sum())
        )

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


def build_network(case: Case, scenario: Scenario, own_scrap: Scrap | None = None, may_leave: bool = False) -> Network:
    """`own_scrap` stands in for the scenario's. With `may_leave`, the network keeps that shape even if none is left."""
    scenario = scenario.in_year()
    scrap = own_scrap or scrap_of(case, scenario)
    lanes, tonnes = lanes_of(case, scenario), tonnage_limits(scenario, float(scrap.tonnes.sum()))
    barred = below_standard(case, scenario, scrap)
    room = recycler_capacities(case, scenario, barred)
    km, closed = {leg: lanes[leg].truck_km for leg in LEGS}, {leg: lanes[leg].closed for leg in LEGS}
    if not room.all():
        closed[TO_DISMANTLING] = closed[TO_DISMANTLING] | np.pad(room == 0, (len(case.ids["dismantling"]), 0))
        km[TO_DISMANTLING] = np.where(closed[TO_DISMANTLING], 0, km[TO_DISMANTLING])
    unpriced = Network(
        case=case,
        scenario=scenario,
        zone_ids=case.ids[ZONE],
        modules=scrap,
        tiers={name: _unpriced_tier(case, scenario, name, tonnes[name], barred, room) for name in TIERS},
        share=leg_shares(scenario),
        km=km,
        closed=closed,
        lane_cost={},
        collected_cost=0 * scrap.tonnes,
        uncollected_cost=0 * scrap.tonnes,
        scrap_cost=0 * scrap.tonnes,
        emission_cap=inf if scenario.emission_cap is None else scenario.emission_cap,
        terms={},
        may_leave=may_leave or scenario.least_collected < scenario.collection_rate,
        has_own_scrap=own_scrap is not None,
    )
    return unpriced.with_terms(terms_of(case, scenario, scrap))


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
        closed |= set(case.tier_of) - opened
    return opened, closed


def site_capacities(case: Case, scenario: Scenario, tier: str) -> Floats:
    """The most that each candidate of the tier handles, or infinity."""
    given = site_figures(case, "max_t")[tier][: len(case.ids[tier])]
    return np.nan_to_num(given * scenario.capacity_scale(tier), nan=inf)


def recycler_capacities(case: Case, scenario: Scenario, barred: Collection[str] = ()) -> Floats:
    """The most that each recycler takes in the scenario's year. One that is closed stays in the network, with none."""
    if not case.recycler_ids:
        return np.zeros(0)
    most, first_year = (case.recyclers[column].to_numpy() for column in ("max_t", "first_year"))
    is_closed = np.isin(case.recycler_ids, [*scenario.closed_sites, *barred]) | (first_year > scenario.year)
    return np.where(is_closed, 0.0, np.where(np.isnan(most), inf, most))


def _unpriced_tier(
    case: Case, scenario: Scenario, name: str, tonnes: Mapping[str, Any], barred: set[str], room: Floats
) -> Tier:
    ids, existing, (opened, closed) = network_ids(case, name), existing_ids(case, name), forced_sites(case, scenario)
    if name != "dismantling":
        passed_on = leg_shares(scenario).get(("dismantling", name))
        room = np.full(len(existing), passed_on and passed_on * room.sum(), dtype=float)
    return Tier(
        ids=ids,
        fixed_cost=np.zeros(len(ids)),
        extra_unit_cost=np.zeros(len(ids)),
        min_t=np.nan_to_num(site_figures(case, "min_t")[name] * scenario.capacity_scale(name)),
        max_t=np.append(site_capacities(case, scenario, name), room),
        must_open=np.array([site in opened or site in existing for site in ids]),
        may_open=np.array([(site not in closed and site not in barred) or site in existing for site in ids]),
        limit=scenario.site_limit(name) + len(existing),
        **tonnes,
    )
