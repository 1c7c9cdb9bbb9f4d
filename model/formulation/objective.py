"""The weighted sum of the terms, which is all that a solver sees."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Mask
from ..tiers import LEGS, PICKUP, Leg
from .shares import leg_tonnes, tier_tonnes
from .terms import Rates


@dataclass(frozen=True)
class Objective:
    """Money, by where it arises. Only the zones' figures may be below zero, which every bound relies on."""

    opening: dict[str, Floats]
    inflow: dict[str, Floats]
    lanes: dict[Leg, Floats]
    collected: Floats
    uncollected: Floats
    scrap: Floats  # kept apart from those two, so that a huge constant cannot drown their difference


def weighted_sum(terms: Iterable[tuple[float, Rates]], closed: Mapping[Leg, Mask]) -> Objective:
    """The sum as it stands, with any sign."""
    sizes = {leg[1]: closed[leg].shape[1] for leg in LEGS}
    opening, inflow = ({tier: np.zeros(size) for tier, size in sizes.items()} for _ in range(2))
    lanes = {leg: np.zeros(closed[leg].shape) for leg in LEGS}
    collected, uncollected, scrap = np.zeros((3, len(closed[PICKUP])))
    for weight, rates in terms:
        for tier in sizes:
            opening[tier] += weight * rates.opening.get(tier, 0.0)
            inflow[tier] += weight * rates.inflow.get(tier, 0.0)
        for leg, rate in rates.lanes.items():
            lanes[leg] += weight * rate
        collected += weight * rates.collected
        uncollected += weight * rates.uncollected
        scrap += weight * rates.scrap
    return Objective(opening, inflow, lanes, collected, uncollected, scrap)


def non_negative(summed: Objective, closed: Mapping[Leg, Mask], share: Mapping[Leg, float]) -> Objective:
    """The same total for every plan, with closed lanes infinite.

    A set share of each tonne collected passes each tier and each leg. So their least rates can move to the zones.
    """
    if any((cost < 0).any() for cost in summed.opening.values()):
        raise ValueError("No term may make it pay to open an idle site")
    lanes = {leg: np.where(closed[leg], np.inf, cost) for leg, cost in summed.lanes.items()}
    least_lane = {leg: float(cost.min(initial=0)) for leg, cost in lanes.items()}
    least_inflow = {tier: float(cost.min()) for tier, cost in summed.inflow.items()}
    moved = sum(part * least_lane[leg] for leg, part in leg_tonnes(1.0, share).items())
    moved += sum(part * least_inflow[tier] for tier, part in tier_tonnes(1.0, share).items())
    return replace(
        summed,
        inflow={tier: cost - least_inflow[tier] for tier, cost in summed.inflow.items()},
        lanes={leg: cost - least_lane[leg] for leg, cost in lanes.items()},
        collected=summed.collected + moved,
    )


def with_choice(costs: Objective) -> Objective:
    """The same where scrap may be left: a zone's `collected` is the cheaper course, and its lanes carry the rest."""
    cheaper = np.minimum(costs.collected, costs.uncollected)
    pickup = costs.lanes[PICKUP] + (costs.collected - cheaper)[:, None]
    return replace(costs, lanes=costs.lanes | {PICKUP: pickup}, collected=cheaper)
