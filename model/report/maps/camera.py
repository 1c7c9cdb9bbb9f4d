"""Fitting a region into a map of a given size, in the Web Mercator projection."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arrays import Floats
from ...case import Case
from ...formulation.scrap import scrap_of
from ...places.geography import Point, beside, middle_longitude
from ...places.outline import study_area_points
from ...tiers import ZONE

_WORLD_PIXELS = 512  # at zoom 0
_MARGIN = 26
_SCRAP_IN_VIEW = 0.98
# What counts as near the scrap's box, as shares of its longer side. A plant within a day's haul may be further.
_NEAR_ZONE, _NEAR_PLANT, _FURTHEST_PLANT = 0.1, 0.5, 1.5
_DAYS_HAUL = 8  # projected units, of about 78 km at the equator
_SLIGHTLY_LARGER = 1.45  # a region that is no larger than this against the scrap's box is shown whole
_CLOSEST_ZOOM = 11


def project(points: ArrayLike) -> Floats:
    lon, lat = np.asarray(points, dtype=float).reshape(-1, 2).T
    down = -np.log(np.tan(np.pi / 4 + np.radians(np.clip(lat, -85, 85)) / 2)) / (2 * np.pi)
    return np.column_stack([lon / 360 * _WORLD_PIXELS, down * _WORLD_PIXELS])


def unproject(flat: Floats) -> Floats:
    across, down = flat.reshape(-1, 2).T / _WORLD_PIXELS
    lat = np.degrees(2 * np.arctan(np.exp(-down * 2 * np.pi)) - np.pi / 2)
    return np.column_stack([across * 360, np.clip(lat, -85, 85)])


@dataclass(frozen=True)
class Camera:
    lon: float
    lat: float
    zoom: float
    width: int
    height: int

    def pixels(self, points: ArrayLike) -> Floats:
        """Where rows of longitude and latitude fall, from the top left corner."""
        moved: Floats = (project(points) - project([self.lon, self.lat])) * 2**self.zoom
        moved += (self.width / 2, self.height / 2)
        return moved

    def points(self, pixels: ArrayLike) -> Floats:
        """The longitude and latitude under rows of pixels."""
        from_centre = np.asarray(pixels, dtype=float) - (self.width / 2, self.height / 2)
        return unproject(project([self.lon, self.lat]) + from_centre / 2**self.zoom)

    def sees(self, points: ArrayLike, margin: float = 0) -> NDArray[np.bool_]:
        pixels = self.pixels(points)
        return np.asarray(((pixels >= margin) & (pixels <= (self.width - margin, self.height - margin))).all(axis=1))

    @property
    def growth(self) -> float:
        """Of marks and names: less than 1 on a phone, and more on a large screen."""
        return min(1.4, max(0.85, sqrt(self.width * self.height) / 480))

    @property
    def degrees_per_pixel(self) -> float:
        """Of longitude."""
        return float(360 / _WORLD_PIXELS / 2**self.zoom)


def _region(case: Case) -> Floats:
    points = [table[["lon", "lat"]].to_numpy() for table in (case.zones, case.sites)]
    return np.concatenate([*points, *([study_area_points(case.outline)] if case.outline else [])])


@lru_cache(maxsize=16)
def map_middle(case: Case) -> float:
    """The longitude that a map is centred on. All else is drawn `beside` it, so nothing goes the long way round."""
    return middle_longitude(_region(case)[:, 0])


@lru_cache(maxsize=16)
def drawn_positions(case: Case) -> dict[str, Point]:
    """Longitudes run on past 180° where the region does."""
    at = case.points
    longitudes = beside([lon for lon, _lat in at.values()], map_middle(case)).tolist()
    return {place: (lon, at[place][1]) for place, lon in zip(at, longitudes, strict=True)}


def _box(flat: Floats) -> Floats:
    return np.array([flat.min(axis=0), flat.max(axis=0)])


def longer_side(box: Floats) -> float:
    return float(np.ptp(box, axis=0).max())


def _near(flat: Floats, box: Floats, reach: float) -> Floats:
    near: Floats = flat[((flat >= box[0] - reach) & (flat <= box[1] + reach)).all(axis=1)]
    return near


@lru_cache(maxsize=16)
def _region_box(case: Case) -> Floats:
    points = _region(case)
    return _box(project(np.column_stack([beside(points[:, 0], map_middle(case)), points[:, 1]])))


@lru_cache(maxsize=16)
def scrap_box(case: Case) -> Floats:
    """The projected corners around nearly all the scrap, under the case's own settings, so that no lever moves them."""
    at, scrap = drawn_positions(case), scrap_of(case, case.default_scenario).tonnes
    flat = project([at[zone] for zone in case.ids[ZONE]])
    shares = scrap / scrap.sum() if scrap.any() else np.full(len(flat), 1 / len(flat))
    outwards = np.argsort(np.hypot(*(flat - shares @ flat).T))
    kept = outwards[: np.searchsorted(shares[outwards].cumsum(), _SCRAP_IN_VIEW) + 1]
    box = _box(flat[kept])
    return _box(_near(flat, box, _NEAR_ZONE * longer_side(box)) if longer_side(box) else flat)


def _fitted(flat: Floats, width: int, height: int) -> Camera:
    low, high = _box(flat)
    room = np.maximum(np.array([width, height]) - 2 * min(_MARGIN, width / 20), 50)
    zoom = min(_CLOSEST_ZOOM, float(np.log2((room / np.maximum(high - low, 1e-9)).min())))
    [(lon, lat)] = unproject((low + high) / 2).tolist()
    return Camera(lon, lat, zoom, width, height)


def camera_for(case: Case, width: int, height: int, anchors: Sequence[Point] = ()) -> Camera:
    """On the scrap. It moves only for an anchor that is near and would be out of view, so it mostly stays put."""
    box, region = scrap_box(case), _region_box(case)
    if longer_side(region) <= _SLIGHTLY_LARGER * longer_side(box):
        box = region
    reach = min(max(_DAYS_HAUL, _NEAR_PLANT * longer_side(box)), _FURTHEST_PLANT * longer_side(box))
    camera, near = _fitted(box, width, height), _near(project(anchors), box, reach)
    return camera if camera.sees(unproject(near), _MARGIN / 3).all() else _fitted(np.vstack([box, near]), width, height)


def whole_camera(case: Case, width: int, height: int, points: Sequence[Point] = ()) -> Camera:
    """On every zone and site, and these points."""
    return _fitted(np.vstack([_region_box(case), project(points)]), width, height)
