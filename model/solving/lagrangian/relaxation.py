"""The model with a price in place of each rule that ties zones and sites together.

- A zone may use a site only if it is open. Instead it pays the site a multiplier λ a tonne, on each leg of its route.
- A site's most and least tonnes become multipliers μ and ν on each tonne, which the site keeps or funds.
- Each of the lane links of `lane_links.py` becomes a multiplier π on the lane's tonnes, which its site keeps.
- The emission cap becomes a multiplier κ on each tonne-kilometre.

Each zone then takes its cheapest route alone, and each site opens if it would make a profit. The two sums together are
a lower bound on the part that siting can change, for any multipliers that are not below zero:

    L = Σ_zones supply × min_route (cost + λ + μ − ν + π + κ km)
      + min_y Σ_sites y (fixed − Σ_zones supply λ − μ max + ν min − Σ_lanes π most) − κ cap
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask, Positions
from ...formulation.network import Network
from ...formulation.shares import leg_tonnes
from ...formulation.tier import Tier
from ...tiers import LEGS, PICKUP, ZONE
from .lane_links import End, ends_to_link, lane_links
from .routes import cheapest_routes, route_costs, unpriced_routes

_LIMITED_SCALING = 5  # under a limit on the count, λ must rise at all sites together, which takes longer
_USEFUL_SCALING = 15  # likewise for μ, where the target limits every site alike
_CAP_SCALING = 0.1
_LANE_SCALING = 0.5
_ROUNDING = 1e-12  # of the sums that the bound is the difference of


class Multipliers(NamedTuple):
    """Views of one vector, which is what the volume algorithm moves."""

    linking: list[Floats]  # for each leg, zones by receivers: money per tonne collected
    on_lanes: list[Floats]  # for each set of lane links, senders by receivers: money per tonne on the lane
    on_capacity: Floats  # for each site, money per tonne that enters
    on_minimum: Floats
    on_cap: Floats  # one figure: money per tonne-kilometre


@dataclass(frozen=True)
class Relaxed:
    bound: float
    subgradient: Floats  # how far each priced rule is broken
    reduced_costs: Floats  # of opening each site
    is_open: Mask


class Relaxation:
    """Every site of the network must be usable, but for those of a tier that takes nothing."""

    def __init__(self, network: Network, linked_ends: list[End] | None = None) -> None:
        self.network = network
        self.linked_ends = ends_to_link(network) if linked_ends is None else linked_ends
        self._links = lane_links(network, self.linked_ends)
        has_scrap = network.supply > 0
        self._supply = network.supply[has_scrap]
        self._shares = list(leg_tonnes(1.0, network.share).values())
        self._ends = [network.spans[b] for _, b in LEGS]
        self._costs, self._km = [], []
        for (a, b), share in zip(LEGS, self._shares, strict=True):
            senders = has_scrap if a == ZONE else slice(None)
            cost = network.lane_cost[a, b][senders] + network.tiers[b].extra_unit_cost
            self._costs.append(share * cost if share else np.zeros_like(cost))
            self._km.append(share * network.km[a, b][senders])
        self._fixed, self._most, self._least = map(network.by_site, ("fixed_cost", "capacity", "min_t"))
        for name, span in network.spans.items():
            real = slice(span.start, span.stop - network.has_dummy_sink)
            self._most[real] = np.minimum(self._most[real], network.tiers[name].useful_tonnes)
        per_tonne_km = network.emissions_per_tonne_km
        self._is_capped = per_tonne_km > 0 and network.emission_cap < np.inf
        self._most_tonne_km = network.emission_cap / per_tonne_km if self._is_capped else 0.0
        self._stops = unpriced_routes(self._costs)
        self._shapes = [(len(self._supply), cost.shape[1]) for cost in self._costs]
        self._shapes += [links.most.shape for links in self._links]
        self._sizes = [rows * columns for rows, columns in self._shapes] + [len(self._fixed)] * 2 + [1]

    def split(self, vector: Floats) -> Multipliers:
        *parts, on_capacity, on_minimum, on_cap = np.split(vector, np.cumsum(self._sizes)[:-1])
        tables = [part.reshape(shape) for part, shape in zip(parts, self._shapes, strict=True)]
        return Multipliers(tables[: len(LEGS)], tables[len(LEGS) :], on_capacity, on_minimum, on_cap)

    def kept(self, sites: Mask) -> Mask:
        """Which multipliers remain when only these sites do."""
        linking = [np.tile(sites[end], len(self._supply)) for end in self._ends]
        ends = ([sites[self.network.spans[tier]] for tier in LEGS[links.leg]] for links in self._links)
        return np.concatenate([*linking, *(np.outer(a, b).ravel() for a, b in ends), sites, sites, [True]])

    def scaling(self) -> Floats:
        """Each multiplier's factor on its subgradient, so that all move in like units. Zero for an idle rule."""
        vector = np.zeros(sum(self._sizes))
        scaling = self.split(vector)
        for scale, share, (_, b) in zip(scaling.linking, self._shares, LEGS, strict=True):
            scale[:] = share / self._supply[:, None] * (_LIMITED_SCALING if self.network.tiers[b].limit < np.inf else 1)
        for scale, links in zip(scaling.on_lanes, self._links, strict=True):
            np.divide(_LANE_SCALING, links.most, out=scale, where=links.most > 0)
        for name, span in self.network.spans.items():
            tonnes, most, least = self.network.tiers[name].most_tonnes, self._most[span], self._least[span]
            speed = _USEFUL_SCALING if self.network.tiers[name].useful_tonnes < tonnes else 1
            np.divide(speed, most, out=scaling.on_capacity[span], where=(most > 0) & (most < tonnes))
            np.divide(1, most, out=scaling.on_minimum[span], where=(most > 0) & (least > 0))
        if self._is_capped:
            tonnes = self._supply.sum()
            usual_km = max(self._most_tonne_km / tonnes, np.quantile(self._km[LEGS.index(PICKUP)], 0.02), 1.0)
            scaling.on_cap[:] = _CAP_SCALING / (tonnes * usual_km**2)
        return vector

    def solve(self, vector: Floats) -> Relaxed:
        linking, on_lanes, on_capacity, on_minimum, on_cap = self.split(vector)
        lanes, refund = self._priced_lanes(on_capacity - on_minimum, float(on_cap[0]))
        rent = on_capacity * self._most
        for links, prices in zip(self._links, on_lanes, strict=True):
            lanes[links.leg] = lanes[links.leg] + self._shares[links.leg] * prices
            rent[links.sites] += links.rent(prices)
        self._stops = cheapest_routes(lanes, linking, self._stops)
        routes = float(self._supply @ route_costs(lanes, linking, self._stops))
        reduced_costs = self._fixed - rent + on_minimum * self._least
        for link, end in zip(linking, self._ends, strict=True):
            reduced_costs[end] -= self._supply @ link
        tiers = self.network.tiers
        is_open = np.concatenate(
            [_opening(tiers[name], reduced_costs[span]) for name, span in self.network.spans.items()]
        )
        refund += float(on_cap[0]) * self._most_tonne_km
        sizes = routes + refund + (self._fixed + rent + on_minimum * self._least + abs(reduced_costs)) @ is_open
        return Relaxed(
            routes + reduced_costs @ is_open - refund - _ROUNDING * sizes,
            self._subgradient(is_open),
            reduced_costs,
            is_open,
        )

    def _priced_lanes(self, prices: Floats, on_cap: float) -> tuple[list[Floats], float]:
        """Each leg's lanes are raised so that none is below zero. Also gives what that adds to the routes."""
        lanes, added = list(self._costs), 0.0
        for leg, (share, end) in enumerate(zip(self._shares, self._ends, strict=True)):
            if prices[end].any():
                lift = max(0.0, -prices[end].min())
                lanes[leg] = lanes[leg] + share * (prices[end] + lift)
                added += share * lift * self._supply.sum()
            if on_cap:
                lanes[leg] = lanes[leg] + on_cap * self._km[leg]
        return lanes, added

    def _subgradient(self, is_open: Mask) -> Floats:
        vector = np.empty(sum(self._sizes))
        subgradient, zones, inflow = self.split(vector), np.arange(len(self._supply)), np.zeros(len(is_open))
        for misuse, stops, share, end in zip(subgradient.linking, self._stops, self._shares, self._ends, strict=True):
            np.multiply(-self._supply[:, None], is_open[end].astype(float), out=misuse)
            misuse[zones, stops] += self._supply
            inflow[end] += share * np.bincount(stops, self._supply, misuse.shape[1])
        for excess, links in zip(subgradient.on_lanes, self._links, strict=True):
            excess[:] = links.excess(self._stops, self._shares[links.leg] * self._supply, is_open)
        subgradient.on_capacity[:] = inflow - self._most * is_open
        subgradient.on_minimum[:] = self._least * is_open - inflow
        subgradient.on_cap[:] = self._tonne_km(self._stops) - self._most_tonne_km if self._is_capped else 0
        return vector

    def _tonne_km(self, stops: Positions) -> float:
        zeros = [np.broadcast_to(0.0, (len(self._supply), km.shape[1])) for km in self._km]
        return float(self._supply @ route_costs(self._km, zeros, stops))

    def cost_of_change(self, relaxed: Relaxed) -> Floats:
        """For each site, how far the bound would rise if it were made to do the opposite."""
        tiers, spans = self.network.tiers, self.network.spans
        return np.concatenate(
            [_cost_of_change(tiers[name], relaxed.reduced_costs[span]) for name, span in spans.items()]
        )


