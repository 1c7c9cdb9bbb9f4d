"""Where the marks go on a map of a given size, so that none hides another."""

from dataclasses import dataclass
from functools import lru_cache
from math import cos, dist, radians, sin

from ...case import Case
from ...places.geography import Point
from .camera import Camera, camera_for, whole_camera
from .view import MapView, SiteMark

_AROUND = [(cos(radians(angle)), sin(radians(angle))) for angle in (-135, -45, 135, 45, -90, 90, 180, 0)]
_APART = 0.42  # of the sum of two plants' sizes: they may overlap a little

Offset = tuple[float, float]


@dataclass(frozen=True)
class Placed:
    mark: SiteMark
    size: float
    offset: Offset  # pixels from its position
    pixel: Offset  # with the offset


def camera_of(view: MapView, width: int, height: int, is_whole: bool = False) -> Camera:
    if is_whole:
        return whole_camera(view.case, width, height, [*view.anchors, *(mark.position for mark in view.sites)])
    return camera_for(view.case, width, height, view.anchors)


def is_cropped(view: MapView, camera: Camera) -> bool:
    return not camera.sees([*(zone.position for zone in view.zones), *(mark.position for mark in view.sites)]).all()


@lru_cache(maxsize=8)
def drawing_order(case: Case) -> list[str]:
    """Every site and recycler, with the plants last, and so on top."""
    tiers = ("disposal", "collection", "dismantling", "remanufacturing")
    return [*(site for tier in tiers for site in case.ids[tier]), *case.recycler_ids]


def place_marks(view: MapView, camera: Camera) -> dict[str, Placed]:
    """By id. Named marks step aside for larger ones, and the small marks of a place stand around its first."""
    marks = sorted(view.sites, key=lambda mark: (not mark.name, -mark.size, mark.is_detail))
    placed: dict[str, Placed] = {}
    named: list[Placed] = []
    sharing: dict[Point, list[Placed]] = {}
    for mark, (x, y) in zip(marks, camera.pixels([mark.position for mark in marks]).tolist(), strict=True):
        size, here = mark.size * camera.growth, sharing.setdefault(mark.position, [])
        if mark.name:
            pixel = _clear_of(named, (x, y), size)
        elif here:
            turn, way = divmod(len(here) - 1, len(_AROUND))
            reach = 0.45 * (here[0].size + size) + turn * size
            pixel = here[0].pixel[0] + reach * _AROUND[way][0], here[0].pixel[1] + reach * _AROUND[way][1]
        else:
            pixel = x, y
        placed[mark.id] = one = Placed(mark, round(size, 1), (round(pixel[0] - x, 1), round(pixel[1] - y, 1)), pixel)
        here.append(one)
        if mark.name:
            named.append(one)
    return placed


def _clear_of(others: list[Placed], pixel: Offset, size: float) -> Offset:
    for other in others:
        gap, least = dist(pixel, other.pixel), _APART * (size + other.size)
        if gap < least:
            across, down = ((pixel[0] - other.pixel[0]) / gap, (pixel[1] - other.pixel[1]) / gap) if gap else (1, 0)
            pixel = other.pixel[0] + least * across, other.pixel[1] + least * down
    return pixel
