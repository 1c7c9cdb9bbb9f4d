"""Small changes to a siting, ranked by how good each could be.

Capacities are replaced by the prices that the current flows put on them. Then every sender simply takes its
cheapest way on, which gives a lower bound for hundreds of moves in a few array operations.

A tier's open sites stand in slots, with one EMPTY slot at the end. A change is a pair: a slot, and the site to put in
it. So an opening fills the empty slot, a closing empties a slot, and a swap does neither. Costs are money per tonne.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Mask, Positions
from ...formulation.network import Network
from ...tiers import LEGS, PICKUP, TIERS, TO_DISMANTLING, Leg
from .routing import Router, Routing
from .siting import Siting

EMPTY = -1
_COLLECTION, _DISMANTLING = map(TIERS.index, TO_DISMANTLING)
_SWAPS_PER_SITE = 12
_MOST_STEPS = 30_000_000


@dataclass(frozen=True)
class Moves:
    slots: tuple[Positions, ...]  # for each tier, a row for each move: the open sites, or EMPTY
    bounds: Floats

    def siting(self, move: int) -> Siting:
        return tuple(slots[move][slots[move] != EMPTY] for slots in self.slots)


def moves_from(router: Router, routing: Routing) -> Moves:
    """The moves that open, close or move one site, or move two that trade with each other."""
    network = router.network
    cost = {leg: router.lane_cost[leg] + routing.cap_price * network.km[leg] for leg in LEGS}
    changes = [_single_changes(router, routing, cost, index) for index in range(len(TIERS))]
    pairs = _paired_changes(router, routing, cost, changes[_DISMANTLING])
    slots = _apply(routing.siting, changes, pairs)
    kept = _affordable(routing, np.flatnonzero(_hold_the_tonnes(network, slots)))
    slots = tuple(table[kept] for table in slots)
    return Moves(slots, _bounds(router, routing, cost, slots))


def _affordable(routing: Routing, moves: Positions) -> Positions:
    """The moves to rank. Each takes a step for each lane, so with hundreds of sites open they are a sample."""
    most = max(1, _MOST_STEPS // max(1, len(routing.amounts)))
    return moves if len(moves) <= most else np.random.default_rng(len(moves)).choice(moves, most, replace=False)


def _apply(siting: Siting, changes: list[Positions], pairs: Positions) -> tuple[Positions, ...]:
    """Each tier's slots after each move, as moves × slots: first the single changes tier by tier, then the pairs.

    With sites 4 and 7 open, the changes (0, 5), (1, EMPTY) and (2, 9) give
    [5, 7, EMPTY], [4, EMPTY, EMPTY] and [4, 7, 9].
    """
    *firsts, first_pair = np.cumsum([0, *map(len, changes)])
    slots = tuple(np.tile(np.append(chosen, EMPTY), (first_pair + len(pairs), 1)) for chosen in siting)
    paired = [(slots[_COLLECTION], first_pair, pairs[:, :2]), (slots[_DISMANTLING], first_pair, pairs[:, 2:])]
    for table, first, change in [*zip(slots, firsts, changes, strict=True), *paired]:
        slot, site = change.T
        table[first + np.arange(len(change)), slot] = site
    return slots


def _hold_the_tonnes(network: Network, slots: tuple[Positions, ...]) -> Mask:
    """For each move, whether every tier's sites fit."""
    fitting = [tier.fits(table, table != EMPTY) for tier, table in zip(network.tiers.values(), slots, strict=True)]
    return np.asarray(np.all(fitting, axis=0))


def _spare(router: Router, routing: Routing, index: int) -> Positions:
    is_spare = router.network.tiers[TIERS[index]].usable.copy()
    is_spare[routing.siting[index]] = False
    return np.flatnonzero(is_spare)


def _single_changes(router: Router, routing: Routing, cost: dict[Leg, Floats], index: int) -> Positions:
    """Rows of a slot and the site to put in it."""
    name, chosen = TIERS[index], routing.siting[index]
    tier, spare = router.network.tiers[name], _spare(router, routing, index)
    free = np.flatnonzero(~tier.must_open[chosen])
    stand_ins = np.tile(spare, (len(free), 1))
    if len(spare) > _SWAPS_PER_SITE:  # keep those that would carry the same traffic most cheaply
        bill = np.tile(tier.fixed_cost, (len(chosen), 1))
        for (a, b), flow in routing.flows.items():
            if b == name:
                bill += flow.T @ (cost[a, b][routing.places[a]] + tier.extra_unit_cost)
            elif a == name:
                bill += flow @ cost[a, b][:, routing.places[b]].T
        stand_ins = spare[np.argsort(bill[free[:, None], spare])[:, :_SWAPS_PER_SITE]]
    slots = np.concatenate([np.repeat(free, stand_ins.shape[1]), free, np.full(len(spare), len(chosen))])
    return np.column_stack([slots, np.concatenate([stand_ins.ravel(), np.full(len(free), EMPTY), spare])])


def _paired_changes(router: Router, routing: Routing, cost: dict[Leg, Floats], dismantling: Positions) -> Positions:
    """Moves × 4: a change of a collection centre, then the change of the dismantling centre that it feeds.

    The second rarely gains without the first.
    """
    leg, centres, spare = TO_DISMANTLING, routing.siting[_COLLECTION], _spare(router, routing, _COLLECTION)
    if not len(spare) or not routing.flows[leg].size:
        return np.empty((0, 4), dtype=np.intp)
    feeder = np.append(routing.flows[leg].argmax(axis=0), len(centres))[dismantling[:, 0]]
    beside = np.append(spare[cost[leg][spare].argmin(axis=0)], EMPTY)[dismantling[:, 1]]
    is_forced = np.append(router.network.tiers["collection"].must_open[centres], False)[feeder]
    return np.compress(~is_forced, np.column_stack([feeder, beside, dismantling]), axis=0)


def _bounds(router: Router, routing: Routing, cost: dict[Leg, Floats], slots: tuple[Positions, ...]) -> Floats:
    """For each move, the Lagrangian bound with the current prices on capacities, minimums and the cap."""
    network = router.network
    table = dict(zip(TIERS, slots, strict=True))
    bounds = np.full(len(slots[0]), -routing.cap_price * router.most_tonne_km if routing.cap_price else 0.0)
    onward: dict[str, Floats] = {}  # the priced cost of a tonne from its arrival at each slot
    for index in reversed(range(len(TIERS))):
        name, sites, tier = TIERS[index], slots[index], network.tiers[TIERS[index]]
        price = np.append(routing.site_prices[index], 0)
        rent = price * np.where(price > 0, tier.capacity[sites], tier.min_t[sites])
        bounds += ((tier.fixed_cost[sites] - rent) * (sites != EMPTY)).sum(axis=1)
        value = tier.extra_unit_cost[sites] + price
        for a, b in LEGS:
            if a == name and network.tiers[b].most_tonnes and network.share[a, b]:
                ways = cost[a, b][sites[:, None, :], table[b][:, :, None]] + onward[b][:, :, None]
                value += network.share[a, b] * ways.min(axis=1)
        onward[name] = np.where(sites == EMPTY, np.inf, value)
    if network.tiers["collection"].most_tonnes:
        to_centre = np.ascontiguousarray(cost[PICKUP].T)
        cheapest = np.full((len(bounds), len(network.zone_ids)), np.inf)
        for sites, value in zip(slots[_COLLECTION].T, onward["collection"].T, strict=True):
            np.minimum(cheapest, to_centre[sites] + value[:, None], out=cheapest)
        bounds += cheapest @ network.supply
    return bounds
