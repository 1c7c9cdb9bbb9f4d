"""The cheapest flows through a given set of open sites.

With the sites fixed the model is a small linear program, solved here in about a millisecond. It is
written straight into arrays because the dashboard calls it from its own threads, where Pyomo is not safe.
"""

from dataclasses import dataclass
from functools import cached_property

import highspy
import numpy as np
from scipy.sparse import csc_array

from ..geography import Floats
from ..network import Network
from ..tiers import LEGS, TIERS, ZONE, Leg
from . import highs
from .siting import Positions, Siting

_MOST_SOLVERS = 12
_EXCESS_PENALTY = 1e4  # times the usual cost of a tonne-kilometre
_CAP_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Routing:
    siting: Siting
    cost: float  # the part that siting can change
    penalty: float  # for emitting above the cap: a routing with one only guides the search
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
        shapes = [(len(self.places[a]), len(self.places[b])) for a, b in LEGS]
        parts = np.split(self.amounts, np.cumsum([rows * columns for rows, columns in shapes])[:-1])
        return {leg: part.reshape(shape) for leg, part, shape in zip(LEGS, parts, shapes, strict=True)}


def _places(zone_count: int, siting: Siting) -> dict[str, Positions]:
    return {ZONE: np.arange(zone_count), **dict(zip(TIERS, siting, strict=True))}


class Router:
    """Keeps a solver for each count of open sites, so that moving one site starts from the last basis."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.extra_unit_cost = [tier.unit_cost - tier.unit_cost.min() for tier in network.tiers.values()]
        per_tonne_km = network.emissions_per_tonne_km
        self.most_tonne_km = network.emission_cap / per_tonne_km if per_tonne_km else np.inf
        self._cost_unit = _typical(
            np.concatenate([*(c.ravel() for c in network.lane_cost.values()), *self.extra_unit_cost])
        )
        self._km_unit = _typical(np.concatenate([km.ravel() for km in network.km.values()]))
        fixed_per_tonne = sum(tier.fixed_cost.mean() for tier in network.tiers.values()) / (400 * network.mass_unit)
        self._excess_cost = min(_EXCESS_PENALTY * (1 + fixed_per_tonne / self._cost_unit), 1e8)
        self._solvers: dict[tuple[int, ...], highspy.Highs] = {}

    def route(self, siting: Siting) -> Routing | None:
        """None if these sites cannot hold the tonnes."""
        network, mass = self.network, self.network.mass_unit
        places = _places(len(network.zone_ids), siting)
        tiers = list(zip(network.tiers.values(), siting, strict=True))
        site_count = sum(map(len, siting))
        lanes = [(places[a][:, None], places[b]) for a, b in LEGS]
        cost = np.concatenate(
            [
                *(network.lane_cost[leg][at].ravel() for leg, at in zip(LEGS, lanes, strict=True)),
                *(extra[chosen] for extra, chosen in zip(self.extra_unit_cost, siting, strict=True)),
            ]
        )
        lane_count = len(cost) - site_count
        solver = self._solver(tuple(map(len, siting)))
        columns = np.arange(len(cost) + 1, dtype=np.int32)
        solver.changeColsCost(len(cost), columns[:-1], cost / self._cost_unit)
        least = np.concatenate([tier.min_t[chosen] for tier, chosen in tiers]) / mass
        most = np.concatenate([tier.max_t[chosen] for tier, chosen in tiers]) / mass
        solver.changeColsBounds(site_count, columns[lane_count:-1], least, most)
        is_capped = self.most_tonne_km < np.inf
        if is_capped:
            km = np.concatenate([network.km[leg][at].ravel() for leg, at in zip(LEGS, lanes, strict=True)])
            self._replace_cap(solver, np.concatenate([km / self._km_unit, np.zeros(site_count), [-1]]))
        solver.run()
        if solver.getModelStatus() != highs.OPTIMAL:
            return None

        solution = solver.getSolution()
        values = np.maximum(solution.col_value, 0)
        prices = -np.array(solution.col_dual[lane_count:-1]) * self._cost_unit
        excess = values[-1] if values[-1] > _CAP_TOLERANCE else 0.0
        ends = np.cumsum([0, *map(len, siting)]).tolist()
        return Routing(
            siting=siting,
            cost=float(cost @ values[:-1] * mass + sum(tier.fixed_cost[chosen].sum() for tier, chosen in tiers)),
            penalty=float(excess * self._excess_cost * self._cost_unit * mass),
            amounts=values[:lane_count] * mass,
            site_prices=tuple(prices[start:end] for start, end in zip(ends, ends[1:], strict=False)),
            cap_price=-solution.row_dual[-1] * self._cost_unit / self._km_unit if is_capped else 0.0,
            zone_count=len(network.zone_ids),
        )

    def _replace_cap(self, solver: highspy.Highs, row: Floats) -> None:
        solver.deleteRows(1, np.array([solver.getNumRow() - 1], dtype=np.int32))
        used = np.flatnonzero(row).astype(np.int32)
        most = self.most_tonne_km / self.network.mass_unit / self._km_unit
        solver.addRow(-np.inf, most, len(used), used, row[used])

    def _solver(self, counts: tuple[int, ...]) -> highspy.Highs:
        if counts not in self._solvers:
            if len(self._solvers) >= _MOST_SOLVERS:
                del self._solvers[next(iter(self._solvers))]
            self._solvers[counts] = highs.load(self._skeleton(counts), {"presolve": "off", "simplex_scale_strategy": 0})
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
        balance[: size[ZONE]] = network.supply / network.mass_unit
        return highs.Program(
            cost=np.append(np.zeros(width - 1), self._excess_cost),
            bounds=(np.zeros(width), np.full(width, np.inf)),
            matrix=csc_array((values, (rows, columns)), shape=(height, width)),
            row_bounds=(balance, balance),
            is_whole=np.zeros(width, dtype=bool),
        )


def _typical(values: Floats) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else 1.0
