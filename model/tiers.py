"""The four tiers of sites, and the five legs that join them."""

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
LEGS: tuple[Leg, ...] = (
    (ZONE, "collection"),
    ("collection", "dismantling"),
    ("collection", "disposal"),
    ("dismantling", "remanufacturing"),
    ("dismantling", "disposal"),
)


def leg_label(leg: Leg) -> str:
    return f"{TIER_LABELS[leg[0]]} → {TIER_LABELS[leg[1]]}"
