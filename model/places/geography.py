"""Distances over the Earth, and the short way round it."""

from itertools import pairwise
from math import copysign, radians
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

EARTH_RADIUS_KM = 6371.0088
KM_PER_DEGREE = radians(EARTH_RADIUS_KM)
WORLD_FOLDER = Path(__file__).parents[2] / "data" / "world"

Point = tuple[float, float]  # longitude, latitude


def great_circle_km(starts: ArrayLike, ends: ArrayLike) -> Floats:
    """From each start to each end. Both are rows of latitude and longitude, in degrees."""
    lat, lon = np.radians(np.asarray(starts, dtype=float)).T[:, :, None]
    end_lat, end_lon = np.radians(np.asarray(ends, dtype=float)).T
    haversine = np.sin((lat - end_lat) / 2) ** 2 + np.cos(lat) * np.cos(end_lat) * np.sin((lon - end_lon) / 2) ** 2
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return km


def paired_km(starts: Floats, ends: Floats) -> Floats:
    """From each start to its own end."""
    chords = np.linalg.norm(in_space(starts) - in_space(ends), axis=1)
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.clip(chords / 2, 0, 1))
    return km


def in_space(points: Floats) -> Floats:
    """Rows of latitude and longitude as points on a sphere of radius 1."""
    lat, lon = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def middle_longitude(longitudes: ArrayLike) -> float:
    """The middle of the narrowest band that holds them all, which may lie across 180°."""
    ordered = np.sort(np.asarray(longitudes, dtype=float) % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = gaps.argmax()
    return float((ordered[widest] + gaps[widest] / 2) % 360 - 180)


def beside(longitudes: ArrayLike, middle: float) -> Floats:
    """The same meridians, numbered within half a turn of `middle`: beside 179, -179 is 181."""
    given = np.asarray(longitudes, dtype=float)
    moved: Floats = given - 360 * np.round((given - middle) / 360)
    return moved


def short_line(start: Point, end: Point) -> list[list[Point]]:
    """The line the short way round, in two parts if it crosses 180°, as GeoJSON asks (RFC 7946, 3.1.9)."""
    (lon, lat), (end_lon, end_lat) = start, end
    if abs(end_lon - lon) <= 180:
        return [[start, end]]
    edge = copysign(180, lon)
    if end_lon == -edge:
        return [[start, (edge, end_lat)]]
    if lon == edge:
        return [[(-edge, lat), end]]
    crossing = lat + (end_lat - lat) * (edge - lon) / (end_lon + 2 * edge - lon)
    return [[start, (edge, crossing)], [(-edge, crossing), end]]


def cut_at_180(way: list[Point]) -> list[list[Point]]:
    """The way in parts, none of which crosses 180°."""
    way = [(lon if abs(lon) <= 180 else lon - copysign(360, lon), lat) for lon, lat in way]
    parts = [way[:1]]
    for start, end in pairwise(way):
        first, *others = short_line(start, end)
        parts[-1][-1:] = first
        parts += others
    return parts


def from_british_grid(east: Floats, north: Floats) -> tuple[Floats, Floats]:
    """The inverse transverse Mercator on the Airy ellipsoid. With no change of datum, it is good to some 150 m."""
    axis, squared_eccentricity = 6_377_563.396 * 0.9996012717, 0.00667054

    def meridian_radius(lat: Floats) -> Floats:
        return np.asarray(axis * (1 - squared_eccentricity) / (1 - squared_eccentricity * np.sin(lat) ** 2) ** 1.5)

    origin = np.radians(49.0)
    foot = np.full_like(north, origin)
    for _ in range(3):
        foot = origin + (north + 100_000) / meridian_radius((origin + foot) / 2)
    normal = axis / np.sqrt(1 - squared_eccentricity * np.sin(foot) ** 2)
    across = (east - 400_000) / normal
    bend = np.arcsin(np.sin(foot) / np.cosh(across)) - foot
    lat = foot + bend * normal / meridian_radius(foot)
    return np.degrees(lat), np.degrees(np.arctan(np.sinh(across) / np.cos(foot))) - 2
