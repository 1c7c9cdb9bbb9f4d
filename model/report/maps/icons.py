"""The signs on a map and in its legend, each as SVG in a square of 64 units."""

import base64
from typing import get_args

from ..style import GREY, SITE_COLOURS
from .view import PLANT, RECYCLER, State

CELL = 64
_CIRCLE = "M4 32a28 28 0 1 0 56 0a28 28 0 1 0-56 0z"
_OUTLINES = {
    PLANT: _CIRCLE,
    RECYCLER: "M6 6h52v52h-52z",
    "collection": _CIRCLE,
    "dismantling": "M32 5L61 57H3z",
    "disposal": "M32 2L62 32L32 62L2 32z",
}
_FACTORY = '<path d="M17 44V28l8 5v-5l8 5v-5l7 5V18h7v26z" fill="#fff"/>'
_STROKE = '<path d="{}" stroke="#fff" stroke-width="8"/>'
_BADGES = {"opens": _STROKE.format("M16 32h32M32 16v32"), "closes": _STROKE.format("M20 20l24 24M44 20l-24 24")}


def icon(kind: str, state: State = "used") -> str:
    outline, colour = _OUTLINES[kind], GREY if state == "closes" else SITE_COLOURS[kind]
    if state == "unused":
        look = f'fill="#fff" stroke="{colour}" stroke-width="15" stroke-linejoin="round"'
        return f'<path d="{outline}" {look} transform="translate(8 8) scale(.75)"/>'
    inside = _BADGES.get(state, _FACTORY if kind in (PLANT, RECYCLER) else "")
    edge = f'stroke="#fff" stroke-width="{4 if inside else 7}" stroke-linejoin="round"'
    return f'<path d="{outline}" fill="{colour}" {edge}/>{inside}'


ICONS = {f"{kind} {state}": icon(kind, state) for kind in _OUTLINES for state in get_args(State)}


def small(sign: str) -> str:
    return f'<g transform="translate(12 12) scale(.62)">{sign}</g>'


def dot(colour: str) -> str:
    return small(f'<path d="{_CIRCLE}" fill="{colour}" opacity=".6"/>')


def patch(colour: str) -> str:
    look = f'fill="{colour}" fill-opacity=".3" stroke="{colour}" stroke-width="3"'
    return f'<path d="M4 20L38 8L60 26L52 54L12 52z" {look}/>'


def wedge(colour: str) -> str:
    """A line that thickens."""
    return f'<path d="M2 31L62 22v20L2 34z" fill="{colour}"/>'


def data_address(svg: str, cells: int = 1, scale: int = 1) -> str:
    size = f'width="{cells * CELL * scale}" height="{CELL * scale}" viewBox="0 0 {cells * CELL} {CELL}"'
    whole = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{svg}</svg>'
    return "data:image/svg+xml;base64," + base64.b64encode(whole.encode()).decode()
