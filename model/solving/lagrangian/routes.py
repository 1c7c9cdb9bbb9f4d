"""Each zone's cheapest route, when every zone pays its own multipliers at the sites.

A route is five stops, one at the end of each leg. Costs are money per tonne collected, so a leg's are already times its
share. Trying every route would take zones × sites² steps. Most are dearer than a known route before they are half
built, and are dropped there, so the result is still exact.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Positions
from ...tiers import LEGS, PICKUP, REJECTS, RESIDUE, TO_DISMANTLING, TO_REMANUFACTURING

COLLECT, DISMANTLE, REJECT, REMANUFACTURE, DISCARD = map(
    LEGS.index, (PICKUP, TO_DISMANTLING, REJECTS, TO_REMANUFACTURING, RESIDUE)
)
SENDER = [{"collection": COLLECT, "dismantling": DISMANTLE}.get(sender) for sender, _ in LEGS]  # the leg before each
_CELLS_AT_ONCE = 40_000  # stays in the processor's cache
_SLACK = 1e-12

Legs = Sequence[Floats]  # lanes are senders by receivers, and multipliers are zones by receivers


def route_costs(lanes: Legs, multipliers: Legs, stops: Positions) -> Floats:
    """The cost of each zone's route. `stops` are legs × zones."""
    zones = np.arange(stops.shape[1])
    starts = [zones if sender is None else stops[sender] for sender in SENDER]
    return np.asarray(sum(lanes[leg][starts[leg], at] + multipliers[leg][zones, at] for leg, at in enumerate(stops)))


def unpriced_routes(lanes: Legs) -> Positions:
    to_dismantling = lanes[DISMANTLE] + lanes[REMANUFACTURE].min(axis=1) + lanes[DISCARD].min(axis=1)
    stops = np.empty((len(lanes), len(lanes[COLLECT])), dtype=np.intp)
    stops[COLLECT] = (lanes[COLLECT] + to_dismantling.min(axis=1) + lanes[REJECT].min(axis=1)).argmin(axis=1)
    stops[DISMANTLE] = to_dismantling.argmin(axis=1)[stops[COLLECT]]
    for leg, sender in ((REJECT, COLLECT), (REMANUFACTURE, DISMANTLE), (DISCARD, DISMANTLE)):
        stops[leg] = lanes[leg].argmin(axis=1)[stops[sender]]
    return stops


def cheapest_routes(lanes: Legs, multipliers: Legs, known: Positions) -> Positions:
    """The stops, as legs × zones. No cost may be below zero. The better the `known` routes, the quicker this is."""
    most = route_costs(lanes, multipliers, known) * (1 + _SLACK)
    least = [lane.min(axis=1) for lane in lanes]  # for each sender
    past_dismantling = least[REMANUFACTURE] + least[DISCARD]
    past_collection = (lanes[DISMANTLE] + past_dismantling).min(axis=1)

    so_far = lanes[COLLECT] + multipliers[COLLECT]
    zone, centre = np.nonzero(so_far + (least[REJECT] + past_collection) <= most[:, None])
    cost = so_far[zone, centre] + _least_sums(lanes[REJECT], centre, multipliers[REJECT], zone)
    is_alive = cost + past_collection[centre] <= most[zone]
    zone, centre, cost = zone[is_alive], centre[is_alive], cost[is_alive]
    collected = np.full(so_far.shape, np.inf)
    collected[zone, centre] = cost

    so_far = _least_by_zone(lanes[DISMANTLE], centre, cost, zone, len(most)) + multipliers[DISMANTLE]
    zone, centre = np.nonzero(so_far + past_dismantling <= most[:, None])
    cost = so_far[zone, centre] + _least_sums(lanes[REMANUFACTURE], centre, multipliers[REMANUFACTURE], zone)
    is_alive = cost + least[DISCARD][centre] <= most[zone]
    zone, centre, cost = zone[is_alive], centre[is_alive], cost[is_alive]
    so_far.fill(np.inf)
    so_far[zone, centre] = cost + _least_sums(lanes[DISCARD], centre, multipliers[DISCARD], zone)

    stops = np.empty_like(known)
    stops[DISMANTLE] = so_far.argmin(axis=1)
    stops[COLLECT] = (collected + lanes[DISMANTLE].T[stops[DISMANTLE]]).argmin(axis=1)
    for leg, sender in ((REJECT, COLLECT), (REMANUFACTURE, DISMANTLE), (DISCARD, DISMANTLE)):
        stops[leg] = (lanes[leg][stops[sender]] + multipliers[leg]).argmin(axis=1)
    return stops


def _least_sums(lanes: Floats, sender: Positions, multipliers: Floats, zone: Positions) -> Floats:
    """For each pair of a zone and a sender, the least lane and multiplier to any receiver."""
    least, step = np.empty(len(zone)), max(1, _CELLS_AT_ONCE // lanes.shape[1])
    for start in range(0, len(zone), step):
        part = slice(start, start + step)
        sums = lanes.take(sender[part], axis=0)
        sums += multipliers.take(zone[part], axis=0)
        least[part] = np.minimum.reduceat(sums.ravel(), np.arange(0, sums.size, sums.shape[1]))
    return least


def _least_by_zone(lanes: Floats, sender: Positions, cost: Floats, zone: Positions, zone_count: int) -> Floats:
    """Zones by receivers: the least cost and lane over each zone's senders. The pairs are in order of zone.

    With the pairs (zone 0, sender 2) and (zone 0, sender 5), row 0 is min(cost[0] + lanes[2], cost[1] + lanes[5]).
    """
    counts = np.bincount(zone, minlength=zone_count)
    order = np.argsort(-counts)
    firsts = (np.cumsum(counts) - counts)[order]
    least = np.full((zone_count, lanes.shape[1]), np.inf)
    for rank, having in enumerate(zone_count - np.cumsum(np.bincount(counts))[:-1]):
        pairs = firsts[:having] + rank
        sums = lanes.take(sender[pairs], axis=0)
        sums += cost[pairs, None]
        np.minimum(least[:having], sums, out=least[:having])
    return least[np.argsort(order)]
