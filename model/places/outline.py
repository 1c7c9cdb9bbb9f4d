"""The optional outline of a study area, which the map draws over the land."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Floats
from ..language.errors import InputError, Problem
from ..language.i18n import Text
from .geography import beside

Outline = dict[str, Any]


def read_outline(text: str) -> Outline:
    try:
        outline = json.loads(text)
        if outline["type"] != "FeatureCollection":
            feature = outline if outline["type"] == "Feature" else {"type": "Feature", "geometry": outline}
            outline = {"type": "FeatureCollection", "features": [feature]}
        points = np.concatenate([ring for _, rings in polygons(outline) for ring in rings])
        is_sound = bool((np.abs(points) <= (360, 90)).all())
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        is_sound = False
    if not is_sound:
        message = Text(
            "It is not GeoJSON with polygons in degrees, longitude first. Export it again as WGS84, or leave it out."
        )
        raise InputError(Problem(message, "outline"))
    return dict(outline)


def polygons(outline: Outline) -> Iterator[tuple[bool, list[Floats]]]:
    """Each polygon's rings of longitude and latitude, and whether it lies in the study area."""
    features = outline["features"]
    marked = ["region" in (feature.get("properties") or {}) for feature in features]
    for feature, is_region in zip(features, marked, strict=True):
        geometry = feature["geometry"] or {"type": None}
        if geometry["type"] in ("Polygon", "MultiPolygon"):
            shapes = geometry["coordinates"] if geometry["type"] == "MultiPolygon" else [geometry["coordinates"]]
            for rings in filter(None, shapes):
                yield is_region or not any(marked), [np.array(ring, dtype=float)[:, [0, 1]] for ring in rings]


def polygons_beside(outline: Outline | None, middle: float) -> list[tuple[bool, list[Floats]]]:
    """The polygons as a map centred on that longitude draws them, each in one piece."""
    drawn = []
    for inside, (shell, *holes) in polygons(outline) if outline else ():
        shell = _ring_beside(shell, middle)
        drawn.append((inside, [shell, *(_ring_beside(hole, _middle(shell[:, 0])) for hole in holes)]))
    return drawn


def _middle(longitudes: Floats) -> float:
    return float(longitudes.min() + longitudes.max()) / 2


def _ring_beside(ring: Floats, middle: float) -> Floats:
    lon = np.unwrap(ring[:, 0], period=360)
    if abs(lon[-1] - lon[0]) > 180 or np.ptp(lon) == 0:  # it goes right round the Earth, as Antarctica does
        lon = ring[:, 0]
    return np.column_stack([lon + (beside(_middle(lon), middle) - _middle(lon)), ring[:, 1]])


def study_area_points(outline: Outline) -> Floats:
    """Rows of longitude and latitude."""
    return np.concatenate([np.empty((0, 2)), *(rings[0] for inside, rings in polygons(outline) if inside)])
