"""The world's land, with no borders, read from data/world when first needed."""

import gzip
import json
from functools import cache
from threading import Lock
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Floats
from .geography import KM_PER_DEGREE, WORLD_FOLDER, in_space

_SAMPLES = 40  # along a line
_lock = Lock()  # GEOS builds a shape's index on first use, which is not safe in threads


@cache
def _polygons() -> NDArray[Any]:
    world = json.loads(gzip.decompress((WORLD_FOLDER / "land.geojson.gz").read_bytes()))
    polygons = [(np.array(shell), [np.array(hole) for hole in holes]) for shell, *holes in world["coordinates"]]
    return np.array([shapely.Polygon(*rings) for rings in polygons])


@cache
def _land() -> Any:
    land = shapely.multipolygons(_polygons())
    shapely.prepare(land)
    return land


def _clipped(west: float, south: float, east: float, north: float) -> NDArray[Any]:
    """The polygons in a box, whose longitudes may run on past 180°."""
    with _lock:
        left, bottom, right, top = shapely.bounds(_polygons()).T
        turns = []
        for turn in range(round(west / 360) * 360, round(east / 360) * 360 + 1, 360):
            near = (left + turn < east) & (right + turn > west) & (bottom < north) & (top > south)
            inside = shapely.clip_by_rect(_polygons()[near], west - turn, south, east - turn, north)
            turns.append(shapely.transform(inside, lambda points, turn=turn: points + (turn, 0)))
    parts: NDArray[Any] = shapely.get_parts(np.concatenate(turns))
    return parts


def land_within(west: float, south: float, east: float, north: float, detail: float) -> list[list[Floats]]:
    """Each polygon's rings of longitude and latitude, without what is smaller than `detail` degrees."""
    parts = _clipped(west, south, east, north)
    parts = shapely.simplify(parts[shapely.area(parts) > (2 * detail) ** 2], detail)
    return [[shapely.get_coordinates(ring) for ring in shapely.get_rings(part)] for part in parts]


def is_land(points: Floats) -> NDArray[np.bool_]:
    """For rows of latitude and longitude."""
    with _lock:
        found: NDArray[np.bool_] = shapely.intersects_xy(_land(), points[:, 1], points[:, 0])
    return found


def has_land_within(point: tuple[float, float], km: float) -> bool:
    """In a square that reaches so far each way from a latitude and longitude."""
    lat, lon = point
    up = km / KM_PER_DEGREE
    across = min(180, up / np.cos(np.radians(lat)))
    return bool(len(_clipped(lon - across, lat - up, lon + across, lat + up)))


def sea_shares(starts: Floats, ends: Floats) -> Floats:
    """The share of each great circle that lies over the sea. Both are rows of latitude and longitude."""
    along = ((np.arange(_SAMPLES) + 0.5) / _SAMPLES)[:, None, None]
    start, end = in_space(starts), in_space(ends)
    angle = np.arccos(np.clip((start * end).sum(axis=1, keepdims=True), -1, 1)).clip(1e-9)
    x, y, z = (np.sin((1 - along) * angle) * start + np.sin(along * angle) * end).reshape(-1, 3).T
    points = np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))
    shares: Floats = 1 - is_land(points).reshape(_SAMPLES, len(starts)).mean(axis=0)
    return shares
