"""Each tier's colour, and the other colours, once. The palette is mostly Okabe and Ito's."""

from ..formulation.terms import TERMS
from ..tiers import ZONE

INK = ("#20242b", "#f0f2f5")  # in the light theme, and in the dark
GREY = "#8a929c"
FAINT_INK = ("#666e79", "#9aa3ae")
# A map's ground, in each theme: the fill, and the opacity of its grey edge.
GROUND = {
    "sea": (("#e3eef6", "#0f1a27"), 0.0),
    "land": (("#f9f9f7", "#1f232a"), 0.45),
    "around": (("#f9f9f7", "#1f232a"), 0.15),
    "study area": (("#ebecec", "#2b3039"), 0.45),
}
TIER_COLOURS = {
    ZONE: GREY,
    "collection": "#1b85c6",
    "dismantling": "#e69f00",
    "remanufacturing": "#009e73",
    "disposal": "#cc79a7",
}
ACCENT = TERMS["fixed"].colour
CARBON = TERMS["carbon"].colour
SECOND = TERMS["transport"].colour
PARTLY = "#c9b400"  # a zone that is collected in part
GAIN = "#009e73"  # revenue, and avoided emissions
CARBON_COLOURS = {"haulage": CARBON, "treatment": TIER_COLOURS["dismantling"], "avoided": GAIN}
SITE_COLOURS = TIER_COLOURS | {"recycler": TERMS["gate_fees"].colour}
# The areas that new plants serve, and those that recyclers serve. Neighbours take different shades.
NEW_SHADES = (GAIN, "#9aab00", "#12a3c9", "#d99a1c")
RECYCLER_SHADES = (SITE_COLOURS["recycler"], "#d1609f", "#5878e0")
AREA_OPACITY = (0.27, 0.32)  # in the light theme, and in the dark


def rgba(colour: str, opacity: float = 1) -> list[int]:
    return [*bytes.fromhex(colour[1:]), round(255 * opacity)]


def see_through(colour: str, opacity: float) -> str:
    red, green, blue, _ = rgba(colour)
    return f"rgba({red},{green},{blue},{opacity})"