def _ranked(tier: Tier, reduced_costs: Floats) -> tuple[Positions, int, int, float]:
    """The free sites, best first; how many of them open; and the fewest and most that may."""
    free = np.flatnonzero(tier.usable & ~tier.must_open)
    forced = int(tier.must_open.sum())
    fewest, most = tier.least_count - forced, tier.limit - forced
    return (
        free[np.argsort(reduced_costs[free])],
        int(min(max((reduced_costs[free] < 0).sum(), fewest), most)),
        fewest,
        most,
    )


def _opening(tier: Tier, reduced_costs: Floats) -> Mask:
    ranked, count, _, _ = _ranked(tier, reduced_costs)
    is_open = tier.must_open.copy()
    is_open[ranked[:count]] = True
    return is_open


def _cost_of_change(tier: Tier, reduced_costs: Floats) -> Floats:
    """A site that changes takes another's place where that pays, or where the count demands it."""
    ranked, count, fewest, most = _ranked(tier, reduced_costs)
    chosen, others = ranked[:count], ranked[count:]
    worst_chosen, best_other = reduced_costs[chosen].max(initial=-np.inf), reduced_costs[others].min(initial=np.inf)
    rise = np.full(len(reduced_costs), np.inf)
    rise[others] = reduced_costs[others] - (worst_chosen if count >= most else max(worst_chosen, 0))
    rise[chosen] = (best_other if count <= fewest else min(best_other, 0)) - reduced_costs[chosen]
    return rise
