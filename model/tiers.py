"""The four tiers of sites, and the five legs that join them. They are the paper's, and cannot be configured."""

from .language.i18n import Text

ZONE = "zone"
TIERS = ("collection", "dismantling", "remanufacturing", "disposal")

TIER_LABELS = {
    ZONE: Text("Zones"),
    "collection": Text("Collection"),
    "dismantling": Text("Dismantling"),
    "remanufacturing": Text("Remanufacturing"),
    "disposal": Text("Disposal"),
}

Leg = tuple[str, str]
PICKUP = (ZONE, "collection")
TO_DISMANTLING = ("collection", "dismantling")
REJECTS = ("collection", "disposal")
TO_REMANUFACTURING = ("dismantling", "remanufacturing")
RESIDUE = ("dismantling", "disposal")
LEGS: tuple[Leg, ...] = (PICKUP, TO_DISMANTLING, REJECTS, TO_REMANUFACTURING, RESIDUE)  # senders before receivers


def leg_label(leg: Leg) -> str:
    return f"{TIER_LABELS[leg[0]]} → {TIER_LABELS[leg[1]]}"
