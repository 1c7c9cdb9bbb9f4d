"""The cheapest flows through a given set of open sites.

With the sites fixed the model is a small linear program, solved here in about a millisecond. It is
written straight into arrays because the dashboard calls it from its own threads, where Pyomo is not safe.
Inside the program, tonnes are in the network's mass unit and money in the usual cost of a tonne.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import highspy
import numpy as np
from cachetools import LRUCache
from scipy.sparse import csc_array

from ...arrays import Floats, Mask, Positions
from ...formulation.dummy_sink import with_dummy_sink
from ...formulation.network import MASS_UNITS, Network
from ...formulation.tier import Tier
from ...tiers import LEGS, TIERS, ZONE, Leg
from .. import highs
from ..bounds import cheapest_ways, simple_bound
from ..tolerances import CAP_TOLERANCE
from .siting import Siting

_MOST_SOLVERS = 12
_OPTIONS = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "dual_feasibility_tolerance": 1e-8,
}
_CAREFUL_OPTIONS: tuple[dict[str, Any], ...] = (
    {"presolve": "on", "simplex_scale_strategy": 2},
    {"simplex_strategy": 4},  # primal
    {"solver": "ipx"},
)
_PENALTY = 1e4  # times the usual cost of a tonne
_COST_RANGE = 1e6  # wider than this, the simplex method loses the small costs
_CEILING_RISE = 1e3
_RESCALE_BELOW = 4  # flows this many times cheaper than the unit of money are solved again in their own
_MOST_RESCALINGS = 12
_LONGEST_LANE = 1e9  # in usual lengths, as HiGHS refuses larger coefficients
_LEAST_SUPPLY = 1e-7  # in mass units. A smaller zone is routed as if this large, so that the solver sees it
_NOISE = 2e-11  # in mass units


@dataclass(frozen=True)
class Routing:
    siting: Siting
    cost: float  # the part that siting can change
    penalty: float  # for using closed lanes or emitting above the cap: a routing with one only guides the search
    amounts: Floats  # tonnes on each lane, leg after leg
    site_prices: tuple[Floats, ...]  # what one more tonne of room at each open site would save
    cap_price: float  # likewise for one more tonne-kilometre under the cap
    zone_count: int

    @property
    def score(self) -> float:
        return self.cost + self.penalty

    @cached_property
    def places(self) -> dict[str, Positions]:
        return _places(self.zone_count, self.siting)

    @cached_property
    def flows(self) -> dict[Leg, Floats]:
        """Tonnes from each sender to each receiver, among the open sites."""
        return _by_leg(self.amounts, self.places)


def _by_leg(amounts: Floats, places: dict[str, Positions]) -> dict[Leg, Floats]:
    """Views of `amounts`, each senders by receivers."""
    shapes = [(len(places[a]), len(places[b])) for a, b in LEGS]
    parts = np.split(amounts, np.cumsum([rows * columns for rows, columns in shapes])[:-1])
    return {leg: part.reshape(shape) for leg, part, shape in zip(LEGS, parts, shapes, strict=True)}


def _places(zone_count: int, siting: Siting) -> dict[str, Positions]:
    return {ZONE: np.arange(zone_count), **dict(zip(TIERS, siting, strict=True))}


class _Solution(NamedTuple):
    values: Floats
    column_prices: Floats
    cap_price: float


class Router:
    """Keeps a solver for each count of open sites, so that moving one site starts from the last basis.

    Its `network`, to which sitings refer, has a known tonnage.
    """

    def __init__(self, network: Network, most_solvers: int = _MOST_SOLVERS) -> None:
        self.network = network = with_dummy_sink(network)
        per_tonne_km = network.emissions_per_tonne_km
        self.most_tonne_km = network.emission_cap / per_tonne_km if per_tonne_km else np.inf
        tonnes = MASS_UNITS * network.mass_unit
        self.least_cost = least_cost = simple_bound(network)
        self._cost_unit = least_cost / tonnes if 0 < least_cost < np.inf else _small(network.lane_cost.values())
        self._km_unit = self.most_tonne_km / tonnes or _small(network.km.values())
        self._penalty = _PENALTY * self._cost_unit
        self.lane_cost = {leg: np.where(network.closed[leg], self._penalty, network.lane_cost[leg]) for leg in LEGS}
        supply = network.supply / network.mass_unit
        self._supply = np.where(supply > 0, np.maximum(supply, _LEAST_SUPPLY), 0)
        self._padding = float((self._supply - supply).sum())
        self._may_route_freely = all(tier.is_unlimited.any() for tier in network.tiers.values())
        self._solvers: LRUCache[tuple[int, ...], highspy.Highs] = LRUCache(most_solvers)

    def route(self, siting: Siting) -> Routing | None:
        """The cheapest flows, or None if these sites cannot hold the tonnes. Raises SolverError if HiGHS cannot say."""
        network, mass = self.network, self.network.mass_unit
        places = _places(len(network.zone_ids), siting)
        tiers = list(zip(network.tiers.values(), siting, strict=True))
        if not all(tier.fits(chosen) for tier, chosen in tiers):
            return None
        if self._may_route_freely and (free := self._route_freely(siting)):
            return free

        def on_lanes(values: Mapping[Leg, Any]) -> Any:
            return np.concatenate([values[a, b][places[a][:, None], places[b]].ravel() for a, b in LEGS])

        # Columns: the lanes, each site's inflow, and the excess over the cap.
        extra = [tier.extra_unit_cost[chosen] for tier, chosen in tiers]
        cost = np.concatenate([on_lanes(self.lane_cost), *extra, [self._penalty]])
        lanes, inflows = slice(0, -1 - sum(map(len, siting))), slice(-1 - sum(map(len, siting)), -1)
        is_barred = np.zeros(len(cost), dtype=bool)
        is_barred[-1] = True
        if network.has_closed_lanes:
            is_barred[lanes] = on_lanes(network.closed)
        fixed = float(sum(tier.fixed_cost[chosen].sum() for tier, chosen in tiers))

        solver = self._solver(tuple(map(len, siting)))
        least, most = np.concatenate([self._limits(tier, chosen) for tier, chosen in tiers], axis=1)
        solver.changeColsBounds(len(least), np.arange(len(cost), dtype=np.int32)[inflows], least, most)
        km = on_lanes(network.km) if self.most_tonne_km < np.inf else None
        if km is not None:
            self._replace_cap(solver, km)
        values, site_prices, cap_price = self._least_violation(solver, cost, is_barred, fixed / mass)

        amounts = values[lanes] * mass
        if self._padding:
            self._remove_padding(_by_leg(amounts, places), values[inflows], siting)
        excess = 0.0 if km is None else max(0.0, km @ amounts - self.most_tonne_km * (1 + CAP_TOLERANCE))
        barred = amounts[is_barred[lanes]].sum()
        ends = np.cumsum([0, *map(len, siting)]).tolist()
        return Routing(
            siting=siting,
            cost=float(np.where(is_barred, 0, cost)[lanes] @ amounts + cost[inflows] @ values[inflows] * mass + fixed),
            penalty=float((barred + excess / self._km_unit) * self._penalty),
            amounts=amounts,
            site_prices=tuple(site_prices[inflows][start:end] for start, end in pairwise(ends)),
            cap_price=0.0 if km is None else cap_price / self._km_unit,
            zone_count=len(network.zone_ids),
        )

    def _route_freely(self, siting: Siting) -> Routing | None:
        """The flows when each sender takes its cheapest way on. None if that breaks a rule."""
        network = self.network
        places = _places(len(network.zone_ids), siting)
        onward, receivers = cheapest_ways(network, places)
        if not np.isfinite(onward[ZONE]).all():
            return None
        amounts = np.zeros(sum(len(places[a]) * len(places[b]) for a, b in LEGS))
        flows, tonne_km = _by_leg(amounts, places), 0.0
        held = {ZONE: network.scrap} | {name: np.zeros(len(places[name])) for name in TIERS}
        for a, b in network.used_legs:
            sent, to = network.share[a, b] * held[a], receivers[a, b]
            flows[a, b][np.arange(len(sent)), to] = sent
            held[b] += np.bincount(to, sent, len(places[b]))
            tonne_km += float(sent @ network.km[a, b][places[a], places[b][to]])
        if tonne_km > self.most_tonne_km * (1 + CAP_TOLERANCE):
            return None
        for name, tier in network.tiers.items():
            at = places[name]
            if not (tier.is_unlimited[at] | ((tier.min_t[at] <= held[name]) & (held[name] <= tier.max_t[at]))).all():
                return None
        fixed = sum(tier.fixed_cost[places[name]].sum() for name, tier in network.tiers.items())
        no_prices = tuple(np.zeros(len(chosen)) for chosen in siting)
        cost = float(fixed + network.supply @ onward[ZONE])
        return Routing(siting, cost, 0.0, amounts, no_prices, 0.0, len(network.zone_ids))

    def _limits(self, tier: Tier, chosen: Positions) -> Floats:
        """The least and most for each site, in mass units, eased by the rounding that `fits` forgives."""
        least, most = tier.min_t[chosen], tier.max_t[chosen]
        if least.sum() > tier.most_tonnes:
            least = least * (tier.most_tonnes / least.sum())
        if most.sum() < tier.most_tonnes:
            most = most * (tier.most_tonnes / most.sum())
        return np.array([least / self.network.mass_unit, most / self.network.mass_unit + self._padding])

    def _least_violation(self, solver: highspy.Highs, cost: Floats, is_barred: Mask, fixed: float) -> _Solution:
        """The flows that use barred columns least. Those are only dear at first, so that any sites can be ranked."""
        lenient = self._minimise(solver, cost, fixed)
        if lenient is None:
            raise highs.SolverError("HiGHS: no flows for sites that hold the tonnes")
        if not lenient.values[is_barred].any():
            return lenient
        barred = np.flatnonzero(is_barred).astype(np.int32)
        zeros = np.zeros(len(barred))
        solver.changeColsBounds(len(barred), barred, zeros, zeros)
        try:
            return self._minimise(solver, np.where(is_barred, 0, cost), fixed) or lenient
        finally:
            solver.changeColsBounds(len(barred), barred, zeros, zeros + np.inf)

    def _minimise(self, solver: highspy.Highs, cost: Floats, fixed: float) -> _Solution | None:
        """The cheapest flows, if any. Costs far above the usual are cut to a ceiling, which rises if they are used."""
        unit, ceiling = self._cost_unit, self._cost_unit * _COST_RANGE
        for _ in range(_MOST_RESCALINGS):
            cut = np.minimum(cost, ceiling)
            solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cut / unit)
            ending, solution = _run(solver)
            if ending == "infeasible":
                return None
            values = np.array(solution.col_value)
            values[values < _NOISE] = 0
            per_tonne, dearest = (cut @ values + fixed) / MASS_UNITS, cost[values > 0].max(initial=0)
            if dearest > ceiling:
                unit, ceiling = max(unit, per_tonne), ceiling * _CEILING_RISE
            elif 0 < per_tonne < unit / _RESCALE_BELOW:
                unit, ceiling = per_tonne, max(per_tonne * _COST_RANGE, dearest)
            else:
                return _Solution(values, -np.array(solution.col_dual) * unit, -solution.row_dual[-1] * unit)
        raise highs.SolverError("the costs span too many orders of magnitude")

    def _remove_padding(self, flows: dict[Leg, Floats], inflows: Floats, siting: Siting) -> None:
        """Keep each sender's split, and pass the true tonnes down it."""
        held = {ZONE: self.network.scrap} | {name: np.zeros(len(at)) for name, at in zip(TIERS, siting, strict=True)}
        for (a, b), flow in flows.items():
            sent = flow.sum(axis=1)
            flow *= (self.network.share[a, b] * held[a] / np.where(sent > 0, sent, 1))[:, None]
            held[b] += flow.sum(axis=0)
        inflows[:] = np.concatenate([held[name] for name in TIERS]) / self.network.mass_unit

    def _replace_cap(self, solver: highspy.Highs, km: Floats) -> None:
        solver.deleteRows(1, np.array([solver.getNumRow() - 1], dtype=np.int32))
        used = np.flatnonzero(km)
        row = np.append(np.minimum(km[used] / self._km_unit, _LONGEST_LANE), -1)
        most = self.most_tonne_km / self.network.mass_unit / self._km_unit
        solver.addRow(-np.inf, most, len(row), np.append(used, solver.getNumCol() - 1).astype(np.int32), row)

    def _solver(self, counts: tuple[int, ...]) -> highspy.Highs:
        if counts not in self._solvers:
            self._solvers[counts] = highs.load(self._skeleton(counts), _OPTIONS)
        return self._solvers[counts]

    def _skeleton(self, counts: tuple[int, ...]) -> highs.Program:
        """Columns: lanes, inflows, excess over the cap. Rows: departures by leg, arrivals by site, the cap."""
        network = self.network
        size = {ZONE: len(network.zone_ids), **dict(zip(TIERS, counts, strict=True))}
        first_departure = np.cumsum([0, *(size[a] for a, _ in LEGS)])
        first_site = dict(zip(TIERS, np.cumsum([0, *counts]), strict=False))
        first_lane = np.cumsum([0, *(size[a] * size[b] for a, b in LEGS)])
        arrivals, inflows, sites = first_departure[-1], first_lane[-1], np.arange(sum(counts))
        entries = [(arrivals + sites, inflows + sites, -1.0)]
        for index, (a, b) in enumerate(LEGS):
            lane = np.arange(size[a] * size[b])
            sender, receiver = np.divmod(lane, max(size[b], 1))
            entries.append((first_departure[index] + sender, first_lane[index] + lane, 1.0))
            entries.append((arrivals + first_site[b] + receiver, first_lane[index] + lane, 1.0))
            if a != ZONE:
                senders = np.arange(size[a])
                entries.append(
                    (first_departure[index] + senders, inflows + first_site[a] + senders, -network.share[a, b])
                )
        rows, columns = (np.concatenate([entry[part] for entry in entries]) for part in (0, 1))
        values = np.concatenate([np.full(len(at), value) for at, _, value in entries])
        height, width = arrivals + len(sites) + 1, inflows + len(sites) + 1
        balance = np.zeros(height)
        balance[: size[ZONE]] = self._supply
        return highs.Program(
            cost=np.zeros(width),
            bounds=(np.zeros(width), np.full(width, np.inf)),
            matrix=csc_array((values, (rows, columns)), shape=(height, width)),
            row_bounds=(balance, balance),
            integrality=np.zeros(width, dtype=bool),
        )


def _run(solver: highspy.Highs) -> tuple[highs.Ending, highspy.HighsSolution]:
    """If the quick settings fail, as when a cap barely differs from the supplies, careful ones are tried afresh."""
    try:
        return highs.run(solver), solver.getSolution()
    except highs.SolverError as error:
        failure = error
    for options in _CAREFUL_OPTIONS:
        afresh = highs.copy_of(solver, _OPTIONS | options)
        with suppress(highs.SolverError):
            return highs.run(afresh), afresh.getSolution()
    raise failure


def _small(arrays: Iterable[Floats]) -> float:
    values = np.concatenate([array.ravel() for array in arrays])
    positive = values[(values > 0) & (values < np.inf)]
    return float(np.quantile(positive, 0.1, method="lower")) if len(positive) else 1.0
