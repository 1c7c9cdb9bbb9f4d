"""Fitting a region into a map of a given size, in the Web Mercator projection."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...case import Case
from ...places.geography import beside, middle_longitude
from ...places.outline import study_area_points

_WORLD_PIXELS = 512  # at zoom 0
_MARGIN = 22
_CLOSEST_ZOOM = 11


def _project(points: ArrayLike) -> Floats:
    lon, lat = np.asarray(points, dtype=float).reshape(-1, 2).T
    down = -np.log(np.tan(np.pi / 4 + np.radians(np.clip(lat, -85, 85)) / 2)) / (2 * np.pi)
    return np.column_stack([lon / 360 * _WORLD_PIXELS, down * _WORLD_PIXELS])


def _unproject(flat: Floats) -> Floats:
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
        moved: Floats = (_project(points) - _project([self.lon, self.lat])) * 2**self.zoom
        moved += (self.width / 2, self.height / 2)
        return moved

    def points(self, pixels: ArrayLike) -> Floats:
        """The longitude and latitude under rows of pixels."""
        from_centre = np.asarray(pixels, dtype=float) - (self.width / 2, self.height / 2)
        return _unproject(_project([self.lon, self.lat]) + from_centre / 2**self.zoom)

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
def camera_for(case: Case, width: int, height: int) -> Camera:
    """It depends on no lever, so the map stays put."""
    points = _region(case)
    flat = _project(np.column_stack([beside(points[:, 0], map_middle(case)), points[:, 1]]))
    low, high = flat.min(axis=0), flat.max(axis=0)
    margin = _MARGIN if case.outline else 2.5 * _MARGIN  # places on the very edge need room for their names
    room = np.maximum(np.array([width, height]) - 2 * margin, 50)
    zoom = min(_CLOSEST_ZOOM, float(np.log2((room / np.maximum(high - low, 1e-9)).min())))
    [(lon, lat)] = _unproject((low + high) / 2).tolist()
    return Camera(lon, lat, zoom, width, height)
