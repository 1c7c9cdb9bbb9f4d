"""The borders between a country's states or provinces, read from data/world when first needed."""

import gzip
import json
from functools import cache
from threading import Lock
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Floats
from .geography import WORLD_FOLDER

BORDERS_FILE = WORLD_FOLDER / "borders.json.gz"
STEPS_PER_DEGREE = 100
_OFFSHORE_DEGREES = 0.15  # by which a simplified coast may miss a place
_lock = Lock()  # GEOS builds a shape's index on first use, which is not safe in threads


def _points(steps: list[int]) -> Floats:
    """Each line is stored as the whole steps from one point to the next."""
    return np.asarray(np.reshape(steps, (-1, 2)).cumsum(axis=0) / STEPS_PER_DEGREE)


@cache
def _stored() -> Any:
    return json.loads(gzip.decompress(BORDERS_FILE.read_bytes()))


@cache
def _lines() -> NDArray[Any]:
    return np.array([shapely.LineString(_points(line)) for line in _stored()["lines"]])


def borders_within(west: float, south: float, east: float, north: float, detail: float) -> list[Floats]:
    """Lines of longitude and latitude, without what is smaller than `detail` degrees. The box may run on past 180°."""
    found = []
    with _lock:
        for turn in range(round(west / 360) * 360, round(east / 360) * 360 + 1, 360):
            inside = shapely.get_parts(shapely.clip_by_rect(_lines(), west - turn, south, east - turn, north))
            found += [shapely.get_coordinates(line) + (turn, 0) for line in shapely.simplify(inside, detail)]
    return found


def us_states_at(points: Floats) -> list[str]:
    """The code, such as US-NC, for each row of latitude and longitude. Blank outside the United States."""
    rings = [(code, shapely.Polygon(_points(ring))) for code, own in _stored()["us_states"].items() for ring in own]
    tree, places = shapely.STRtree([shape for _, shape in rings]), shapely.points(points[:, ::-1])
    nearest = dict(tree.query_nearest(places, max_distance=_OFFSHORE_DEGREES, all_matches=False).T.tolist())
    return [rings[nearest[at]][0] if at in nearest else "" for at in range(len(points))]
