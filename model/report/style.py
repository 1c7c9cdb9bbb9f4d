"""Each tier's colour and shape, and the other colours, once. The palette is Okabe and Ito's."""

from dataclasses import dataclass

from ..formulation.terms import TERMS
from ..tiers import ZONE


@dataclass(frozen=True)
class TierStyle:
    colour: str
    glyph: str
    outline: str  # an SVG path in a 64-unit square
    corner: tuple[int, int]  # four tiers can share a city, so each has its own side of it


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
TIER_STYLES = {
    ZONE: TierStyle(GREY, "●", "", (0, 0)),
    "collection": TierStyle("#1b85c6", "●", "M8 32a24 24 0 1 0 48 0a24 24 0 1 0-48 0z", (-1, -1)),
    "dismantling": TierStyle("#e69f00", "■", "M10 10h44v44h-44z", (1, -1)),
    "remanufacturing": TierStyle("#009e73", "▲", "M32 7L59 55H5z", (-1, 1)),
    "disposal": TierStyle("#cc79a7", "◆", "M32 4L60 32L32 60L4 32z", (1, 1)),
}
ARROW = "M8 8L60 32L8 56L20 32z"
ACCENT = TERMS["fixed"].colour
CARBON = TERMS["carbon"].colour
SECOND = TERMS["transport"].colour
PARTLY = "#c9b400"  # a zone that is collected in part
GAIN = "#009e73"  # revenue, and avoided emissions
CARBON_COLOURS = {"haulage": CARBON, "treatment": TIER_STYLES["dismantling"].colour, "avoided": GAIN, "net": ACCENT}


def rgba(colour: str, opacity: float = 1) -> list[int]:
    return [*bytes.fromhex(colour[1:]), round(255 * opacity)]


def see_through(colour: str, opacity: float) -> str:
    red, green, blue, _ = rgba(colour)
    return f"rgba({red},{green},{blue},{opacity})"
