"""Where a tonne of scrap goes, given τ, α and β. Every other share follows from `leg_shares`."""

from collections.abc import Mapping

from ..scenario import Scenario
from ..tiers import LEGS, TIERS, ZONE, Leg

RATES = ("collection_rate", "dismantling_rate", "remanufacturing_rate")


def leg_shares(scenario: Scenario) -> dict[Leg, float]:
    """Of what the sender has."""
    tau, alpha, beta = (getattr(scenario, rate) for rate in RATES)
    return dict(zip(LEGS, (tau, alpha, 1 - alpha, beta, 1 - beta), strict=True))


def leg_tonnes(scrap: float, share: Mapping[Leg, float]) -> dict[Leg, float]:
    """What each leg carries of this much scrap."""
    carried: dict[Leg, float] = {}
    for leg in LEGS:
        held = scrap if leg[0] == ZONE else sum(tonnes for (_, end), tonnes in carried.items() if end == leg[0])
        carried[leg] = held * share[leg]
    return carried


def tier_tonnes(scrap: float, share: Mapping[Leg, float]) -> dict[str, float]:
    carried = leg_tonnes(scrap, share)
    return {name: sum(tonnes for (_, end), tonnes in carried.items() if end == name) for name in TIERS}
