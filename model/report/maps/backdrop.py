"""What lies behind every map: sea, land, the case's outline, the larger towns and a scale bar."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, cos, floor, log10, radians

import numpy as np

from ...case import Case
from ...language.i18n import Name, _
from ...language.units import figure, with_unit
from ...places.borders import borders_within
from ...places.geography import KM_PER_DEGREE, Point, beside
from ...places.land import land_within
from ...places.outline import polygons_beside
from ...places.towns import place_at, town_table
from .camera import Camera, map_middle
from .view import Rings

_DETAIL = 0.6  # pixels
_TOWN_SPACING = 45  # pixels; it also keeps a city's districts from standing for towns
_LARGEST_TOWNS = 400
_LONGEST_BAR = 110  # pixels
_EVEN_SCALE = 1.2  # if the scale varies by more across the map, the bar says where it holds


@dataclass(frozen=True)
class Shape:
    kind: str  # a key of GROUND
    rings: Rings


def _view(camera: Camera, margin: float) -> tuple[tuple[float, float, float, float], float, int]:
    """West, south, east and north, the degrees too small to see, and the decimals that keep those."""
    size = np.array([camera.width, camera.height])
    (west, north), (east, south) = camera.points([-margin * size, (1 + margin) * size]).tolist()
    detail = _DETAIL * camera.degrees_per_pixel * cos(radians(camera.lat))
    return (west, south, east, north), detail, max(2, ceil(-log10(detail / 2)))


@lru_cache(maxsize=16)
def world_shapes(camera: Camera, margin: float) -> list[Shape]:
    """Sea and land in view, and for `margin` times its size beyond each edge, where a map can be dragged."""
    (west, south, east, north), detail, decimals = _view(camera, margin)
    sea = [[west, south], [east, south], [east, north], [west, north]]
    land = land_within(west, south, east, north, detail)
    return [Shape("sea", [sea]), *(Shape("land", [ring.round(decimals).tolist() for ring in rings]) for rings in land)]


@lru_cache(maxsize=16)
def border_lines(camera: Camera, margin: float) -> Rings:
    """The borders of states and provinces in the same view."""
    box, detail, decimals = _view(camera, margin)
    return [line.round(decimals).tolist() for line in borders_within(*box, detail)]


@lru_cache(maxsize=8)
def outline_shapes(case: Case) -> list[Shape]:
    """The study area comes last, so that nothing covers it."""
    polygons = sorted(polygons_beside(case.outline, map_middle(case)), key=lambda polygon: polygon[0])
    return [Shape("study area" if inside else "around", [r.tolist() for r in rings]) for inside, rings in polygons]


@dataclass(frozen=True)
class Town:
    name: Name
    position: Point


@lru_cache(maxsize=16)
def towns_in_view(camera: Camera) -> list[Town]:
    """Largest first, and none close to a larger one."""
    table = town_table()
    points = np.column_stack([beside(table["lon"], camera.lon), table["lat"]])
    pixels, in_view = camera.pixels(points), camera.sees(points, 8)
    kept: list[int] = []
    for at in np.flatnonzero(in_view)[:_LARGEST_TOWNS]:
        if not kept or np.hypot(*(pixels[kept] - pixels[at]).T).min() > _TOWN_SPACING:
            kept.append(int(at))
    return [
        Town(Name(place.name, place.name_zh), (float(points[at, 0]), place.lat))
        for at in kept
        for place in [place_at(table.index[at])]
    ]


@dataclass(frozen=True)
class ScaleBar:
    """It lies on the ground, along a parallel, so it stays true when the map is zoomed."""

    path: list[Point]  # a tick, the bar, a tick
    text: str


def scale_bar(camera: Camera) -> ScaleBar:
    x, y = 12, camera.height - 10
    (west, lat), (_west, tick), (_west, top) = camera.points([(x, y), (x, y - 5), (x, 0)]).tolist()
    km_per_degree = KM_PER_DEGREE * cos(radians(lat))
    longest = _LONGEST_BAR * camera.degrees_per_pixel * km_per_degree
    power = 10.0 ** floor(log10(longest))
    km = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)
    east = west + km / km_per_degree
    text = with_unit(figure(km), "km")
    scales = np.cos(np.radians([lat, camera.lat, top]))
    if scales.max() > _EVEN_SCALE * scales.min():
        where = {"distance": text, "lat": round(abs(lat))}
        text = _("{distance} at {lat}°N", **where) if lat >= 0 else _("{distance} at {lat}°S", **where)
    return ScaleBar([(west, tick), (west, lat), (east, lat), (east, tick)], text)
