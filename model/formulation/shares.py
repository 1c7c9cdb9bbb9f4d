"""Where a tonne of scrap goes, given τ, α and β. Every other share follows from `leg_shares`."""

from collections.abc import Mapping

from ..scenario import Scenario
from ..tiers import LEGS, PICKUP, REJECTS, RESIDUE, TIERS, TO_DISMANTLING, TO_REMANUFACTURING, ZONE, Leg

RATES = ("collection_rate", "dismantling_rate", "remanufacturing_rate")


def leg_shares(scenario: Scenario) -> dict[Leg, float]:
    """The share of a sender's tonnes that takes each leg."""
    tau, alpha, beta = (getattr(scenario, rate) for rate in RATES)
    return {PICKUP: tau, TO_DISMANTLING: alpha, REJECTS: 1 - alpha, TO_REMANUFACTURING: beta, RESIDUE: 1 - beta}


def leg_tonnes(collected: float, share: Mapping[Leg, float]) -> dict[Leg, float]:
    """The tonnes on each leg when this much is collected."""
    carried = {PICKUP: collected}
    for leg in LEGS:
        if leg[0] != ZONE:
            carried[leg] = share[leg] * sum(tonnes for (_, end), tonnes in carried.items() if end == leg[0])
    return carried


def tier_tonnes(collected: float, share: Mapping[Leg, float]) -> dict[str, float]:
    """The tonnes into each tier when this much is collected."""
    carried = leg_tonnes(collected, share)
    return {name: sum(tonnes for (_, end), tonnes in carried.items() if end == name) for name in TIERS}
